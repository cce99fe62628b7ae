#include "io/find/choose/times.hpp"

#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr double least_slack = 0.5;       // Seconds
constexpr double float_rounding = 1.2e-7; // Relative
constexpr std::size_t most_times = std::size_t{1} << 24;

bool is_readable(const Variable* coordinate) {
    return coordinate != nullptr && cells_of(coordinate->shape()) <= most_times;
}

/// Each date moved by each step, forwards or back.
std::optional<Instants> moved(const Variable* date, const Variable* step, double sign) {
    if (!is_readable(date) || !is_readable(step) ||
        !parse_time_units(units_text(*date), date->attributes.text("calendar"))) {
        return std::nullopt;
    }
    const Instants dates = instants_of(*date);
    const Instants steps = instants_of(*step);
    Instants sum = {{}, dates.slack + steps.slack - least_slack, dates.scale, dates.dimensions};
    std::ranges::copy_if(steps.dimensions, std::back_inserter(sum.dimensions), [&](const Dimension& d) {
        return std::ranges::count(dates.dimensions, d.id, &Dimension::id) == 0;
    });
    const Shape shape = shape_of(sum.dimensions);
    if (cells_of(shape) == 0 || cells_of(shape) > most_times) {
        return std::nullopt;
    }
    const Shape in_dates = *strides_along(dates.dimensions, sum.dimensions);
    const Shape in_steps = *strides_along(steps.dimensions, sum.dimensions);
    Shape index(shape.size());
    do {
        sum.values.push_back(dates.values[offset_of(index, in_dates)] +
                             sign * steps.values[offset_of(index, in_steps)]);
    } while (advance(index, shape));
    return sum;
}

} // namespace

Instants instants_of(const Variable& coordinate) {
    const std::string units = units_text(coordinate);
    const std::string calendar = coordinate.attributes.text("calendar");
    Instants instants = {read_values(coordinate), 0, "", coordinate.dimensions};
    double largest = 0;
    for (const double value : instants.values) {
        largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    }
    const auto convert = [&](Linear linear, double least, std::string scale) {
        std::ranges::transform(instants.values, instants.values.begin(), linear);
        instants.slack = std::max(least, coordinate.type == Type::f32 ? float_rounding * largest * linear.scale : 0);
        instants.scale = std::move(scale);
    };
    const std::string of_calendar = fmt::format("of the {} calendar", calendar_family(calendar));
    if (const auto seconds = parse_time_units(units, calendar)) {
        convert(*seconds, least_slack, "dates " + of_calendar);
    } else if (const auto months = parse_month_units(units)) {
        convert(*months, least_slack / 86400 / 31, "months " + of_calendar);
    } else if (const auto length = counts_from_a_date(units) ? std::nullopt : seconds_in(units)) {
        convert({*length, 0}, least_slack, "durations");
    } else {
        instants.slack = 1e-12 * largest;
        instants.scale = fmt::format("'{}' {}", units, of_calendar);
    }
    return instants;
}

void require_one_scale(const Instants& a, const Instants& b) {
    if (a.scale != b.scale) {
        throw Error(printable(
            fmt::format("their time units or calendars differ, and cannot be compared: {} and {}", a.scale, b.scale)));
    }
}

std::optional<Instants> valid_times(const Timing& timing) {
    return is_readable(timing.valid) ? instants_of(*timing.valid) : moved(timing.start, timing.step, 1);
}

std::optional<Instants> start_times(const Timing& timing) {
    // Beside an axis of steps, a plain time is as likely the start itself.
    const Variable* step = timing.step != nullptr && !timing.step->is_coordinate() ? timing.step : nullptr;
    return is_readable(timing.start) ? instants_of(*timing.start) : moved(timing.valid, step, -1);
}

Instants instants_along(const Axis& axis, const Timing& timing) {
    const auto valid = axis.coordinate == timing.start ? valid_times(timing) : std::nullopt;
    const bool along_it =
        valid && valid->values.size() == axis.dimension.length &&
        (axis.dimension.length == 1 || std::ranges::count(valid->dimensions, axis.dimension.id, &Dimension::id) > 0);
    return along_it ? *valid : instants_of(*axis.coordinate);
}

ValueIndex::ValueIndex(const std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::isnan(values[i])) {
            sorted_.emplace_back(values[i], i);
        }
    }
    std::ranges::sort(sorted_);
    for (std::size_t i = 1; i < sorted_.size(); ++i) {
        const double gap = sorted_[i].first - sorted_[i - 1].first;
        closest_ = gap > 0 ? std::min(closest_, gap) : closest_;
    }
}

std::span<const ValueIndex::Entry> ValueIndex::near(double value, double tolerance) const {
    if (std::isnan(value)) {
        return {};
    }
    const auto first =
        std::ranges::partition_point(sorted_, [&](const Entry& e) { return e.first < value - tolerance; });
    return {first,
            std::partition_point(first, sorted_.end(), [&](const Entry& e) { return e.first <= value + tolerance; })};
}

double Timeline::tolerance_with(const Timeline& other) const {
    return std::min({std::max(slack, other.slack), index.widest_tolerance(), other.index.widest_tolerance()});
}

} // namespace frostgrid::io
