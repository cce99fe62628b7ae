#include "io/find/cut/numbers.hpp"

#include "io/find/choose/times.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cfloat>

namespace frostgrid::io {
namespace {

constexpr double summed_rounding = 1e-12; // Of the largest value: steps of 0.1 add up to not quite 0.
constexpr std::size_t most_sorted = std::size_t{1} << 17;
constexpr std::size_t most_labels_shown = 12;

/// The lowest and the highest that are known.
Interval ends_of(const std::vector<double>& values) {
    Interval ends = {HUGE_VAL, -HUGE_VAL};
    for (const double value : values) {
        ends = {std::fmin(ends.from, value), std::fmax(ends.to, value)};
    }
    return ends;
}

/// An open range of longitudes ends with the axis, so its other end must count as the axis does.
Interval within_axis(Interval open, const std::vector<double>& longitudes) {
    const auto [west, east] = ends_of(longitudes);
    double& given = std::isinf(open.from) ? open.to : open.from;
    const double turned = given + turns_to_reach(west, given, 0);
    given = (given < west || given > east) && turned <= east ? turned : given;
    return open;
}

} // namespace

Scale scale_of(const Variable& coordinate, Linear conversion, std::string units) {
    Scale scale = {read_values(coordinate), {}, std::move(units)};
    const Encoding encoding(coordinate);
    const auto [lowest, highest] = ends_of(scale.values);
    const bool is_packed = encoding.packing != Linear();
    const double least = is_floating(coordinate.type) ? summed_rounding * std::max(-lowest, highest)
                         : is_packed                  ? encoding.step() / 2
                                                      : 0;
    const double widest = scale.values.size() <= most_sorted ? ValueIndex(scale.values).widest_tolerance() : HUGE_VAL;
    for (double& value : scale.values) {
        // Many a double was a float once.
        const bool is_float =
            coordinate.type == Type::f32 ||
            (value != std::floor(value) && std::abs(value) < FLT_MAX && static_cast<float>(value) == value);
        const double tolerance = std::min(widest, std::max(least, is_float ? FLT_EPSILON * std::abs(value) : 0));
        value = conversion(value);
        scale.tolerances.push_back(tolerance * std::abs(conversion.scale) + 2 * DBL_EPSILON * std::abs(value));
    }
    return scale;
}

Scale scale_of(std::vector<double> values, double rounding, std::string units) {
    Scale scale = {std::move(values), {}, std::move(units)};
    std::ranges::transform(scale.values, std::back_inserter(scale.tolerances),
                           [&](double value) { return rounding * std::abs(value); });
    return scale;
}

bool is_in_numbers(const Cut& cut) {
    const auto is_number = [](std::string_view end) {
        return end.empty() || std::isfinite(take_number(end).value_or(NAN));
    };
    return std::ranges::all_of(cut.items,
                               [&](const Wanted& item) { return is_number(item.from) && is_number(item.to); });
}

std::string units_in(const Cut& cut) {
    if (!is_in_numbers(cut)) {
        throw UsageError(cut.text() + ": this axis holds numbers; write them like 250, 200,300 or 150..350hPa");
    }
    const Wanted& last = cut.items.back();
    std::string_view text = last.to.empty() ? last.from : last.to;
    take_number(text);
    return std::string(trimmed(text));
}

std::vector<Interval> intervals_of(const Cut& cut, const std::function<Linear(const std::string&)>& conversion) {
    const std::string last_units = units_in(cut);
    const auto value_of = [&](std::string_view end, double otherwise) {
        const auto number = take_number(end);
        return number ? conversion(trimmed(end).empty() ? last_units : std::string(trimmed(end)))(*number) : otherwise;
    };
    std::vector<Interval> intervals;
    std::ranges::transform(cut.items, std::back_inserter(intervals), [&](const Wanted& item) {
        return Interval{value_of(item.from, -HUGE_VAL), value_of(item.to, HUGE_VAL)};
    });
    return intervals;
}

double turns_to_reach(double west, double longitude, double tolerance) {
    return 360 * std::ceil((west - tolerance - longitude) / 360);
}

Picked pick_numbers(const Cut& cut, const std::vector<Interval>& intervals, const Scale& scale) {
    const auto spell = [&](double value) {
        const std::string units = is_any(scale.units, {"", "1"}) ? "" : " " + scale.units;
        return value == std::round(value) ? fmt::format("{:.15g}{}", value, units)
                                          : fmt::format("{:.7g}{}", value, units);
    };
    Picked picked = {std::vector<bool>(scale.values.size()), {}, extent_of(scale.values, spell)};
    for (std::size_t item = 0; item < intervals.size(); ++item) {
        const Interval& given = intervals[item];
        const bool turns = scale.is_circular && std::isfinite(given.to - given.from);
        const auto [from, to] = scale.is_circular && !turns ? within_axis(given, scale.values) : given;
        const double low = turns ? from : std::min(from, to);
        const double high = !turns ? std::max(from, to) : to < from ? to + turns_to_reach(from, to, 0) : to;
        bool found = false;
        for (std::size_t i = 0; i < scale.values.size(); ++i) {
            const double tolerance = scale.tolerances[i] + (turns ? 360 * summed_rounding : 0);
            const double value = scale.values[i] + (turns ? turns_to_reach(low, scale.values[i], tolerance) : 0);
            if (value >= low - tolerance && value <= high + tolerance) {
                picked.inside[i] = found = true;
            }
        }
        if (!found) {
            const double wanted = std::isinf(low) ? high
                                  : turns         ? within_axis({low, HUGE_VAL}, scale.values).from
                                                  : low;
            picked.misses.push_back({cut.items[item].text(), nearest_to(wanted, scale.values, spell)});
        }
    }
    return picked;
}

Picked pick_labels(const Cut& cut, const std::vector<std::string>& labels) {
    Picked picked = {std::vector<bool>(labels.size()),
                     {},
                     fmt::format("has {}{}",
                                 fmt::join(std::span(labels).first(std::min(labels.size(), most_labels_shown)), ", "),
                                 labels.size() > most_labels_shown ? ", ..., " + labels.back() : "")};
    const auto position_of_label = [&](const std::string& end, std::size_t otherwise) {
        return end.empty() ? otherwise : static_cast<std::size_t>(std::ranges::find(labels, end) - labels.begin());
    };
    for (const Wanted& item : cut.items) {
        const std::size_t from = position_of_label(item.from, 0);
        const std::size_t to = position_of_label(item.to, labels.size() - 1);
        if (std::max(from, to) >= labels.size()) {
            picked.misses.push_back({from >= labels.size() ? item.from : item.to, ""});
            continue;
        }
        for (std::size_t i = 0; i < labels.size(); ++i) {
            if (labels[i] == item.from || (i >= std::min(from, to) && i <= std::max(from, to))) {
                picked.inside[i] = true;
            }
        }
    }
    return picked;
}

std::string extent_of(const std::vector<double>& values, const Spelling& spell) {
    const auto [lowest, highest] = ends_of(values);
    return lowest > highest    ? "has no values"
           : lowest == highest ? "has only " + spell(lowest)
                               : fmt::format("runs from {} to {}", spell(lowest), spell(highest));
}

std::string nearest_to(double wanted, const std::vector<double>& values, const Spelling& spell) {
    double below = -HUGE_VAL;
    double above = HUGE_VAL;
    for (const double value : values) {
        below = value < wanted ? std::max(below, value) : below;
        above = value >= wanted ? std::min(above, value) : above;
    }
    const std::string first = std::isinf(below) ? "" : spell(below);
    return std::isinf(above) ? first : first + (first.empty() ? "" : " and ") + spell(above);
}

} // namespace frostgrid::io
