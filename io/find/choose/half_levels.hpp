// Fields on the half levels around another's full ones.
#pragma once

#include "io/find/describe/candidate.hpp"

namespace frostgrid::io {

/// The positions of an axis that only one field has, and of one that only the other has and is shorter by one.
struct Staggering {
    std::size_t half;
    std::size_t full;
    std::string problem; ///< Empty unless their coordinates show that the two do not belong together.
};
std::optional<Staggering> find_staggering(const Candidate& half, const Candidate& full);

/// Empty unless the coordinates show that `layers` do not lie between the `edges`, which are one more, as when the two
/// were cut differently.
std::string misfit_of_half_levels(const Axis& edges, const Axis& layers, bool may_run_either_way);

/// `half` as the mean of each two of its levels, on the levels of `full`.
Candidate on_full_levels(const Candidate& half, const Candidate& full, const Staggering& staggering);

} // namespace frostgrid::io
