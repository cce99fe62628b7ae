#include "io/find/choose/grid.hpp"

#include "io/find/choose/latitude.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::io {
namespace {

constexpr std::string_view names_of_areas = "areacella|cell_area|area|areacell|area_of_grid_cell";

template <class Value>
std::vector<Value> picked(const std::vector<Value>& values, const std::vector<std::size_t>& indices) {
    std::vector<Value> result;
    std::ranges::transform(indices, std::back_inserter(result), [&](std::size_t i) { return values[i]; });
    return result;
}

std::vector<Placement*> placements_along(Selection& selection, std::size_t axis) {
    std::vector<Placement*> placements;
    for (Field* field : selection.fields_with_anchor()) {
        for (auto* list : {&field->match.placements, &field->match.scalars}) {
            for (Placement& placement : *list) {
                if (placement.axis == axis) {
                    placements.push_back(&placement);
                }
            }
        }
    }
    for (auto& [dimension, placement] : selection.copied_dimensions) {
        if (placement.axis == axis) {
            placements.push_back(&placement);
        }
    }
    return placements;
}

/// Keeps the indices of one axis that every field has.
void narrow_axis(Selection& selection, std::size_t axis) {
    const std::vector<Placement*> placements = placements_along(selection, axis);
    const Axis& described = selection.axes[axis];
    if (std::ranges::all_of(placements, [](const Placement* p) { return p->indices.empty(); })) {
        return;
    }
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < described.dimension.length; ++i) {
        if (std::ranges::all_of(placements, [&](const Placement* p) { return p->at(i) != absent; })) {
            kept.push_back(i);
        }
    }
    const bool some_unused = std::ranges::any_of(selection.fields(), [&](const Field* field) {
        const auto on_axis = std::ranges::find(field->match.placements, axis, &Placement::axis);
        return on_axis != field->match.placements.end() && !on_axis->indices.empty() &&
               field->variable()
                       .dimensions[static_cast<std::size_t>(on_axis - field->match.placements.begin())]
                       .length > kept.size();
    });
    if (kept.size() < described.dimension.length || some_unused) {
        selection.notes.push_back(
            printable(fmt::format("the fields have {} {}s in common along '{}', where {} has {}; only those are used",
                                  kept.size(), noun_of(described.kind), described.dimension.name,
                                  selection.anchor.variable().name, described.dimension.length)));
    }
    keep_along(selection, axis, kept);
}

std::optional<Field> laid_as_a_map(const Survey& survey, const Candidate& anchor, const Variable& map,
                                   const std::string& reason) {
    Candidate candidate = {&map, Role::surface_pressure, Evidence::name, reason};
    candidate.axes = axes_of(map, survey.overrides());
    Match match = match_field(anchor, candidate);
    if (!match.problem.empty()) {
        return std::nullopt;
    }
    static_cast<void>(map.storage());
    return Field{candidate, std::move(match), Encoding(map), units_text(map)};
}

} // namespace

void keep_along(Selection& selection, std::size_t axis, const std::vector<std::size_t>& kept) {
    for (Placement* placement : placements_along(selection, axis)) {
        std::vector<std::size_t> indices;
        std::ranges::transform(kept, std::back_inserter(indices), [&](std::size_t i) { return placement->at(i); });
        *placement = placement_at(axis, indices);
    }
    if (PressureRule& rule = selection.pressure; rule.axis == axis) {
        rule.a = picked(rule.a, kept);
        rule.b = rule.b.empty() ? rule.b : picked(rule.b, kept);
    }
    if (std::vector<double>& shifts = selection.axes[axis].shifts; !shifts.empty()) {
        shifts = picked(shifts, kept);
    }
    selection.shape[axis] = kept.size();
}

void narrow_grid(Selection& selection) {
    const Variable& anchor = selection.anchor.variable();
    selection.axes = selection.anchor.candidate.axes;
    std::erase_if(selection.axes, [](const Axis& axis) { return axis.scalar; });
    selection.shape = anchor.shape();
    for (std::size_t axis = 0; axis < selection.axes.size(); ++axis) {
        narrow_axis(selection, axis);
    }
    if (cells_of(selection.shape) == 0) {
        throw Error(anchor.label() + " has no cells, or none in common with the other fields; check that the files are "
                                     "complete and belong together");
    }
}

void keep_run(Selection& selection, std::size_t axis, std::size_t first, std::size_t count) {
    if (count < selection.shape[axis]) {
        std::vector<std::size_t> kept(count);
        std::iota(kept.begin(), kept.end(), first);
        keep_along(selection, axis, kept);
    }
}

void keep_times(Selection& selection, std::size_t first, std::size_t count) {
    const std::size_t axis = selection.axis_of_kind([](AxisKind kind) { return kind == AxisKind::time; });
    if (axis == absent || (first == 0 && count == SIZE_MAX)) {
        return;
    }
    if (first >= selection.shape[axis] || count == 0) {
        throw Error(selection.anchor.variable().label() +
                    " has fewer times than when the work was planned; start it again");
    }
    keep_run(selection, axis, first, std::min(count, selection.shape[axis] - first));
}

const Variable* any_cell_areas(const Survey& survey) {
    for (const Source* source : survey.sources()) {
        for (const Variable& variable : source->variables()) {
            if (listed(names_of_areas, variable.plain_name()) ||
                variable.attributes.text("standard_name") == "cell_area") {
                return &variable;
            }
        }
    }
    return nullptr;
}

std::optional<Field> find_area(const Survey& survey, const Candidate& anchor) {
    std::vector<const Variable*> areas = referred_to(*anchor.variable, "cell_measures");
    const auto measures = parse_terms(anchor.variable->attributes.text("cell_measures"));
    if (const auto named = measures.find("area"); named != measures.end()) { // It may be in another file.
        areas.push_back(survey.find_named(*anchor.variable, lowercase(named->second)));
    }
    areas.push_back(survey.find_named(*anchor.variable, names_of_areas));
    for (const Axis& axis : anchor.axes) {
        areas.push_back(axis.kind == AxisKind::latitude && !axis.scalar ? axis.coordinate : nullptr);
    }
    for (const Variable* area : areas) {
        if (area != nullptr && is_numeric(area->type) && !numbers_rows(*area)) {
            if (auto field = laid_as_a_map(survey, anchor, *area,
                                           area->is_coordinate() ? "the cosine of " + area->name : area->name)) {
                return field;
            }
        }
    }
    return std::nullopt;
}

std::string surface_pressure_in_formula(const Variable& field) {
    for (const Variable* coordinate : coordinates_of(field)) {
        const auto terms = parse_terms(coordinate->attributes.text("formula_terms"));
        if (const auto found = terms.find("ps"); found != terms.end()) {
            return found->second.substr(found->second.rfind('/') + 1);
        }
    }
    return {};
}

std::optional<Field> find_named_surface_pressure(const Survey& survey, const Candidate& anchor) {
    const Variable* named =
        anchor.variable->source->find(surface_pressure_in_formula(*anchor.variable), anchor.variable->group);
    const auto field = named != nullptr && is_numeric(named->type)
                           ? laid_as_a_map(survey, anchor, *named, "formula_terms")
                           : std::nullopt;
    const auto is_unfit = [&](const Placement& placement) {
        return std::ranges::count(placement.indices, absent) > 0 ||
               (placement.axis != absent && is_vertical(anchor.axes[placement.axis].kind));
    };
    return field && std::ranges::none_of(field->match.placements, is_unfit) ? field : std::nullopt;
}

} // namespace frostgrid::io
