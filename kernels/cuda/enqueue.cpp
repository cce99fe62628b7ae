#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/launch.hpp"

#include <algorithm>

namespace frostgrid::cuda {

template <class Real>
void enqueue(const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& arrays, CellFlags* flags,
             Stream stream) {
    if (arrays.cells == 0) {
        return;
    }
    constexpr std::size_t most_blocks = 0x7fffffff; // Past this, each thread takes more than one turn.
    const std::size_t per_block = std::size_t{threads_per_block} * (is_basic(plan) ? cells_per_thread<Real> : 1);
    const auto blocks = static_cast<unsigned>(std::min((arrays.cells + per_block - 1) / per_block, most_blocks));
    const auto launcher = is_basic(plan) ? launch<Real, true> : launch<Real, false>;
    check(launcher(blocks, plan, arrays, flags, stream), "launch the kernel");
}

template void enqueue(const physics::CellPlan<float>&, const physics::Arrays<float>&, CellFlags*, Stream);
template void enqueue(const physics::CellPlan<double>&, const physics::Arrays<double>&, CellFlags*, Stream);

void with_device(int device, const std::function<void()>& body) {
    const CurrentDevice current(device);
    body();
}

} // namespace frostgrid::cuda
