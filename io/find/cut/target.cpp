#include "io/find/cut/target.hpp"

#include "io/find/choose/latitude.hpp"
#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr int most_ragged_tiers = 2; // Stations have profiles, which have observations.

std::string_view common_name_of(AxisKind kind) {
    switch (kind) {
    case AxisKind::time: return "time";
    case AxisKind::member: return "member";
    case AxisKind::latitude: return "latitude";
    case AxisKind::longitude: return "longitude";
    default: return is_vertical(kind) ? "level" : "";
    }
}

/// The station or profile of each sample, by a ragged array's counts or indices (CF 9.3).
std::vector<std::size_t> owners_by(const Variable& link, bool counts, const Dimension& samples, std::size_t instances) {
    std::vector<std::size_t> owners;
    std::size_t position = 0;
    for (const double value : read_values(link)) {
        if (counts) {
            const double room = static_cast<double>(samples.length - owners.size());
            owners.insert(owners.end(), value > 0 ? static_cast<std::size_t>(std::min(value, room)) : 0, position++);
        } else {
            owners.push_back(value >= 0 && value < static_cast<double>(instances) ? static_cast<std::size_t>(value)
                                                                                  : absent);
        }
    }
    owners.resize(samples.length, absent);
    return owners;
}

/// Of a dimension of the temperature's own file: one of the grid's, or one that owns the cells of such a one.
std::optional<Placement> placement_of(const Dimension& dimension, const Variable& anchor, int tier = 0) {
    if (const auto own = std::ranges::find(anchor.dimensions, dimension.id, &Dimension::id);
        own != anchor.dimensions.end()) {
        return Placement{static_cast<std::size_t>(own - anchor.dimensions.begin())};
    }
    for (const Variable& link : anchor.source->variables()) {
        if (tier == most_ragged_tiers || link.dimensions.size() != 1 || !is_numeric(link.type)) {
            continue;
        }
        const auto named = [&](const char* attribute) {
            const std::string name = link.attributes.text(attribute);
            return name.empty() ? std::nullopt : link.source->dimension_named(name, link.group);
        };
        const auto counted = link.dimensions[0].id == dimension.id ? named("sample_dimension") : std::nullopt;
        const auto indexed = named("instance_dimension");
        const Dimension samples = counted.value_or(link.dimensions[0]);
        const auto below = counted || (indexed && indexed->id == dimension.id) ? placement_of(samples, anchor, tier + 1)
                                                                               : std::nullopt;
        if (below) {
            const std::vector<std::size_t> owners = owners_by(link, counted.has_value(), samples, dimension.length);
            Placement placement = {below->axis};
            for (std::size_t i = 0; i < anchor.dimensions[below->axis].length; ++i) {
                placement.indices.push_back(below->at(i) == absent ? absent : owners[below->at(i)]);
            }
            return placement;
        }
    }
    return std::nullopt;
}

Target along_axis(const Selection& selection, const Axis& axis) {
    Target target = {axis, {}};
    if (!axis.scalar) {
        target.shape = {axis.dimension.length};
        target.placements = {{static_cast<std::size_t>(&axis - selection.anchor.candidate.axes.data())}};
    }
    return target;
}

/// Null unless the coordinate lies on the grid.
std::optional<Target> along_coordinate(const Selection& selection, const Variable& coordinate, AxisKind kind,
                                       const UnitOverrides& overrides) {
    const Candidate& anchor = selection.anchor.candidate;
    const std::vector<Dimension> dimensions = identified_dimensions(coordinate);
    Target target = {{coordinate.source, {coordinate.name}, &coordinate, kind}, shape_of(dimensions)};
    target.axis.labels = coordinate.type == Type::text ? &coordinate : nullptr;
    target.axis.to_si = units_of(coordinate, overrides).to_si;
    if (coordinate.source != anchor.variable->source) {
        Candidate candidate = {&coordinate, Role::latitude};
        candidate.axes = axes_of(coordinate, overrides);
        const Match match = match_field(anchor, candidate);
        target.placements = match.placements;
        return match.problem.empty() ? std::optional(target) : std::nullopt;
    }
    for (const Dimension& dimension : dimensions) {
        const auto placement = dimension.length == 1 ? placement_of(dimension, *anchor.variable).value_or(Placement())
                                                     : placement_of(dimension, *anchor.variable);
        if (!placement) {
            return std::nullopt;
        }
        target.placements.push_back(*placement);
    }
    return target;
}

std::optional<Target> dated(std::optional<Target> target) {
    if (target && target->axis.has_values()) {
        target->dates = dates_in(*target->axis.coordinate);
    }
    return target;
}

std::optional<Target> find_time(const Selection& selection, const UnitOverrides& overrides) {
    const Candidate& anchor = selection.anchor.candidate;
    if (const auto dates = dates_of(anchor)) {
        Target target = {{anchor.variable->source, {dates->name}, dates->coordinate, AxisKind::time}, {}};
        if (dates->axis != absent) {
            target.shape = {dates->seconds.size()};
            target.placements = {{dates->axis}};
        }
        target.dates = dates;
        return target;
    }
    const Variable& field = *anchor.variable;
    for (const Variable* time :
         {timing_of(field).valid, field.source->beside(field, "time"), field.source->anywhere("datetime")}) {
        auto target =
            time != nullptr ? dated(along_coordinate(selection, *time, AxisKind::time, overrides)) : std::nullopt;
        if (target && target->dates) {
            return target;
        }
    }
    return std::nullopt;
}

std::optional<Target> find_by_common_name(const Selection& selection, std::string_view name,
                                          const UnitOverrides& overrides) {
    const Candidate& anchor = selection.anchor.candidate;
    const Variable& field = *anchor.variable;
    if (auto time = name == "time" ? find_time(selection, overrides) : std::nullopt) {
        return time;
    }
    const bool horizontal = is_any(name, {"latitude", "longitude"});
    const AxisKind kind = name == "latitude" ? AxisKind::latitude : AxisKind::longitude;
    const Sources sources = selection.sources.empty() ? Sources{field.source} : selection.sources;
    for (const Variable* position : horizontal ? positions_for(sources, field, kind) : std::vector<const Variable*>()) {
        if (auto target = along_coordinate(selection, *position, kind, overrides)) {
            return target;
        }
    }
    if (name == "level" && anchor.vertical() != nullptr) {
        return along_axis(selection, *anchor.vertical());
    }
    const Axis* found = nullptr;
    for (const Axis& axis : anchor.axes) { // `expver` counts as a member too, but is seldom meant.
        if (common_name_of(axis.kind) == name && (found == nullptr || found->dimension.name == "expver")) {
            found = &axis;
        }
    }
    if (found != nullptr) {
        Target target = along_axis(selection, *found);
        // These are of a rotated grid, or only number the rows.
        target.axis.coordinate = horizontal ? nullptr : target.axis.coordinate;
        return target;
    }
    if (const Place& place = anchor.place;
        name == "level" && (place.kind == Place::Kind::pressure || place.kind == Place::Kind::height)) {
        const AxisKind stated = place.kind == Place::Kind::pressure ? AxisKind::pressure : AxisKind::height;
        return Target{.axis = {field.source, {"level"}, nullptr, stated}, .shape = {}, .stated = place.value};
    }
    if (name != "member") {
        return std::nullopt;
    }
    for (const Variable* coordinate : referred_to(field, "coordinates")) {
        if (coordinate->name != "expver" &&
            is_of_members(lowercase(coordinate->name), coordinate->attributes.text("standard_name"))) {
            return along_coordinate(selection, *coordinate, AxisKind::member, overrides);
        }
    }
    const std::string variant = field.source->attributes.text("variant_label");
    return variant.empty() ? std::nullopt
                           : std::optional(Target{.axis = {field.source, {"variant_label"}, nullptr, AxisKind::member},
                                                  .shape = {},
                                                  .label = variant});
}

/// The stations or profiles of a ragged array.
std::optional<Target> find_instances(const Selection& selection, std::string_view name,
                                     const UnitOverrides& overrides) {
    const Variable& field = selection.anchor.variable();
    const auto dimension = field.source->dimension_named(name, field.group);
    const auto placement = dimension ? placement_of(*dimension, field) : std::nullopt;
    if (!dimension || !placement) {
        return std::nullopt;
    }
    Variable on_instances = field;
    on_instances.dimensions = {*dimension};
    Target target = {axes_of(on_instances, overrides)[0], {dimension->length}, {*placement}};
    for (const Variable& variable : field.source->variables()) {
        const std::vector<Dimension> along = identified_dimensions(variable);
        if (target.axis.labels == nullptr && along.size() == 1 && along[0].id == dimension->id &&
            identifies(variable)) {
            target.axis.labels = &variable;
        }
    }
    target.counts_its_own = true;
    return target;
}

} // namespace

std::vector<std::size_t> Target::axes(const Selection& selection) const {
    std::vector<std::size_t> spanned;
    std::ranges::transform(placements, std::back_inserter(spanned), &Placement::axis);
    std::erase(spanned, absent);
    if (spanned.size() > 1 && axis.kind != AxisKind::time) {
        std::erase_if(spanned, [&](std::size_t a) { return selection.axes[a].kind == AxisKind::time; });
    }
    std::ranges::sort(spanned);
    return spanned;
}

bool Target::is_dimension(const Selection& selection) const {
    return placements.size() == 1 && placements[0].axis != absent && axis.coordinate != nullptr &&
           selection.axes[placements[0].axis].coordinate == axis.coordinate;
}

std::optional<Target> find_target(const Selection& selection, std::string_view name, const UnitOverrides& overrides) {
    if (auto target = listed("time|level|latitude|longitude|member", name)
                          ? find_by_common_name(selection, name, overrides)
                          : std::nullopt) {
        return target;
    }
    for (const Axis& axis : selection.anchor.candidate.axes) {
        if (axis.dimension.name == name) {
            auto time = axis.kind == AxisKind::time ? find_time(selection, overrides) : std::nullopt;
            return time ? time : dated(along_axis(selection, axis));
        }
    }
    for (const AxisKind kind : {AxisKind::latitude, AxisKind::longitude}) {
        auto target = find_by_common_name(selection, common_name_of(kind), overrides);
        if (target && target->axis.dimension.name == name) {
            return target;
        }
    }
    for (const Variable* coordinate : referred_to(selection.anchor.variable(), "coordinates")) {
        if (coordinate->name == name && coordinate->type != Type::other &&
            identified_dimensions(*coordinate).size() <= 1) {
            return dated(along_coordinate(selection, *coordinate, AxisKind::other, overrides));
        }
    }
    if (const Variable* step = name == "step" ? timing_of(selection.anchor.variable()).step : nullptr;
        step != nullptr && step->name != name) {
        return find_target(selection, step->name, overrides);
    }
    return find_instances(selection, name, overrides);
}

std::string no_such_axis(const Selection& selection, std::string_view name) {
    std::vector<std::string> names;
    for (const Axis& axis : selection.anchor.candidate.axes) {
        const std::string_view common = common_name_of(axis.kind);
        names.push_back(axis.dimension.name +
                        (common.empty() || common == axis.dimension.name ? "" : fmt::format(" (or {})", common)));
    }
    return selection.anchor.variable().label() +
           printable(fmt::format(" has no axis '{}'; {}{}", name, names.empty() ? "it has none" : "name one of ",
                                 fmt::join(names, ", ")));
}

std::vector<std::size_t> axes_named(const Selection& selection, std::string_view name) {
    const auto target = find_target(selection, name, {});
    if (!target) {
        throw UsageError(no_such_axis(selection, name));
    }
    return target->axes(selection);
}

} // namespace frostgrid::io
