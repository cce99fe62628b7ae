// Cuts the work into tasks. A *tile* is a box of the result whose sums fit in memory, and whose edges follow the
// inputs' chunks. Its times are cut into *spans* where there are too few tiles to keep the workers busy.
#pragma once

#include "host/aggregate/layout.hpp"

namespace frostgrid::aggregation {

struct Partition {
    std::vector<io::Shape> edges; ///< For each dimension of the result, from 0 to its length.
    std::size_t spans = 1;

    [[nodiscard]] io::Shape tiles_along() const;
    [[nodiscard]] io::Box tile(const io::Shape& index) const;
    [[nodiscard]] std::size_t largest_tile() const;
    /// Whether it is a partition of this shape: a stored one may be anything.
    [[nodiscard]] bool covers(const io::Shape& shape) const;
};

struct Workforce {
    int workers = 1;
    std::size_t memory = 0; ///< Bytes for each.
};

/// What the sums of one cell of the result take.
std::size_t bytes_for_a_cell(const Design& design, const Layout& layout);

Partition partition_for(const Design& design, const Layout& layout, const Job& first,
                        const std::vector<JobSurvey>& jobs, const Archive& archive, const Workforce& workforce);

/// The times of one job that a task sums.
struct Leg {
    std::size_t job = 0;
    std::vector<std::string> inputs;
    std::string stamps;
    io::Shape indices; ///< Among the job's times, rising.
    io::Shape groups;  ///< Of each, from the tile's first.
};
void to_json(Json& json, const Leg& leg);
void from_json(const Json& json, Leg& leg);

/// The times of a span, in the order in which they are summed.
using Course = std::vector<Leg>;

/// For each row of tiles along the time dimension, its spans; none is empty.
std::vector<std::vector<Course>> courses_of(const Partition& partition, const Layout& layout,
                                            const std::vector<JobSurvey>& jobs, const Archive& archive);

std::size_t times_in(const Course& course);

/// Of the first so many times of a course. It changes if one of their files does.
std::string fingerprint_of(const Course& course, std::size_t times);

} // namespace frostgrid::aggregation
