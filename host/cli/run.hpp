#pragma once

#include <string>
#include <vector>

namespace frostgrid::cli {

/// Runs `frostgrid`; `arguments[0]` is the program. Returns the exit status.
int run(const std::vector<std::string>& arguments);

} // namespace frostgrid::cli
