// The messages for files in which nothing can be chosen.
#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

[[noreturn]] void throw_no_temperature(const Search& search);
[[noreturn]] void throw_no_humidity(const Search& search, const Candidate& anchor, const Candidates& humidities);

/// Why the first few variables in these roles were excluded, and for those that might serve, the flag that takes them.
/// With an anchor, only those on its grid.
std::string excluded_text(const Search& search, bool (*has_role)(Role), const Candidate* anchor);

} // namespace frostgrid::io
