#include "host/cli/values.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

namespace frostgrid::cli {
namespace {

/// A number, and the units that follow it.
std::pair<double, std::string> number_and_units(std::string_view item) {
    std::string_view rest = item;
    const auto number = take_number(rest);
    if (!number) {
        throw UsageError(fmt::format("'{}' is not a number; write values like 220, -40degC, 200,210,220 or 150:270:10",
                                     printable(item)));
    }
    return {*number, std::string(trimmed(rest))};
}

std::vector<double> range_of(double from, double to, double step, std::string_view text, std::size_t most) {
    const double steps = std::floor((to - from) / step + 1e-9); // The end is included, whatever the step's rounding.
    if (!(steps >= 0 && steps < static_cast<double>(most)) || !std::isfinite(step)) {
        throw UsageError(fmt::format("the range '{}' must step from FROM towards TO, in fewer than {} steps",
                                     printable(text), most));
    }
    std::vector<double> values(static_cast<std::size_t>(steps) + 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = from + step * static_cast<double>(i);
    }
    return values;
}

/// Without the noise of binary arithmetic: -40 °C is 233.15 K, not 233.14999999999998.
double to_decimal(double value) { return whole_number(fmt::format("{:.15g}", value)).value_or(value); }

} // namespace

std::vector<double> parse_values(std::string_view text, io::Role role, std::size_t most) {
    std::vector<double> values;
    const auto items = split(text, ',');
    // Units at the very end serve every number that has none of its own.
    const std::string last_units = number_and_units(split(items.back(), ':').back()).second;
    for (const std::string_view item : items) {
        std::vector<double> numbers;
        std::string units;
        for (const std::string_view part : split(item, ':')) {
            const auto [number, own_units] = number_and_units(part);
            if (!units.empty() && !own_units.empty() && own_units != units) {
                throw UsageError(
                    fmt::format("the range '{}' mixes units; write them once, at its end", printable(item)));
            }
            numbers.push_back(number);
            units = own_units.empty() ? units : own_units;
        }
        if (numbers.size() != 1 && numbers.size() != 3) {
            throw UsageError(fmt::format("'{}' is not a range; write FROM:TO:STEP", printable(item)));
        }
        units = units.empty() ? last_units : units;
        const io::Linear to_si = io::conversion_from(units, role);
        for (const double number :
             numbers.size() == 3 ? range_of(numbers[0], numbers[1], numbers[2], item, most) : numbers) {
            values.push_back(numbers.size() == 1 && to_si == io::Linear() ? number : to_decimal(to_si(number)));
        }
        if (values.size() > most) {
            throw UsageError(fmt::format("there are more than {} values; use a file", most));
        }
    }
    return values;
}

} // namespace frostgrid::cli
