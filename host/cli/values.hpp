#pragma once

#include "io/find/role.hpp"

namespace frostgrid::cli {

/// The numbers of "1,2,3", "150:270:10" or "-40degC", in SI units or percent; at most `most` of them.
std::vector<double> parse_values(std::string_view text, io::Role role, std::size_t most);

} // namespace frostgrid::cli
