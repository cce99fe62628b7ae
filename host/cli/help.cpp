#include "host/cli/help.hpp"

#include "host/cli/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::cli {

std::string overview() {
    std::string result =
        wrapped(fmt::format("frostgrid: {}\n\nUsage: frostgrid COMMAND [OPTIONS]\n\n", program_summary));
    for (const Command& command : commands()) {
        result += labelled(fmt::format("  {}", command.name), command.summary, 12);
    }
    return result +
           fmt::format("\nExamples:\n{}\n\n`frostgrid help COMMAND` lists its options; --version prints the version.\n"
                       "Also: --manual [COMMAND], --bash-completion, --zsh-completion, --fish-completion\n"
                       "Exit status: 0 done, 1 failed, 2 wrong usage.\n",
                       overview_examples());
}

std::string overview_examples() {
    return fmt::format("{}\n{}", command_named("derive").examples, command_named("calc").examples);
}

std::string help_of(const Command& command, bool for_mpi) {
    constexpr std::size_t indent = 30;
    std::string result =
        wrapped(fmt::format("{}\n\nUsage: {} {}", command.summary, program_of(command, for_mpi), command.usage));
    std::string group;
    for (const OptionDescription& option : shown_options(command, for_mpi)) {
        if (option.group != group) {
            group = option.group;
            result += fmt::format("\n{}:\n", group);
        }
        result += labelled(fmt::format("  {}{}{}", fmt::join(spellings_of(option), ", "),
                                       option.takes_value() ? " " : "", option.value_name),
                           option.help, indent);
    }
    const std::string footnote = wrapped(command.footnote);
    return result + fmt::format("\nExamples:\n{}\n{}{}", command.examples, footnote.empty() ? "" : "\n", footnote);
}

} // namespace frostgrid::cli
