// The ways in which files give the pressure of each cell.
#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// By the first layout that the files have. Throws `Lacking` if they have none.
PressureRule find_pressure(Search& search, const Candidate& anchor, Remarks& remarks);

/// The layouts in their order.
std::vector<RuleText> pressure_layouts();

} // namespace frostgrid::io
