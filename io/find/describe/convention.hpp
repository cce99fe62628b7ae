#pragma once

#include "io/find/describe/wording.hpp"

namespace frostgrid::io {

/// Sets what an RH is relative to, where the file shows it, and likewise for a dew point that has an instrument's
/// curve. `name` is the reading of its name.
void find_convention(const Wording& name, Candidate& humidity);

/// Whether words that mean `loose` may be said of `exact`, as "over water" is of a sonde's RH.
bool may_describe(RhConvention loose, RhConvention exact);

/// The convention that frostgrid's own attribute names.
std::optional<RhConvention> convention_in(const Attributes& attributes);

} // namespace frostgrid::io
