#pragma once

#include "host/cli/command_table.hpp"

namespace frostgrid::cli {

inline constexpr std::string_view program_summary =
    "relative humidity over ice, frost point and related quantities for model output";

std::string overview();
/// One on each line, indented.
std::string overview_examples();
std::string help_of(const Command& command, bool for_mpi);

} // namespace frostgrid::cli
