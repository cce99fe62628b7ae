// From the words of a command line to an `Invocation`.
#include "host/cli/help.hpp"
#include "io/text.hpp"
#include "kernels/tables/names.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace frostgrid::cli {
namespace {

using io::is_any;

/// Checked before parsing, where a mistyped option's value would pass for an input.
void refuse_unknown_flags(const CLI::App& app, std::span<const std::string> arguments) {
    const std::vector<std::string> flags = long_flags(app);
    for (const std::string& argument :
         arguments.first(static_cast<std::size_t>(std::ranges::find(arguments, "--") - arguments.begin()))) {
        if (is_any(argument, {"--gpu", "--cuda", "--cpu"}) && std::ranges::count(flags, "--device") > 0) {
            throw UsageError(fmt::format("there is no option '{}'. Did you mean --device {}?", argument,
                                         argument == "--cpu" ? "cpu" : "cuda"));
        }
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
            const CLI::Option* option = app.get_option_no_throw(flag_of(info.name));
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
    const auto asks_for_help = [](std::string_view word) { return is_any(word, {"-h", "--help", "help"}); };
    if (!for_mpi && asks_for_help(first) && arguments.size() > 2 && !asks_for_help(arguments[2])) {
        return parse_arguments({arguments[0], arguments[2], "--help"});
    }
    if (!for_mpi && (asks_for_help(first) || first == "--bash-completion")) {
        invocation.help = first == "--bash-completion" ? bash_completion() : overview();
        return invocation;
    }
    if (!for_mpi && first.empty()) {
        throw UsageError("no command is given\n\n" + overview());
    }
    const Command& command = command_named(for_mpi ? "batch" : first);
    invocation.command = command.name;
    CLI::App app(command.summary, for_mpi ? "frostgrid-mpi" : "frostgrid " + first);
    add_options(app, command, invocation, for_mpi);
    const auto own = std::span(arguments).subspan(for_mpi && first != "batch" ? 1 : 2);
    refuse_unknown_flags(app, own);
    try {
        app.parse(std::vector<std::string>(own.rbegin(), own.rend()));
    } catch (const CLI::CallForHelp&) {
        invocation.help = help_of(command, app);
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

} // namespace frostgrid::cli
