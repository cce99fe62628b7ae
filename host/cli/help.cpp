#include "host/cli/help.hpp"

#include "host/cli/layout.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace frostgrid::cli {

std::string overview() {
    std::string result = wrapped("frostgrid: relative humidity over ice, frost point and related quantities for model "
                                 "output\n\nUsage: frostgrid COMMAND [OPTIONS]\n\n");
    for (const Command& command : commands()) {
        result += labelled(fmt::format("  {}", command.name), command.summary, 12);
    }
    return result +
           fmt::format(
               "\nExamples:\n{}\n{}\n\n`frostgrid help COMMAND` lists its options; --version prints the version.\n"
               "Exit status: 0 done, 1 failed, 2 wrong usage.\n",
               command_named("derive").examples, command_named("calc").examples);
}

std::string help_of(const Command& command, const CLI::App& app) {
    constexpr std::size_t indent = 30;
    std::string result = wrapped(fmt::format("{}\n\nUsage: {} {}", command.summary, app.get_name(), command.usage));
    for (const std::string& group : app.get_groups()) {
        std::string entries;
        for (const CLI::Option* option : app.get_options()) {
            if (option->get_group() == group && option->nonpositional()) {
                const std::string letter = option->get_snames().empty() ? "" : "-" + option->get_snames()[0] + ", ";
                const std::string value = option->get_expected_max() == 0 ? "" : " " + option->get_type_name();
                entries += labelled(fmt::format("  {}--{}{}", letter, option->get_lnames()[0], value),
                                    option->get_description(), indent);
            }
        }
        result += group.empty() ? "" : fmt::format("\n{}:\n{}", group, entries);
    }
    const std::string footnote = wrapped(command.footnote);
    return result + fmt::format("\nExamples:\n{}\n{}{}", command.examples, footnote.empty() ? "" : "\n", footnote);
}

std::string bash_completion() {
    std::string names;
    std::string cases;
    for (const Command& command : commands()) {
        Invocation unused;
        CLI::App app;
        add_options(app, command, unused, false);
        names += fmt::format("{} ", command.name);
        cases += fmt::format("        {}) words='{}' ;;\n", command.name, fmt::join(long_flags(app), " "));
    }
    std::array<std::string, 2> formulation_names;
    for (const FormulationInfo& info : formulations()) {
        formulation_names.at(static_cast<std::size_t>(info.phase)) += fmt::format("{} ", info.name);
    }
    std::string output_names;
    for (const OutputInfo& info : outputs()) {
        output_names += fmt::format("{} ", info.name);
    }
    std::string convention_names;
    for (int i = 0; i < convention_count; ++i) {
        convention_names += fmt::format("{} ", name_of(static_cast<RhConvention>(i)));
    }
    return fmt::format(R"sh(_frostgrid() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} command=${{COMP_WORDS[1]}} words= prefix=
    [[ $1 == *-mpi ]] && command=batch
    if [[ $COMP_CWORD == 1 && $1 != *-mpi ]]; then
        words='{0}help'
    elif [[ $word == -* ]]; then
        case $command in
{1}        esac
    else
        case ${{COMP_WORDS[COMP_CWORD - 1]}} in
        help) words='{0}' ;;
        --ice | --input-ice) words='{2}' ;;
        --liquid | --input-liquid) words='{3}' ;;
        --formulation) words='{2}{3}npl-1999' ;;
        --vars) words='{4}' prefix=${{word%"${{word##*,}}"}} word=${{word##*,}} ;;
        --rh-over) words='{5}' ;;
        --humidity-scaling) words='none constant teoh-2022 teoh-2024 teoh-2024-model' ;;
        --device) words='auto cpu cuda reference' ;;
        --out-of-range) words='extrapolate missing error' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$words" -- "$word")
}}
complete -o default -F _frostgrid frostgrid frostgrid-mpi
)sh",
                       names, cases, formulation_names[0], formulation_names[1], output_names, convention_names);
}

} // namespace frostgrid::cli
