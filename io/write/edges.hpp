// Cuts what lies between the grid's cells, such as half levels, to match the cells that are kept.
#pragma once

#include "io/write/companions.hpp"
#include "io/write/value_copy.hpp"

namespace frostgrid::io {

/// For a dimension that is not the grid's. It stays whole unless it holds the edges along an axis, or a table of its
/// levels. A note says where it cannot be cut to match.
Kept kept_beside_grid(const Dimension& dimension, const Selection& selection, const Companions& companions,
                      std::vector<std::string>& notes);

/// The same for coefficients in the global attributes `ak` and `bk`.
Attributes with_levels_cut(Attributes globals, const Selection& selection);

} // namespace frostgrid::io
