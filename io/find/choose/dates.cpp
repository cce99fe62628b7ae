#include "io/find/choose/dates.hpp"

#include "io/find/choose/times.hpp"
#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr double farthest_date = 3e14;    // Seconds: ten million years. A value beyond is an undeclared fill value.
constexpr double decimal_rounding = 0.05; // Seconds: days are often written with six decimals.

double from_months(double months, const std::string& calendar) {
    const double whole = std::floor(months + 1e-9);
    const double year = std::floor(whole / 12);
    const Date first = {static_cast<std::int64_t>(year) + 1, static_cast<int>(whole - 12 * year) + 1};
    const double start = seconds_of(first, calendar);
    const double last_day = seconds_of({first.year, first.month + 1}, calendar) - 86400;
    const double within = std::round((months - whole) * 31 * 86400);
    return start + within >= last_day + 86400 ? last_day + std::fmod(within, 86400) : start + within;
}

/// CDO's absolute time, "day as %Y%m%d.%f".
double from_digits(double value, const std::string& calendar) {
    const auto digits = static_cast<std::int64_t>(value);
    const Date date = {digits / 10000, static_cast<int>(digits / 100 % 100), static_cast<int>(digits % 100),
                       86400 * (value - std::floor(value))};
    return date.month >= 1 && date.month <= 12 ? seconds_of(date, calendar) : NAN;
}

void snap_to_minutes(Dates& dates, double rounding) {
    const double reach = std::min(rounding, ValueIndex(dates.seconds).widest_tolerance());
    for (double& time : dates.seconds) {
        time = std::abs(time) < farthest_date ? time : NAN;
        for (const double unit : {3600, 60}) {
            if (const double whole = std::round(time / unit) * unit; std::abs(whole - time) <= reach) {
                time = whole;
                break;
            }
        }
    }
}

Dates dates_from(const Variable& coordinate, std::vector<double> seconds, double slack) {
    Dates dates = {absent,
                   &coordinate,
                   lowercase(coordinate.attributes.text("calendar")),
                   std::move(seconds),
                   slack,
                   coordinate.name,
                   units_text(coordinate)};
    snap_to_minutes(dates, slack > 0.5 ? slack : decimal_rounding);
    return dates;
}

/// Those that no attribute of the field names.
std::vector<const Variable*> unlisted_times(const Variable& field) {
    const Source& source = *field.source;
    std::vector<const Variable*> found = {source.beside(field, "time"), source.anywhere("datetime"),
                                          source.find("Times", field.group), source.find("xtime", field.group)};
    std::erase_if(found, [](const Variable* variable) { return variable == nullptr || variable->type == Type::other; });
    return found;
}

/// Such as "2005-08-28_12:00:00". Null unless all are dates.
std::optional<Dates> dates_in_words(const Variable& text) {
    std::vector<double> seconds;
    for (const std::string& date : read_labels(text)) {
        const auto origin = parse_time_units("seconds since " + date, text.attributes.text("calendar"));
        if (!origin) {
            return std::nullopt;
        }
        seconds.push_back(origin->offset);
    }
    return dates_from(text, std::move(seconds), 0.5);
}

} // namespace

std::optional<std::vector<double>> seconds_in_units_of(const Variable& coordinate, std::vector<double> values) {
    return seconds_in_units(units_text(coordinate), lowercase(coordinate.attributes.text("calendar")),
                            std::move(values));
}

std::optional<std::vector<double>> seconds_in_units(const std::string& units, const std::string& calendar,
                                                    std::vector<double> values) {
    const auto seconds = parse_time_units(units, calendar);
    const bool known = is_any(calendar_family(calendar), {"standard", "noleap", "all_leap", "360_day"});
    const auto months = known ? parse_month_units(units) : std::nullopt;
    if (!seconds && !months && !(known && units.starts_with("day as %Y%m%d"))) {
        return std::nullopt;
    }
    for (double& value : values) {
        value = seconds                    ? (*seconds)(value)
                : !(std::abs(value) < 1e8) ? NAN
                : months                   ? from_months((*months)(value), calendar)
                                           : from_digits(value, calendar);
    }
    return values;
}

std::optional<Dates> dates_in(const Variable& coordinate) {
    auto seconds = seconds_in_units_of(coordinate, read_values(coordinate));
    if (!seconds) {
        return std::nullopt;
    }
    const Instants instants = instants_of(coordinate);
    return dates_from(coordinate, std::move(*seconds), instants.scale.starts_with("dates") ? instants.slack : 0.5);
}

std::optional<Dates> dates_of(const Candidate& field) {
    const Variable& variable = *field.variable;
    const Timing timing = timing_of(variable);
    const auto axis =
        std::ranges::find_if(field.axes, [](const Axis& a) { return a.kind == AxisKind::time && a.has_values(); });
    const auto is_a_series = [](const Instants& instants) {
        return instants.scale.starts_with("dates") &&
               std::ranges::count_if(instants.dimensions, [](const Dimension& d) { return d.length != 1; }) <= 1;
    };
    std::optional<Dates> dates;
    std::vector<Dimension> dimensions;
    const std::optional<Instants> valid = valid_times(timing);
    if (valid && is_a_series(*valid) &&
        (axis == field.axes.end() || axis->scalar || axis->coordinate == timing.start ||
         axis->coordinate == timing.valid)) {
        dates = dates_from(timing.valid != nullptr ? *timing.valid : *timing.start, valid->values, valid->slack);
        dimensions = valid->dimensions;
    } else if (const Variable* own = axis != field.axes.end() ? axis->coordinate : timing.valid;
               own != nullptr && own->dimensions.size() <= 1) {
        dates = dates_in(*own);
        dimensions = own->dimensions;
        if (dates && own == timing.start && valid && !is_a_series(*valid)) {
            dates->are_starts = true;
        }
    }
    for (const Variable* unlisted : dates ? std::vector<const Variable*>() : unlisted_times(variable)) {
        dimensions = identified_dimensions(*unlisted);
        if (dimensions.size() == 1 && strides_along(dimensions, variable.dimensions) &&
            (dates = unlisted->type == Type::text ? dates_in_words(*unlisted) : dates_in(*unlisted))) {
            break;
        }
    }
    if (!dates || !strides_along(dimensions, variable.dimensions)) {
        return std::nullopt;
    }
    if (const auto longest = std::ranges::max_element(dimensions, {}, &Dimension::length);
        longest != dimensions.end()) {
        dates->axis = static_cast<std::size_t>(std::ranges::find(variable.dimensions, longest->id, &Dimension::id) -
                                               variable.dimensions.begin());
        dates->name = field.axes[dates->axis].kind == AxisKind::time ? longest->name : dates->name;
    }
    return dates;
}

} // namespace frostgrid::io
