// The variables that `--copy` brings along.
#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// Sets the selection's `copies`, once its grid is final.
void choose_copies(const Search& search, const Request& request, Selection& selection);

} // namespace frostgrid::io
