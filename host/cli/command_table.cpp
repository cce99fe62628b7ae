#include "host/cli/command_table.hpp"

#include "host/cli/cli.hpp"
#include "io/find/describe/producers.hpp"
#include "io/text.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <algorithm>

namespace frostgrid::cli {
namespace {

using io::is_any;
using io::listed;

constexpr const char* see_formulas = "`frostgrid formulas` lists the names of the formulations and the outputs.";

constexpr Command command_rows[] = {
    {"derive", "Write the outputs for every cell of a file, or of files that belong together",
     "FILE... -o OUT [OPTIONS]",
     "  frostgrid derive era5.nc -o out.nc\n"
     "  frostgrid derive ta.nc hus.nc -o out.nc --vars dew_point --liquid ifs",
     see_formulas, InputFiles::required,
     "Finds the temperature, the humidity and the pressure in NetCDF or GRIB files, computes the outputs for every "
     "cell, and writes them to one NetCDF file. An output asks only for the inputs that it needs. Nothing is clamped "
     "in silence: cells with missing, impossible or out-of-range inputs are counted in the summary."},
    {"inspect", "Show what was found in the files, and what derive would do", "FILE... [OPTIONS]",
     "  frostgrid inspect era5.nc", "It takes the options of derive, and writes nothing.", InputFiles::required,
     "Shows which variables were found, on what evidence, the rule that set each other variable aside, and the size of "
     "the output. Where it cannot choose, its status is 1."},
    {"batch", "Derive for a whole archive; run it again to finish or update it",
     "FILE_OR_FOLDER... --out-dir FOLDER [OPTIONS]",
     "  frostgrid batch archive/ --out-dir derived/ --report report.json\n"
     "  mpirun frostgrid-mpi archive/ --out-dir derived/ --split-time 24",
     see_formulas, InputFiles::optional,
     "Searches folders at any depth, joins the files that belong together into jobs, and writes one output for each "
     "job. One bad file stops no other. Run again after a failure or a kill, it does only what is missing or stale. No "
     "output is ever deleted."},
    {"aggregate", "Means, frequencies and histograms over the times of a whole archive, in one pass",
     "FILE_OR_FOLDER... -o OUT [OPTIONS]",
     "  frostgrid aggregate archive/ -o issr.nc --by season --select level=150..350hPa\n"
     "  mpirun frostgrid-mpi aggregate archive/ -o pdf.nc --histogram rh_ice=0:200:5",
     see_formulas, InputFiles::optional,
     "Finds and joins the files as batch does, computes the outputs for every cell at every time, and writes their "
     "statistics for each group of times to one NetCDF file. The mean of a flag is its frequency. The values do not "
     "depend on threads, ranks, memory or the order of the inputs. A bad file, a time that is held twice or a grid "
     "that changes is an error. Run again after a kill, it goes on from the sums that it has stored."},
    {"calc", "Compute for values on the command line, and print CSV", "--temperature VALUES [OPTIONS]",
     "  frostgrid calc --temperature -40degC --pressure 250hPa --frost-point 230\n"
     "  frostgrid calc --temperature 150:270:10 --vars svp_ice,svp_liquid",
     "VALUES are a number, a comma list or FROM:TO:STEP, in SI units (RH in percent) unless a unit follows. "
     "`frostgrid formulas` lists the names of the formulations and the outputs.",
     InputFiles::none,
     "Prints a row of CSV for each set of values. Lists pair up, and a single value serves all rows."},
    {"formulas", "List the formulations with their ranges and sources, and the outputs", "[OPTIONS]",
     "  frostgrid formulas", "", InputFiles::none,
     "Lists each formulation of the saturation vapor pressure with its phase, its range of temperature and its source, "
     "and each output with its units and meaning."},
    {"stats", "Ice supersaturation by level", "FILE... [OPTIONS]", "  frostgrid stats era5.nc",
     "`frostgrid formulas` lists the names of the formulations.", InputFiles::required,
     "For each level, over the cells below 273.16 K, gives the share with RH over ice above 100 %, and the mean, the "
     "extremes and a histogram of RH over ice. Shares and means are weighted by a cell area if the files have one, "
     "else by the cosine of a latitude axis, else equally."},
    {"compare", "How much the choice of formulation matters on this data", "FILE... [OPTIONS]",
     "  frostgrid compare era5.nc", "`frostgrid formulas` lists the names of the formulations.", InputFiles::required,
     "Runs every ice formulation over the files, and every liquid one if the humidity or its scaling rests on the "
     "chosen liquid curve. For each band of temperature below 273.16 K, gives the shifts of RH over ice, of the frost "
     "point and of the supersaturated share from the baseline."},
    {"validate", "Check each available backend against the reference, on a sweep or on a file", "[FILE...] [OPTIONS]",
     "  frostgrid validate\n  frostgrid validate era5.nc",
     "Without a file, and without options for outputs or formulations, it sweeps all of those.", InputFiles::optional,
     "Compares each available backend with the reference, which evaluates the formulas as printed, in double "
     "precision. The status is 1 if one misses its tolerance."},
    {"devices", "Show the instruction set, the threads and the GPUs, and why a GPU is unusable", "[OPTIONS]",
     "  frostgrid devices --json", "", InputFiles::none,
     "Shows the processor, its instruction sets, the threads that this process may use, the CUDA architectures of this "
     "build, and each GPU."},
};

/// Where the words of the libraries' tables are not true of a command. With none, it takes the option and ignores it.
struct Wording {
    std::string_view commands;
    std::string_view option;
    std::string_view help;
};

constexpr Wording wordings[] = {
    {"calc", "vars", "Outputs; the default is every humidity and saturation value that the inputs allow"},
    {"calc", "pressure", "The air pressure"},
    {"calc", "latitude", "In degrees, for the teoh-2024 scalings"},
    {"calc", "precision", "Of the arithmetic; the default is double"},
    {"calc", "memory", ""},
    {"inspect", "overwrite", ""},
    {"inspect|stats|compare|validate", "library_io",
     "Read through NetCDF, HDF5 and ecCodes alone: slower, with the same values"},
    {"stats|compare", "precision", "Of the arithmetic; by default as the temperature is stored"},
    {"compare", "formulation", "The baseline for each phase that has one of this name, or npl-1999"},
    {"compare", "ice", "The baseline over ice"},
    {"compare", "liquid", "The baseline over liquid water"},
    {"batch", "overwrite",
     "Replace files under the outputs' names that frostgrid did not write; stale outputs are replaced anyway"},
    {"batch", "threads", "For all jobs together, or for each MPI rank; the default is every core that it may use"},
    {"aggregate", "vars", "Outputs, as a comma list; the default is ice_supersaturated,rh_ice"},
    {"aggregate", "threads", "For the whole run, or for each MPI rank; the default is every core that it may use"},
    {"validate", "vars", "Outputs to check; on a file, the default is rh_ice,frost_point"},
    {"validate", "precision", "By default both on a sweep, and on a file as the temperature is stored"},
    {"validate", "device", "auto (default) checks every backend; cpu, cuda or cuda:N only those"},
    {"validate", "simd", "Check only this set of the CPU path: avx512, avx2, sse4, neon or portable"},
};

/// The heading under which a command shows an option; null if it does not take it.
const char* group_of(std::string_view command, std::string_view option, bool of_files) {
    const bool writes = is_any(command, {"derive", "batch", "aggregate", "inspect"});
    if (is_any(command, {"formulas", "devices"}) || is_any(option, {"humidity", "fill_value", "input_corrections"}) ||
        (option == "latitude" && !of_files)) {
        return nullptr;
    }
    if (is_any(option, {"format", "deflate", "keep_bits", "overwrite", "copy"})) {
        return writes && (command != "aggregate" || option != "copy") ? "Output file" : nullptr;
    }
    if (command == "calc" && is_any(option, {"surface_pressure", "units", "levels", "library_io", "expected_cells",
                                             "select", "select_index"})) {
        return nullptr;
    }
    if (is_any(option, {"device", "simd", "threads", "memory", "precision", "expected_cells", "library_io"})) {
        return "Computing";
    }
    if (of_files || is_any(option, {"rh_over", "input_ice", "input_liquid"})) {
        return "Inputs";
    }
    const bool of_one_output = is_any(option, {"vars", "temperature_uncertainty", "humidity_uncertainty", "subgrid_sd",
                                               "nucleation_rate", "engine_efficiency", "fuel", "hno3"});
    return !of_one_output ? "Formulations" : is_any(command, {"stats", "compare"}) ? nullptr : "Outputs";
}

/// Reads a value's name such as "nc4|nc2", "0..9" or "ecmwf-137|FILE", in which capitals stand for what the user
/// chooses.
void add_values_named_in(std::string_view value_name, OptionDescription& option) {
    for (const std::string_view choice : split(value_name, '|')) {
        if (is_any(choice, {"FILE", "OUT"})) {
            option.path = PathKind::file;
        } else if (choice == "FOLDER") {
            option.path = PathKind::folder;
        } else if (choice.size() == 4 && choice.substr(1, 2) == "..") {
            for (char digit = choice.front(); digit <= choice.back(); ++digit) {
                option.values.emplace_back(1, digit);
            }
        } else if (!choice.empty() && io::lowercase(choice) == choice) {
            option.values.emplace_back(choice);
        }
    }
}

OptionDescription own_option(char letter, const char* flag, std::string_view value_name, const char* help,
                             Destination (*destination)(Invocation&) = nullptr) {
    OptionDescription option = {.letter = letter,
                                .flag = flag,
                                .value_name = std::string(value_name),
                                .help = help,
                                .group = "Options",
                                .destination = destination};
    add_values_named_in(value_name, option);
    return option;
}

template <auto Member> Destination in_invocation(Invocation& invocation) { return &(invocation.*Member); }
template <auto Member> Destination in_batch(Invocation& invocation) { return &(invocation.options.*Member); }

OptionDescription help_option() { return own_option('h', "--help", "", "Print this help message and exit"); }

std::vector<OptionDescription> own_options(std::string_view command, bool for_mpi) {
    std::vector<OptionDescription> result = {help_option()};
    const auto add = [&](auto... fields) -> OptionDescription& { return result.emplace_back(own_option(fields...)); };
    if (is_any(command, {"derive", "aggregate"})) {
        add('o', "--output", "OUT", "The file to write", in_invocation<&Invocation::output>).required = true;
    } else if (command == "batch") {
        add(no_letter, "--out-dir", "FOLDER", "The folder for the outputs; it is created",
            in_batch<&batch::Options::out_dir>);
    } else if (command != "calc") {
        add(no_letter, "--json", "", "Print JSON instead of a table", in_invocation<&Invocation::json>);
    }
    if (is_any(command, {"batch", "aggregate"})) {
        add(no_letter, "--from-list", "FILE", "A file that names one input on each line; - is standard input",
            in_batch<&batch::Options::lists>)
            .repeatable = true;
    }
    if (command == "batch") {
        add(no_letter, "--report", "FILE",
            "Write every job's inputs, counts and time as JSON; only an earlier report is replaced",
            in_batch<&batch::Options::report>);
        add(no_letter, "--split-time", "N", "Cut long files into jobs of N times",
            in_batch<&batch::Options::split_time>);
        add(no_letter, "--dry-run", "", "Show the jobs, and do none", in_batch<&batch::Options::dry_run>);
    }
    if (command == "formulas") {
        add(no_letter, "--markdown", "", "Print the tables as Markdown", in_invocation<&Invocation::markdown>);
    }
    if (for_mpi && command == "batch") {
        add(no_letter, "--benchmark", "FILE", "Validate and benchmark every rank, and write the results as JSON",
            in_invocation<&Invocation::benchmark>);
    }
    add('q', "--quiet", "", "Print only results, warnings and errors", in_invocation<&Invocation::quiet>);
    return result;
}

OptionDescription table_option(std::string_view command, const OptionInfo& info, const char* group) {
    const Wording* own = std::ranges::find_if(
        wordings, [&](const Wording& w) { return w.option == info.name && listed(w.commands, command); });
    OptionDescription option;
    option.letter = info.name == "threads"     ? 'P'
                    : info.name == "format"    ? 'f'
                    : info.name == "deflate"   ? 'z'
                    : info.name == "overwrite" ? 'O'
                                               : no_letter;
    option.flag = "--" + std::string(info.name);
    std::ranges::replace(option.flag, '_', '-');
    option.value_name = command == "calc" && info.value.starts_with("VAR") ? "VALUES" : info.value;
    option.help = own != std::end(wordings) ? own->help : info.help;
    option.group = option.help.empty() ? "" : group;
    option.comma_list = info.name == "vars";
    option.repeatable = is_any(info.name, {"units", "vars", "select", "select_index", "copy"});
    add_values_named_in(option.value_name, option);
    for (const std::string_view name : names_taken_by(info.name)) {
        option.values.emplace_back(name);
    }
    if (info.name == "levels") {
        option.values.clear();
        for (const io::BuiltInLevels& levels : io::built_in_levels()) {
            option.values.emplace_back(levels.name);
        }
    }
    return option;
}

} // namespace

std::span<const Command> commands() { return command_rows; }

std::vector<std::string_view> command_names() {
    std::vector<std::string_view> names;
    std::ranges::transform(command_rows, std::back_inserter(names), &Command::name);
    return names;
}

const Command& command_named(std::string_view name) {
    return command_rows[position_of(name, command_names(), "command")];
}

const Command& mpi_command() { return command_named("batch"); }

std::vector<std::string_view> page_names() {
    std::vector<std::string_view> names = command_names();
    names.push_back(mpi_page);
    return names;
}

std::string program_of(const Command& command, bool for_mpi) {
    return !for_mpi                     ? "frostgrid " + std::string(command.name)
           : &command == &mpi_command() ? "frostgrid-mpi"
                                        : "frostgrid-mpi " + std::string(command.name);
}

std::vector<OptionDescription> accepted_options(const Command& command, bool for_mpi) {
    std::vector<OptionDescription> result = own_options(command.name, for_mpi);
    for (const OptionInfo& info : command.name == "aggregate" ? aggregate_options() : std::vector<OptionInfo>()) {
        OptionDescription& option = result.emplace_back(table_option(command.name, info, aggregate_group.data()));
        option.comma_list = option.repeatable = is_any(info.name, {"over", "statistics", "histogram"});
    }
    for (const bool of_files : {false, true}) {
        for (const OptionInfo& info : of_files ? file_options() : options()) {
            if (const char* group = group_of(command.name, info.name, of_files)) {
                result.push_back(table_option(command.name, info, group));
            }
        }
    }
    return result;
}

std::vector<OptionDescription> shown_options(const Command& command, bool for_mpi) {
    std::vector<OptionDescription> result;
    for (OptionDescription& option : accepted_options(command, for_mpi)) {
        if (!option.group.empty()) {
            const auto last_of_group =
                std::find_if(result.rbegin(), result.rend(),
                             [&](const OptionDescription& other) { return other.group == option.group; });
            result.insert(last_of_group == result.rend() ? result.end() : last_of_group.base(), std::move(option));
        }
    }
    return result;
}

std::vector<OptionDescription> program_options() {
    OptionDescription manual = own_option(no_letter, "--manual", "[COMMAND]",
                                          "Print the manual page of frostgrid, of a command, or of mpi, as roff");
    const std::vector<std::string_view> names = page_names();
    manual.values.assign(names.begin(), names.end());
    return {help_option(),
            own_option(no_letter, "--version", "", "Print the version"),
            manual,
            own_option(no_letter, "--bash-completion", "", "Print the completion for bash"),
            own_option(no_letter, "--zsh-completion", "", "Print the completion for zsh"),
            own_option(no_letter, "--fish-completion", "", "Print the completion for fish")};
}

} // namespace frostgrid::cli
