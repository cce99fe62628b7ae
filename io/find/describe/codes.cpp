// The numbers by which GRIB and STASH name parameters and levels, in the attributes that converters leave.
#include "io/find/describe/vocabulary.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::io {
namespace {

using Kind = Place::Kind;

struct Parameter {
    Role role;
    std::string_view codes; ///< paramId, GRIB2's discipline.category.number, or STASH.
    std::string_view near_surface_codes;
};
constexpr Parameter parameters[] = {
    {Role::specific_humidity, "133|0.1.0|m01s00i010|m01s30i205", "174096|m01s03i237"},
    {Role::mixing_ratio, "0.1.2|m01s00i391"},
    {Role::vapor_pressure, "0.1.4"},
    {Role::dew_point, "3017|0.0.6", "168|m01s03i250"},
    {Role::relative_humidity, "157|0.1.1|m01s16i204|m01s16i256", "260242"},
    {Role::temperature, "130|0.0.0|m01s16i004|m01s16i203|m01s30i204|m01s30i111", "167|m01s03i236"},
    {Role::potential_temperature, "3|0.0.2|m01s00i004"},
    {Role::pressure, "54|0.3.0|m01s00i408"},
    {Role::exner, "m01s00i406"},
    {Role::interface_pressure, "m01s00i407"},
    {Role::surface_pressure, "134|m01s00i409"},
    {Role::log_surface_pressure, "152|0.3.25"},
};

constexpr std::string_view level_type_attributes =
    "GRIB_typeOfLevel|typeOfLevel|level_type|Grib2_Level_Type|level_indicator";

/// Where a format codes the kind of level, all but these and the surface are passed over.
constexpr std::string_view kinds_with_axes = "hybrid|generalverticallayer|generalvertical|isobaric|heightaboveground";

struct LevelType {
    std::string_view names; ///< Those of ecCodes, CDO and NCL, and the numbers of GRIB2's table 4.5 or GRIB1's table 3.
    Kind kind;
    double to_si = 0; ///< Of the level's value, if it is to be read.
};
constexpr LevelType level_types[] = {
    {"surface|1|grib1 1", Kind::surface},
    {"heightaboveground|specified height level above ground (m)|grib1 105", Kind::height, 1},
    {"103", Kind::near_surface},
    {"isobaricinhpa|grib1 100", Kind::pressure, 100},
    {"isobaricinpa|isobaric surface (pa)", Kind::pressure, 1},
    {"cloudbase|cloudtop|isothermzero|maxwind|tropopause|meansea|nominaltop|pressurefromgroundlayer|potentialvorticity|"
     "depthbelowland|depthbelowlandlayer|2|3|4|5|6|7|8|101|106|108|109|grib1 4|grib1 6|grib1 7|grib1 102|"
     "level at specified pressure difference from ground to level (pa)",
     Kind::other},
};

} // namespace

std::pair<std::string, std::string> code_of(const Variable& variable) {
    const Attributes& attributes = variable.attributes;
    for (const char* name : {"GRIB_paramId", "paramId", "Grib2_Parameter"}) {
        if (const auto numbers = attributes.numbers(name); !numbers.empty()) {
            return {fmt::format("{}", fmt::join(numbers, ".")), name};
        }
    }
    const std::string param = attributes.text("param");
    if (const auto triple = split(param, '.'); triple.size() == 3) {
        return {fmt::format("{}.{}.{}", triple[2], triple[1], triple[0]), "param"}; // It is written backwards.
    }
    if (attributes.number("table") == 128 && attributes.number("code") >= 128) { // These are the same as paramId.
        return {fmt::format("{}", *attributes.number("code")), "code"};
    }
    for (const char* name : {"um_stash_source", "STASH"}) {
        if (const std::string stash = attributes.text(name); !stash.empty()) {
            return {stash, "STASH code"};
        }
    }
    if (const auto section = attributes.number("stash_section"), item = attributes.number("stash_item");
        section && item) {
        return {fmt::format("m01s{:02.0f}i{:03.0f}", *section, *item), "STASH code"};
    }
    const std::size_t in_name = variable.name.find("m01s");
    return {in_name == std::string::npos ? "" : variable.name.substr(in_name, 10), "STASH code"};
}

std::optional<Coded> find_code(const Variable& variable) {
    const auto [code, attribute] = code_of(variable);
    for (const Parameter& row : code.empty() ? std::span<const Parameter>() : parameters) {
        if (const bool near_surface = listed(row.near_surface_codes, code); near_surface || listed(row.codes, code)) {
            return Coded{row.role, near_surface, attribute + " " + code};
        }
    }
    return std::nullopt;
}

Place find_level_type(const Variable& variable) {
    const Attributes& attributes = variable.attributes;
    for (const std::string_view attribute : items_of(level_type_attributes)) {
        const auto number = attributes.number(attribute);
        const std::string type = !number                           ? attributes.text(attribute)
                                 : attribute == "Grib2_Level_Type" ? fmt::format("{}", *number)
                                 : attribute == "level_indicator"  ? fmt::format("GRIB1 {}", *number)
                                                                   : "";
        const auto value = attributes.number(attributes.contains("GRIB_level") ? "GRIB_level" : "level");
        for (const LevelType& row : level_types) {
            if (listed(row.names, lowercase(type)) && (row.to_si == 0 || value)) {
                return {row.kind, row.to_si * value.value_or(0), row.kind == Kind::other ? lowercase(type) : "",
                        fmt::format("{} {}", attribute, type)};
            }
        }
        if (variable.coded && !type.empty() && !listed(kinds_with_axes, lowercase(type))) {
            return {Kind::other, 0, type, fmt::format("{} {}", attribute, type)};
        }
    }
    return {};
}

} // namespace frostgrid::io
