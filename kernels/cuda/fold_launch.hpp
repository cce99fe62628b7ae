// What the kernel that adds values to sums and its launcher agree on.
//
// A *team*, which is one thread or one warp, sums one *share* of the values of one cell. If a cell has one share, its
// team adds to the table. Otherwise the teams leave subtotals, and a second launch sums those. So within a launch no
// two teams write the same sums.
#pragma once

#include "kernels/cuda/launch.hpp"
#include "kernels/sums/fold.hpp"
#include "kernels/sums/planes.hpp"

namespace frostgrid::cuda {

/// Few, so that one block of a file reaches most multiprocessors.
inline constexpr unsigned fold_threads = 128;
inline constexpr unsigned lanes_of_a_warp = 32;
/// A warp counts a histogram of up to this many bins in shared memory.
inline constexpr unsigned most_shared_bins = 512;

/// What some values add to one cell, but for the histogram. All zero is none.
struct Subtotal {
    std::uint32_t count;
    std::uint32_t set;
    sums::Digits<3> sum; ///< A sum of two places is the first two of these.
    sums::Digits<3> weight;
    sums::Digits<3> squares;
    std::uint64_t lowest;
    std::uint64_t highest;
};

struct FoldLoop {
    Divisor count{1};
    unsigned value_step = 0;
    unsigned weight_step = 0;
    std::size_t cell_step = 0;
};

struct FoldLaunch {
    sums::Planes planes;
    const void* values = nullptr; ///< Floats or doubles, as the recipe says.
    const double* weights = nullptr;
    const Subtotal* from_subtotals = nullptr; ///< [share][cell], in place of the values.
    Subtotal* to_subtotals = nullptr;         ///< Likewise, in place of the table.
    sums::Offsets first;
    Divisor cells{1};
    unsigned depth = 1; ///< The values or subtotals of a cell.
    unsigned shares = 1;
    bool in_warps = false;
    unsigned kept_loops = 0; ///< Those through the cells come first, then the reductions; the innermost first in each.
    unsigned loop_count = 0;
    FoldLoop loops[31]; ///< Each has two turns or more, and all together fewer than 2^31.

    [[nodiscard]] FROSTGRID_INLINE unsigned lanes() const { return in_warps ? lanes_of_a_warp : 1; }
    [[nodiscard]] FROSTGRID_INLINE unsigned teams() const { return cells.value * shares; }
    [[nodiscard]] FROSTGRID_INLINE bool has_shared_bins() const {
        return in_warps && from_subtotals == nullptr && planes.bins != nullptr &&
               planes.recipe.bins.with_open_ends() <= most_shared_bins;
    }
};

cudaError_t launch_fold(unsigned blocks, const FoldLaunch& launch, Stream stream);

/// The most subtotals that a fold of so many values leaves.
std::size_t subtotals_for(std::size_t values);

/// Enqueues the addition of one output's finite values to its planes. Nothing else may use these or `subtotals`
/// meanwhile. All are on the current device.
void enqueue_fold(const sums::Planes& planes, const void* values, const double* weights, const sums::Fold& fold,
                  Subtotal* subtotals, Stream stream);

/// Throws `DeviceError` unless the current device gives the host's sums of some made-up values.
void check_folds(const sums::Recipe& recipe);

} // namespace frostgrid::cuda
