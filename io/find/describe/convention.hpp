#pragma once

#include "io/find/describe/wording.hpp"

namespace frostgrid::io {

/// What a relative humidity is relative to, where the file shows it. `name` is the reading of its name.
Stated<std::optional<RhConvention>> find_convention(const Candidate& humidity, const Wording& name);

} // namespace frostgrid::io
