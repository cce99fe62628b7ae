#include "host/cli/manual.hpp"

#include "host/cli/help.hpp"
#include "host/cli/roff.hpp"
#include "io/text.hpp"
#include "kernels/tables/names.hpp"

#include <frostgrid/plan.hpp>
#include <frostgrid/tables.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

namespace frostgrid::cli {
namespace {

constexpr std::string_view program_description =
    "`frostgrid` finds the temperature, the humidity and the pressure in NetCDF and GRIB files, and derives from them "
    "the outputs below, on the CPU or on a GPU. Results go to standard output; messages, progress and the summary go "
    "to standard error. Each command has a page of its own, and `frostgrid help COMMAND` lists its options.";

constexpr std::string_view mpi_summary = "Derive for a whole archive on the ranks of an MPI run";
constexpr std::string_view mpi_description =
    "`frostgrid-mpi` is `frostgrid batch` for many machines, and is built where MPI is found. Start it with `mpirun` "
    "or `srun`. Rank 0 hands out the jobs, largest first, and works too. All ranks must see the same paths. "
    "`--threads` and `--memory` are for each rank. `frostgrid-mpi aggregate` is likewise `frostgrid aggregate`, and "
    "has its options.";

struct EnvironmentVariable {
    std::string_view names;
    std::string_view meaning;
    bool (*matters_to)(const Command&);
};

constexpr EnvironmentVariable environment_variables[] = {
    {"CUDA_VISIBLE_DEVICES", "The GPUs that may be used; `cuda:N` counts among these.",
     [](const Command& command) { return command.name != "formulas"; }},
    {"HDF5_PLUGIN_PATH", "Where HDF5 finds the filters that an input was compressed with.",
     [](const Command& command) { return command.takes_files(); }},
    {"HDF5_USE_FILE_LOCKING", "With `FALSE`, an input is read even if its writer has locked it.",
     [](const Command& command) { return command.takes_files(); }},
    {"UDUNITS2_XML_PATH", "The database of UDUNITS-2, for units that frostgrid does not know itself.",
     [](const Command& command) { return command.takes_files() || command.name == "calc"; }},
    {"OMPI_COMM_WORLD_SIZE, PMI_SIZE, SLURM_STEP_NUM_TASKS, SLURM_NTASKS, SLURM_PROCID",
     "Tell whether a launcher started several tasks. If so, `frostgrid` warns, and `frostgrid-mpi` stops unless "
     "MPI has joined them.",
     [](const Command& command) {
         return io::is_any(command.name, {"batch", "aggregate"});
     }},
};

/// It has no date, so that every build makes the same page. Names are not hyphenated, so that they can be copied.
std::string page_head(std::string_view page, std::string_view summary) {
    std::string title(page);
    std::ranges::transform(title, title.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
    return fmt::format(".TH {} 1 \"\" \"frostgrid {}\" \"User Commands\"\n.nr HY 0\n.nh\n.ds AD l\n.ad l\n"
                       ".SH NAME\n{} \\- {}{}",
                       roff::escaped(title), roff::escaped(version()), roff::escaped(page),
                       io::lowercase(summary.substr(0, 1)), roff::prose(summary.substr(1)));
}

std::string option_entry(const OptionDescription& option) {
    std::vector<std::string> spellings;
    std::ranges::transform(spellings_of(option), std::back_inserter(spellings), roff::bold);
    const std::string value = option.takes_value() ? " " + roff::italic(option.value_name) : "";
    std::string result = roff::entry(fmt::format("{}{}", fmt::join(spellings, ", "), value), option.help);
    const std::string said = option.value_name + " " + option.help;
    const auto is_unsaid = [&](const std::string& name) { return said.find(name) == std::string::npos; };
    if (option.value_name.find("..") == std::string::npos && std::ranges::any_of(option.values, is_unsaid)) {
        result += ".br\n" + roff::prose(fmt::format("Names: `{}`", fmt::join(option.values, "`, `")));
    }
    return result;
}

std::string options_section(const std::vector<OptionDescription>& shown) {
    std::string result = ".SH OPTIONS\n";
    std::string_view group = shown.front().group; // The section's heading serves the first.
    for (const OptionDescription& option : shown) {
        if (option.group != group) {
            group = option.group;
            result += fmt::format(".SS \"{}\"\n", roff::escaped(group));
        }
        result += option_entry(option);
    }
    return result;
}

std::string commands_section() {
    std::string result = ".SH COMMANDS\n";
    for (const Command& command : commands()) {
        result += roff::entry(roff::bold(command.name), command.summary);
    }
    return result;
}

std::string outputs_section() {
    std::string result = ".SH OUTPUTS\n" + roff::prose("The names for `--vars`, with their units.");
    for (const OutputInfo& info : outputs()) {
        result += roff::entry(fmt::format("{} [{}]", roff::bold(info.name), roff::escaped(info.units)), info.long_name);
    }
    return result;
}

std::string formulations_section() {
    std::string result =
        ".SH FORMULATIONS\n" + roff::prose("The names for `--ice`, `--liquid` and `--formulation`. A working range is "
                                           "frostgrid's, not one read in the source.");
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        result += fmt::format(".SS \"Over {}\"\n", name_of(phase));
        const std::string standard = phase == Phase::ice ? Request().ice : Request().liquid;
        for (const FormulationInfo& info : formulations()) {
            if (info.phase == phase) {
                result += roff::entry(
                    roff::bold(info.name) + (info.name == standard ? " (default)" : ""),
                    fmt::format("{}; {}{:g} to {:g} K{}{}", info.source, info.working_range ? "working range " : "",
                                info.min_temperature, info.max_temperature, info.ipts68 ? "; IPTS-68" : "",
                                info.from_implementation ? "; coefficients from published implementations" : ""));
            }
        }
    }
    return result;
}

std::string exit_status_section() {
    return ".SH \"EXIT STATUS\"\n" + roff::entry(roff::bold("0"), "Done") + roff::entry(roff::bold("1"), "Failed") +
           roff::entry(roff::bold("2"), "Wrong usage");
}

std::string environment_section(std::span<const Command> covered) {
    std::string entries;
    for (const EnvironmentVariable& variable : environment_variables) {
        if (std::ranges::any_of(covered, variable.matters_to)) {
            entries += roff::entry(roff::bold(variable.names), variable.meaning);
        }
    }
    return entries.empty() ? "" : ".SH ENVIRONMENT\n" + entries;
}

std::string see_also_section(const std::vector<std::string>& pages) {
    std::string result = ".SH \"SEE ALSO\"\n";
    for (const std::string& page : pages) {
        result += fmt::format(".BR {} (1){}\n", roff::escaped(page), &page == &pages.back() ? "" : ",");
    }
    return result;
}

} // namespace

std::string main_manual() {
    std::vector<std::string> other_pages;
    for (const std::string_view name : page_names()) {
        other_pages.push_back(fmt::format("frostgrid-{}", name));
    }
    return page_head("frostgrid", program_summary) +
           fmt::format(".SH SYNOPSIS\n{0} COMMAND [OPTIONS]\n.br\n{0} help [COMMAND]\n.br\n{0} OPTION\n",
                       roff::bold("frostgrid")) +
           ".SH DESCRIPTION\n" + roff::prose(program_description) + commands_section() +
           options_section(program_options()) + outputs_section() + formulations_section() + ".SH EXAMPLES\n" +
           roff::verbatim(overview_examples()) + exit_status_section() + environment_section(commands()) +
           see_also_section(other_pages);
}

std::string manual_named(std::string_view name) {
    position_of(name, page_names(), "manual page");
    const bool for_mpi = name == mpi_page;
    const Command& command = for_mpi ? mpi_command() : command_named(name);
    std::string result = page_head(fmt::format("frostgrid-{}", name), for_mpi ? mpi_summary : command.summary);
    result +=
        fmt::format(".SH SYNOPSIS\n{} {}\n", roff::bold(program_of(command, for_mpi)), roff::escaped(command.usage));
    result += ".SH DESCRIPTION\n" + (for_mpi ? roff::prose(mpi_description) + ".PP\n" : "") +
              roff::prose(command.description);
    if (const std::string_view footnote = command.footnote; !footnote.empty()) {
        result += ".PP\n" + roff::prose(footnote);
    }
    std::vector<std::string> other_pages = {"frostgrid"};
    if (&command == &mpi_command()) {
        other_pages.push_back(fmt::format("frostgrid-{}", for_mpi ? command.name : mpi_page));
    }
    return result + options_section(shown_options(command, for_mpi)) + ".SH EXAMPLES\n" +
           roff::verbatim(command.examples) + exit_status_section() + environment_section({&command, 1}) +
           see_also_section(other_pages);
}

} // namespace frostgrid::cli
