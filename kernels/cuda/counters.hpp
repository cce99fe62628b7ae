// What is counted on a GPU. Counter n is bit n of a `CellFlags`, and word n of a `DeviceCounts`.
#pragma once

#include "kernels/cell/plan.hpp"

#include <frostgrid/device.hpp>

namespace frostgrid::cuda {

FROSTGRID_INLINE constexpr int counter_of(EdgeCase which) { return static_cast<int>(which); }
FROSTGRID_INLINE constexpr int out_of_range_counter(Output output) {
    return physics::mark_count + 2 * static_cast<int>(output);
}
FROSTGRID_INLINE constexpr int missing_counter(Output output) { return out_of_range_counter(output) + 1; }

FROSTGRID_INLINE constexpr bool is_counted(int counter, physics::OutputSet outputs) {
    return counter < physics::mark_count || (outputs & physics::set_of((counter - physics::mark_count) / 2)) != 0;
}

inline constexpr int counter_count = physics::mark_count + 2 * output_count;
static_assert(counter_count <= 8 * sizeof(CellFlags));

/// The word of a `DeviceCounts` that holds the number of cells.
inline constexpr int cells_word = counter_count;
static_assert(cells_word < sizeof(DeviceCounts) / sizeof(std::uint64_t));

inline Counts counts_of(const DeviceCounts& totals) {
    Counts counts;
    counts.add_cells(totals.words[cells_word]);
    for (int i = 0; i < edge_case_count; ++i) {
        counts.add_edge_case(EdgeCase(i), totals.words[counter_of(EdgeCase(i))]);
    }
    counts.add_capped(totals.words[counter_of(physics::capped_cell)]);
    for (int i = 0; i < output_count; ++i) {
        counts.add_out_of_range(Output(i), totals.words[out_of_range_counter(Output(i))]);
        counts.add_missing(Output(i), totals.words[missing_counter(Output(i))]);
    }
    return counts;
}

} // namespace frostgrid::cuda
