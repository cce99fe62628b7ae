// `frostgrid calc`
#include "host/cli/cli.hpp"
#include "host/cli/terminal.hpp"
#include "host/cli/values.hpp"
#include "host/files/job.hpp"
#include "io/values/units.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::cli {
namespace {

constexpr std::size_t most_rows = 10000000;

struct Column {
    std::string name;
    std::vector<double> values;
};

bool has_inputs_for(const Request& request, const FileRequest& given) {
    const Needs needs = needs_of(request);
    return (!needs.temperature || !given.temperature.empty()) &&
           (!needs.humidity || !given.humidity_variable.empty()) && (!needs.pressure || !given.pressure.empty());
}

/// Every humidity and saturation value that the inputs allow.
std::vector<Output> default_outputs(const FileRequest& given) {
    std::vector<Output> chosen;
    for (const OutputInfo& info : outputs()) {
        Request request = given.request;
        request.outputs = {info.output};
        const bool repeats_input = info.output == Output::temperature || info.output == Output::pressure ||
                                   info.name == name_of(request.humidity);
        const bool of_humidity_or_saturation =
            info.output <= Output::qsat_liquid || info.output == Output::vpd_liquid || info.output == Output::vpd_ice;
        if (of_humidity_or_saturation && !repeats_input && has_inputs_for(request, given)) {
            chosen.push_back(info.output);
        }
    }
    return chosen;
}

template <class Real> Counts evaluate_columns(const Plan& plan, std::vector<Column>& columns, std::size_t rows) {
    std::array<std::vector<Real>, 4> inputs;
    for (const Column& column : columns) {
        inputs.at(column.name == "temperature" ? 0
                  : column.name == "pressure"  ? 2
                  : column.name == "latitude"  ? 3
                                               : 1)
            .assign(column.values.begin(), column.values.end());
    }
    std::vector<std::vector<Real>> results(plan.request().outputs.size(), std::vector<Real>(rows));
    const Counts counts = plan.evaluate<Real>({inputs[0], inputs[1], Pressure<Real>::field(inputs[2]), {inputs[3]}},
                                              std::vector<std::span<Real>>(results.begin(), results.end()));
    for (std::size_t i = 0; i < results.size(); ++i) {
        columns.push_back({std::string(name_of(plan.request().outputs[i])), {results[i].begin(), results[i].end()}});
    }
    return counts;
}

/// For numbers without a unit that look like another than SI's.
void hint_at_units(const Column& column, const std::string& text, io::Role role, bool quiet) {
    constexpr double warmest_air = 57; // °C
    const bool is_a_temperature =
        role == io::Role::temperature || role == io::Role::frost_point || role == io::Role::dew_point;
    const auto [lowest, highest] = std::ranges::minmax(column.values);
    // A table may well begin at 50 K, where the coldest formulation does.
    if (is_a_temperature && text.back() <= '9' && (lowest < 50 || highest < warmest_air)) {
        tell("warning",
             fmt::format("{0} {1} is read as K; for Celsius write {0} {1}degC", io::flag_of(role), printable(text)));
    } else if (role == io::Role::pressure && text.back() <= '9' && highest <= io::most_hectopascals && !quiet) {
        tell("note", fmt::format("--pressure {0} is read as Pa; for hPa write --pressure {0}hPa", printable(text)));
    }
}

} // namespace

int run_calc(const Invocation& invocation) {
    const FileRequest& given = invocation.options.request;
    Request request = given.request;
    std::vector<Column> columns;
    for (const auto& [name, text, role] :
         {std::tuple{std::string_view("temperature"), given.temperature, io::Role::temperature},
          {"pressure", given.pressure, io::Role::pressure},
          {name_of(request.humidity), given.humidity_variable, static_cast<io::Role>(request.humidity)},
          {"latitude", given.latitude, io::Role::latitude}}) {
        if (!text.empty()) {
            columns.push_back({std::string(name), parse_values(text, role, most_rows)});
            hint_at_units(columns.back(), text, role, invocation.quiet);
        }
    }
    request.outputs = invocation.has_vars ? request.outputs : default_outputs(given);
    if (request.outputs.empty() || columns.empty()) {
        throw UsageError("nothing can be computed from these inputs; give --temperature, and for a humidity also "
                         "--pressure and one such as --specific-humidity");
    }
    if (!has_inputs_for(request, given)) {
        const Needs needs = needs_of(request);
        throw UsageError(fmt::format("these outputs{} need {}", request.rh_over ? ", from this RH," : "",
                                     needs.temperature && given.temperature.empty() ? "--temperature"
                                     : needs.humidity && given.humidity_variable.empty()
                                         ? "a humidity, such as --specific-humidity or --dew-point"
                                         : "--pressure"));
    }
    if (needs_latitude(request) && given.latitude.empty()) {
        throw UsageError("this humidity scaling needs --latitude, in degrees");
    }
    const std::size_t rows =
        std::ranges::max(columns, {}, [](const Column& column) { return column.values.size(); }).values.size();
    for (Column& column : columns) {
        if (column.values.size() != 1 && column.values.size() != rows) {
            throw UsageError(fmt::format("lists pair up, but the {} has {} values and another has {}", column.name,
                                         column.values.size(), rows));
        }
        column.values.resize(rows, double{column.values[0]});
    }
    const Plan plan(request);
    const Counts counts = with_precision(given.precision.value_or(Precision::float64),
                                         [&]<class Real>(Real) { return evaluate_columns<Real>(plan, columns, rows); });

    for (std::size_t row = 0; row <= rows; ++row) {
        std::string line;
        for (const Column& column : columns) {
            line += row == 0                             ? column.name
                    : std::isnan(column.values[row - 1]) ? "nan"
                                                         : fmt::format("{}", column.values[row - 1]);
            line += &column == &columns.back() ? '\n' : ',';
        }
        std::fputs(line.c_str(), stdout);
    }
    std::fflush(stdout);
    std::erase_if(request.outputs,
                  [&](Output output) { return counts.missing(output) + counts.out_of_range(output) == 0; });
    if (!invocation.quiet) {
        print_counts(counts, request);
    }
    return done;
}

} // namespace frostgrid::cli
