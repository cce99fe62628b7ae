#include "host/cli/command_table.hpp"
#include "host/cli/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::cli {
namespace {

/// For a field of a specification of `_arguments`, within single quotes.
std::string zsh_field(std::string_view plain) {
    std::string result;
    for (const char c : plain) {
        if (std::string_view("\\[]:").find(c) != std::string_view::npos) {
            result += '\\';
        }
        result += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return result;
}

std::string zsh_action(const OptionDescription& option) {
    const std::string names = zsh_field(fmt::format("{}", fmt::join(option.values, " ")));
    const char* paths = option.path == PathKind::folder ? "_files -/" : "_files";
    if (option.comma_list) {
        return "_values -s , name " + names;
    }
    if (option.path == PathKind::none) {
        return names.empty() ? " " : fmt::format("({})", names);
    }
    return names.empty() ? paths
                         : fmt::format(R"sh( _alternative "names\:name\:({})" "files\:path\:{}")sh", names, paths);
}

std::string zsh_specifications(const OptionDescription& option) {
    const std::vector<std::string> spellings = spellings_of(option);
    const std::string excluded = option.repeatable ? "*" : fmt::format("({})", fmt::join(spellings, " "));
    const std::string value =
        option.takes_value() ? fmt::format(":{}:{}", zsh_field(option.value_name), zsh_action(option)) : "";
    std::string result;
    for (const std::string& spelling : spellings) {
        const char* joint = !option.takes_value() ? "" : spelling == option.flag ? "=" : "+";
        result +=
            fmt::format(" \\\n            '{}{}{}[{}]{}'", excluded, spelling, joint, zsh_field(option.help), value);
    }
    return result;
}

std::string zsh_case(const Command& command, bool for_mpi) {
    std::string result = fmt::format("    {})\n        _arguments -s -S", for_mpi ? "frostgrid-mpi" : command.name);
    for (const OptionDescription& option : shown_options(command, for_mpi)) {
        result += zsh_specifications(option);
    }
    return result + (command.takes_files() ? " \\\n            '*:file:_files'" : "") + "\n        ;;\n";
}

} // namespace

std::string zsh_completion() {
    std::string summaries;
    std::string flags;
    std::string cases;
    for (const OptionDescription& option : program_options()) {
        flags += fmt::format("\n        '{}:{}'", option.flag, zsh_field(option.help));
        if (option.takes_value()) {
            cases += fmt::format("    {}) _arguments ':{}:{}' ;;\n", option.flag, zsh_field(option.value_name),
                                 zsh_action(option));
        }
    }
    for (const Command& command : commands()) {
        summaries += fmt::format("\n        '{}:{}'", command.name, zsh_field(command.summary));
        cases += zsh_case(command, false);
    }
    return fmt::format(R"sh(#compdef frostgrid frostgrid-mpi
# From `frostgrid --zsh-completion`.

_frostgrid() {{
    local name=$service
    local -a summaries=({}
    )
    local -a flags=({}
    )
    if [[ $name != frostgrid-mpi || ($words[2] == aggregate && $CURRENT -gt 2) ]]; then
        if ((CURRENT == 2)); then
            summaries+=('help:List the options of a command')
            if [[ $PREFIX == -* ]]; then
                _describe -t options option flags
            else
                _describe -t commands command summaries
            fi
            return
        fi
        name=$words[2]
        shift words
        ((CURRENT--))
    fi
    case $name in
    help) ((CURRENT == 2)) && _describe -t commands command summaries ;;
{}{}    *) return 1 ;;
    esac
}}

if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    _frostgrid "$@"
else
    (($+functions[compdef])) || {{ autoload -Uz compinit && compinit }}
    compdef _frostgrid frostgrid frostgrid-mpi
fi
)sh",
                       summaries, flags, cases, zsh_case(mpi_command(), true));
}

} // namespace frostgrid::cli
