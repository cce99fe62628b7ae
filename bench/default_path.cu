// Not built: it is compiled to PTX and counted, as docs/gpu.md shows. It is one thread's work for ordinary cells of the
// default job on a pressure field. Both fits are cut to two terms, so that no loop is left; each further term is one
// fma.
#define FROSTGRID_OUTLINE FROSTGRID_INLINE
#include "kernels/cuda/kernel.cuh"

namespace frostgrid::cuda {

__global__ void default_path(const __grid_constant__ CellPlan<REAL> plan, const __grid_constant__ Arrays<REAL> arrays) {
    CellPlan<REAL> cut;
    cut.ordinary = plan.ordinary;
    cut.ice.tilt = plan.ice.tilt;
    cut.ice.stated = plan.ice.stated;
    cut.ice_inverse.surely_in_range = plan.ice_inverse.surely_in_range;
    const auto first_terms = [](const Fit<REAL>& from, Fit<REAL>& to) {
        to.terms = 2;
        to.in_pieces = false;
        to.origin = from.origin;
        to.coefficients[0] = from.coefficients[0];
        to.coefficients[1] = from.coefficients[1];
    };
    first_terms(plan.ice.rest, cut.ice.rest);
    first_terms(plan.ice_inverse.fit, cut.ice_inverse.fit);
    const std::size_t cell = (std::size_t{blockIdx.x} * threads_per_block + threadIdx.x) * cells_per_thread<REAL>;
    GroupSink<REAL> sink = {arrays, cell, false, {}};
    evaluate_ordinary(DefaultJob(), cut, load_group(arrays.temperature, cell), load_group(arrays.humidity, cell),
                      load_group(arrays.pressure.values, cell), sink);
}

} // namespace frostgrid::cuda
