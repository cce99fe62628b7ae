// The one table of conventions.
#include "kernels/tables/conventions.hpp"

#include "kernels/tables/names.hpp"

#include <frostgrid/tables.hpp>

#include <algorithm>

namespace frostgrid {
namespace printed {
namespace {

using enum LiquidWeight::Shape;

constexpr LiquidWeight ifs_weight = {.shape = quadratic, .temperature = 250.16, .span = 23};
constexpr std::array<double, 2> um_in_air = {4.5e-8, 6e-12};

// In the order of `RhConvention`.
// clang-format off
constexpr std::array<Convention, convention_count> convention_table = {{
    {.name = "liquid", .used_by = "WMO"},
    {.name = "ice", .weight = {zero}, .used_by = ""},
    {.name = "cmip", .weight = {.shape = from, .temperature = 273.15}, .used_by = "CMIP's `hur`"},
    {.name = "ifs", .curves = "ifs", .weight = ifs_weight, .used_by = "ERA5, IFS"},
    {.name = "gfs", .ratio = Ratio::specific_humidities, .curves = "gfs", .held = {180, 330},
     .weight = {.shape = linear, .temperature = 253.16, .span = 20}, .used_by = "GFS up to v16"},
    {.name = "cam", .ratio = Ratio::specific_humidities, .curves = "goff-gratch-1946",
     .weight = {.shape = linear, .temperature = 253.15, .span = 20}, .used_by = "CESM, E3SM"},
    {.name = "gfs-17", .ratio = Ratio::linearized, .curves = "murray-1967", .used_by = "GFS from v17, NAM, RRFS"},
    {.name = "sonde", .curves = "hyland-wexler-1983", .measured = true, .used_by = "Radiosondes, dropsondes, GRUAN"},
    {.name = "wrf", .curves = "bolton-1980", .used_by = "WRF"},
    {.name = "geos", .ratio = Ratio::specific_humidities, .curves = "goff-gratch-1946", .stand_in = true,
     .held = {178.16, 333}, .weight = {.shape = linear, .temperature = 253.16, .span = 20}, .used_by = "GEOS, MERRA-2"},
    {.name = "um", .ratio = Ratio::specific_humidities, .curves = "goff-1957", .held = {183.15, 338.15},
     .weight = {.shape = above, .temperature = 273.15}, .in_air = um_in_air, .used_by = "Unified Model, STASH 16204"},
    {.name = "um-liquid", .ratio = Ratio::specific_humidities, .curves = "goff-1957", .held = {183.15, 338.15},
     .in_air = um_in_air, .used_by = "Unified Model, STASH 16256"},
    {.name = "mpas", .ratio = Ratio::mixing_ratios, .curves = "goff-gratch-1946", .stand_in = true,
     .held = {193.16, HUGE_VAL}, .weight = {.shape = above, .temperature = 273.16}, .used_by = "MPAS"},
    {.name = "icon", .curves = "murray-1967", .stand_in = true, .used_by = "ICON, `itype_rh` 1"},
    {.name = "icon-ifs", .curves = "murray-1967", .stand_in = true, .weight = ifs_weight,
     .used_by = "ICON, `itype_rh` 2"},
    {.name = "jra-3q", .curves = "goff-1957", .stand_in = true,
     .weight = {.shape = linear, .temperature = 258.15, .span = 15}, .used_by = "JRA-3Q, as inferred from its data"},
}};
// clang-format on

} // namespace

const Convention& convention(RhConvention which) { return convention_table.at(static_cast<std::size_t>(which)); }

} // namespace printed

namespace {

/// Leaves out what does nothing to this curve, so that equal curves compare equal.
CurveChoice choice_of(Phase phase, std::string_view name, Corrections corrections, bool fixed) {
    const FormulationInfo& info = describe(phase, name);
    corrections.cubic_ice = phase == Phase::ice ? corrections.cubic_ice : 0;
    corrections.convert_scale = corrections.convert_scale && info.ipts68;
    return {phase, info.name, corrections, fixed};
}

} // namespace

RhConvention convention_named(std::string_view name) {
    std::array<std::string_view, convention_count> names;
    std::ranges::transform(printed::convention_table, names.begin(), &printed::Convention::name);
    return static_cast<RhConvention>(position_of(name, names, "RH convention"));
}

std::string_view name_of(RhConvention convention) { return printed::convention(convention).name; }

Corrections corrections_of(const Request& request) {
    return {request.enhancement, request.cubic_ice, request.particle_diameter, request.convert_scale};
}

CurveChoice chosen_curve(const Request& request, Phase phase) {
    return choice_of(phase, phase == Phase::ice ? request.ice : request.liquid, corrections_of(request), false);
}

const printed::Convention* input_convention(const Request& request) {
    return request.humidity == Humidity::relative_humidity && request.rh_over ? &printed::convention(*request.rh_over)
                                                                              : nullptr;
}

std::optional<CurveChoice> input_curve(const Request& request, Phase phase) {
    const bool ice = phase == Phase::ice;
    const printed::Convention* convention = input_convention(request);
    if (convention != nullptr ? !convention->has(phase)
                              : request.humidity != (ice ? Humidity::frost_point : Humidity::dew_point)) {
        return std::nullopt;
    }
    // An instrument's dew point is on the curve of its RH. A model's need not be.
    if (convention == nullptr && !ice && request.rh_over && printed::convention(*request.rh_over).measured) {
        convention = &printed::convention(*request.rh_over);
    }
    std::string_view name = ice ? request.input_ice : request.input_liquid;
    name = name.empty() && convention != nullptr ? convention->curves : name;

    // Cubic ice and curvature describe a particle, and are no part of a measurement.
    const Corrections of_measurement = {.enhancement = request.enhancement, .convert_scale = request.convert_scale};
    const bool of_a_model = convention != nullptr && convention->is_of_a_model();
    return choice_of(phase, name.empty() ? (ice ? request.ice : request.liquid) : name,
                     of_a_model ? Corrections() : request.input_corrections.value_or(of_measurement), !name.empty());
}

} // namespace frostgrid
