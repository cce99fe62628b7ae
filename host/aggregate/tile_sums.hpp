// The sums of one tile: they take blocks, are stored and taken up again, and end as the tile's values.
#pragma once

#include "host/aggregate/gpu_totals.hpp"
#include "host/aggregate/layout.hpp"
#include "host/aggregate/store.hpp"
#include "host/files/pipeline.hpp"

namespace frostgrid::aggregation {

/// What summing has met, beside the values.
struct Outcome {
    Counts counts;
    RemarkList notes;
    RemarkList warnings;
    std::string device;
    std::string backend;

    void merge(const Outcome& other);
};
void to_json(Json& json, const Outcome& outcome);
void from_json(const Json& json, Outcome& outcome);

class TileSums {
  public:
    TileSums(const Design& design, const Layout& layout, io::Box tile);

    [[nodiscard]] std::size_t bytes() const;

    /// Adds every cell of a job, which is the part from `origin` of a slice of the tile. `groups` has that of each of
    /// the slice's times, from the tile's first. Returns the reader's warnings. After a `DeviceError`, here or in
    /// storing, the sums are of no more use.
    std::vector<std::string> add(const Job& job, const Plan& plan, std::span<const std::size_t> groups,
                                 const io::Shape& origin);

    /// The sums, with `record` and the outcome.
    void store(const std::filesystem::path& path, Json record);
    /// Adds stored ones, whose record has been checked.
    void take_up(const std::filesystem::path& path, const Json& record);
    /// Each column's part of the tile, one after another, as the output has it; and the outcome.
    void store_values(const std::filesystem::path& path);

    Outcome outcome; ///< The counts of a GPU join it when the sums are stored.

  private:
    template <class Real>
    io::Remarks add_blocks(const Job& job, const Plan& plan, std::span<const std::size_t> groups,
                           const io::Shape& origin);

    const Design& design_;
    const Layout& layout_;
    io::Box tile_;
    sums::Totals outputs_;
    GpuTotals on_gpu_{outputs_};
    std::optional<sums::Totals> surface_;
};

} // namespace frostgrid::aggregation
