#pragma once

#include "host/cli/command_table.hpp"

namespace frostgrid::cli {

std::string overview();
std::string help_of(const Command& command, const CLI::App& app);

/// Every command with its options, for shell completion.
std::string bash_completion();

} // namespace frostgrid::cli
