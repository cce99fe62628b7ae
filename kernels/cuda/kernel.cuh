// The GPU kernel. It has no barrier, no shared memory and no launch syntax, so the tests also run it as host code.
#pragma once

#include "kernels/cell/stages.hpp"
#include "kernels/cuda/thread_cells.cuh"

namespace frostgrid::cuda {

/// Runs the plan's stages on N cells from `first`. Returns false, with nothing stored, if they must be done singly.
template <int N, bool Basic, class Real>
FROSTGRID_INLINE bool evaluate(const CellPlan<Real>& plan, const Arrays<Real>& arrays, std::size_t first,
                               CellFlags* flags) {
    using Backend = ThreadCells<Real, N, Basic>;
    Cells<Backend> cells(plan, arrays, first, plan.fill_value);
    for_each_stage<Backend>(plan, [&](auto stage) { run_stage(stage, cells); });
    if (flags != nullptr) {
        cells.store_flags(flags);
    }
    return !cells.gave_up();
}

/// The basic kernel is bound by memory, and gives each thread a group of cells. The full one is bound by arithmetic,
/// and gives each thread one cell, so that a warp's accesses stay contiguous.
template <class Real, bool Basic>
__global__ void __launch_bounds__(threads_per_block)
    evaluate_cells(const __grid_constant__ CellPlan<Real> plan, const __grid_constant__ Arrays<Real> arrays,
                   CellFlags* flags) {
    constexpr int group = Basic ? cells_per_thread<Real> : 1;
    const std::size_t stride = std::size_t{gridDim.x} * threads_per_block * group;
    for (std::size_t first = (std::size_t{blockIdx.x} * threads_per_block + threadIdx.x) * group; first < arrays.cells;
         first += stride) {
        const bool whole = first + group <= arrays.cells;
        if constexpr (Basic) {
            if (whole && evaluate<group, true>(plan, arrays, first, flags)) {
                continue;
            }
        }
        const std::size_t end = whole ? first + group : arrays.cells;
        FROSTGRID_NO_UNROLL
        for (std::size_t cell = first; cell < end; ++cell) {
            evaluate<1, Basic>(plan, arrays, cell, flags);
        }
    }
}

} // namespace frostgrid::cuda
