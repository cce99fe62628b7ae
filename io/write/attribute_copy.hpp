#pragma once

#include "io/write/format.hpp"

namespace frostgrid::io {

/// Writes an input's attributes in their order, as they were stored as far as the format allows. `type` is that of
/// variable `to`. The caller holds the library's lock.
void copy_attributes(const Attributes& attributes, const Destination& output, int to, nc_type type);

} // namespace frostgrid::io
