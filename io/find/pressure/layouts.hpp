// The ways in which files give the pressure of each cell.
#pragma once

#include "io/find/pressure/column.hpp"

namespace frostgrid::io {

/// By the first layout that the files have. Throws `Lacking` if they have none.
PressureRule find_pressure(Search& search, const Candidate& anchor, Remarks& remarks);

/// Those of hybrid, sigma or log-pressure levels, whether or not the files have a surface pressure or a better layout.
std::optional<Coefficients> find_coefficients(Search& search, const Candidate& anchor, Remarks& remarks);

/// The layouts in their order.
std::vector<RuleText> pressure_layouts();

} // namespace frostgrid::io
