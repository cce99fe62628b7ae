// Cuts the grid to what `--select` and `--select-index` keep.
#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// Throws `NothingSelected`, and `Error` for a value that is not there.
void cut_grid(Search& search, Selection& selection);

/// One field's grid, cut as far as that can be done without the other files of its job. Throws `NothingSelected`.
Selection cut_alone(const Survey& survey, const Choices& choices, const Candidate& field);

} // namespace frostgrid::io
