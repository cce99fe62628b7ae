#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// Whether an axis that claims to be a latitude only numbers the rows, as on a cubed sphere.
bool numbers_rows(const Variable& coordinate);

/// Sets the selection's latitude, if the request reads one: by the flag, or else that of its anchor.
void settle_latitude(Search& search, Request request, Selection& selection);

} // namespace frostgrid::io
