// Look-up by name, with suggestions for a mistyped one.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace frostgrid {

/// "Did you mean a or b?", or the whole list if nothing is near.
std::string suggest(std::string_view name, std::span<const std::string_view> known);

/// The position of `name`. Throws `UsageError`, in which `kind` says what was sought.
std::size_t position_of(std::string_view name, std::span<const std::string_view> known, std::string_view kind);

/// Text from outside, with control characters and broken UTF-8 escaped, so that it cannot drive a terminal.
std::string printable(std::string_view text);

} // namespace frostgrid
