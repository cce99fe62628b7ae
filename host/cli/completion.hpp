// Shell completion. Each script serves frostgrid and frostgrid-mpi, whether it is sourced or installed.
#pragma once

#include <string>

namespace frostgrid::cli {

std::string bash_completion();
std::string zsh_completion();
std::string fish_completion();

} // namespace frostgrid::cli
