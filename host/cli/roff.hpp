// Plain text as roff, for the man macros.
#pragma once

#include <string>
#include <string_view>

namespace frostgrid::cli::roff {

/// One line of UTF-8 as ASCII that roff prints as it stands, also at the start of a line or as a macro's argument.
std::string escaped(std::string_view plain);
std::string bold(std::string_view plain);
std::string italic(std::string_view plain);

/// A line of prose, in which what stands between backquotes is bold.
std::string prose(std::string_view plain);
/// One entry of a list; `label` is roff already.
std::string entry(std::string_view label, std::string_view plain);
/// Lines that are neither filled nor broken.
std::string verbatim(std::string_view lines);

} // namespace frostgrid::cli::roff
