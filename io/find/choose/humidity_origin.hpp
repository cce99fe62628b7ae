#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// Sets the origin of the selection's humidity, with the remarks on it. Throws `Lacking` for an RH of no known
/// convention.
void settle_origin(const Choices& choices, Request request, Selection& selection);

} // namespace frostgrid::io
