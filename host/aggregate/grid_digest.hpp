// Whether two jobs have the same cells in the same order.
#pragma once

#include "io/find/choose/dates.hpp"
#include "io/find/describe/run.hpp"
#include "io/find/selection.hpp"

namespace frostgrid::aggregation {

/// A digest of each part of the selected grid, by its name in a message. Names, units and stored types do not count.
io::Statements digest_grid(const io::Selection& selection, const std::optional<io::Dates>& dates, bool with_areas);

/// Whether its latitudes or longitudes are others at its last time than at its first.
bool grid_moves(const io::Selection& selection, const std::optional<io::Dates>& dates);

} // namespace frostgrid::aggregation
