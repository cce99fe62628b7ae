// The manual pages, as roff.
#pragma once

#include <string>
#include <string_view>

namespace frostgrid::cli {

/// frostgrid(1). Its SEE ALSO names every other page, and the build makes those that it finds there.
std::string main_manual();

/// frostgrid-NAME(1), of a command or of frostgrid-mpi. Throws `UsageError`, with the nearest name.
std::string manual_named(std::string_view name);

} // namespace frostgrid::cli
