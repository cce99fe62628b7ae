#include "host/cli/command_table.hpp"

#include "io/text.hpp"
#include "kernels/tables/names.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace frostgrid::cli {
namespace {

using io::is_any;
using io::listed;

constexpr const char* see_formulas = "`frostgrid formulas` lists the names of the formulations and the outputs.";

constexpr Command table[] = {
    {"derive", "Write the outputs for every cell of a file, or of files that belong together",
     "FILE... -o OUT [OPTIONS]",
     "  frostgrid derive era5.nc -o out.nc\n"
     "  frostgrid derive ta.nc hus.nc -o out.nc --vars dew_point --liquid ifs",
     see_formulas},
    {"inspect", "Show what was found in the files, and what derive would do", "FILE... [OPTIONS]",
     "  frostgrid inspect era5.nc", "It takes the options of derive, and writes nothing."},
    {"batch", "Derive for a whole archive; run it again to finish or update it",
     "FILE_OR_FOLDER... --out-dir FOLDER [OPTIONS]",
     "  frostgrid batch archive/ --out-dir derived/ --report report.json\n"
     "  mpirun frostgrid-mpi archive/ --out-dir derived/ --split-time 24",
     see_formulas},
    {"calc", "Compute for values on the command line, and print CSV", "--temperature VALUES [OPTIONS]",
     "  frostgrid calc --temperature -40degC --pressure 250hPa --frost-point 230\n"
     "  frostgrid calc --temperature 150:270:10 --vars svp_ice,svp_liquid",
     "VALUES are a number, a comma list or FROM:TO:STEP, in SI units (RH in percent) unless a unit follows. "
     "`frostgrid formulas` lists the names of the formulations and the outputs."},
    {"formulas", "List the formulations with their ranges and sources, and the outputs", "[OPTIONS]",
     "  frostgrid formulas", ""},
    {"stats", "Ice supersaturation by level", "FILE... [OPTIONS]", "  frostgrid stats era5.nc",
     "`frostgrid formulas` lists the names of the formulations."},
    {"compare", "How much the choice of formulation matters on this data", "FILE... [OPTIONS]",
     "  frostgrid compare era5.nc", "`frostgrid formulas` lists the names of the formulations."},
    {"validate", "Check each available backend against the reference, on a sweep or on a file", "[FILE...] [OPTIONS]",
     "  frostgrid validate\n  frostgrid validate era5.nc",
     "Without a file, and without options for outputs or formulations, it sweeps all of those."},
    {"devices", "Show the instruction set, the threads and the GPUs, and why a GPU is unusable", "[OPTIONS]",
     "  frostgrid devices --json", ""},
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
     "Read through the NetCDF and HDF5 libraries alone: slower, with the same values"},
    {"stats|compare", "precision", "Of the arithmetic; by default as the temperature is stored"},
    {"compare", "formulation", "The baseline for each phase that has one of this name, or npl-1999"},
    {"compare", "ice", "The baseline over ice"},
    {"compare", "liquid", "The baseline over liquid water"},
    {"batch", "overwrite",
     "Replace files under the outputs' names that frostgrid did not write; stale outputs are replaced anyway"},
    {"batch", "threads", "For all jobs together, or for each MPI rank; the default is every core that it may use"},
    {"validate", "vars", "Outputs to check; on a file, the default is rh_ice,frost_point"},
    {"validate", "precision", "By default both on a sweep, and on a file as the temperature is stored"},
    {"validate", "device", "auto (default) checks every backend; cpu, cuda or cuda:N only those"},
    {"validate", "simd", "Check only this set of the CPU path: avx512, avx2, sse4, neon or portable"},
};

/// The heading under which a command shows an option; null if it does not take it.
const char* group_of(std::string_view command, std::string_view option, bool of_files) {
    const bool writes = is_any(command, {"derive", "batch", "inspect"});
    if (is_any(command, {"formulas", "devices"}) || is_any(option, {"humidity", "fill_value", "input_corrections"}) ||
        (option == "latitude" && !of_files)) {
        return nullptr;
    }
    if (is_any(option, {"format", "deflate", "keep_bits", "overwrite"})) {
        return writes ? "Output file" : nullptr;
    }
    if (command == "calc" && is_any(option, {"surface_pressure", "units", "levels", "library_io", "expected_cells"})) {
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

void add_table_option(CLI::App& app, std::string_view command, const OptionInfo& info, const char* group) {
    const char* letter = info.name == "threads"     ? "-P,"
                         : info.name == "format"    ? "-f,"
                         : info.name == "deflate"   ? "-z,"
                         : info.name == "overwrite" ? "-O,"
                                                    : "";
    const std::string flags = letter + flag_of(info.name);
    const bool takes_values = command == "calc" && info.value.starts_with("VAR");
    CLI::Option* option = info.value.empty()
                              ? app.add_flag(flags)
                              : app.add_option(flags)->type_name(takes_values ? "VALUES" : std::string(info.value));
    const Wording* own = std::ranges::find_if(
        wordings, [&](const Wording& w) { return w.option == info.name && listed(w.commands, command); });
    const std::string help(own != std::end(wordings) ? own->help : info.help);
    option->description(help)->group(help.empty() ? "" : group);
    if (info.value.empty() || is_any(info.name, {"units", "vars"})) {
        option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
}

void add_batch_options(CLI::App& app, batch::Options& options) {
    app.add_option("--out-dir", options.out_dir, "The folder for the outputs; it is created")->type_name("FOLDER");
    app.add_option("--from-list", options.lists, "A file that names one input on each line; - is standard input")
        ->type_name("FILE")
        ->allow_extra_args(false);
    app.add_option("--report", options.report,
                   "Write every job's inputs, counts and time as JSON; only an earlier report is replaced")
        ->type_name("FILE");
    app.add_option("--split-time", options.split_time, "Cut long files into jobs of N times")
        ->type_name("N")
        ->check(CLI::Range(1, INT_MAX).description(""));
    app.add_flag("--dry-run", options.dry_run, "Show the jobs, and do none");
}

} // namespace

std::span<const Command> commands() { return table; }

const Command& command_named(std::string_view name) {
    std::vector<std::string_view> names;
    std::ranges::transform(table, std::back_inserter(names), &Command::name);
    return table[position_of(name, names, "command")];
}

void add_options(CLI::App& app, const Command& command, Invocation& invocation, bool for_mpi) {
    const std::string_view name = command.name;
    if (!is_any(name, {"calc", "formulas", "devices"})) {
        app.add_option("FILE", invocation.options.inputs)->required(!is_any(name, {"batch", "validate"}));
    }
    if (name == "derive") {
        app.add_option("-o,--output", invocation.output, "The file to write")->type_name("OUT")->required();
    } else if (name == "batch") {
        add_batch_options(app, invocation.options);
    } else if (name != "calc") {
        app.add_flag("--json", invocation.json, "Print JSON instead of a table");
    }
    if (name == "formulas") {
        app.add_flag("--markdown", invocation.markdown, "Print the tables as Markdown");
    }
    if (for_mpi) {
        app.add_option("--benchmark", invocation.benchmark,
                       "Validate and benchmark every rank, and write the results as JSON")
            ->type_name("FILE");
    }
    app.add_flag("-q,--quiet", invocation.quiet, "Print only results, warnings and errors");
    for (const bool of_files : {false, true}) {
        for (const OptionInfo& info : of_files ? file_options() : options()) {
            if (const char* group = group_of(name, info.name, of_files)) {
                add_table_option(app, name, info, group);
            }
        }
    }
    app.allow_extras();
}

std::string flag_of(std::string_view option) {
    std::string flag = "--" + std::string(option);
    std::ranges::replace(flag, '_', '-');
    return flag;
}

std::vector<std::string> long_flags(const CLI::App& app) {
    std::vector<std::string> flags;
    for (const CLI::Option* option : app.get_options()) {
        for (const std::string& name : option->get_lnames()) {
            flags.push_back("--" + name);
        }
    }
    return flags;
}

} // namespace frostgrid::cli
