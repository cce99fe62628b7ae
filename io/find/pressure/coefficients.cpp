// The coefficients of hybrid, sigma and log-pressure levels that a file holds itself.
#include "io/find/choose/half_levels.hpp"
#include "io/find/describe/vocabulary.hpp"
#include "io/find/pressure/level_table.hpp"
#include "io/values/units.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

struct Names {
    std::string_view a, b;
    bool half;
};
constexpr Names customary[] = {{"hyam", "hybm", false},
                               {"ap", "b", false},
                               {"hyai", "hybi", true},
                               {"ak", "bk", true},
                               {"pk", "bk", true},
                               {"vct_a", "vct_b", true},
                               {"atmosphere_hybrid_a_coordinate", "atmosphere_hybrid_b_coordinate", true}};

/// A coefficient's values. Joining files along time may have repeated them, but they may not change.
std::vector<double> profile_of(const Variable& variable, const Axis& axis) {
    const std::vector<double> all = read_values(variable);
    const Shape shape = variable.shape();
    std::size_t along = shape.size() - 1;
    bool on_axis = false;
    for (std::size_t d = 0; d < shape.size(); ++d) {
        if (variable.dimensions[d].name == axis.dimension.name) {
            along = d;
            on_axis = true;
        }
    }
    const bool single = shape.empty() || (!on_axis && variable.dimensions[along].unlimited &&
                                          !mentions(lowercase(variable.dimensions[along].name), "lev|hy"));
    const std::size_t length = single ? 1 : shape[along];
    const std::size_t stride = single ? 1 : cells_of(std::span(shape).subspan(along + 1));
    std::vector<double> profile(length, NAN);
    for (std::size_t i = 0; i < all.size(); ++i) {
        double& value = profile[i / stride % length];
        if (!std::isfinite(all[i]) || (!std::isnan(value) && value != all[i])) {
            throw Error(
                variable.label() +
                " is a coefficient of the levels, but has missing or varying values; give --pressure or --levels");
        }
        value = all[i];
    }
    if (all.empty()) {
        throw Error(variable.label() + " is a coefficient of the levels, but is empty; give --pressure or --levels");
    }
    return profile;
}

bool lies_on(const Variable& variable, const Axis& axis) {
    return variable.source == axis.source &&
           (axis.scalar ? variable.dimensions.empty()
                        : std::ranges::count(variable.dimensions, axis.dimension.id, &Dimension::id) > 0);
}

/// A reference pressure or a model top [Pa]. Without units, a value under the bound is in hPa.
double scalar_pressure(const Column& column, const Variable& variable, double below_is_hectopascals) {
    const double value = profile_of(variable, *column.vertical)[0];
    const Units units = units_of(variable, column.search.choices.units);
    return units.quantity == Quantity::pressure ? units.to_si(value)
           : value < below_is_hectopascals      ? 100 * value
                                                : value;
}

/// Throws `Error` if a cannot be in the units that it states. Only sigma levels under a low top have a small a.
void check_units_of_a(const Variable& a, const LevelTable& table, double to_pascals) {
    const double highest = to_pascals * std::ranges::max(table.a);
    const auto least_b = static_cast<std::size_t>(std::ranges::min_element(table.b) - table.b.begin());
    const bool peaks_below_top = to_pascals * table.a[least_b] < highest / 1.1;
    const bool reaches_middle = std::ranges::any_of(table.b, [](double b) { return b > 0.1 && b < 0.7; });
    if (to_pascals > 1 && highest > 1.2e5) {
        throw_wrong_units(a, std::ranges::max(table.a), "Pa");
    }
    if (to_pascals == 1 && highest > 1 && highest < 500 && peaks_below_top && reaches_middle) {
        throw_wrong_units(a, highest, "hPa");
    }
}

/// The factor that turns the first coefficient into Pa: its units, or the reference pressure if it is a fraction.
/// Either may be mislabelled, but between the top and the ground a is thousands of Pa.
double scale_of_a(const Column& column, const Variable& a, const LevelTable& table, const Variable* reference,
                  bool is_ap) {
    const Units units = units_of(a, column.search.choices.units);
    const bool has_units = units.quantity == Quantity::pressure;
    const double highest = std::ranges::max(table.a);
    const bool reaches_middle = std::ranges::any_of(table.b, [](double b) { return b > 0 && b < 0.9; });
    if (has_units && override_for(column.search.choices.units, a)) {
        return units.to_si.scale;
    }
    if (has_units && (highest > 1 || highest == 0 || reference == nullptr || !reaches_middle)) {
        check_units_of_a(a, table, units.to_si.scale);
        return units.to_si.scale;
    }
    if (highest > most_hectopascals || highest == 0 ||
        (is_ap && std::ranges::min(table.b) >= 0.9 && (highest > 1 || reference == nullptr))) {
        return 1;
    }
    if (highest > 1) {
        throw Error(fmt::format("{} has no units, and may be in Pa or hPa. Give them with --units {} or --units {}",
                                a.label(), shell_word(a.path() + "=hPa"), shell_word(a.path() + "=Pa")));
    }
    if (reference == nullptr) {
        throw Error(fmt::format("{} is a fraction of a reference pressure P0, which is absent. Give it with --units {}",
                                a.label(), shell_word(a.path() + "=100000 Pa")));
    }
    return scalar_pressure(column, *reference, 2000);
}

struct Hybrid {
    const Variable* a; ///< Either may be null, and is then zero.
    const Variable* b;
    const Variable* reference;
    std::optional<bool> half; ///< Where the names do not tell, the values do.
    bool is_ap = false;
};

std::optional<Coefficients> from_hybrid(Column& column, const Hybrid& terms) {
    const Axis& axis = *column.vertical;
    const Variable& given = terms.a != nullptr ? *terms.a : *terms.b;
    LevelTable table = {profile_of(given, axis),
                        terms.b != nullptr ? profile_of(*terms.b, axis) : std::vector<double>(), false};
    std::ranges::fill(std::span(table.a).first(terms.a == nullptr ? table.a.size() : 0), 0);
    table.b.resize(terms.b == nullptr ? table.a.size() : table.b.size());
    if (table.a.size() != table.b.size()) {
        return std::nullopt;
    }
    if (units_of(given, column.search.choices.units).quantity == Quantity::length) {
        column.hint(given.label() + " is in metres, so it gives heights and no pressure");
        return std::nullopt;
    }
    const double scale = terms.a != nullptr ? scale_of_a(column, *terms.a, table, terms.reference, terms.is_ap) : 1;
    for (double& value : table.a) {
        value *= scale;
    }
    std::optional<Coefficients> found = Coefficients{table.a, table.b};
    if (!lies_on(given, axis)) {
        const bool has_ground = std::max(table.b.front(), table.b.back()) == 1;
        table.half = !axis.half_levels && table.a.size() > 1 &&
                     terms.half.value_or(has_ground || table.a.size() == axis.dimension.length + 1);
        if (!table.is_orderly()) {
            column.hint(given.label() + " gives pressures that are out of order, so it is no table of pressure levels");
            return std::nullopt;
        }
        if (table.half && given.dimensions.size() == 1 && table.levels() == axis.dimension.length) {
            const Axis edges = axes_of(given, column.search.choices.units)[0];
            if (const std::string misfit = misfit_of_half_levels(edges, axis, true); !misfit.empty()) {
                column.hint(given.label() + " does not fit: " + misfit);
                return std::nullopt;
            }
        }
        found = lay_on_axis(table, axis, column.remarks);
    }
    if (found) {
        const std::string first =
            terms.a == nullptr ? "" : terms.a->name + (scale == 1 ? "" : fmt::format(" x {} Pa", scale));
        found->description = first + (terms.b == nullptr ? "" : (first.empty() ? "" : " + ") + terms.b->name + " ps") +
                             (table.half ? ", the mean of two half levels" : "");
        found->b.resize(terms.b == nullptr ? 0 : found->b.size());
    }
    return found;
}

/// Pairs such as `a_model` and `b_model`, or `A` and `B`: the names differ in that one letter.
std::vector<Hybrid> pairs_by_letter(const Column& column) {
    const Variable& anchor = *column.anchor.variable;
    std::vector<Hybrid> pairs;
    for (const Source* source : column.search.survey.sources()) {
        for (const Variable& a : source->variables()) {
            const std::string name = a.dimensions.size() == 1 && anchor.group.starts_with(a.group) && is_numeric(a.type)
                                         ? a.plain_name()
                                         : "";
            for (std::size_t at = name.find('a'); at != std::string::npos; at = name.find('a', at + 1)) {
                const Variable* b = source->beside(a, name.substr(0, at) + "b" + name.substr(at + 1));
                if (b != nullptr && b->shape() == a.shape() && a.dimensions[0].length <= 10000 &&
                    std::ranges::none_of(customary,
                                         [&](const Names& n) { return n.a == name && n.b == b->plain_name(); })) {
                    pairs.push_back({&a, b, column.search.survey.find_named(anchor, "p0|pref|preff")});
                }
            }
        }
    }
    return pairs;
}

/// Names that are not customary must prove by their values that they are these levels' coefficients.
bool is_plausible(const Hybrid& pair, const Axis& axis) {
    const std::vector<double> b = read_values(*pair.b);
    const std::vector<double> a = read_values(*pair.a);
    const std::string units = lowercase(units_text(*pair.a));
    return !b.empty() && std::ranges::all_of(b, [](double x) { return x >= 0 && x <= 1; }) &&
           std::ranges::all_of(a, [](double x) { return x >= 0; }) && axis.kind != AxisKind::height &&
           (std::ranges::is_sorted(b) || std::ranges::is_sorted(b, std::greater())) &&
           (mentions(units, "pa|mb") || std::ranges::max(a) > most_hectopascals ||
            (pair.reference != nullptr && std::ranges::max(a) <= 1));
}

bool agrees_with_coordinate(const Coefficients& found, const Axis& axis) {
    const std::vector<double> values =
        axis.kind == AxisKind::pressure ? read_values(*axis.coordinate) : std::vector<double>();
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!(std::abs((found.a[i] + 1e5 * found.b[i]) / std::abs(axis.to_si(values[i])) - 1) < 0.03)) {
            return false;
        }
    }
    return LevelTable{found.a, found.b}.is_orderly();
}

std::optional<Coefficients> from_names(Column& column, bool on_axis) {
    const Axis& axis = *column.vertical;
    const Variable& anchor = *column.anchor.variable;
    const Survey& survey = column.search.survey;
    if (anchor.coded) { // Its own codes give its coefficients; any beside it are another field's.
        return std::nullopt;
    }
    for (const Names& names : customary) {
        const Variable* a = survey.find_named(anchor, names.a);
        const Variable* b = survey.find_named(anchor, names.b);
        if (a != nullptr && b != nullptr && a->dimensions.size() <= 2 && a->shape() == b->shape() &&
            lies_on(*a, axis) == on_axis && (on_axis || names.half || !axis.half_levels)) {
            if (auto found =
                    from_hybrid(column, {a, b, survey.find_named(anchor, "p0"), names.half, names.a == "ap"})) {
                return found;
            }
        }
    }
    for (const Hybrid& pair : pairs_by_letter(column)) {
        if (lies_on(*pair.a, axis) == on_axis && is_plausible(pair, axis)) {
            if (auto found = from_hybrid(column, pair); found && agrees_with_coordinate(*found, axis)) {
                return found;
            }
        }
    }
    return std::nullopt;
}

Coefficients from_sigma(const Column& column, const Variable& sigma, const Variable* model_top) {
    const double top = model_top != nullptr ? scalar_pressure(column, *model_top, 0) : 0;
    Coefficients found = {
        {}, profile_of(sigma, *column.vertical), fmt::format("{0} Pa + {1} (ps - {0} Pa)", top, sigma.name)};
    std::ranges::transform(found.b, std::back_inserter(found.a), [&](double b) { return top * (1 - b); });
    return found;
}

/// The coordinate of the axis, or another variable on it that has the terms.
const Variable* holder_of_terms(const Column& column) {
    const Axis& axis = *column.vertical;
    const auto has_terms = [&](const Variable& v) {
        return v.attributes.contains("formula_terms") && lies_on(v, axis);
    };
    for (const Variable* auxiliary : referred_to(*column.anchor.variable, "coordinates")) {
        if (has_terms(*auxiliary)) {
            return auxiliary;
        }
    }
    if (axis.coordinate != nullptr) {
        return axis.coordinate;
    }
    const auto& all = axis.source->variables();
    const auto found =
        std::ranges::find_if(all, [&](const Variable& v) { return v.dimensions.size() == 1 && has_terms(v); });
    return found == all.end() ? nullptr : &*found;
}

} // namespace

std::optional<Coefficients> from_formula_terms(Column& column) {
    const Axis& axis = *column.vertical;
    const Variable& anchor = *column.anchor.variable;
    const Variable* coordinate = holder_of_terms(column);
    if (coordinate == nullptr) {
        return std::nullopt;
    }
    auto terms = parse_terms(coordinate->attributes.text("formula_terms"));
    const auto term = [&](const char* key) -> const Variable* {
        const Variable* exact = terms.contains(key) ? axis.source->find(terms[key], coordinate->group) : nullptr;
        return exact != nullptr || !terms.contains(key)
                   ? exact
                   : column.search.survey.find_named(anchor, lowercase(terms[key]));
    };
    // A term that is omitted is zero. One whose variable is absent is unknown.
    const auto known = [&](const char* key) { return !terms.contains(key) || term(key) != nullptr; };
    const std::string standard_name = coordinate->attributes.text("standard_name");
    if (terms.contains("orog") || terms.contains("eta") || contains_any(standard_name, {"height", "ocean", "sleve"})) {
        return std::nullopt;
    }
    const Variable* a = term("ap") != nullptr ? term("ap") : term("a");
    const Variable* sigma =
        terms.empty() && standard_name == "atmosphere_sigma_coordinate" ? coordinate : term("sigma");
    const bool omits_soundly =
        standard_name == "atmosphere_hybrid_sigma_pressure_coordinate" && known("a") && known("ap") && known("b");
    std::optional<Coefficients> found;
    if ((a != nullptr && term("b") != nullptr) || (omits_soundly && (a != nullptr || term("b") != nullptr))) {
        const Variable& given = a != nullptr ? *a : *term("b");
        const bool half = given.plain_name() != "hyam" &&
                          (given.plain_name() == "hyai" || cells_of(given.shape()) == axis.dimension.length + 1);
        found = from_hybrid(column, {a, term("b"),
                                     term("p0") != nullptr ? term("p0") : column.search.survey.find_named(anchor, "p0"),
                                     half, term("ap") != nullptr});
    } else if (sigma != nullptr && lies_on(*sigma, axis) && known("ptop")) {
        found = from_sigma(column, *sigma, term("ptop"));
    } else if (term("p0") != nullptr && term("lev") != nullptr && lies_on(*term("lev"), axis)) {
        const double reference = scalar_pressure(column, *term("p0"), 2000);
        found = Coefficients{
            profile_of(*term("lev"), axis), {}, fmt::format("{} Pa x exp(-{})", reference, term("lev")->name)};
        std::ranges::transform(found->a, found->a.begin(), [&](double x) { return reference * std::exp(-x); });
    }
    if (found) {
        found->surface = term("ps");
        found->description += ", by the formula_terms of " + coordinate->name;
    }
    return found;
}

std::optional<Coefficients> from_sigma_in_words(Column& column) {
    const Axis& axis = *column.vertical;
    const std::string words = axis.wording();
    if (axis.kind != AxisKind::level || !axis.has_values() || !mentions(words, "sigma") ||
        mentions(words, "hybrid|eta|height|sigma-z|sigma_z|approx|equivalent") ||
        axis.coordinate->attributes.contains("formula_terms") || level_numbers(axis) ||
        !std::ranges::all_of(read_values(*axis.coordinate), [](double x) { return x > 0 && x <= 1; })) {
        return std::nullopt;
    }
    Coefficients found =
        from_sigma(column, *axis.coordinate, column.search.survey.find_named(*column.anchor.variable, "ptop|p_top"));
    column.remarks.warnings.push_back(
        axis.coordinate->label() + printable(fmt::format(" has no formula_terms, and is taken as sigma by its words: p "
                                                         "= {}. If the levels are hybrid, or have another top, "
                                                         "give --pressure or --levels",
                                                         found.description)));
    return found;
}

std::optional<Coefficients> from_coefficients_on_axis(Column& column) { return from_names(column, true); }

std::optional<Coefficients> from_coefficient_tables(Column& column) {
    if (column.vertical->kind != AxisKind::level) {
        return std::nullopt;
    }
    if (auto found = from_names(column, false)) {
        return found;
    }
    const Attributes& own = column.anchor.variable->attributes;
    const Attributes& globals = column.anchor.variable->source->attributes;
    // GRIB's list has all of a, and then all of b. On other kinds of level it holds other things.
    const std::vector<double> pv = is_any(own.text("GRIB_typeOfLevel"), {"", "hybrid", "hybridLayer"})
                                       ? own.numbers("GRIB_pv")
                                       : std::vector<double>();
    const auto middle = pv.begin() + static_cast<std::ptrdiff_t>(pv.size() / 2);
    const LevelTable table = pv.empty() ? LevelTable{globals.numbers("ak"), globals.numbers("bk")}
                                        : LevelTable{{pv.begin(), middle}, {middle, pv.end()}};
    if (table.a.size() < 2 || table.a.size() != table.b.size() || !table.is_orderly()) {
        return std::nullopt;
    }
    auto found = lay_on_axis(table, *column.vertical, column.remarks);
    if (found) {
        found->description = pv.empty() ? "the global attributes ak + bk ps, the mean of two half levels"
                                        : "a + b ps from the attribute GRIB_pv, the mean of two half levels";
    }
    return found;
}

} // namespace frostgrid::io
