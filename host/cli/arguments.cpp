// From the words of a command line to an `Invocation`.
#include "host/cli/cli.hpp"
#include "host/cli/completion.hpp"
#include "host/cli/help.hpp"
#include "host/cli/manual.hpp"
#include "io/grib/eccodes/library.hpp"
#include "io/text.hpp"
#include "kernels/tables/limits.hpp"
#include "kernels/tables/names.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>
#include <set>

namespace frostgrid::cli {
namespace {

using io::is_any;

/// Checked before parsing, where a mistyped option's value would pass for an input.
void refuse_unknown_flags(std::span<const OptionDescription> accepted, std::span<const std::string> arguments) {
    const std::vector<std::string_view> flags = flags_of(accepted);
    for (const std::string& argument :
         arguments.first(static_cast<std::size_t>(std::ranges::find(arguments, "--") - arguments.begin()))) {
        if (is_any(argument, {"--gpu", "--cuda", "--cpu"}) && std::ranges::count(flags, "--device") > 0) {
            throw UsageError(fmt::format("there is no option '{}'. Did you mean --device {}?", argument,
                                         argument == "--cpu" ? "cpu" : "cuda"));
        }
        if (argument.starts_with("--")) {
            position_of(argument.substr(0, argument.find('=')), flags, "option");
        }
    }
}

void add_to_parser(CLI::App& app, const OptionDescription& option, Invocation& invocation) {
    const std::string flags = fmt::format("{}", fmt::join(spellings_of(option), ","));
    if (option.flag == "--help") {
        app.set_help_flag(flags);
        return;
    }
    const auto storing_in = [&]<class Value>(Value* value) {
        if constexpr (std::is_same_v<Value, bool>) {
            return app.add_flag(flags, *value);
        } else if constexpr (std::is_integral_v<Value>) {
            return app.add_option(flags, *value)->check(CLI::Range(1, INT_MAX).description(""));
        } else {
            return app.add_option(flags, *value)->allow_extra_args(false);
        }
    };
    CLI::Option* added = option.destination != nullptr ? std::visit(storing_in, option.destination(invocation))
                         : option.takes_value()        ? app.add_option(flags)
                                                       : app.add_flag(flags);
    added->required(option.required);
    if (option.takes_value()) {
        added->type_name(option.value_name);
    }
    if (option.destination == nullptr && (option.repeatable || !option.takes_value())) {
        added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
}

/// In the tables' order, so that --ice refines --formulation wherever it stands.
void apply_table_options(const CLI::App& app, std::span<const OptionDescription> accepted, Invocation& invocation) {
    for (const OptionDescription& option : accepted) {
        const std::vector<std::string>& given = app.get_option(option.flag)->results();
        if (option.destination != nullptr || given.empty()) {
            continue;
        }
        for (const std::string& value :
             option.comma_list ? std::vector{fmt::format("{}", fmt::join(given, ","))} : given) {
            if (value.empty()) {
                throw UsageError(option.flag + " is empty; give it a value, or leave it out");
            }
            const std::string remark = option.group == aggregate_group
                                           ? set_option(invocation.aggregate, option.flag.substr(2), value)
                                           : set_option(invocation.options.request, option.flag.substr(2), value);
            invocation.remarks.insert(invocation.remarks.end(), remark.empty() ? 0 : 1, remark);
        }
        invocation.has_vars = invocation.has_vars || option.flag == "--vars";
        invocation.has_physics = invocation.has_physics || is_any(option.group, {"Outputs", "Formulations"});
    }
}

bool asks_for_help(std::string_view word) { return is_any(word, {"-h", "--help", "help"}); }

/// The manual page or the completion that the arguments ask for; empty if they ask for neither.
std::string requested_document(const std::vector<std::string>& arguments) {
    const std::string& flag = arguments.at(1);
    const auto document = flag == "--manual"            ? main_manual
                          : flag == "--bash-completion" ? bash_completion
                          : flag == "--zsh-completion"  ? zsh_completion
                          : flag == "--fish-completion" ? fish_completion
                                                        : nullptr;
    if (document == nullptr) {
        return {};
    }
    if (asks_for_help(arguments.back())) {
        return overview();
    }
    if (const std::size_t most = flag == "--manual" ? 3 : 2; arguments.size() > most) {
        throw UsageError(fmt::format("'{}' was not expected; see `frostgrid --help`", printable(arguments[most])));
    }
    return arguments.size() == 3 ? manual_named(arguments[2]) : document();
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
        invocation.help = fmt::format("frostgrid {}\n{}\n", version(), io::grib::describe_support());
        return invocation;
    }
    if (!for_mpi && asks_for_help(first) && arguments.size() > 2 && !asks_for_help(arguments[2])) {
        return parse_arguments({arguments[0], arguments[2], "--help"});
    }
    if (!for_mpi && first.empty()) {
        throw UsageError("no command is given\n\n" + overview());
    }
    if (!for_mpi) {
        invocation.help = asks_for_help(first) ? overview() : requested_document(arguments);
        if (!invocation.help.empty()) {
            return invocation;
        }
    }
    const Command& command = for_mpi && first != "aggregate" ? mpi_command() : command_named(first);
    invocation.command = command.name;
    CLI::App app(command.summary, program_of(command, for_mpi));
    if (command.takes_files()) {
        app.add_option("FILE", invocation.options.inputs)->required(command.input_files == InputFiles::required);
    }
    const std::vector<OptionDescription> accepted = accepted_options(command, for_mpi);
    for (const OptionDescription& option : accepted) {
        add_to_parser(app, option, invocation);
    }
    app.allow_extras();
    const auto own = std::span(arguments).subspan(for_mpi && first != command.name ? 1 : 2);
    refuse_unknown_flags(accepted, own);
    try {
        app.parse(std::vector<std::string>(own.rbegin(), own.rend()));
    } catch (const CLI::CallForHelp&) {
        invocation.help = help_of(command, for_mpi);
        return invocation;
    } catch (const CLI::ParseError& error) {
        throw UsageError(fmt::format("{}; see `{} --help`", printable(error.what()), app.get_name()));
    }
    for (const std::string& extra : app.remaining()) {
        if (extra != "--") {
            throw UsageError(fmt::format("'{}' was not expected; see `{} --help`", printable(extra), app.get_name()));
        }
    }
    apply_table_options(app, accepted, invocation);
    const batch::Options& options = invocation.options;
    refuse_arrays_of_parameters(options.request.request);
    if (invocation.command == "batch" && invocation.benchmark.empty() &&
        (options.out_dir.empty() || (options.inputs.empty() && options.lists.empty()))) {
        throw UsageError(fmt::format("a batch needs inputs and --out-dir; see `{} --help`", app.get_name()));
    }
    if (invocation.command == "aggregate") {
        if (options.inputs.empty() && options.lists.empty()) {
            throw UsageError(fmt::format("an aggregate needs inputs; see `{} --help`", app.get_name()));
        }
        static_cast<void>(
            aggregation::Design(order_of(invocation).request)); // Of several ranks, one tells what is wrong.
    }
    invocation.options.request.command =
        command_line(arguments, for_mpi ? "frostgrid-mpi" : "frostgrid", options.inputs);
    return invocation;
}

} // namespace frostgrid::cli
