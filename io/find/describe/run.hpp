// Which simulation a file is of, by the global attributes of the projects that say so.
#pragma once

#include "io/source/source.hpp"

namespace frostgrid::io {

/// By name. What a file does not state is left out.
using Statements = std::map<std::string, std::string>;

Statements run_of(const Source& source);

/// The first name to which the two give different values; empty if there is none.
std::string contradiction_of(const Statements& a, const Statements& b);

} // namespace frostgrid::io
