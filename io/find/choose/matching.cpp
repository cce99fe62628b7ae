#include "io/find/choose/matching.hpp"

#include "io/find/choose/agreement.hpp"
#include "io/find/choose/times.hpp"
#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::io {
namespace {

using Indices = std::vector<std::size_t>;

bool is_temporal(const Axis& axis) {
    return axis.kind == AxisKind::time || axis.kind == AxisKind::step ||
           (axis.kind == AxisKind::other && counts_from_a_date(units_text(*axis.coordinate)));
}

Indices in_order(std::size_t length) {
    Indices indices(length);
    std::iota(indices.begin(), indices.end(), std::size_t{0});
    return indices;
}

[[noreturn]] void throw_repeated(const Axis& axis) {
    throw Error(
        fmt::format("'{}' repeats a value, so the two cannot be matched by it", printable(axis.dimension.name)));
}

/// For each of `values`, its position along `other`.
template <class Tolerance>
Indices positions_of(const std::vector<double>& values, const Axis& other, const ValueIndex& index,
                     const Tolerance& tolerance) {
    Indices indices;
    for (const double value : values) {
        const auto found = index.near(value, tolerance(value));
        if (found.size() > 1 && other.kind != AxisKind::longitude) { // 0° and 360° are one place.
            throw_repeated(other);
        }
        indices.push_back(found.empty() ? absent : found[0].second);
    }
    return indices;
}

Indices match_times(const Instants& ours, const Instants& theirs, const Axis& other) {
    require_one_scale(ours, theirs);
    if (ours.values == theirs.values) {
        return in_order(ours.values.size());
    }
    const Timeline timeline(theirs);
    const double tolerance = Timeline(ours).tolerance_with(timeline);
    return positions_of(ours.values, other, timeline.index, [&](double) { return tolerance; });
}

std::vector<double> comparable_values(const Axis& axis) {
    std::vector<double> values = read_values(*axis.coordinate);
    for (double& value : values) {
        value = axis.kind == AxisKind::longitude ? value - 360 * std::floor((value + 1e-3) / 360) : axis.to_si(value);
    }
    return values;
}

Indices match_numbers(const Axis& axis, const Axis& other) {
    const std::vector<double> ours = comparable_values(axis);
    const std::vector<double> theirs = comparable_values(other);
    if (ours == theirs) {
        return in_order(ours.size());
    }
    const ValueIndex index(theirs);
    // Two equal coordinates differ if one of them has been a float.
    const bool exact = !is_floating(axis.coordinate->type) && !is_floating(other.coordinate->type);
    const bool in_degrees = axis.kind == AxisKind::latitude || axis.kind == AxisKind::longitude;
    return positions_of(ours, other, index, [&](double value) {
        return std::min(in_degrees ? 1e-4 : std::abs(value) * (exact ? 1e-12 : 1e-6), index.widest_tolerance());
    });
}

/// Whether the two coordinates only number their points, and alike.
bool are_the_same_count(const Axis& axis, const Axis& other) {
    if ((axis.kind != AxisKind::other && axis.kind != AxisKind::member) || is_temporal(axis)) {
        return false;
    }
    const std::vector<double> values = read_values(*axis.coordinate);
    return values == read_values(*other.coordinate) && counts_by_one(values);
}

/// Null unless both name their points, in ways that compare, and no coordinate says more.
std::optional<Indices> match_labels(const Axis& axis, const Axis& other) {
    if (axis.labels == nullptr || other.labels == nullptr) {
        return std::nullopt;
    }
    const bool same_name = lowercase(axis.labels->name) == lowercase(other.labels->name);
    const int texts = (axis.labels->type == Type::text ? 1 : 0) + (other.labels->type == Type::text ? 1 : 0);
    if ((!same_name && texts < 2) || (axis.has_values() && other.has_values() && !are_the_same_count(axis, other))) {
        return std::nullopt;
    }
    const std::vector<std::string> ours = read_identifiers(*axis.labels);
    const std::vector<std::string> theirs = read_identifiers(*other.labels);
    if (!ours.empty() && ours == theirs) {
        return in_order(ours.size());
    }
    std::unordered_map<std::string_view, std::size_t> positions;
    for (std::size_t i = 0; i < theirs.size(); ++i) {
        positions.emplace(theirs[i], i);
    }
    Indices indices;
    std::ranges::transform(ours, std::back_inserter(indices), [&](const std::string& label) {
        return positions.contains(label) ? positions[label] : absent;
    });
    // Labels of two sorts, such as names and codes, have nothing in common.
    if ((!same_name || texts == 1) && std::ranges::all_of(indices, [](std::size_t i) { return i == absent; })) {
        return std::nullopt;
    }
    if (positions.size() < theirs.size()) {
        throw_repeated(other);
    }
    return indices;
}

bool has_axis_of_steps(const Candidate& field) {
    return std::ranges::count(field.axes, AxisKind::step, &Axis::kind) > 0;
}

/// With its only step as one more, where the other has an axis of steps.
std::vector<Axis> axes_against(const Candidate& field, const Candidate& other) {
    std::vector<Axis> axes = field.axes;
    if (const auto step = has_axis_of_steps(other) ? scalar_step_of(*field.variable) : std::nullopt) {
        axes.push_back(*step);
    }
    return axes;
}

/// Forecasts whose steps lie on an axis of their own are matched by their starts.
Indices match_in_time(const Candidate& anchor, const Axis& axis, const Candidate& field, const Axis& other) {
    const Timing ours = timing_of(*anchor.variable);
    const Timing theirs = timing_of(*field.variable);
    const auto has_starts_along = [](const Axis& a, const Timing& timing) {
        return a.kind == AxisKind::time && timing.start != nullptr &&
               (a.coordinate == timing.start || (a.dimension.length == 1 && timing.start->dimensions.empty()));
    };
    if (has_starts_along(axis, ours) && has_starts_along(other, theirs) &&
        (has_axis_of_steps(anchor) || has_axis_of_steps(field))) {
        return match_times(instants_of(*ours.start), instants_of(*theirs.start), other);
    }
    return match_times(instants_along(axis, ours), instants_along(other, theirs), other);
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

/// Lays `other`, an axis of `field`, on the anchor's `axis`, which is at `position`.
Placement place_on(const Candidate& anchor, const Axis& axis, std::size_t position, const Candidate& field,
                   const Axis& other, const Indices& part) {
    const bool is_part = !part.empty() && part.size() == other.dimension.length;
    const std::string name = printable(axis.dimension.name);
    Placement placement = {axis.scalar ? absent : position};
    if (same_dimension(axis, other) && axis.coordinate == other.coordinate) { // Groups may each have their own.
        return placement;
    }
    const bool by_values = axis.has_values() && other.has_values();
    const std::optional<Indices> by_labels = match_labels(axis, other);
    if (!by_values && !by_labels) {
        if (is_part && part.size() < axis.dimension.length) {
            placement.indices.assign(axis.dimension.length, absent);
            for (std::size_t i = 0; i < part.size(); ++i) {
                placement.indices[part[i]] = i;
            }
        } else if (axis.dimension.length != other.dimension.length) {
            throw Error(fmt::format("the grids differ: '{}' has {} points in one and {} in the other", name,
                                    axis.dimension.length, other.dimension.length));
        }
        return placement;
    }
    placement.indices = by_labels           ? *by_labels
                        : is_temporal(axis) ? match_in_time(anchor, axis, field, other)
                                            : match_numbers(axis, other);
    const auto lacking = static_cast<std::size_t>(std::ranges::count(placement.indices, absent));
    const bool timed = axis.kind == AxisKind::time || axis.kind == AxisKind::step;
    const bool differs = is_part
                             ? std::ranges::any_of(part, [&](std::size_t i) { return placement.indices[i] == absent; })
                             : lacking > 0 || axis.dimension.length != other.dimension.length;
    const bool shares_members = axis.kind == AxisKind::member && axis.source->joins_files && other.source->joins_files;
    if (!timed && !is_vertical(axis.kind) && !shares_members && differs) {
        throw Error(fmt::format("the grids differ along '{}'; {}", name,
                                by_labels || axis.kind == AxisKind::member
                                    ? "cut the files to what both have, as with `ncks -d`"
                                    : "regrid one, as with `cdo remapbil`"));
    }
    if (lacking == placement.indices.size()) {
        throw Error(
            fmt::format("they have no {} in common along '{}'{}", noun_of(axis.kind), name,
                        axis.coordinate == timing_of(*anchor.variable).start ? ", counting the forecasts' steps" : ""));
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

void lay_out(const Candidate& anchor, const Candidate& field, const std::vector<Indices>& part, Match& match) {
    const std::vector<Axis> axes = axes_against(anchor, field);
    const std::vector<const Variable*> shared = referred_to(*anchor.variable, "coordinates");
    std::vector<bool> taken(axes.size());
    for (const Axis& other : axes_against(field, anchor)) {
        // A scalar that both list tells them no more apart than one that neither does.
        const bool both_list = other.scalar && std::ranges::count(shared, other.coordinate) > 0;
        const std::size_t position = both_list ? absent : counterpart_of(other, axes, taken);
        Placement placement;
        if (is_nominal(other, field, anchor)) {
            const auto numbers = level_numbers(other).value_or(std::vector<std::size_t>{1});
            placement.first = static_cast<std::size_t>(std::ranges::min_element(numbers) - numbers.begin());
        } else if (position != absent) {
            taken[position] = true;
            placement = place_on(anchor, axes[position], position, field, other,
                                 position < part.size() ? part[position] : Indices());
        } else if (!both_list &&
                   (other.dimension.length != 1 || (is_vertical(other.kind) && anchor.vertical() != nullptr))) {
            throw Error(fmt::format("the grids differ: only it has the axis '{}'", printable(other.dimension.name)));
        }
        (other.scalar ? match.scalars : match.placements).push_back(placement);
    }
    check_agreement(anchor, field, match);
}

} // namespace

Placement placement_at(std::size_t axis, const std::vector<std::size_t>& indices) {
    const bool counts_up =
        std::ranges::adjacent_find(indices, [](std::size_t a, std::size_t b) { return b != a + 1; }) == indices.end();
    return counts_up ? Placement{axis, indices.empty() ? 0 : indices[0]} : Placement{axis, 0, indices};
}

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

Match match_field(const Candidate& anchor, const Candidate& field, const std::vector<Shape>& part) {
    Match match;
    try {
        lay_out(anchor, field, part, match);
    } catch (const Error& error) {
        match.problem = error.what();
    }
    return match;
}

} // namespace frostgrid::io
