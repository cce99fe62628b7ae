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

/// What a worker keeps from one task to the next.
struct WorkerDevice {
    std::optional<Plan> last_plan;
    std::string why_no_gpu; ///< Set once `auto` has given up the GPU.
};

/// `request` is for this worker; its `progress` gets the cells that it has newly summed. Its device `auto` means that a
/// GPU is known to pay: if that fails, the CPU goes on from the sums that were last stored.
SpanResult sum_span(const Design& design, const Layout& layout, const SpanOrder& order, FileRequest request,
                    WorkerDevice& device);

} // namespace frostgrid::aggregation
