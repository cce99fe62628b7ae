#include "io/grib/fields/parameters.hpp"

namespace frostgrid::io::grib {
namespace {

using enum Parameter::Use;

// Of those with one use, the first is preferred.
// clang-format off
constexpr Parameter parameters[] = {
    {temperature, "t", "2t", "air_temperature", "Temperature", "K", 0, 0, 11, 130, 167},
    {temperature, "pt", "", "air_potential_temperature", "Potential temperature", "K", 0, 2, 13, 3},
    {humidity, "q", "2sh", "specific_humidity", "Specific humidity", "kg kg-1", 1, 0, 51, 133},
    {humidity, "mixr", "", "humidity_mixing_ratio", "Humidity mixing ratio", "kg kg-1", 1, 2, 53},
    {humidity, "vp", "", "water_vapor_partial_pressure_in_air", "Vapor pressure", "Pa", 1, 4, 55},
    {humidity, "dpt", "2d", "dew_point_temperature", "Dew point", "K", 0, 6, 17, 0, 168},
    {humidity, "r", "2r", "relative_humidity", "Relative humidity", "%", 1, 1, 52, 157},
    {pressure, "pres", "", "air_pressure", "Pressure", "Pa", 3, 0, 1, 54, 0, 134},
    {log_surface_pressure, "lnsp", "", "", "Logarithm of the surface pressure in Pa", "1", 3, 25, 0, 0, 0, 152},
    {latitude, "tlat", "", "latitude", "Latitude", "degrees_north", 191, 1},
    {longitude, "tlon", "", "longitude", "Longitude", "degrees_east", 191, 2},
};
// clang-format on

} // namespace

const Parameter* recognize(Product& product) {
    const auto [edition, table, number, centre] = product.parameter;
    const bool in_wmo_table = edition == 1 && number > 0 && ((table >= 1 && table <= 3) || table == 253);
    const bool in_ecmwf_table = edition == 1 && number > 0 && table == 128 && centre == ecmwf_centre;
    for (const Parameter& row : parameters) {
        const bool at_2_m = in_ecmwf_table && number == row.ecmwf_at_2_m;
        const bool at_surface = in_ecmwf_table && number == row.ecmwf_at_surface;
        if (at_2_m || at_surface || (in_ecmwf_table && number == row.ecmwf) || (in_wmo_table && number == row.wmo) ||
            (edition == 2 && table == row.category && number == row.number)) {
            product.level = at_2_m                                          ? Level{LevelKind::height, 0, 2}
                            : at_surface || row.use == log_surface_pressure ? Level{LevelKind::surface}
                                                                            : product.level;
            return &row;
        }
    }
    return nullptr;
}

} // namespace frostgrid::io::grib
