// The product's kernel source, run as host code over its whole launch grid.
#include "kernels/cuda/launch.hpp"
#include "tests/gpu/fake_runtime.hpp"

#include <algorithm>

// NOLINTBEGIN(bugprone-reserved-identifier): CUDA's own words.
#undef __global__
#undef __grid_constant__
#undef __launch_bounds__
#define __global__
#define __grid_constant__
#define __launch_bounds__(threads)
// NOLINTEND(bugprone-reserved-identifier)

namespace {
thread_local uint3 gridDim, blockIdx, threadIdx;
} // namespace

#include "kernels/cuda/kernel.cuh"

namespace frostgrid::cuda {

template <class Real, bool Basic>
cudaError_t launch(unsigned blocks, const CellPlan<Real>& plan, const Arrays<Real>& arrays, CellFlags* flags,
                   Stream stream) {
    const auto& p = arrays.pressure;
    const std::size_t bytes = arrays.cells * sizeof(Real);
    std::vector<std::pair<const void*, std::size_t>> touched = {
        {arrays.temperature, bytes},         {arrays.humidity, bytes},
        {p.values, bytes / p.level_count},   {p.a, p.level_count * sizeof(Real)},
        {p.b, p.level_count * sizeof(Real)}, {flags, arrays.cells * sizeof(CellFlags)}};
    for (const Real* output : arrays.outputs) {
        touched.emplace_back(output, bytes);
    }
    const fake_cuda::Settings settings = fake_cuda::settings();
    return fake_cuda::launch(stream, touched, [=] {
        gridDim.x = std::min(blocks, static_cast<unsigned>(settings.most_blocks));
        for (blockIdx.x = gridDim.x; blockIdx.x-- > 0;) { // A GPU promises no order.
            for (threadIdx.x = 0; threadIdx.x < threads_per_block; ++threadIdx.x) {
                evaluate_cells<Real, Basic>(plan, arrays, flags);
            }
        }
        if (settings.miscompute != 0) {
            arrays.outputs[__builtin_ctzll(plan.outputs)][0] *= Real(1.001);
        }
    });
}

template cudaError_t launch<float, true>(unsigned, const CellPlan<float>&, const Arrays<float>&, CellFlags*, Stream);
template cudaError_t launch<float, false>(unsigned, const CellPlan<float>&, const Arrays<float>&, CellFlags*, Stream);
template cudaError_t launch<double, true>(unsigned, const CellPlan<double>&, const Arrays<double>&, CellFlags*, Stream);
template cudaError_t launch<double, false>(unsigned, const CellPlan<double>&, const Arrays<double>&, CellFlags*,
                                           Stream);

} // namespace frostgrid::cuda
