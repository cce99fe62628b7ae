// The long work: the tasks of a partition, on the workers.
#pragma once

#include "host/aggregate/partition.hpp"
#include "host/aggregate/run.hpp"
#include "host/aggregate/tile_sums.hpp"

namespace frostgrid::aggregation {

struct Summed {
    Outcome outcome;
    std::uint64_t cells_kept = 0;                ///< From an earlier run.
    std::map<std::size_t, std::string> bad_jobs; ///< If there are any, the rest is unfinished.
    std::vector<std::filesystem::path> values;   ///< The file of each tile, the last dimension fastest.
};

/// `cells_in_a_time` are those of the inputs.
Summed sum_tiles(const Order& order, const Design& design, const Layout& layout, const Partition& partition,
                 const std::vector<std::vector<Course>>& courses, std::uint64_t cells_in_a_time,
                 batch::Workers& workers);

/// That of a stopped run of this layout, if it left sums whose tiles need at most `most_bytes`.
std::optional<Partition> stored_partition(const Store& store, const Design& design, const Layout& layout,
                                          std::size_t most_bytes, io::Remarks& remarks);

} // namespace frostgrid::aggregation
