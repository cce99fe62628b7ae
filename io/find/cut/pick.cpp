#include "io/find/cut/pick.hpp"

#include "io/find/cut/periods.hpp"
#include "io/find/describe/identifiers.hpp"
#include "io/find/pressure/layouts.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace frostgrid::io {
namespace {

constexpr double standard_surface = 101325; // Pa
constexpr double seven_digits = 1e-6;       // As messages print a value, so that it can be typed again.

/// The degrees north or east in a unit.
std::optional<double> degrees_along(AxisKind kind, std::string_view units) {
    std::string key = lowercase(units);
    for (const std::string_view side : items_of(kind == AxisKind::longitude ? "east|west|longitude|e|w" : "")) {
        const auto degrees = key.ends_with(side) ? degrees_in(key.substr(0, key.size() - side.size())) : std::nullopt;
        if (degrees) {
            return side.starts_with('w') ? -*degrees : *degrees;
        }
    }
    return degrees_in(key);
}

class Picker {
  public:
    Picker(const Cut& cut, const Target& target, Search& search, Selection& selection)
        : cut_(cut), target_(target), axis_(target.axis), search_(search), selection_(selection),
          own_units_(axis_.has_values()
                         ? override_for(search.choices.units, *axis_.coordinate).value_or(units_text(*axis_.coordinate))
                         : "") {}

    Pick run() {
        Pick picked = pick();
        picked.extent += some_unused_ ? ", as far as all the fields have it" : "";
        return picked;
    }

  private:
    Pick pick() {
        if (cut_.by_index) {
            std::vector<double> positions(cells_of(target_.shape));
            std::iota(positions.begin(), positions.end(), 0.0);
            return by_numbers(scale_of(positions, 0, ""), as_written());
        }
        if (target_.dates) {
            Dates dates = *target_.dates;
            blank_unused(dates.seconds);
            if (!is_in_dates(cut_) && is_in_numbers(cut_)) {
                note(fmt::format("is taken in '{}', the units of '{}'", own_units_, axis_.coordinate->name));
            }
            if (dates.are_starts) {
                warn("goes by when the forecasts start, as they have axes of both starts and steps; --select step= "
                     "cuts the other");
            }
            return {pick_dates(cut_, dates)};
        }
        if (!target_.label.empty()) {
            return {pick_labels(cut_, {target_.label})};
        }
        if (axis_.labels != nullptr && (!axis_.has_values() || !is_in_numbers(cut_))) {
            return by_labels();
        }
        if (is_vertical(axis_.kind) && parse_units(units_in(cut_)).quantity == Quantity::pressure) {
            return by_pressure();
        }
        if (target_.stated) {
            own_units_ = axis_.kind == AxisKind::pressure ? "Pa" : "m";
            return by_numbers(scale_of({*target_.stated}, seven_digits, own_units_), in_own_units());
        }
        if (!axis_.has_values() || (axis_.kind == AxisKind::time && is_in_dates(cut_) && !units_in(cut_).empty())) {
            refuse(fmt::format("'{}' has no {}", axis_.dimension.name,
                               axis_.kind == AxisKind::time ? "dates that can be read" : "values to select by"));
        }
        if (axis_.kind == AxisKind::latitude || axis_.kind == AxisKind::longitude) {
            return by_degrees();
        }
        doubt_bare_pascals();
        return by_numbers(scale_of(*axis_.coordinate, {}, own_units_), in_own_units());
    }

    /// Levels are mostly spoken of in hPa, whatever the file has.
    void doubt_bare_pascals() {
        const auto is_small = [](double x) { return std::isinf(x) || x <= most_hectopascals; };
        if (axis_.kind == AxisKind::pressure && axis_.to_si.scale == 1 && units_in(cut_).empty() &&
            std::ranges::all_of(in_own_units(),
                                [&](const Interval& i) { return is_small(i.from) && is_small(i.to); }) &&
            !std::ranges::all_of(read_values(*axis_.coordinate), is_small)) {
            warn(fmt::format("is taken in Pa, as '{}' is; end it in hPa or Pa to say which is meant",
                             axis_.coordinate->name));
        }
    }

    void warn(const std::string& text) { selection_.warnings.push_back(cut_.text() + " " + printable(text)); }
    void note(const std::string& text) { selection_.notes.push_back(cut_.text() + " " + printable(text)); }

    [[noreturn]] void refuse(const std::string& cause) const {
        const std::vector<std::size_t> axes = target_.axes(selection_);
        throw Error(fmt::format(
            "{}: {}: {}. Select by position, with --select-index {}", selection_.anchor.variable().label(), cut_.text(),
            printable(cause),
            shell_word((axes.size() == 1 ? selection_.axes[axes[0]].dimension.name : cut_.axis) + "=A..B")));
    }

    [[noreturn]] void refuse_units(const std::string& units) const {
        throw UsageError(printable(fmt::format(
            "{}: '{}' cannot be turned into the units of '{}', which {}; give bare numbers, "
            "as in 1,5 or 1..5",
            cut_.text(), units, axis_.dimension.name, own_units_.empty() ? "has none" : "are '" + own_units_ + "'")));
    }

    /// The other fields may lack some of the temperature's times and levels.
    void blank_unused(std::vector<double>& values) {
        if (target_.placements.size() != 1 || target_.placements[0].axis == absent ||
            !target_.placements[0].indices.empty()) {
            return;
        }
        const std::size_t axis = target_.placements[0].axis;
        std::vector<double> used(values.size(), NAN);
        for (std::size_t i = 0; i < selection_.shape[axis]; ++i) {
            const std::size_t at = selection_.anchor.match.placements[axis].at(i);
            used[at] = values[at];
        }
        some_unused_ = selection_.shape[axis] < values.size();
        values = std::move(used);
    }

    Pick by_numbers(Scale scale, const std::vector<Interval>& intervals) {
        blank_unused(scale.values);
        return {pick_numbers(cut_, intervals, scale)};
    }

    [[nodiscard]] std::vector<Interval> as_written() const {
        return intervals_of(
            cut_, [&](const std::string& units) { return units.empty() ? Linear() : (refuse_units(units), Linear()); });
    }

    [[nodiscard]] std::vector<Interval> in_own_units() const {
        return intervals_of(cut_, [&](const std::string& units) {
            if (units.empty() || units == own_units_) {
                return Linear();
            }
            const Units from = parse_units(units);
            const Units to = parse_units(own_units_);
            if (from.quantity == to.quantity && to.quantity > Quantity::unknown) {
                return Linear{from.to_si.scale / to.to_si.scale,
                              (from.to_si.offset - to.to_si.offset) / to.to_si.scale};
            }
            for (const auto& size_of_unit : {seconds_in, degrees_in}) {
                const auto theirs = own_units_.empty() ? std::nullopt : size_of_unit(own_units_);
                if (const auto ours = size_of_unit(units); ours && theirs) {
                    return Linear{*ours / *theirs, 0};
                }
            }
            refuse_units(units);
        });
    }

    [[nodiscard]] Pick by_labels() {
        const std::vector<std::string> labels = read_identifiers(*axis_.labels);
        std::vector<double> numbers;
        std::ranges::transform(labels, std::back_inserter(numbers), [](const std::string& label) {
            // A double does not hold a longer one.
            return label.size() < 16 ? whole_number(label).value_or(NAN) : NAN;
        });
        if (is_in_numbers(cut_) && std::ranges::none_of(numbers, [](double x) { return std::isnan(x); })) {
            return by_numbers(scale_of(numbers, 0, ""), as_written());
        }
        return {pick_labels(cut_, axis_.labels->type == Type::text ? read_labels(*axis_.labels) : labels)};
    }

    Pick by_pressure() {
        const std::string units = units_in(cut_);
        const double unit = parse_units(units).to_si.scale;
        const std::vector<Interval> intervals = intervals_of(cut_, [&](const std::string& own) {
            return Linear{conversion_from(own, Role::pressure).scale / unit, 0};
        });
        if (target_.stated && axis_.kind == AxisKind::pressure) {
            return by_numbers(scale_of({*target_.stated / unit}, seven_digits, units), intervals);
        }
        const Axis* vertical = selection_.anchor.candidate.vertical();
        const bool is_the_vertical = vertical != nullptr && same_dimension(*vertical, axis_);
        if (const auto levels =
                is_the_vertical ? find_coefficients(search_, selection_.anchor.candidate, selection_) : std::nullopt) {
            std::vector<double> pressures(cells_of(target_.shape));
            for (std::size_t i = 0; i < pressures.size(); ++i) {
                pressures[i] = (levels->a.at(i) + (levels->b.empty() ? 0 : levels->b.at(i) * standard_surface)) / unit;
            }
            if (!levels->b.empty()) {
                note("keeps the levels that lie there at a surface pressure of 1013.25 hPa; over high ground their "
                     "pressures are lower");
            }
            return by_numbers(scale_of(pressures, seven_digits, units), intervals);
        }
        if (!axis_.has_values() ||
            (axis_.kind != AxisKind::pressure && parse_units(own_units_).quantity != Quantity::pressure)) {
            refuse(fmt::format("the levels '{}' have no pressures of their own, and no coefficients that give any",
                               axis_.dimension.name));
        }
        if (axis_.kind != AxisKind::pressure) {
            if (level_numbers(axis_) && counts_by_one(read_values(*axis_.coordinate)) && cells_of(target_.shape) > 1) {
                refuse(fmt::format("'{}' only numbers the levels", axis_.dimension.name));
            }
            note(fmt::format("goes by '{}', which holds the levels' pressures over a standard surface",
                             axis_.dimension.name));
        }
        return by_numbers(scale_of(*axis_.coordinate, {axis_.to_si.scale / unit, 0}, units), intervals);
    }

    /// Where the file has radians, a number that is too large for them is in degrees.
    double degrees_in_bare_numbers(double own) {
        if (std::abs(own) == 1 || !units_in(cut_).empty()) {
            return own;
        }
        const double most = axis_.kind == AxisKind::latitude ? std::numbers::pi / 2 : 2 * std::numbers::pi;
        const auto is_large = [&](double x) { return std::isfinite(x) && std::abs(x) > 1.02 * most; };
        if (std::ranges::any_of(intervals_of(cut_, [](const std::string&) { return Linear(); }),
                                [&](const Interval& i) { return is_large(i.from) || is_large(i.to); })) {
            note(fmt::format("is taken in degrees, though '{}' is in radians", axis_.coordinate->name));
            return 1;
        }
        warn(fmt::format("is taken in radians, as '{}' is; end it in deg or rad to say which is meant",
                         axis_.coordinate->name));
        return own;
    }

    Pick by_degrees() {
        const double own = degrees_along(axis_.kind, own_units_).value_or(1);
        const double bare = degrees_in_bare_numbers(own);
        const std::vector<Interval> intervals = intervals_of(cut_, [&](const std::string& units) {
            const auto degrees = units.empty() ? bare : degrees_along(axis_.kind, units);
            return degrees ? Linear{*degrees, 0} : (refuse_units(units), Linear());
        });
        Scale scale = scale_of(*axis_.coordinate, {own, 0}, "degrees");
        scale.is_circular = axis_.kind == AxisKind::longitude;
        Pick pick = {pick_numbers(cut_, intervals, scale)};
        const auto [west, east] = intervals[0];
        if (scale.is_circular && target_.is_dimension(selection_) && cut_.items.size() == 1 && cut_.items[0].is_range &&
            std::isfinite(east - west)) {
            count_from(intervals[0], scale, own, pick);
        }
        return pick;
    }

    static void count_from(Interval range, const Scale& scale, double degrees_in_a_unit, Pick& pick) {
        bool all_as_they_are = true; // Then 0 and 360 both stay.
        for (std::size_t i = 0; i < scale.values.size(); ++i) {
            const double tolerance = scale.tolerances[i] + 1e-9;
            const double longitude = scale.values[i];
            const double turns = turns_to_reach(range.from, longitude, tolerance);
            pick.longitudes.push_back(longitude + turns);
            pick.shifts.push_back(turns / degrees_in_a_unit);
            all_as_they_are =
                all_as_they_are &&
                (!pick.inside[i] || (longitude >= range.from - tolerance && longitude <= range.to + tolerance));
        }
        if (all_as_they_are) {
            pick.longitudes = scale.values;
            std::ranges::fill(pick.shifts, 0);
        }
    }

    const Cut& cut_;
    const Target& target_;
    const Axis& axis_;
    Search& search_;
    Selection& selection_;
    std::string own_units_;
    bool some_unused_ = false;
};

} // namespace

Pick pick_values(const Cut& cut, const Target& target, Search& search, Selection& selection) {
    return Picker(cut, target, search, selection).run();
}

} // namespace frostgrid::io
