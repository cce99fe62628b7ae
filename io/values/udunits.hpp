#pragma once

#include "io/values/encoding.hpp"

namespace frostgrid::io {

/// By UDUNITS-2; null unless it knows both units, and one is a rising linear function of the other. Its database takes
/// some milliseconds to load. Throws `Error` if there is none.
std::optional<Linear> udunits_conversion(const std::string& from, const char* to);

} // namespace frostgrid::io
