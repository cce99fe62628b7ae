#include "host/aggregate/design.hpp"

#include "host/files/job.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"
#include "kernels/tables/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace frostgrid {
namespace aggregation {
namespace {

// In the order of their enumerators.
constexpr std::string_view by_names = "all|year|month|day|season|month-of-year|hour-of-day|time";
constexpr std::string_view statistic_names = "mean|sd|min|max|count";
constexpr double most_bins = 10000;

By by_named(std::string name) {
    std::ranges::replace(name, '_', '-');
    return static_cast<By>(position_of(name, split(by_names, '|'), "period"));
}

Statistic statistic_named(std::string_view name) {
    return static_cast<Statistic>(position_of(name, split(statistic_names, '|'), "statistic"));
}

sums::Bins bins_of(const Histogram& histogram) {
    const auto [output, from, to, step] = histogram;
    const double count = std::round((to - from) / step);
    if (!(step > 0 && count >= 1 && count <= most_bins && std::abs(count * step - (to - from)) <= 1e-6 * step &&
          step > 1e-9 * std::max(std::abs(from), std::abs(to)) && std::isfinite(1 / step))) {
        throw UsageError(fmt::format("the bins {}:{}:{} of {} must rise from FROM to TO in a whole number of steps, "
                                     "from 1 to {}; an example is rh_ice=0:200:5",
                                     from, to, step, name_of(output), most_bins));
    }
    return {from, step, static_cast<std::uint32_t>(count)};
}

Histogram parse_histogram(std::string_view text) {
    const std::size_t equals = text.find('=');
    std::vector<double> numbers;
    for (const std::string_view part : split(text.substr(equals == std::string_view::npos ? 0 : equals + 1), ':')) {
        numbers.push_back(whole_number(part).value_or(NAN));
    }
    if (equals == std::string_view::npos || numbers.size() != 3 || std::isnan(numbers[0] + numbers[1] + numbers[2])) {
        throw UsageError(
            fmt::format("'{}' is not of the form OUTPUT=FROM:TO:STEP, such as rh_ice=0:200:5", printable(text)));
    }
    const Histogram histogram = {output_named(trimmed(text.substr(0, equals))), numbers[0], numbers[1], numbers[2]};
    bins_of(histogram);
    return histogram;
}

std::vector<std::string> items_in(std::string_view list) {
    const std::vector<std::string_view> items = split(list, ',');
    if (std::ranges::count(items, std::string_view()) > 0) {
        throw UsageError(fmt::format("'{}' has an empty item", printable(list)));
    }
    return {items.begin(), items.end()};
}

struct AggregateOption {
    OptionInfo info;
    void (*set)(AggregateRequest&, std::string_view);
};

constexpr AggregateOption aggregate_table[] = {
    {{"by", by_names, "The groups of times; the default is all"},
     [](AggregateRequest& r, std::string_view v) { by_named(r.by = v); }},
    {{"over", "AXIS,...", "Reduce these axes too; horizontal ones are weighted by area"},
     [](AggregateRequest& r, std::string_view v) { r.over = items_in(v); }},
    {{"statistics", statistic_names, "A comma list; the default is mean,count"},
     [](AggregateRequest& r, std::string_view v) {
         std::ranges::for_each(r.statistics = items_in(v), statistic_named);
     }},
    {{"histogram", "OUTPUT=FROM:TO:STEP",
      "Count an output's values in these bins, and below and above; may be repeated"},
     [](AggregateRequest& r, std::string_view v) {
         std::ranges::transform(items_in(v), std::back_inserter(r.histograms), parse_histogram);
     }},
    {{"skip_bad", "", "Go on without the files and times that cannot be used, and list them in the output"},
     [](AggregateRequest& r, std::string_view v) {
         r.skip_bad = position_of(v, split("false|true", '|'), "setting") == 1;
     }},
};

} // namespace

std::string_view statistic_name(Statistic statistic) {
    return statistic == Statistic::histogram ? "histogram"
                                             : split(statistic_names, '|').at(static_cast<std::size_t>(statistic));
}

std::string_view by_name(By by) { return split(by_names, '|').at(static_cast<std::size_t>(by)); }

Design::Design(const AggregateRequest& wanted) : request(wanted), by(by_named(wanted.by)) {
    std::vector<Output>& outputs = request.request.outputs;
    const std::size_t with_statistics = outputs.size();
    bins.resize(with_statistics);
    for (const Histogram& histogram : wanted.histograms) {
        const auto at = static_cast<std::size_t>(std::ranges::find(outputs, histogram.output) - outputs.begin());
        if (at == outputs.size()) {
            outputs.push_back(histogram.output);
            bins.emplace_back();
        }
        if (bins[at].count > 0) {
            throw UsageError(
                fmt::format("{} has two histograms; give --histogram once for each output", name_of(outputs[at])));
        }
        bins[at] = bins_of(histogram);
    }
    check_before_reading(request);
    if (std::ranges::count(outputs, Output::status) > 0) {
        throw UsageError("status is a set of bits, and has no statistics; the summary counts each edge case");
    }
    if (!wanted.copy.empty()) {
        throw UsageError("--copy is for derive and batch; an aggregate has no place for the inputs' own cells");
    }
    for (std::size_t output = 0; output < outputs.size(); ++output) {
        for (auto name = wanted.statistics.begin(); name != wanted.statistics.end() && output < with_statistics;
             ++name) {
            if (std::find(wanted.statistics.begin(), name, *name) == name) {
                products.push_back({output, statistic_named(*name)});
            }
        }
        if (bins[output].count > 0) {
            products.push_back({output, Statistic::histogram});
        }
    }
    if (products.empty()) {
        throw UsageError("there is nothing to write; give --statistics or --histogram");
    }
}

std::vector<sums::Recipe> Design::recipes(Precision precision, bool weighted) const {
    std::vector<sums::Recipe> result;
    for (const Output output : request.request.outputs) {
        result.push_back({.is_flag = measure_of(output) == Measure::discrete,
                          .is_double = precision == Precision::float64,
                          .weighted = weighted,
                          .bins = bins[result.size()]});
    }
    for (const auto& [output, statistic] : products) {
        sums::Recipe& recipe = result[output];
        recipe.sum = recipe.sum || statistic <= Statistic::sd;
        recipe.squares = recipe.squares || statistic == Statistic::sd;
        recipe.lowest = recipe.lowest || statistic == Statistic::min;
        recipe.highest = recipe.highest || statistic == Statistic::max;
    }
    return result;
}

} // namespace aggregation

std::vector<OptionInfo> aggregate_options() {
    std::vector<OptionInfo> result;
    std::ranges::transform(aggregation::aggregate_table, std::back_inserter(result),
                           &aggregation::AggregateOption::info);
    return result;
}

std::string set_option(AggregateRequest& request, std::string_view name, std::string_view value) {
    std::string key(name);
    std::ranges::replace(key, '-', '_');
    std::vector<std::string_view> names;
    for (const auto& list : {aggregate_options(), file_options(), options()}) {
        std::ranges::transform(list, std::back_inserter(names), &OptionInfo::name);
    }
    const std::size_t position = position_of(key, names, "option");
    if (position >= std::size(aggregation::aggregate_table)) {
        return set_option(static_cast<FileRequest&>(request), name, value);
    }
    try {
        aggregation::aggregate_table[position].set(request, value);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", name, error.what()));
    }
    return {};
}

} // namespace frostgrid
