#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// Whether an axis that claims to be a latitude only numbers the rows, as on a cubed sphere.
bool numbers_rows(const Variable& coordinate);

/// What may be a field's geographic latitude or longitude: its coordinates first, and single numbers last.
std::vector<const Variable*> positions_for(const Sources& sources, const Variable& field, AxisKind kind);

/// Sets the selection's latitude, if the request reads one: by the flag, or else that of its anchor.
void settle_latitude(Search& search, Request request, Selection& selection);

} // namespace frostgrid::io
