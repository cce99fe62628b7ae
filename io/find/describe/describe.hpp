// The first step of finding fields: what each variable is, taken alone.
#pragma once

#include "io/find/describe/signs.hpp"

namespace frostgrid::io {

/// Null if nothing says that it is a temperature, a humidity or a pressure of any kind.
std::optional<Candidate> describe(const Variable& variable, const SignReader& signs, const UnitOverrides& overrides);

/// In a role that is given, by a flag or by `formula_terms`. What the file says of its place and the rest still holds.
Candidate describe_as(const Variable& variable, Role role, const SignReader& signs, const UnitOverrides& overrides);

} // namespace frostgrid::io
