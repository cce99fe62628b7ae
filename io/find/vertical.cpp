// The coefficients of hybrid, sigma and log-pressure levels.
#include "io/find/vertical.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

/// A coefficient's values. Joining files along time may have repeated them, but they may not change.
std::vector<double> profile_of(const Variable& variable, const Axis& axis) {
    const std::vector<double> all = read_values(variable);
    const Shape shape = variable.shape();
    std::size_t along = shape.size() - 1;
    for (std::size_t d = 0; d < shape.size(); ++d) {
        along = variable.dimensions[d].name == axis.dimension.name ? d : along;
    }
    const bool single = shape.empty() || variable.dimensions[along].unlimited;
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

Units units_of(const Search& search, const Variable& variable) {
    return parse_units(override_for(search.choices.units, variable).value_or(units_text(variable)));
}

/// A reference pressure or a model top [Pa]. Without units, a value under the bound is in hPa.
double scalar_pressure(const Search& search, const Variable& variable, const Axis& axis, double below_is_hectopascals) {
    const double value = profile_of(variable, axis)[0];
    const Units units = units_of(search, variable);
    return units.quantity == Quantity::pressure ? units.to_si(value)
           : value < below_is_hectopascals      ? 100 * value
                                                : value;
}

/// Picks each level's coefficient from a table of full levels, or takes the mean of its two half levels.
std::optional<std::vector<double>> on_levels(const std::vector<double>& table, const Axis& axis, bool own_dimension,
                                             bool half) {
    const std::size_t levels = table.size() - (half ? 1 : 0);
    const auto numbers = own_dimension ? std::nullopt : level_numbers(axis);
    const bool by_number = numbers && !numbers->empty() && std::ranges::max(*numbers) <= levels;
    if (table.empty() || (!by_number && levels != axis.dimension.length)) {
        return std::nullopt;
    }
    std::vector<double> result;
    for (std::size_t i = 0; i < axis.dimension.length; ++i) {
        const std::size_t k = by_number ? (*numbers)[i] - 1 : i;
        result.push_back(half ? (table[k] + table[k + 1]) / 2 : table[k]);
    }
    return result;
}

bool lies_on(const Variable& variable, const Axis& axis) {
    return variable.source == axis.source &&
           (axis.scalar ? variable.dimensions.empty()
                        : std::ranges::any_of(variable.dimensions,
                                              [&](const Dimension& d) { return d.id == axis.dimension.id; }));
}

/// The factor that turns the first coefficient into Pa: its units, or the reference pressure if it is a fraction.
double scale_of_a(const Search& search, const Variable& a, const std::vector<double>& values, const Variable* reference,
                  const Axis& axis) {
    const Units units = units_of(search, a);
    const double highest = std::ranges::max(values);
    if (units.quantity == Quantity::pressure &&
        (highest > 1 || highest == 0 || reference == nullptr || override_for(search.choices.units, a))) {
        return units.to_si.scale;
    }
    if (highest > 1100 || highest == 0) {
        return 1;
    }
    if (highest > 1) {
        throw Error(fmt::format("{} has no units, and may be in Pa or hPa. Give them with --units {}=UNIT", a.label(),
                                printable(a.name)));
    }
    if (reference == nullptr) {
        throw Error(fmt::format(
            "{} is a fraction of a reference pressure P0, which is absent. Give it with --units '{}=100000 Pa'",
            a.label(), printable(a.name)));
    }
    return scalar_pressure(search, *reference, axis, 2000);
}

std::optional<Coefficients> hybrid(const Search& search, const Axis& axis, const Variable& a, const Variable& b,
                                   const Variable* reference, bool half) {
    const std::vector<double> table = profile_of(a, axis);
    const bool own = lies_on(a, axis);
    auto a_values = on_levels(table, axis, own, half && !own);
    auto b_values = on_levels(profile_of(b, axis), axis, own, half && !own);
    if (!a_values || !b_values) {
        return std::nullopt;
    }
    const double scale = scale_of_a(search, a, table, reference, axis);
    for (double& value : *a_values) {
        value *= scale;
    }
    return Coefficients{*a_values, *b_values, nullptr,
                        fmt::format("{}{} + {} ps{}", a.name, scale == 1 ? "" : fmt::format(" x {} Pa", scale), b.name,
                                    half && !own ? ", the mean of two half levels" : "")};
}

} // namespace

std::optional<Coefficients> from_formula_terms(const Search& search, const Axis& axis) {
    const Variable* coordinate = axis.coordinate;
    const Variable& anchor = search.selection.anchor.variable();
    for (const Variable* auxiliary : referred_to(anchor, "coordinates")) {
        coordinate =
            auxiliary->attributes.contains("formula_terms") && lies_on(*auxiliary, axis) ? auxiliary : coordinate;
    }
    if (coordinate == nullptr) {
        return std::nullopt;
    }
    auto terms = parse_terms(coordinate->attributes.text("formula_terms"));
    const auto term = [&](const char* key) -> const Variable* {
        const Variable* exact = terms.contains(key) ? axis.source->find(terms[key], coordinate->group) : nullptr;
        return exact != nullptr || !terms.contains(key) ? exact
                                                        : find_named(anchor, search.sources, {lowercase(terms[key])});
    };
    const std::string standard_name = coordinate->attributes.text("standard_name");
    const Variable* a = term("ap") != nullptr ? term("ap") : term("a");
    const Variable* sigma = term("sigma") != nullptr                                          ? term("sigma")
                            : terms.empty() && standard_name == "atmosphere_sigma_coordinate" ? coordinate
                                                                                              : nullptr;
    std::optional<Coefficients> found;
    if (terms.contains("orog") || terms.contains("eta") || contains_any(standard_name, {"height", "ocean", "sleve"})) {
        return found;
    }
    if (a != nullptr && term("b") != nullptr) {
        const Variable* reference = term("p0") != nullptr ? term("p0") : find_named(anchor, search.sources, {"p0"});
        const bool half = !axis.half_levels &&
                          (base_name(*a) == "hyai" || cells_of(a->shape()) == axis.dimension.length + 1) &&
                          base_name(*a) != "hyam";
        found = hybrid(search, axis, *a, *term("b"), reference, half);
    } else if (sigma != nullptr && lies_on(*sigma, axis) && (term("ptop") != nullptr || !terms.contains("ptop"))) {
        const double top = term("ptop") != nullptr ? scalar_pressure(search, *term("ptop"), axis, 0) : 0;
        found = Coefficients{
            {}, profile_of(*sigma, axis), nullptr, fmt::format("{0} Pa + {1} (ps - {0} Pa)", top, sigma->name)};
        for (const double b : found->b) {
            found->a.push_back(top * (1 - b));
        }
    } else if (term("p0") != nullptr && term("lev") != nullptr && lies_on(*term("lev"), axis)) {
        const double reference = scalar_pressure(search, *term("p0"), axis, 2000);
        found = Coefficients{
            profile_of(*term("lev"), axis), {}, nullptr, fmt::format("{} Pa x exp(-{})", reference, term("lev")->name)};
        for (double& value : found->a) {
            value = reference * std::exp(-value);
        }
    }
    if (found) {
        found->surface = term("ps");
        found->description += ", by the formula_terms of " + coordinate->name;
    }
    return found;
}

std::optional<Coefficients> from_named_coefficients(const Search& search, const Axis& axis, bool anywhere) {
    struct Names {
        std::string_view a, b;
        bool half;
    };
    constexpr Names table[] = {{"hyam", "hybm", false},
                               {"ap", "b", false},
                               {"hyai", "hybi", true},
                               {"ak", "bk", true},
                               {"pk", "bk", true},
                               {"vct_a", "vct_b", true},
                               {"atmosphere_hybrid_a_coordinate", "atmosphere_hybrid_b_coordinate", true}};
    const Variable& anchor = search.selection.anchor.variable();
    for (const Names& names : table) {
        const Variable* a = find_named(anchor, search.sources, {names.a});
        const Variable* b = find_named(anchor, search.sources, {names.b});
        if (a == nullptr || b == nullptr || a->dimensions.size() > 2 || a->shape() != b->shape() ||
            !(lies_on(*a, axis) || (anywhere && (names.half || !axis.half_levels)))) {
            continue;
        }
        if (auto found = hybrid(search, axis, *a, *b, find_named(anchor, search.sources, {"p0"}),
                                names.half && !axis.half_levels)) {
            return found;
        }
    }
    const Attributes& globals = anchor.source->attributes;
    const auto a = on_levels(globals.numbers("ak"), axis, true, true);
    const auto b = on_levels(globals.numbers("bk"), axis, true, true);
    if (!anywhere || !a || !b) {
        return std::nullopt;
    }
    // The levels of a file may run the other way than its attributes do; their nominal pressures tell.
    Coefficients found = {*a, *b, nullptr, "the global attributes ak + bk ps, the mean of two half levels"};
    const std::vector<double> nominal =
        axis.coordinate != nullptr && !level_numbers(axis) ? read_values(*axis.coordinate) : std::vector<double>();
    if (nominal.size() > 1 &&
        (nominal.front() < nominal.back()) != (a->front() + 1e5 * b->front() < a->back() + 1e5 * b->back())) {
        std::ranges::reverse(found.a);
        std::ranges::reverse(found.b);
    }
    return found;
}

std::optional<Coefficients> from_level_table(const Search& search, const Axis& axis) {
    constexpr double ecmwf_137_coefficients = 276;
    const Variable& anchor = search.selection.anchor.variable();
    const auto numbers = level_numbers(axis);
    const std::size_t deepest = numbers && !numbers->empty() ? std::ranges::max(*numbers) : 0;
    std::string name = search.choices.levels;
    std::string reason = "--levels";
    if (name.empty()) {
        const auto stated = anchor.attributes.number("GRIB_NV");
        const bool ecmwf_surface = find_named(anchor, search.sources, {"lnsp", "sp"}) != nullptr;
        if (deepest == 0 ||
            (stated ? *stated != ecmwf_137_coefficients : deepest <= 91 || deepest > 137 || !ecmwf_surface)) {
            return std::nullopt;
        }
        name = "ecmwf-137";
        reason = stated ? "GRIB_NV is 276" : fmt::format("the level numbers reach {}", deepest);
    }
    const HalfLevels table = load_half_levels(name);
    const auto a = on_levels(table.a, axis, false, true);
    const auto b = on_levels(table.b, axis, false, true);
    if (!a || !b) {
        throw Error(fmt::format(
            "{}: the table {} has {} levels, which do not fit the {} along '{}'; give --levels the model's own table",
            anchor.label(), printable(name), table.a.size() - 1, axis.dimension.length,
            printable(axis.dimension.name)));
    }
    return Coefficients{*a, *b, nullptr,
                        fmt::format("a + b ps from the table {} ({}), the mean of two half levels", name, reason)};
}

} // namespace frostgrid::io
