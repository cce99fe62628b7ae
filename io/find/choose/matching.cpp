#include "io/find/choose/matching.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::io {
namespace {

std::string calendar_of(const Axis& axis) { return axis.coordinate->attributes.text("calendar"); }
std::optional<Linear> time_units(const Axis& axis) {
    return parse_time_units(units_text(*axis.coordinate), calendar_of(axis));
}

std::vector<double> comparable_values(const Axis& axis) {
    if (axis.kind == AxisKind::time) {
        return instants_of(axis);
    }
    std::vector<double> values = read_values(*axis.coordinate);
    for (double& value : values) {
        value = axis.kind == AxisKind::longitude ? value - 360 * std::floor((value + 1e-3) / 360) : axis.to_si(value);
    }
    return values;
}

/// How far apart two equal coordinates may be, one of them having been a float.
double tolerance_at(const Axis& a, const Axis& b, double value) {
    if (a.kind == AxisKind::time && time_units(a)) {
        const auto rounding = [&](const Axis& axis) {
            return axis.coordinate->type == Type::f32 ? 1.2e-7 * std::abs(value - time_units(axis)->offset) : 0;
        };
        return std::max({0.5, rounding(a), rounding(b)});
    }
    const bool exact =
        a.kind == AxisKind::time || (!is_floating(a.coordinate->type) && !is_floating(b.coordinate->type));
    return a.kind == AxisKind::latitude || a.kind == AxisKind::longitude ? 1e-4
                                                                         : std::abs(value) * (exact ? 1e-12 : 1e-6);
}

/// Two dimensions of one file are the same axis only if their coordinates are physical: full and half levels share
/// numbers.
bool may_correspond(const Axis& a, const Axis& b) {
    const bool same_name = lowercase(a.dimension.name) == lowercase(b.dimension.name);
    if (!a.has_values() || !b.has_values() || a.kind == AxisKind::other || b.kind == AxisKind::other) {
        return same_name && (a.source != b.source || (a.has_values() && b.has_values()));
    }
    return a.kind == b.kind && (same_name || (a.kind != AxisKind::member && a.kind != AxisKind::level) ||
                                (a.source != b.source && a.half_levels == b.half_levels));
}

/// Grids without coordinate variables may still have latitudes and longitudes to tell them apart.
void compare_auxiliary_coordinates(const Variable& anchor, const Variable& field) {
    for (const Variable* ours : referred_to(anchor, "coordinates")) {
        const Variable* theirs = field.source->find(ours->name, field.group);
        const bool on_bare_dimensions =
            std::all_of(ours->dimensions.begin(), ours->dimensions.end(),
                        [&](const Dimension& d) { return anchor.source->coordinate_of(d, anchor.group) == nullptr; });
        const bool horizontal = contains_any(lowercase(units_text(*ours)), {"degree", "radian"});
        if (theirs == nullptr || ours->dimensions.empty() ||
            !(on_bare_dimensions || (horizontal && ours->dimensions.size() > 1)) || !is_numeric(ours->type) ||
            !is_numeric(theirs->type) || ours->shape() != theirs->shape() ||
            cells_of(ours->shape()) > (std::size_t{1} << 24)) {
            continue;
        }
        const std::vector<double> a = read_values(*ours);
        const std::vector<double> b = read_values(*theirs);
        if (!std::equal(a.begin(), a.end(), b.begin(), [&](double x, double y) {
                return !(std::abs(x - y) > (horizontal ? 1e-4 : 1e-7 * std::abs(x)));
            })) {
            throw Error(fmt::format("the grids differ: their '{}' is not the same; regrid one, as with `cdo remapbil`",
                                    printable(ours->name)));
        }
    }
}

Placement place_on(const std::vector<Axis>& axes, std::size_t position, const Axis& other) {
    const Axis& axis = axes[position];
    const std::string name = printable(axis.dimension.name);
    Placement placement = {axis.scalar ? absent : position};
    if (same_dimension(axis, other) && axis.coordinate == other.coordinate) { // Groups may each have their own.
        return placement;
    }
    if (!axis.has_values() || !other.has_values()) {
        if (axis.dimension.length != other.dimension.length) {
            throw Error(fmt::format("the grids differ: '{}' has {} points in one and {} in the other", name,
                                    axis.dimension.length, other.dimension.length));
        }
        return placement;
    }
    placement.indices = match_values(axis, other);
    const auto lacking =
        static_cast<std::size_t>(std::count(placement.indices.begin(), placement.indices.end(), absent));
    if (axis.kind != AxisKind::time && !is_vertical(axis.kind) &&
        (lacking > 0 || axis.dimension.length != other.dimension.length)) {
        throw Error(fmt::format("the grids differ along '{}'; regrid one, as with `cdo remapbil`", name));
    }
    if (lacking == placement.indices.size()) {
        throw Error(
            fmt::format("they have no {} in common along '{}'", axis.kind == AxisKind::time ? "time" : "level", name));
    }
    if (axis.scalar) {
        placement = {absent, placement.indices[0]};
    }
    return placement;
}

/// The position among `axes` of the first that is not taken and corresponds to `other`.
std::size_t counterpart_of(const Axis& other, const std::vector<Axis>& axes, const std::vector<bool>& taken) {
    for (const auto& test : {same_dimension, may_correspond}) {
        for (std::size_t i = 0; i < axes.size(); ++i) {
            if (!taken[i] && test(axes[i], other)) {
                return i;
            }
        }
    }
    return absent;
}

/// A level that says nothing of where the field lies among the anchor's.
bool is_nominal(const Axis& axis, const Candidate& field, const Candidate& anchor) {
    if (!is_vertical(axis.kind) || axis.dimension.length != 1) {
        return is_vertical(axis.kind) && field.role == Role::log_surface_pressure; // It fills only the first.
    }
    // Where the anchor has its place in words, that has been compared already.
    return is_surface_pressure(field.role) || (anchor.place.near_ground() && field.place.near_ground()) ||
           (anchor.place.stated() && anchor.vertical() == nullptr);
}

void lay_out(const Candidate& anchor, const Candidate& field, Match& match) {
    const std::vector<Axis>& axes = anchor.axes;
    const std::vector<const Variable*> shared = referred_to(*anchor.variable, "coordinates");
    std::vector<bool> taken(axes.size());
    for (const Axis& other : field.axes) {
        // A scalar that both list tells them no more apart than one that neither does.
        const bool both_list = other.scalar && std::ranges::count(shared, other.coordinate) > 0;
        const std::size_t position = both_list ? absent : counterpart_of(other, axes, taken);
        Placement placement;
        if (is_nominal(other, field, anchor)) {
            const auto numbers = level_numbers(other).value_or(std::vector<std::size_t>{1});
            placement.first = static_cast<std::size_t>(std::ranges::min_element(numbers) - numbers.begin());
        } else if (position != absent) {
            taken[position] = true;
            placement = place_on(axes, position, other);
        } else if (!both_list &&
                   (other.dimension.length != 1 || (is_vertical(other.kind) && anchor.vertical() != nullptr))) {
            throw Error(fmt::format("the grids differ: only it has the axis '{}'", printable(other.dimension.name)));
        }
        (other.scalar ? match.scalars : match.placements).push_back(placement);
    }
    if (anchor.variable->source != field.variable->source) {
        compare_auxiliary_coordinates(*anchor.variable, *field.variable);
    }
}

} // namespace

bool Match::spans(std::size_t axis) const {
    const auto on_axis = [&](const Placement& placement) { return placement.axis == axis; };
    return std::any_of(placements.begin(), placements.end(), on_axis) ||
           std::any_of(scalars.begin(), scalars.end(), on_axis);
}

std::size_t Match::axes_spanned() const {
    return placements.size() - static_cast<std::size_t>(std::ranges::count(placements, absent, &Placement::axis));
}

Match identity_of(const Variable& variable) {
    Match match;
    for (std::size_t d = 0; d < variable.dimensions.size(); ++d) {
        match.placements.push_back({d});
    }
    return match;
}

std::vector<double> instants_of(const Axis& axis) {
    std::vector<double> values = read_values(*axis.coordinate);
    std::transform(values.begin(), values.end(), values.begin(), time_units(axis).value_or(Linear()));
    return values;
}

std::vector<std::size_t> match_values(const Axis& axis, const Axis& other) {
    if (axis.kind == AxisKind::time) {
        if (calendar_family(calendar_of(axis)) != calendar_family(calendar_of(other))) {
            throw Error(printable(fmt::format("their calendars differ ({} and {})", calendar_family(calendar_of(axis)),
                                              calendar_family(calendar_of(other)))));
        }
        if ((!time_units(axis) || !time_units(other)) &&
            units_text(*axis.coordinate) != units_text(*other.coordinate)) {
            throw Error(printable(fmt::format("times in '{}' and in '{}' cannot be compared",
                                              units_text(*axis.coordinate), units_text(*other.coordinate))));
        }
    }
    const std::vector<double> ours = comparable_values(axis);
    const std::vector<double> theirs = comparable_values(other);
    std::vector<std::size_t> order(theirs.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    if (ours == theirs) {
        return order;
    }
    std::erase_if(order, [&](std::size_t i) { return std::isnan(theirs[i]); });
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return theirs[a] < theirs[b]; });
    double closest = HUGE_VAL;
    for (std::size_t i = 1; i < order.size(); ++i) {
        closest = theirs[order[i]] > theirs[order[i - 1]] ? std::min(closest, theirs[order[i]] - theirs[order[i - 1]])
                                                          : closest;
    }
    const double time_tolerance =
        axis.kind == AxisKind::time && !ours.empty()
            ? std::max(tolerance_at(axis, other, ours.front()), tolerance_at(axis, other, ours.back()))
            : 0;
    std::vector<std::size_t> indices;
    for (const double value : ours) {
        const double tolerance =
            std::min(axis.kind == AxisKind::time ? time_tolerance : tolerance_at(axis, other, value), closest / 4);
        const auto first = std::partition_point(order.begin(), order.end(),
                                                [&](std::size_t i) { return theirs[i] < value - tolerance; });
        const auto last =
            std::partition_point(first, order.end(), [&](std::size_t i) { return theirs[i] <= value + tolerance; });
        if (last - first > 1 && axis.kind != AxisKind::longitude) { // 0° and 360° are one place.
            throw Error(fmt::format("'{}' repeats a value, so the two cannot be matched by it",
                                    printable(other.dimension.name)));
        }
        indices.push_back(first == last ? absent : *first);
    }
    return indices;
}

Match match_field(const Candidate& anchor, const Candidate& field) {
    Match match;
    try {
        lay_out(anchor, field, match);
    } catch (const Error& error) {
        match.problem = error.what();
    }
    return match;
}

} // namespace frostgrid::io
