#include "host/cli/command_table.hpp"
#include "host/cli/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::cli {
namespace {

// It needs nothing of the package bash-completion.
constexpr std::string_view bash_driver = R"sh(
_frostgrid() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]}
    local flags= names= path= list= prefix= chosen= wants_flag= name
    COMPREPLY=()
    # Bash cuts --flag=value into three words, unless COMP_WORDBREAKS lacks the sign.
    if [[ $word == = ]]; then
        word=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    elif [[ $word == --*=* ]]; then
        previous=${word%%=*} prefix=${word%%=*}= word=${word#*=}
    fi
    if [[ ${COMP_WORDS[0]} == *-mpi ]]; then
        [[ $command == aggregate && $COMP_CWORD -gt 1 ]] || command=frostgrid-mpi
    elif ((COMP_CWORD == 1)); then
        command=frostgrid
    fi
    if [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' -- '* ]]; then
        previous=
    elif [[ $word == -* ]]; then
        wants_flag=1
    fi
    _frostgrid_expect "$command" "$previous"
    if [[ $wants_flag && $flags ]]; then
        names=$flags path=
    fi
    if [[ $list ]]; then
        chosen=${word%"${word##*,}"}
        prefix+=$chosen word=${word##*,}
        compopt -o nospace 2>/dev/null
    fi
    local IFS=' '
    for name in $names; do
        if [[ $name == "$word"* && ,$chosen != *,"$name",* ]]; then
            COMPREPLY+=("$prefix$name")
        fi
    done
    if [[ $path == folder ]]; then
        compopt -o dirnames 2>/dev/null
    elif [[ $path && ${#COMPREPLY[@]} == 0 ]]; then
        compopt -o default 2>/dev/null
    elif [[ $path ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -P "$prefix" -- "$word")
    fi
    return 0
}
complete -F _frostgrid frostgrid frostgrid-mpi
)sh";

std::string bash_flags(std::span<const OptionDescription> described) {
    return fmt::format("flags='{}'", fmt::join(flags_of(described), " "));
}

std::string bash_value(const OptionDescription& option) {
    return fmt::format("names='{}'{}{}", fmt::join(option.values, " "), option.comma_list ? " list=1" : "",
                       option.path == PathKind::file     ? " path=file"
                       : option.path == PathKind::folder ? " path=folder"
                                                         : "");
}

std::string bash_case(const Command& command, bool for_mpi) {
    const std::vector<OptionDescription> shown = shown_options(command, for_mpi);
    std::string result = fmt::format("    {})\n        case $2 in\n", for_mpi ? "frostgrid-mpi" : command.name);
    for (const OptionDescription& option : shown) {
        if (option.takes_value()) {
            result += fmt::format("        {}) {} ;;\n", fmt::join(spellings_of(option), " | "), bash_value(option));
        }
    }
    return result + fmt::format("        *) {}{} ;;\n        esac\n        ;;\n", bash_flags(shown),
                                command.takes_files() ? " path=file" : "");
}

} // namespace

std::string bash_completion() {
    std::string result =
        fmt::format(R"sh(# Completion of frostgrid and frostgrid-mpi, from `frostgrid --bash-completion`.

# Sets what may follow the word $2 in the command $1.
_frostgrid_expect() {{
    case $1 in
    frostgrid) names='{0} help' {1} ;;
    help) [[ $2 != help ]] || names='{0}' ;;
)sh",
                    fmt::format("{}", fmt::join(command_names(), " ")), bash_flags(program_options()));
    for (const OptionDescription& option : program_options()) {
        if (option.takes_value()) {
            result += fmt::format("    {0}) [[ $2 != {0} ]] || {1} ;;\n", option.flag, bash_value(option));
        }
    }
    for (const Command& command : commands()) {
        result += bash_case(command, false);
    }
    return result + bash_case(mpi_command(), true) + "    esac\n}\n" + std::string(bash_driver);
}

} // namespace frostgrid::cli
