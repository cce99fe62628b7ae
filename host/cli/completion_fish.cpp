#include "host/cli/command_table.hpp"
#include "host/cli/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::cli {
namespace {

constexpr std::string_view fish_functions =
    R"sh(# Completion of frostgrid and frostgrid-mpi, from `frostgrid --fish-completion`.

function __frostgrid_in --description 'Whether the command is this one'
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]
end

function __frostgrid_after --description 'Whether just these words follow the program'
    set -l words (commandline -opc)
    set -e words[1]
    test "$words" = "$argv"
end

function __frostgrid_list --description 'Continue a comma list with the names that it lacks'
    set -l chosen (commandline -ct | string replace -r -- '^--[^=]*=' '' | string replace -r -- '[^,]*$' '')
    for name in $argv
        contains -- $name (string split -- , "$chosen"); or echo "$chosen$name"
    end
end

complete -c frostgrid -f
)sh";

std::string fish_quoted(std::string_view plain) {
    std::string result = "'";
    for (const char c : plain) {
        if (c == '\'' || c == '\\') {
            result += '\\';
        }
        result += c;
    }
    return result + "'";
}

std::string fish_value(const OptionDescription& option) {
    std::vector<std::string> offered = option.values;
    if (option.comma_list) {
        offered = {fmt::format("(__frostgrid_list {})", fmt::join(option.values, " "))};
    }
    if (option.path == PathKind::folder) {
        offered.emplace_back("(__fish_complete_directories)");
    }
    return (option.path == PathKind::file ? " -r -F" : " -x") +
           (offered.empty() ? "" : " -a " + fish_quoted(fmt::format("{}", fmt::join(offered, " "))));
}

std::string fish_option(std::string_view start, const OptionDescription& option) {
    return fmt::format("{}{} -l {}{} -d {}\n", start,
                       option.letter == no_letter ? "" : fmt::format(" -s {}", option.letter), option.flag.substr(2),
                       option.takes_value() ? fish_value(option) : "", fish_quoted(option.help));
}

std::string fish_command(const Command& command, bool for_mpi) {
    const bool is_implied = for_mpi && &command == &mpi_command();
    const std::string start = fmt::format("complete -c frostgrid{} -n '{}__frostgrid_in {}'", for_mpi ? "-mpi" : "",
                                          is_implied ? "not " : "", is_implied ? "aggregate" : command.name);
    std::string result = command.takes_files() ? fmt::format("\n{} -F\n", start) : "\n";
    for (const OptionDescription& option : shown_options(command, for_mpi)) {
        result += fish_option(start, option);
    }
    return result;
}

} // namespace

std::string fish_completion() {
    constexpr std::string_view at_start = "complete -c frostgrid -n __frostgrid_after";
    std::string result(fish_functions);
    for (const Command& command : commands()) {
        result += fmt::format("complete -c frostgrid -n '__frostgrid_after; or __frostgrid_after help' -a {} -d {}\n",
                              command.name, fish_quoted(command.summary));
    }
    result += fmt::format("{} -a help -d 'List the options of a command'\n", at_start);
    for (OptionDescription& option : program_options()) {
        // Such a flag's value is a word of its own, never joined to it by a sign.
        if (option.takes_value()) {
            result += fmt::format("complete -c frostgrid -n '__frostgrid_after {}' -a '{}'\n", option.flag,
                                  fmt::join(option.values, " "));
            option.value_name.clear();
        }
        result += fish_option(at_start, option);
    }
    for (const Command& command : commands()) {
        result += fish_command(command, false);
    }
    return result + fish_command(mpi_command(), true) + fish_command(command_named("aggregate"), true);
}

} // namespace frostgrid::cli
