#include "io/write/reduced_grid.hpp"

#include "io/find/describe/identifiers.hpp"
#include "io/source/computed.hpp"
#include "io/values/calendar.hpp"
#include "io/write/companions.hpp"

#include <algorithm>
#include <climits>

namespace frostgrid::io {
namespace {

// Dimensions that no input has.
constexpr int new_time_id = INT_MIN;
constexpr int new_bounds_id = INT_MIN + 1;

Variable holding(Variable variable, std::vector<double> values) {
    variable.type = variable.type == Type::f32 ? Type::f32 : Type::f64;
    variable.opened = computed_storage(variable, from_values(std::move(values)));
    return variable;
}

void erase_attributes(Attributes& attributes, std::string_view names) {
    std::erase_if(attributes, [&](const auto& entry) { return listed(names, lowercase(entry.first)); });
}

bool has_dimension(const Variable& variable, const Dimension& dimension) {
    return std::ranges::count(variable.dimensions, dimension.id, &Dimension::id) > 0;
}

/// The coordinate and its bounds, in the input's units if those are plain.
std::array<Variable, 2> time_variables(const Dimension& dimension, const std::string& group, const Dates& dates,
                                       const Reduction& reduction) {
    std::string units = units_text(*dates.coordinate);
    if (!parse_time_units(units, dates.calendar) || parse_month_units(units) ||
        units.find(" since ") == std::string::npos) {
        const std::string first = date_text(reduction.times[0], dates.calendar);
        units = "days since " + first.substr(0, first.find('T'));
    }
    const Linear to_seconds = *parse_time_units(units, dates.calendar);
    const auto stored = [&](double seconds) { return (seconds - to_seconds.offset) / to_seconds.scale; };
    std::vector<double> times;
    std::vector<double> ends;
    for (std::size_t i = 0; i < reduction.times.size(); ++i) {
        times.push_back(stored(reduction.times[i]));
        ends.insert(ends.end(), {stored(reduction.bounds[i][0]), stored(reduction.bounds[i][1])});
    }
    const std::string bounds = reduction.climatological ? "climatology_bounds" : dimension.name + "_bounds";
    Variable time = {dimension.name, group, {dimension}};
    for (const auto& [name, text] : std::initializer_list<std::pair<const char*, std::string>>{
             {"standard_name", dates.are_starts ? "forecast_reference_time" : "time"},
             {"long_name", dates.are_starts ? "start of the forecast" : "time"},
             {"units", units},
             {"calendar", dates.calendar.empty() ? "standard" : dates.calendar},
             {"axis", "T"},
             {reduction.climatological ? "climatology" : "bounds", bounds}}) {
        time.attributes[name] = {Type::text, text, {}, time.attributes.size()};
    }
    return {holding(time, times), holding({bounds, group, {dimension, {"nv_time", 2, false, new_bounds_id}}}, ends)};
}

} // namespace

std::string time_name(const Selection& selection, std::size_t axis) {
    return axis != absent && selection.axes[axis].kind == AxisKind::time ? selection.axes[axis].dimension.name : "time";
}

bool is_a_place(const Variable& variable) {
    const std::string standard = variable.attributes.text("standard_name");
    return is_numeric(variable.type) && !listed("times|xtime|datetime", variable.plain_name()) &&
           (is_any(standard, {"latitude", "longitude"}) || (is_a_location(variable) && !identifies(variable)));
}

bool stands_still(const Variable& variable, const Selection& selection) {
    std::size_t vertical = 0;
    std::size_t others = 0; // Of the grid's axes, with the time.
    for (const Axis& axis : selection.axes) {
        (is_vertical(axis.kind) ? vertical : others) += has_dimension(variable, axis.dimension) ? 1 : 0;
    }
    const auto names_it = [&](const Variable* from, const char* attribute) {
        return std::ranges::count(referred_to(*from, attribute), &variable) > 0;
    };
    const Variable& anchor = selection.anchor.variable();
    const bool of_levels =
        listed("hyai|hybi|hyam|hybm|p0", variable.plain_name()) ||
        std::ranges::any_of(coordinates_of(anchor), [&](const Variable* c) { return names_it(c, "formula_terms"); });
    return is_numeric(variable.type) &&
           (others > 1 ? vertical == 0 && (is_a_place(variable) || names_it(&anchor, "cell_measures")) : of_levels);
}

std::pair<std::vector<Dimension>, std::vector<double>> values_at_one_time(const Variable& variable,
                                                                          const Dimension* time, std::size_t index) {
    if (time == nullptr) {
        return {variable.dimensions, read_values(variable)};
    }
    std::vector<Dimension> others;
    Shape start;
    Shape count;
    for (const Dimension& dimension : variable.dimensions) {
        start.push_back(dimension.id == time->id ? index : 0);
        count.push_back(dimension.id == time->id ? 1 : dimension.length);
        others.insert(others.end(), dimension.id == time->id ? 0 : 1, dimension);
    }
    return {others, read_values(variable, start, count)};
}

ReducedGrid::ReducedGrid(const Selection& whole, const Reduction& reduction)
    : input_(*whole.anchor.variable().source), dates_(dates_of(whole.anchor.candidate)), selection_(whole) {
    name = input_.name;
    attributes = without_stale_extents(input_.attributes, whole);
    group_attributes = input_.group_attributes;
    erase_attributes(attributes, extents_of_time);
    erase_attributes(attributes, "featuretype|frequency|time_coverage_resolution");

    const Variable& field = whole.anchor.variable();
    Variable anchor = {field.name, field.group, {}, field.type, field.attributes};
    const std::size_t time_axis = dates_ ? dates_->axis : absent;
    for (std::size_t axis = 0; axis < whole.axes.size(); ++axis) {
        const AxisKind kind = whole.axes[axis].kind;
        const bool reduced = std::ranges::count(reduction.axes, axis) == 0;
        gone_.insert(gone_.end(), reduced || axis == time_axis ? 1 : 0, field.dimensions[axis].id);
        if (reduced && (kind == AxisKind::other || kind == AxisKind::latitude || kind == AxisKind::longitude)) {
            erase_attributes(anchor.attributes,
                             "cell_measures|grid_mapping|mesh|location|location_index_set|geometry|grid|"
                             "coordinate_interpolation|cdi_grid_type|cdi_grid_num_lpe|number_of_grid_in_reference");
        }
    }
    const Dimension time = {time_name(whole, time_axis), reduction.times.size(), reduction.time_dimension == 0,
                            new_time_id};
    selection_.axes.clear();
    selection_.shape.clear();
    selection_.anchor.match = {};
    for (const std::size_t axis : reduction.axes) {
        const bool is_time = anchor.dimensions.size() == reduction.time_dimension;
        Placement& placement = selection_.anchor.match.placements.emplace_back(
            is_time ? Placement() : whole.anchor.match.placements[axis]);
        placement.axis = anchor.dimensions.size();
        anchor.dimensions.push_back(is_time ? time : field.dimensions[axis]);
        selection_.axes.push_back(is_time ? Axis{this, time, nullptr, AxisKind::time} : whole.axes[axis]);
        selection_.shape.push_back(is_time ? time.length : whole.shape[axis]);
    }

    std::vector<Variable> variables = {anchor};
    if (reduction.time_dimension != absent) {
        std::ranges::move(time_variables(time, field.group, *dates_, reduction), std::back_inserter(variables));
    }
    const Companions companions(whole);
    const Field* surface = whole.surface_pressure();
    for (const Variable* companion : companions.variables()) {
        const bool replaced = companion->name == reduction.averaged || (dates_ && companion->name == time.name) ||
                              (surface != nullptr && companion == &surface->variable());
        if (auto variable = replaced ? std::nullopt : carried_over(*companion, whole)) {
            variables.push_back(std::move(*variable));
        }
    }
    drop_broken_formulas(variables, reduction.averaged);
    list(std::move(variables));

    selection_.anchor.candidate.variable = this->variables().data();
    selection_.pressure = {};
    for (Axis& axis : selection_.axes) {
        axis.coordinate = coordinate_of(axis.dimension, field.group);
    }
}

bool ReducedGrid::is_gone(const Dimension& dimension) const { return std::ranges::count(gone_, dimension.id) > 0; }

std::optional<Variable> ReducedGrid::carried_over(const Variable& variable, const Selection& whole) const {
    const Timing timing = timing_of(whole.anchor.variable());
    const bool of_the_first_file =
        variable.dimensions.empty() && (&variable == timing.step || counts_from_a_date(units_text(variable)) ||
                                        (dates_ && &variable == dates_->coordinate) || variable.name == "expver");
    const auto gone = std::ranges::count_if(variable.dimensions, [&](const Dimension& d) { return is_gone(d); });
    if (gone == 0 && !of_the_first_file) {
        return variable;
    }
    const std::size_t axis = dates_ ? dates_->axis : absent;
    if (gone != 1 || axis == absent || !has_dimension(variable, whole.axes[axis].dimension) ||
        !stands_still(variable, whole)) {
        return std::nullopt;
    }
    const Placement& times = whole.anchor.match.placements[axis];
    auto [dimensions, values] = values_at_one_time(variable, &whole.axes[axis].dimension, times.at(0));
    if (values != values_at_one_time(variable, &whole.axes[axis].dimension, times.at(whole.shape[axis] - 1)).second) {
        return std::nullopt;
    }
    Variable still = {variable.name, variable.group, dimensions, variable.type, variable.attributes};
    erase_attributes(still.attributes,
                     "scale_factor|add_offset|_fillvalue|missing_value|valid_range|valid_min|valid_max|coordinates");
    return holding(still, std::move(values));
}

/// One whose terms were reduced, and are not averaged, would name what is not there.
void ReducedGrid::drop_broken_formulas(std::vector<Variable>& variables, const std::string& averaged) const {
    for (Variable& variable : variables) {
        const auto is_lost = [&](const auto& term) {
            const Variable* named = input_.find(term.second, variable.group);
            return named != nullptr && named->name != averaged &&
                   std::ranges::count(variables, named->name, &Variable::name) == 0;
        };
        if (std::ranges::any_of(parse_terms(variable.attributes.text("formula_terms")), is_lost)) {
            erase_attributes(variable.attributes, "formula_terms|formula|standard_name|computed_standard_name");
        }
    }
}

const Variable& ReducedGrid::original(const Variable& variable) const { return *input_.find("/" + variable.path()); }

std::optional<Dimension> ReducedGrid::dimension_named(std::string_view reference, std::string_view group) const {
    const std::optional<Dimension> dimension = input_.dimension_named(reference, group);
    return dimension && !is_gone(*dimension) ? dimension : std::nullopt;
}

std::unique_ptr<Storage> ReducedGrid::open(const Variable& variable) const { return input_.open(original(variable)); }

void ReducedGrid::read_characters(const Variable& variable, const Shape& start, const Shape& count, char* to) const {
    input_.read_characters(original(variable), start, count, to);
}

std::vector<std::string> ReducedGrid::read_strings(const Variable& variable, const Shape& start,
                                                   const Shape& count) const {
    return input_.read_strings(original(variable), start, count);
}

} // namespace frostgrid::io
