// Chooses the teams and the shares for a fold.
#include "kernels/cuda/fold_launch.hpp"
#include "kernels/cuda/handles.hpp"

#include <algorithm>
#include <utility>

namespace frostgrid::cuda {
namespace {

constexpr unsigned values_for_a_thread = 16; // With fewer, joining the subtotals would cost more than making them.

/// Returns their turns together.
unsigned append_loops(FoldLaunch& launch, const sums::Fold& fold, bool reductions) {
    unsigned turns = 1;
    for (auto loop = fold.loops.rbegin(); loop != fold.loops.rend(); ++loop) {
        if (loop->count > 1 && (loop->step.cell == 0) == reductions) {
            const auto count = static_cast<unsigned>(loop->count);
            launch.loops[launch.loop_count++] = {Divisor(count), static_cast<unsigned>(loop->step.value),
                                                 static_cast<unsigned>(loop->step.weight), loop->step.cell};
            turns *= count;
        }
    }
    return turns;
}

void launch_teams(const FoldLaunch& launch, Stream stream) {
    const unsigned teams_in_a_block = fold_threads / launch.lanes();
    check(launch_fold((launch.teams() - 1) / teams_in_a_block + 1, launch, stream), "launch the kernel of the sums");
}

} // namespace

std::size_t subtotals_for(std::size_t values) { return values / values_for_a_thread; }

void enqueue_fold(const sums::Planes& planes, const void* values, const double* weights, const sums::Fold& fold,
                  Subtotal* subtotals, Stream stream) {
    FoldLaunch launch = {.planes = planes, .values = values, .weights = weights, .first = fold.first};
    launch.cells = Divisor(append_loops(launch, fold, false));
    launch.kept_loops = launch.loop_count;
    launch.depth = append_loops(launch, fold, true);
    // Neighboring threads should read neighboring values, be those of one cell or of a row of cells.
    launch.in_warps =
        launch.depth >= lanes_of_a_warp && (fold.loops.back().step.cell == 0 || launch.cells.value < lanes_of_a_warp);
    launch.shares = std::max(1U, launch.depth / (launch.lanes() * values_for_a_thread));
    if (launch.shares > 1) {
        launch.to_subtotals = subtotals;
        launch_teams(launch, stream);
        launch.from_subtotals = std::exchange(launch.to_subtotals, nullptr);
        launch.depth = std::exchange(launch.shares, 1);
        launch.in_warps = launch.depth > values_for_a_thread;
    }
    launch_teams(launch, stream);
}

} // namespace frostgrid::cuda
