// Variables that name or place cells, and so tell whether two files hold the same ones.
#pragma once

#include "io/source/source.hpp"

namespace frostgrid::io {

/// By a dimension's or a variable's name and standard name, in lower case.
bool is_of_members(const std::string& name, const std::string& standard_name);

/// Whether a coordinate tells members, stations or flights apart.
bool identifies(const Variable& coordinate);

/// Whether it places or names cells by its own name, units or role, so that no field needs to list it.
bool is_a_location(const Variable& variable);

/// Those along which it has one word or number for each point.
std::vector<Dimension> identified_dimensions(const Variable& identifier);

/// Its words or numbers, as text that is the same for 7, 7.0 and "007". Missing ones are empty.
std::vector<std::string> read_identifiers(const Variable& identifier);

} // namespace frostgrid::io
