// The commands, and the options that each takes.
#pragma once

#include "host/cli/cli.hpp"

namespace CLI {
class App;
}

namespace frostgrid::cli {

struct Command {
    std::string_view name;
    const char* summary;
    const char* usage;
    const char* examples;
    const char* footnote;
};

std::span<const Command> commands();
/// Throws `UsageError`, with the nearest name.
const Command& command_named(std::string_view name);

/// Those of the libraries' tables store nothing; their values stay with `app`.
void add_options(CLI::App& app, const Command& command, Invocation& invocation, bool for_mpi);

/// "--keep-bits" for "keep_bits".
std::string flag_of(std::string_view option);
std::vector<std::string> long_flags(const CLI::App& app);

} // namespace frostgrid::cli
