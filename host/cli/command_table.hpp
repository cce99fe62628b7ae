// The commands, and the options that each takes.
#pragma once

#include "host/cli/option_description.hpp"

#include <span>
#include <string_view>

namespace frostgrid::cli {

enum class InputFiles : std::uint8_t { none, optional, required };

struct Command {
    std::string_view name;
    const char* summary;
    const char* usage;
    const char* examples;
    const char* footnote;
    InputFiles input_files;
    const char* description; ///< For its manual page.

    [[nodiscard]] bool takes_files() const { return input_files != InputFiles::none; }
};

std::span<const Command> commands();
std::vector<std::string_view> command_names();
/// Throws `UsageError`, with the nearest name.
const Command& command_named(std::string_view name);

/// The command that frostgrid-mpi runs unless its first word is `aggregate`.
const Command& mpi_command();
/// The heading of the options that only `aggregate` has.
inline constexpr std::string_view aggregate_group = "Statistics";
/// What `--manual` calls the page of frostgrid-mpi.
inline constexpr std::string_view mpi_page = "mpi";
/// All that `--manual` takes.
std::vector<std::string_view> page_names();

/// "frostgrid derive", or "frostgrid-mpi".
std::string program_of(const Command& command, bool for_mpi);

/// In the order in which they are applied.
std::vector<OptionDescription> accepted_options(const Command& command, bool for_mpi);
/// Group by group, and without those that the command ignores.
std::vector<OptionDescription> shown_options(const Command& command, bool for_mpi);
/// Those that stand in the place of a command.
std::vector<OptionDescription> program_options();

} // namespace frostgrid::cli
