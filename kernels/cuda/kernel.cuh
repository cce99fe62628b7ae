// The GPU kernel. It has no barrier, no shared memory and no launch syntax, so the tests also run it as host code.
#pragma once

#include "kernels/cell/stages.hpp"
#include "kernels/cuda/thread_cells.cuh"

namespace frostgrid::cuda {

template <class Real, bool Basic>
__global__ void __launch_bounds__(threads_per_block, 1)
    evaluate_cells(const __grid_constant__ CellPlan<Real> plan, const __grid_constant__ Arrays<Real> arrays,
                   CellFlags* flags) {
    using Backend = ThreadCells<Real, Basic>;
    const std::size_t stride = std::size_t{gridDim.x} * threads_per_block * Backend::N;
    for (std::size_t first = (std::size_t{blockIdx.x} * threads_per_block + threadIdx.x) * Backend::N;
         first < arrays.cells; first += stride) {
        Cells<Backend> cells(plan, arrays, first, plan.fill_value);
        for_each_stage<Backend>(plan, [&](auto stage) { run_stage(stage, cells); });
        if (flags != nullptr) {
            cells.store_flags(cells.edge_cases, flags);
        }
    }
}

} // namespace frostgrid::cuda
