// One task of the long work: the sums of one tile over one span of times.
#pragma once

#include "host/aggregate/partition.hpp"
#include "host/aggregate/tile_sums.hpp"

namespace frostgrid::aggregation {

struct SpanOrder {
    io::Box tile;
    // Files of the store.
    std::filesystem::path course;
    std::filesystem::path sums;
    std::filesystem::path values; ///< Empty unless this span is the tile's only one.
};

struct SpanResult {
    Outcome outcome;
    std::uint64_t cells_kept = 0;                ///< From an earlier run.
    std::map<std::size_t, std::string> bad_jobs; ///< With why. If there are any, the span is unfinished.
};

/// `request` is for this worker; its `progress` gets the cells that it has newly summed.
SpanResult sum_span(const Design& design, const Layout& layout, const SpanOrder& order, const FileRequest& request,
                    std::optional<Plan>& last_plan);

} // namespace frostgrid::aggregation
