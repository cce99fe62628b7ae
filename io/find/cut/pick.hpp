// Which of a target's values a cut keeps, in whichever terms it is written.
#pragma once

#include "io/find/choose/search.hpp"
#include "io/find/cut/numbers.hpp"
#include "io/find/cut/target.hpp"

namespace frostgrid::io {

struct Pick : Picked {
    /// Where one range cuts an axis of longitudes: each of them as the range counts it, and what is added for that.
    std::vector<double> longitudes{};
    std::vector<double> shifts{};
};

/// Values that no cell of the selection has count as absent. Notes go to the selection.
Pick pick_values(const Cut& cut, const Target& target, Search& search, Selection& selection);

} // namespace frostgrid::io
