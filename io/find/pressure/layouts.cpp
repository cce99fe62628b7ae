#include "io/find/pressure/layouts.hpp"

#include "io/find/choose/half_levels.hpp"
#include "io/find/choose/refusals.hpp"
#include "io/find/describe/producers.hpp"
#include "io/find/pressure/column.hpp"
#include "io/values/units.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <functional>

namespace frostgrid::io {
namespace {

using Found = std::optional<PressureRule>;
using Levels = Column::Levels;

Found rule_from(Column& column, std::optional<Field> field, const std::string& what) {
    return field ? Found(column.rule_from(std::move(*field), what)) : std::nullopt;
}
Found rule_from(Column& column, std::optional<Coefficients> found) {
    return found ? Found(column.rule_from(std::move(*found))) : std::nullopt;
}

/// Levels that are those of a model or are pressures, and not the nominal one of a field near the ground.
bool is_aloft(const Column& column) { return column.vertical != nullptr && !column.anchor.place.near_ground(); }

bool is_low_mast(const Column& column) {
    const Axis* axis = column.vertical;
    return column.has_levels() && axis->kind == AxisKind::height && axis->has_values() &&
           std::ranges::all_of(read_values(*axis->coordinate),
                               [&](double z) { return std::abs(axis->to_si(z)) <= highest_near_ground; });
}

/// Warns if the file shows that one pressure cannot hold for all its cells.
void check_constant(Column& column, double value) {
    const auto differs = [&](double p) { return std::abs(p / value - 1) > 0.02; };
    std::string finding;
    if (column.has_levels() && !is_low_mast(column)) {
        finding = printable(fmt::format("has {} levels along '{}'", column.vertical->dimension.length,
                                        column.vertical->dimension.name));
    } else if (const Place& place = column.anchor.place;
               place.kind == Place::Kind::pressure ? differs(place.value) : place.near_ground() && value < 4.5e4) {
        finding = "lies " + place.text();
    }
    for (const Candidate* field : finding.empty() ? column.candidates({Role::pressure}) : Candidates()) {
        if (!field->variable->lazy && field->variable->group == column.anchor.variable->group && field->label == "" &&
            field->base == nullptr && match_field(column.anchor, *field).problem.empty()) {
            const Sample sample(*field->variable);
            if (!sample.empty() && sample.quantile(0.05) > 0 && sample.quantile(0.95) > 1.25 * sample.quantile(0.05)) {
                finding = printable(
                    fmt::format("has pressures of its own in '{}', which vary widely", field->variable->path()));
            }
            break;
        }
    }
    if (!finding.empty()) {
        column.remarks.warnings.push_back(fmt::format("--pressure gives every cell {:g} hPa, but {} {}; leave the flag "
                                                      "out unless that is meant",
                                                      value / 100, column.anchor.variable->label(), finding));
    }
}

Found by_flag(Column& column) {
    const std::string& text = column.search.choices.pressure;
    if (text.empty()) {
        return std::nullopt;
    }
    const bool is_variable = std::ranges::any_of(column.search.survey.sources(),
                                                 [&](const Source* source) { return source->find(text) != nullptr; });
    std::string_view units = trimmed(text);
    if (auto value = is_variable || contains_any(text, {":"}) ? std::nullopt : take_number(units)) {
        value = conversion_from(units, Role::pressure)(*value);
        if (!(*value > 0) || !std::isfinite(*value)) {
            throw UsageError(fmt::format("--pressure is {}, but must be above 0", printable(text)));
        }
        if (units.empty() && *value <= most_hectopascals) {
            column.remarks.warnings.push_back(
                fmt::format("--pressure {0} is read as Pa; write {0}hPa or {0}Pa to say which is meant", *value));
        }
        check_constant(column, *value);
        return PressureRule{
            PressureRule::Kind::constant, {}, fmt::format("{} Pa, by --pressure", *value), absent, {*value}};
    }
    const Candidates named = column.search.named(text, Role::pressure);
    if (named[0]->role == Role::pressure_thickness) {
        if (Found rule = from_thicknesses(column, named)) {
            return rule;
        }
        throw Error(fmt::format("{}: its pressure cannot be formed{}", column.anchor.variable->label(), column.hints));
    }
    const bool staggered =
        !match_field(column.anchor, *named[0]).problem.empty() && find_staggering(*named[0], column.anchor);
    return column.rule_from(column.required(named, staggered ? Levels::edges : Levels::same), "the field ");
}

Found by_given_table(Column& column) {
    if (column.search.choices.levels.empty()) {
        return std::nullopt;
    }
    if (!is_aloft(column)) {
        column.remarks.notes.emplace_back("--levels has no effect: the fields have no levels");
        return std::nullopt;
    }
    return column.rule_from(from_given_table(column));
}

Found at_the_surface(Column& column) {
    const Place& place = column.anchor.place;
    const bool single = place.kind != Place::Kind::levels && place.kind != Place::Kind::pressure;
    if (!column.search.choices.surface_pressure.empty() && (single || is_low_mast(column))) {
        if (place.kind == Place::Kind::other || place.value > 100) {
            column.remarks.warnings.push_back(fmt::format("{} lies {}, and is given the surface pressure",
                                                          column.anchor.variable->label(), place.text()));
        }
        return column.rule_from(column.surface_pressure(nullptr), "the surface pressure ");
    }
    return place.near_ground()
               ? rule_from(
                     column,
                     column.best(column.candidates({Role::surface_pressure, Role::log_surface_pressure}), Levels::any),
                     "the surface pressure ")
               : std::nullopt;
}

Found as_field(Column& column) {
    Candidates fields = column.candidates({Role::pressure});
    for (const Candidate* edges :
         column.anchor.half_levels ? column.candidates({Role::interface_pressure}) : Candidates()) {
        fields.push_back(edges);
    }
    return rule_from(column, column.best(fields, Levels::same), "the field ");
}

Found as_stated_level(Column& column) {
    const Place& place = column.anchor.place;
    if (place.kind != Place::Kind::pressure ||
        (column.vertical != nullptr && column.vertical->kind == AxisKind::pressure)) {
        return std::nullopt;
    }
    return PressureRule{PressureRule::Kind::constant,
                        {},
                        fmt::format("{} Pa, by {}", place.value, place.evidence),
                        absent,
                        {place.value}};
}

bool has_model_top(const Candidate* candidate) {
    return std::ranges::any_of(candidate->producers,
                               [](const Producer* producer) { return producer->model_top.has_value(); });
}

/// The coordinate's units are checked as a field's are.
Found as_coordinate(Column& column) {
    if (!is_aloft(column) || column.vertical->kind != AxisKind::pressure || !column.vertical->has_values()) {
        return std::nullopt;
    }
    Candidates thicknesses = column.candidates({Role::pressure_thickness});
    std::erase_if(thicknesses, std::not_fn(has_model_top));
    if (Found rule = from_thicknesses(column, thicknesses)) {
        return rule;
    }
    const Axis& axis = *column.vertical;
    const Variable& coordinate = *axis.coordinate;
    std::vector<double> values = read_values(coordinate);
    const auto has = [&](double value) { return std::ranges::count(values, value) > 0; };
    const double highest = values.empty() ? 0 : axis.to_si(std::ranges::max(values));
    const char* likely = axis.to_si.scale > 1 && highest > 2e5                                             ? "Pa"
                         : axis.to_si.scale == 1 && highest <= most_hectopascals && (has(850) || has(925)) ? "hPa"
                                                                                                           : nullptr;
    if (likely != nullptr && !override_for(column.search.choices.units, coordinate)) {
        throw_wrong_units(coordinate, std::ranges::max(values), likely);
    }
    if (highest <= 0 && !values.empty()) {
        column.hint(coordinate.label() + " has no positive value, so it is no pressure");
        return std::nullopt;
    }
    if (axis.units_inferred) {
        column.remarks.notes.push_back(fmt::format("{} has no units of pressure; by its values they are taken as {}",
                                                   coordinate.label(), axis.to_si.scale == 1 ? "Pa" : "hPa"));
    }
    std::ranges::transform(values, values.begin(), axis.to_si);
    return column.rule_from({values,
                             {},
                             fmt::format("the coordinate {}{}", coordinate.name,
                                         axis.to_si.scale == 1 ? "" : fmt::format(" x {} Pa", axis.to_si.scale))});
}

Found between_interfaces(Column& column) {
    return rule_from(column, column.best(column.candidates({Role::pressure, Role::interface_pressure}), Levels::edges),
                     "");
}

Found from_exner(Column& column) {
    const Candidates fields = column.candidates({Role::exner});
    const std::optional<Field> field = column.best(fields, Levels::same);
    return rule_from(column, field ? field : column.best(fields, Levels::edges), "the field ");
}

Found as_mentioned_field(Column& column) {
    return rule_from(column, column.best(column.candidates({Role::pressure}, true), Levels::same), "the field ");
}

/// Forcing data and stations seldom say that they are near the ground, but a level cut from a model says as little.
Found surface_for_want_of_a_level(Column& column) {
    const Place& place = column.anchor.place;
    if (place.near_ground() || is_low_mast(column)) {
        column.hint("For one value throughout, give --pressure with it, as in --pressure 990hPa");
        return column.rule_from(column.surface_pressure(nullptr), "the surface pressure ");
    }
    auto field = place.stated() ? std::nullopt
                                : column.best(column.candidates({Role::surface_pressure, Role::log_surface_pressure}),
                                              Levels::any);
    for (std::size_t i = 0; field && i < column.anchor.axes.size(); ++i) {
        const Axis& axis = column.anchor.axes[i];
        if ((axis.kind == AxisKind::other || axis.kind == AxisKind::step) && axis.dimension.length > 1 &&
            !field->match.spans(i)) {
            return std::nullopt; // That may be its levels.
        }
    }
    if (field) {
        column.remarks.warnings.push_back(fmt::format("{} states no level, and is taken to lie near the ground. If it "
                                                      "does not, give --pressure; if it does, say so with {}",
                                                      column.anchor.variable->label(),
                                                      column.search.flag_for(field->candidate)));
    }
    return rule_from(column, field, "the surface pressure ");
}

struct Layout : RuleText {
    Found (*find)(Column&);
};

template <std::optional<Coefficients> (*Find)(Column&)> Found by_coefficients(Column& column) {
    return is_aloft(column) ? rule_from(column, Find(column)) : std::nullopt;
}

// clang-format off
constexpr Layout layouts[] = {
    {{"flag", "--pressure, a variable or a value"}, by_flag},
    {{"given-table", "--levels, with the surface pressure"}, by_given_table},
    {{"surface", "near the ground, the surface pressure"}, at_the_surface},
    {{"field", "a pressure field of the same place, of full or lower rank"}, as_field},
    {{"stated-level", "the one level that a name, a description or an attribute states, as in T500"}, as_stated_level},
    {{"formula-terms", "CF formula_terms: hybrid sigma, sigma or ln pressure; an omitted term is zero"}, by_coefficients<from_formula_terms>},
    {{"coefficients", "a + b ps, from coefficients on the level axis: hyam and hybm, ap and b, or any such pair of names"}, by_coefficients<from_coefficients_on_axis>},
    {{"coordinate", "a pressure coordinate, also a scalar one, unless it is only the nominal value of model levels"}, as_coordinate},
    {{"interfaces", "the mean of the pressures on two half levels"}, between_interfaces},
    {{"exner", "1e5 Pa times the Exner function to the power 7/2"}, from_exner},
    {{"coefficient-table", "a + b ps, from a whole model's full or half levels in variables, global attributes or GRIB_pv"}, by_coefficients<from_coefficient_tables>},
    {{"built-in-table", "a built-in table, where the file shows that it has those levels"}, by_coefficients<from_built_in_table>},
    {{"thicknesses", "the layers' thicknesses, summed from the model's top to the middle of each"},
     [](Column& column) { return from_thicknesses(column, column.candidates({Role::pressure_thickness})); }},
    {{"mentioned-field", "a field that is only mentioned as a pressure"}, as_mentioned_field},
    {{"sigma", "a coordinate that only its words call sigma, under ptop if there is one, with a warning"}, by_coefficients<from_sigma_in_words>},
    {{"unstated-level", "for fields that state no level, the surface pressure, with a warning"}, surface_for_want_of_a_level},
};
// clang-format on

/// Only what can work for this kind of level.
std::string remedy_for(Column& column) {
    const Axis* axis = column.vertical;
    if (!column.has_levels() && column.anchor.place.kind != Place::Kind::levels) {
        const Candidates surfaces = column.candidates({Role::surface_pressure, Role::log_surface_pressure});
        const bool low = column.anchor.place.kind != Place::Kind::other && !surfaces.empty();
        return low ? "Name a variable or a value with --pressure, or for a field near the ground give " +
                         column.search.flag_for(*surfaces[0])
                   : "Add the file that holds it, or name a variable or a value with --pressure";
    }
    const std::string name = printable(axis->dimension.name);
    if (axis->kind == AxisKind::height || mentions(axis->wording(), "height|alt")) {
        return fmt::format("'{}' holds heights, from which no pressure follows. Add the file that holds the pressure, "
                           "or name it with --pressure",
                           name);
    }
    const bool has_surface = !column.candidates({Role::surface_pressure, Role::log_surface_pressure}).empty();
    std::string text = fmt::format("'{}' holds model levels, and their coefficients are absent. Name a pressure field "
                                   "with --pressure, or {}give them with --levels FILE",
                                   name, has_surface ? "" : "add the file that holds the surface pressure and ");
    const std::vector<double> values = axis->has_values() ? read_values(*axis->coordinate) : std::vector<double>();
    const double highest = values.empty() ? 0 : std::ranges::max(values);
    const bool numbered = level_numbers(*axis).has_value();
    const std::vector<const Producer*>& producers = column.anchor.producers;
    for (const BuiltInLevels& table : built_in_levels()) {
        const bool may_be_theirs =
            producers.empty() || std::ranges::count(producers, table.producer, &Producer::name) > 0 ||
            column.search.survey.find_named(*column.anchor.variable, table.surface_names) != nullptr;
        if (may_be_theirs && numbered && highest < static_cast<double>(table.a.size()) &&
            !column.anchor.variable->attributes.contains("GRIB_NV")) {
            text += fmt::format("\n  If they are of {}'s {} levels, give --levels {}", table.producer,
                                table.a.size() - 1, table.name);
        }
    }
    if (highest <= 1.1 || (numbered && values.size() > 1 && counts_by_one(values))) {
        return text;
    }
    const Variable& coordinate = *axis->coordinate;
    if (units_of(coordinate, {}).quantity == Quantity::pressure) {
        text += "\n  Its values hold only over a standard surface, and are far off over high ground. To use them all "
                "the same, give --units " +
                shell_word(coordinate.path() + "=" + units_text(coordinate));
    } else {
        text += "\n  If they are pressures, give --units " +
                shell_word(coordinate.path() + (highest > most_hectopascals ? "=Pa" : "=hPa"));
    }
    return text;
}

} // namespace

PressureRule find_pressure(Search& search, const Candidate& anchor, Remarks& remarks) {
    Column column(search, anchor, remarks);
    for (const Layout& layout : layouts) {
        if (Found rule = layout.find(column)) {
            for (const std::string& reason : column.unusable) {
                remarks.warnings.push_back(printable(fmt::format("the pressure is {}, since ", rule->description)) +
                                           reason);
            }
            return *rule;
        }
    }
    const std::string excluded = excluded_text(
        search, [](Role role) { return role == Role::pressure; }, &anchor);
    throw Lacking(fmt::format("{}: no pressure was found for it. {}{}{}", anchor.variable->label(), remedy_for(column),
                              column.hints, excluded));
}

std::optional<Coefficients> find_coefficients(Search& search, const Candidate& anchor, Remarks& remarks) {
    Remarks own;
    Column column(search, anchor, own);
    if (!is_aloft(column)) {
        return std::nullopt;
    }
    std::optional<Coefficients> found =
        search.choices.levels.empty() ? std::nullopt : std::optional(from_given_table(column));
    for (const auto find : {from_formula_terms, from_coefficients_on_axis, from_coefficient_tables, from_built_in_table,
                            from_sigma_in_words}) {
        found = found ? found : find(column);
    }
    std::ranges::copy_if(own.warnings, std::back_inserter(remarks.warnings), [&](const std::string& warning) {
        return std::ranges::count(remarks.warnings, warning) == 0;
    });
    return found;
}

std::vector<RuleText> pressure_layouts() { return {std::begin(layouts), std::end(layouts)}; }

} // namespace frostgrid::io
