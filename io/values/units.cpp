#include "io/values/units.hpp"

#include "io/values/udunits.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::size_t longest_units = 80;

struct Spellings {
    Units units;
    std::string_view forms; ///< In the form that `squeezed` gives.
};

// To UDUNITS, mb is a millibarn, C a coulomb, and "degrees Celsius" an angle times a kelvin.
constexpr Spellings unit_table[] = {
    {{Quantity::unstated, {}}, "|unknown|none|n/a|na|-|?|~|numeric|notavailable"},
    {{Quantity::temperature, {}}, "k|kelvin|kelvins|degk|degreek|degreesk|degkelvin|degreekelvin|degreeskelvin|°k"},
    {{Quantity::temperature, {1, 273.15}},
     "c|celsius|degc|degreec|degreesc|degcelsius|degreecelsius|degreescelsius|°c|ºc|oc|℃|centigrade|degreecentigrade|"
     "degreescentigrade|\xb0"
     "c"},
    {{Quantity::temperature, {5.0 / 9, 459.67 * 5 / 9}},
     "f|fahrenheit|degf|degreef|degreesf|degreefahrenheit|degreesfahrenheit|°f"},
    {{Quantity::pressure, {}}, "pa|pascal|pascals"},
    {{Quantity::pressure, {100}}, "hpa|mb|mbs|mbar|mbars|millibar|millibars|hectopascal|hectopascals|hpamb|mbhpa"},
    {{Quantity::pressure, {1000}}, "kpa|cb|cbar|centibar|centibars"},
    {{Quantity::length, {}}, "m|meter|meters|metre|metres|gpm"},
    {{Quantity::ratio, {}}, "1|1.|1.0|fraction|0-1|0..1|0to1|unitless|dimensionless|nondimensional|ratio|1/1"},
    {{Quantity::ratio, {1e-6}}, "ppm|1e-6|1e-06"},
    {{Quantity::percent, {0.01}}, "%|percent|percentage|pct|%rh|rh%"},
    {{Quantity::mass_ratio, {}}, "kg/kg|kgkg-1|g/g|gg-1|kgperkg|kilogram/kilogram|mmr"},
    {{Quantity::mass_ratio, {1e-3}}, "g/kg|gkg-1|gram/kg|grams/kg|gm/kg|gr/kg|gperkg|gram/kilogram|grams/kilogram"},
    {{Quantity::mass_ratio, {1e-6}}, "mg/kg|mgkg-1|ppmm|ppmw"},
    {{Quantity::volume_ratio, {}},
     "mol/mol|molmol-1|mole/mole|molemole-1|vmr|v/v|vv-1|vol/vol|volvol-1|ppv|m3/m3|m3m-3"},
    {{Quantity::volume_ratio, {1e-6}}, "ppmv|umol/mol|umolmol-1"},
    {{Quantity::volume_ratio, {1e-9}}, "ppbv|nmol/mol"},
};

// Misspellings, and words after a unit that say what it is of.
constexpr std::pair<std::string_view, std::string_view> rewritten[] = {{"celcius", "celsius"},
                                                                       {"celsuis", "celsius"},
                                                                       {"farenheit", "fahrenheit"},
                                                                       {"milibar", "millibar"},
                                                                       {"kelivn", "kelvin"},
                                                                       {"watervapor", ""},
                                                                       {"h2o", ""},
                                                                       {"dryair", ""},
                                                                       {"moistair", ""},
                                                                       {"air", ""},
                                                                       {"dry", ""}};

/// "kg kg**-1", "kg.kg^{-1}", "(kg kg-1)" and "kg H2O kg-1 dry air" all become "kgkg-1".
std::string squeezed(std::string_view text) {
    std::string result;
    const std::string lower = lowercase(text);
    for (std::size_t i = 0; i < lower.size(); ++i) {
        const bool between_words = lower[i] == '.' && i > 0 && lower[i - 1] >= 'a';
        if (std::string_view(" \t_*^{}()[]").find(lower[i]) == std::string_view::npos && !between_words) {
            result += lower[i];
        }
    }
    for (const auto& [from, to] : rewritten) {
        if (const std::size_t at = result.find(from); at != std::string::npos && at + to.size() > 0) {
            result.replace(at, from.size(), to);
        }
    }
    return result;
}

std::optional<Units> by_table(std::string_view key) {
    const auto* row = std::ranges::find_if(
        unit_table, [&](const Spellings& s) { return std::ranges::count(split(s.forms, '|'), key) > 0; });
    return row == std::end(unit_table) ? std::nullopt : std::optional(row->units);
}

/// A multiple of one of the table's, as in "0.1 degC".
std::optional<Units> as_multiple(std::string_view text) {
    const double factor = take_number(text).value_or(0);
    std::optional<Units> units = by_table(squeezed(text));
    if (!(factor > 0 && std::isfinite(factor)) || !units || units->quantity == Quantity::unstated ||
        units->quantity == Quantity::ratio) {
        return std::nullopt;
    }
    units->to_si.scale *= factor;
    return units;
}

/// A name and its symbol, as in "Hectopascal(hPa)".
std::optional<Units> said_twice(std::string_view text) {
    const std::size_t bracket = std::min(text.find_first_of("(["), text.size());
    const auto name = by_table(squeezed(text.substr(0, bracket)));
    const auto symbol = by_table(squeezed(text.substr(bracket)));
    return name && symbol && name->quantity == symbol->quantity && name->to_si == symbol->to_si ? name : std::nullopt;
}

Units by_udunits(std::string text) {
    std::erase_if(text, [](char c) { return c == '{' || c == '}'; });
    const std::string lower = lowercase(text);
    if (contains_any(lower, {"deg", "rad", "°"})) { // It counts an angle as a number.
        return {Quantity::unknown, {}};
    }
    const Quantity ratio = contains_any(lower, {"mol"})                                  ? Quantity::volume_ratio
                           : contains_any(lower, {"g/", "g-1", "g^-1", "g**-1", "gram"}) ? Quantity::mass_ratio
                                                                                         : Quantity::ratio;
    for (const auto& [quantity, symbol] :
         {std::pair{Quantity::temperature, "K"}, {Quantity::pressure, "Pa"}, {Quantity::length, "m"}, {ratio, "1"}}) {
        if (const auto linear = udunits_conversion(text, symbol)) {
            return {quantity, *linear};
        }
    }
    return {Quantity::unknown, {}};
}

} // namespace

Units parse_units(std::string_view text) {
    text = trimmed(text);
    const std::string key = squeezed(text);
    if (const auto units = by_table(key)) {
        return *units;
    }
    for (const auto reading : {as_multiple, said_twice}) {
        if (const auto units = reading(text)) {
            return *units;
        }
    }
    // Loading UDUNITS takes longer than a small file does, so what cannot be one of the quantities is not passed to it.
    if (text.size() > longest_units || contains_any(key, {"since", "degree", "level", "layer", "@", "from", "after",
                                                          "ref", "/s", "s-1", "/day", "/hour", "w/m", "wm-2"})) {
        return {Quantity::unknown, {}};
    }
    return by_udunits(std::string(text));
}

std::string units_text(const Variable& variable) {
    const std::string text = variable.attributes.text("units");
    const auto number = variable.attributes.number("units");
    return !text.empty() ? text : number ? fmt::format("{}", *number) : variable.attributes.text("unit");
}

} // namespace frostgrid::io
