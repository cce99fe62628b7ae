// The commands and their options. The options come from the libraries' tables.
#include "host/cli/cli.hpp"
#include "io/text.hpp"
#include "kernels/tables/names.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace frostgrid::cli {
namespace {

using io::is_any;

struct Command {
    const char* name;
    const char* summary;
    const char* examples;
};

constexpr Command commands[] = {
    {"derive", "Write the outputs for every cell of a file, or of files that belong together",
     "  frostgrid derive era5.nc -o out.nc\n"
     "  frostgrid derive ta.nc hus.nc -o out.nc --vars rh_ice,dew_point --ice iapws-2011"},
    {"inspect", "Show what was found in the files, and what derive would do", "  frostgrid inspect era5.nc"},
    {"batch", "Derive for a whole archive; run it again to finish or update it",
     "  frostgrid batch archive/ --out-dir derived/ --report report.json\n"
     "  mpirun frostgrid-mpi archive/ --out-dir derived/ --split-time 24"},
    {"calc", "Compute for values on the command line, and print CSV",
     "  frostgrid calc --temperature -40degC --pressure 250hPa --specific-humidity 1e-4\n"
     "  frostgrid calc --temperature 150:270:10 --vars svp_ice,svp_liquid"},
    {"formulas", "List the formulations with their ranges and sources, and the outputs", "  frostgrid formulas"},
    {"stats", "Ice supersaturation by level", "  frostgrid stats era5.nc"},
    {"compare", "How much the choice of formulation matters on this data", "  frostgrid compare era5.nc"},
    {"validate", "Check each available backend against the reference, on a sweep or on a file",
     "  frostgrid validate\n  frostgrid validate era5.nc"},
    {"devices", "Show the instruction set, the threads and the GPUs, and why a GPU is unusable",
     "  frostgrid devices --json"},
};

/// The heading under which a command shows an option; null if it does not take it.
const char* group_of(std::string_view command, std::string_view option, bool of_files) {
    const bool writes = is_any(command, {"derive", "batch", "inspect"});
    if (is_any(command, {"formulas", "devices"}) || is_any(option, {"humidity", "fill_value"})) {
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
    if (of_files || option == "rh_over") {
        return "Inputs";
    }
    const bool of_one_output = is_any(option, {"vars", "temperature_uncertainty", "humidity_uncertainty", "subgrid_sd",
                                               "nucleation_rate", "engine_efficiency", "fuel"});
    return !of_one_output ? "Formulations" : is_any(command, {"stats", "compare"}) ? nullptr : "Outputs";
}

std::string flags_of(std::string_view option) {
    std::string name(option);
    std::ranges::replace(name, '_', '-');
    const char* letter = name == "threads"     ? "-P,"
                         : name == "format"    ? "-f,"
                         : name == "deflate"   ? "-z,"
                         : name == "overwrite" ? "-O,"
                                               : "";
    return fmt::format("{}--{}", letter, name);
}

void add_table_options(CLI::App& app, std::string_view command) {
    for (const bool of_files : {false, true}) {
        for (const OptionInfo& info : of_files ? file_options() : options()) {
            const char* group = group_of(command, info.name, of_files);
            if (group == nullptr) {
                continue;
            }
            const bool takes_values = command == "calc" && info.value.starts_with("VAR");
            CLI::Option* option =
                info.value.empty()
                    ? app.add_flag(flags_of(info.name))
                    : app.add_option(flags_of(info.name))->type_name(takes_values ? "VALUES" : std::string(info.value));
            option->description(std::string(info.help))->group(group);
            if (info.value.empty() || is_any(info.name, {"units", "vars"})) {
                option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
            }
        }
    }
}

void add_command(CLI::App& app, const Command& command, Invocation& invocation, bool for_mpi) {
    const std::string_view name = command.name;
    batch::Options& options = invocation.options;
    if (!is_any(name, {"calc", "formulas", "devices"})) {
        app.add_option("inputs", options.inputs, name == "batch" ? "NetCDF files, or folders of them" : "NetCDF files")
            ->type_name("FILE")
            ->required(!is_any(name, {"batch", "validate"}));
    }
    if (name == "derive") {
        app.add_option("-o,--output", invocation.output, "The file to write")->type_name("FILE")->required();
    } else if (name == "batch") {
        app.add_option("--out-dir", options.out_dir, "The folder for the outputs; it is created")->type_name("FOLDER");
        app.add_option("--from-list", options.lists, "A file that names one input on each line; - is standard input")
            ->type_name("FILE")
            ->allow_extra_args(false);
        app.add_option("--report", options.report, "Write every job's inputs, counts and time as JSON")
            ->type_name("FILE");
        app.add_option("--split-time", options.split_time, "Cut long files into jobs of N times")
            ->type_name("N")
            ->check(CLI::Range(1, INT_MAX).description(""));
        app.add_flag("--dry-run", options.dry_run, "Show the jobs, and do none");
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
    add_table_options(app, name);
    app.footer(fmt::format(
        "Examples:\n{}\n\n{}", command.examples,
        name == "calc"
            ? "VALUES are a number, a comma list or FROM:TO:STEP, in SI units (RH in percent) unless a unit follows."
            : "`frostgrid formulas` lists the names of the formulations and the outputs."));
    app.get_formatter()->column_width(38);
    app.allow_extras();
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

/// Checked before parsing, where a mistyped option's value would pass for an input.
void refuse_unknown_flags(const CLI::App& app, std::span<const std::string> arguments) {
    const std::vector<std::string> flags = long_flags(app);
    for (const std::string& argument :
         arguments.first(static_cast<std::size_t>(std::ranges::find(arguments, "--") - arguments.begin()))) {
        if (argument.starts_with("--")) {
            position_of(argument.substr(0, argument.find('=')),
                        std::vector<std::string_view>(flags.begin(), flags.end()), "option");
        }
    }
}

void apply_table_options(const CLI::App& app, Invocation& invocation) {
    // In the tables' order, so that --ice refines --formulation wherever it stands.
    for (const auto& table : {options(), file_options()}) {
        for (const OptionInfo& info : table) {
            const std::string flags = flags_of(info.name);
            const CLI::Option* option = app.get_option_no_throw(flags.substr(flags.rfind("--")));
            if (option == nullptr || option->count() == 0) {
                continue;
            }
            const std::vector<std::string> values =
                info.name == "vars" ? std::vector{fmt::format("{}", fmt::join(option->results(), ","))}
                                    : option->results();
            for (const std::string& value : values) {
                if (value.empty()) {
                    throw UsageError(option->get_name() + " is empty; give it a value, or leave it out");
                }
                const std::string remark = set_option(invocation.options.request, option->get_name().substr(2), value);
                invocation.remarks.insert(invocation.remarks.end(), remark.empty() ? 0 : 1, remark);
            }
            invocation.has_vars = invocation.has_vars || info.name == "vars";
            invocation.has_physics = invocation.has_physics || is_any(option->get_group(), {"Outputs", "Formulations"});
        }
    }
}

std::string overview() {
    std::string text = "frostgrid: relative humidity over ice, frost point and related quantities for model "
                       "output\n\nUsage: frostgrid COMMAND [OPTIONS]\n\n";
    for (const Command& command : commands) {
        text += fmt::format("  {:<10}{}\n", command.name, command.summary);
    }
    return text +
           fmt::format(
               "\nExamples:\n{}\n{}\n\n`frostgrid COMMAND --help` lists its options; --version prints the version.\n"
               "Exit status: 0 done, 1 failed, 2 wrong usage.\n",
               commands[0].examples, commands[3].examples);
}

/// The command line as it could be typed again; a long list of inputs is cut.
std::string command_line(const std::vector<std::string>& arguments, const char* program,
                         const std::vector<std::string>& inputs) {
    constexpr std::size_t most_inputs = 8;
    const std::set<std::string> left_out(
        inputs.begin() + static_cast<std::ptrdiff_t>(std::min(inputs.size(), most_inputs)), inputs.end());
    std::string line = program;
    for (const std::string& argument : std::span(arguments).subspan(1)) {
        if (!left_out.contains(argument)) {
            line +=
                argument.find_first_of(" \t\"*?;&|$()<>") == std::string::npos ? " " + argument : " '" + argument + "'";
        } else if (!line.ends_with(" ...")) {
            line += " ...";
        }
    }
    return line;
}

} // namespace

Invocation parse_arguments(const std::vector<std::string>& arguments, bool for_mpi) {
    Invocation invocation;
    const std::string first = arguments.size() > 1 ? arguments[1] : "";
    if (std::ranges::count(arguments, "--version") > 0) {
        invocation.help = fmt::format("frostgrid {}\n", version());
        return invocation;
    }
    if (!for_mpi && is_any(first, {"-h", "--help", "help", "--bash-completion"})) {
        invocation.help = first == "--bash-completion" ? bash_completion() : overview();
        return invocation;
    }
    if (!for_mpi && first.empty()) {
        throw UsageError("no command is given\n\n" + overview());
    }
    std::vector<std::string_view> names;
    std::ranges::transform(commands, std::back_inserter(names), &Command::name);
    const Command& command = commands[position_of(for_mpi ? "batch" : first, names, "command")];
    invocation.command = command.name;
    CLI::App app(command.summary, for_mpi ? "frostgrid-mpi" : "frostgrid " + first);
    add_command(app, command, invocation, for_mpi);
    const auto own = std::span(arguments).subspan(for_mpi && first != "batch" ? 1 : 2);
    refuse_unknown_flags(app, own);
    try {
        app.parse(std::vector<std::string>(own.rbegin(), own.rend()));
    } catch (const CLI::CallForHelp&) {
        invocation.help = app.help();
        return invocation;
    } catch (const CLI::ParseError& error) {
        throw UsageError(fmt::format("{}; see `{} --help`", printable(error.what()), app.get_name()));
    }
    for (const std::string& extra : app.remaining()) {
        if (extra != "--") {
            throw UsageError(fmt::format("'{}' was not expected; see `{} --help`", printable(extra), app.get_name()));
        }
    }
    apply_table_options(app, invocation);
    const batch::Options& options = invocation.options;
    if (invocation.command == "batch" && invocation.benchmark.empty() &&
        (options.out_dir.empty() || (options.inputs.empty() && options.lists.empty()))) {
        throw UsageError(fmt::format("a batch needs inputs and --out-dir; see `{} --help`", app.get_name()));
    }
    invocation.options.request.command =
        command_line(arguments, for_mpi ? "frostgrid-mpi" : "frostgrid", options.inputs);
    return invocation;
}

std::string bash_completion() {
    std::string names;
    std::string cases;
    for (const Command& command : commands) {
        Invocation unused;
        CLI::App app;
        add_command(app, command, unused, false);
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
    return fmt::format(R"sh(_frostgrid() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} command=${{COMP_WORDS[1]}} words= prefix=
    [[ $1 == *-mpi ]] && command=batch
    if [[ $COMP_CWORD == 1 && $1 != *-mpi ]]; then
        words='{0}'
    elif [[ $word == -* ]]; then
        case $command in
{1}        esac
    else
        case ${{COMP_WORDS[COMP_CWORD - 1]}} in
        --ice) words='{2}' ;;
        --liquid) words='{3}' ;;
        --formulation) words='{2}{3}npl-1999' ;;
        --vars) words='{4}' prefix=${{word%"${{word##*,}}"}} word=${{word##*,}} ;;
        --rh-over) words='liquid ice cmip ifs gfs cam' ;;
        --device) words='auto cpu cuda reference' ;;
        --out-of-range) words='extrapolate missing error' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$words" -- "$word")
}}
complete -o default -F _frostgrid frostgrid frostgrid-mpi
)sh",
                       names, cases, formulation_names[0], formulation_names[1], output_names);
}

} // namespace frostgrid::cli
