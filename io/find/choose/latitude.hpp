#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// Sets the selection's latitude, if the request reads one: by the flag, or else that of its anchor.
void settle_latitude(Search& search, Request request, Selection& selection);

} // namespace frostgrid::io
