// What a selection's axes hold, in the terms of `--select`.
#pragma once

#include "io/find/selection.hpp"

namespace frostgrid::io {

/// Such as "3 of 37, from 150 to 350 hPa".
std::string describe_extent(const Selection& selection, std::size_t axis);

} // namespace frostgrid::io
