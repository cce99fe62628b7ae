// The one table of outputs.
#include "kernels/tables/outputs.hpp"

#include "kernels/tables/names.hpp"

#include <frostgrid/error.hpp>

namespace frostgrid {
namespace {

namespace need = physics::need;

constexpr unsigned t = need::any_temperature;
constexpr unsigned p = need::pressure;
constexpr unsigned e = need::humidity;
constexpr unsigned es = need::saturation;
constexpr unsigned ei = es | need::ice;
constexpr unsigned ew = es | need::liquid;
constexpr unsigned q = e | p;
constexpr unsigned uncertainty = need::uncertainty | need::ice_slope;
constexpr unsigned contrail = e | ew | p | need::mixing_line;

struct Row {
    OutputInfo info;
    unsigned needs;
    Measure measure;
};

#define FROSTGRID_ROW(name, units, standard_name, long_name, needs, measure)                                           \
    Row { {Output::name, #name, units, standard_name, long_name}, needs, Measure::measure }

// clang-format off
constexpr std::array<Row, output_count> output_table = {
    FROSTGRID_ROW(rh_ice, "%", "", "relative humidity over ice", e | ei, relative),
    FROSTGRID_ROW(rh_liquid, "%", "relative_humidity", "relative humidity over liquid water", e | ew, relative),
    FROSTGRID_ROW(rh_ifs, "%", "relative_humidity", "relative humidity as in the IFS and ERA5", e | es, relative),
    FROSTGRID_ROW(rh_gfs, "%", "relative_humidity", "relative humidity as in the GFS, not capped", q | es, relative),
    FROSTGRID_ROW(rh_cam, "%", "relative_humidity", "relative humidity as in CAM and EAM", q | es, relative),
    FROSTGRID_ROW(rh_cmip, "%", "relative_humidity", "relative humidity over ice below 273.15 K, else over liquid",
                  e | es, relative),
    FROSTGRID_ROW(frost_point, "K", "", "frost point temperature", e | need::frost_point, temperature),
    FROSTGRID_ROW(frost_point_fit, "K", "", "frost point temperature from Murphy and Koop (2005), eq. 8", e, temperature),
    FROSTGRID_ROW(dew_point, "K", "dew_point_temperature", "dew point temperature", e | need::dew_point, temperature),
    FROSTGRID_ROW(vapor_pressure, "Pa", "water_vapor_partial_pressure_in_air", "water vapor pressure", e, relative),
    FROSTGRID_ROW(specific_humidity, "kg kg-1", "specific_humidity", "specific humidity", q, relative),
    FROSTGRID_ROW(mixing_ratio, "kg kg-1", "humidity_mixing_ratio", "water vapor mixing ratio", q, relative),
    FROSTGRID_ROW(mole_fraction, "mol mol-1", "mole_fraction_of_water_vapor_in_air", "water vapor mole fraction",
                  q, relative),
    FROSTGRID_ROW(temperature, "K", "air_temperature", "air temperature", t, relative),
    FROSTGRID_ROW(pressure, "Pa", "air_pressure", "air pressure", p, relative),
    FROSTGRID_ROW(svp_ice, "Pa", "", "saturation vapor pressure over ice", ei, relative),
    FROSTGRID_ROW(svp_liquid, "Pa", "", "saturation vapor pressure over liquid water", ew, relative),
    FROSTGRID_ROW(svp_difference, "Pa", "", "saturation vapor pressure over liquid less that over ice", ei | ew, derived),
    FROSTGRID_ROW(svp_ice_slope, "Pa K-1", "", "slope of the saturation vapor pressure over ice",
                  ei | need::ice_slope, derived),
    FROSTGRID_ROW(svp_liquid_slope, "Pa K-1", "", "slope of the saturation vapor pressure over liquid water",
                  ew | need::liquid_slope, derived),
    FROSTGRID_ROW(qsat_ice, "kg kg-1", "", "saturation specific humidity over ice", ei | p, relative),
    FROSTGRID_ROW(qsat_liquid, "kg kg-1", "", "saturation specific humidity over liquid water", ew | p, relative),
    FROSTGRID_ROW(svp_ice_uncertainty, "1", "", "relative uncertainty of the saturation vapor pressure over ice",
                  ei | uncertainty, derived),
    FROSTGRID_ROW(subgrid_bias, "1", "", "relative excess of the mean ice saturation pressure over that at the mean T",
                  ei, derived),
    FROSTGRID_ROW(rh_ice_uncertainty, "%", "", "uncertainty of the relative humidity over ice",
                  e | ei | uncertainty, derived),
    FROSTGRID_ROW(frost_point_uncertainty, "K", "", "uncertainty of the frost point",
                  e | need::frost_point | uncertainty, derived),
    FROSTGRID_ROW(water_activity, "1", "", "water activity of a solution in equilibrium with the vapor", e | ew, relative),
    FROSTGRID_ROW(water_activity_excess, "1", "", "water activity less that in equilibrium with ice", e | ei | ew, derived),
    FROSTGRID_ROW(log10_nucleation_rate, "1", "", "log10 of the homogeneous ice nucleation rate in cm-3 s-1",
                  e | ei | ew, derived),
    FROSTGRID_ROW(rh_ice_freezing, "%", "", "relative humidity over ice at the onset of homogeneous freezing",
                  ei | ew, derived),
    FROSTGRID_ROW(contrail_temperature, "K", "", "temperature below which a contrail forms",
                  contrail | need::liquid_slope, derived),
    FROSTGRID_ROW(ice_supersaturated, "1", "", "air is supersaturated over ice and below the triple point",
                  e | ei | need::warm, discrete),
    FROSTGRID_ROW(persistent_contrail, "1", "", "a contrail forms and persists", contrail | ei | need::warm, discrete),
    FROSTGRID_ROW(latent_heat_ice, "J kg-1", "", "latent heat of sublimation", t, derived),
    FROSTGRID_ROW(latent_heat_liquid, "J kg-1", "", "latent heat of vaporization of supercooled water", t, derived),
    FROSTGRID_ROW(heat_capacity_ice, "J kg-1 K-1", "", "isobaric heat capacity of ice", t, derived),
    FROSTGRID_ROW(heat_capacity_liquid, "J kg-1 K-1", "", "isobaric heat capacity of supercooled water", t, derived),
    FROSTGRID_ROW(melting_pressure_ih, "Pa", "", "melting pressure of ice Ih", t, relative),
    FROSTGRID_ROW(melting_pressure_iii, "Pa", "", "melting pressure of ice III", t, relative),
    FROSTGRID_ROW(melting_pressure_v, "Pa", "", "melting pressure of ice V", t, relative),
    FROSTGRID_ROW(melting_pressure_vi, "Pa", "", "melting pressure of ice VI", t, relative),
    FROSTGRID_ROW(melting_pressure_vii, "Pa", "", "melting pressure of ice VII", t, relative),
    FROSTGRID_ROW(melting_temperature, "K", "", "melting temperature of the ice that is stable at the pressure",
                  p, derived),
    FROSTGRID_ROW(status, "1", "status_flag", "edge cases met by the cell", 0, discrete),
    FROSTGRID_ROW(contrail, "1", "", "a contrail forms", contrail | need::warm, discrete),
    FROSTGRID_ROW(vpd_liquid, "Pa", "water_vapor_saturation_deficit_in_air", "vapor pressure deficit over liquid water",
                  e | ew, derived),
    FROSTGRID_ROW(vpd_ice, "Pa", "", "vapor pressure deficit over ice", e | ei, derived),
    FROSTGRID_ROW(nat_temperature, "K", "", "temperature below which nitric acid trihydrate can exist", q, derived),
};
// clang-format on

const Row& row_of(Output output) {
    const auto index = static_cast<std::size_t>(output);
    if (index >= output_table.size()) {
        throw UsageError("there is no output number " + std::to_string(index));
    }
    return output_table[index];
}

} // namespace

std::vector<OutputInfo> outputs() {
    std::vector<OutputInfo> result;
    result.reserve(output_table.size());
    for (const Row& row : output_table) {
        result.push_back(row.info);
    }
    return result;
}

const OutputInfo& describe(Output output) { return row_of(output).info; }
std::string_view name_of(Output output) { return describe(output).name; }
Measure measure_of(Output output) { return row_of(output).measure; }
unsigned needs_of(Output output) { return row_of(output).needs; }

Output output_named(std::string_view name) {
    std::array<std::string_view, output_count> names;
    for (std::size_t i = 0; i < output_table.size(); ++i) {
        names[i] = output_table[i].info.name;
    }
    return static_cast<Output>(position_of(name, names, "output"));
}

physics::OutputSet output_set(const Request& request) {
    physics::OutputSet set = 0;
    for (const Output output : request.outputs) {
        set |= physics::set_of(row_of(output).info.output);
    }
    return set;
}

} // namespace frostgrid
