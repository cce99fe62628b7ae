#include "host/batch/settings.hpp"

#include "host/batch/scan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::batch {
namespace {

/// Those that the first release lacks. Each is left out while it has its default.
std::string later_settings_of(const FileRequest& f) {
    const Request& r = f.request;
    std::string text;
    const auto add = [&](bool given, std::string_view name, const auto&... values) {
        text += given ? fmt::format("|{}={}", name, fmt::join(std::array{fmt::format("{}", values)...}, ",")) : "";
    };
    add(!r.input_ice.empty(), "input_ice", r.input_ice);
    add(!r.input_liquid.empty(), "input_liquid", r.input_liquid);
    add(r.humidity_scaling != HumidityScaling::none, "humidity_scaling", name_of(r.humidity_scaling), r.scaling_divisor,
        r.scaling_exponent, r.scaling_cap);
    add(!f.latitude.empty(), "latitude", f.latitude);
    add(r.fuel == Fuel::custom, "fuel", r.fuel_emission_index, r.fuel_heat);
    add(r.hno3 != Request().hno3, "hno3", r.hno3);
    for (const auto& [axis, what] : f.select) {
        add(true, "select", axis, what);
    }
    for (const auto& [axis, what] : f.select_index) {
        add(true, "select_index", axis, what);
    }
    for (const std::string& name : f.copy) {
        add(true, "copy", name);
    }
    return text;
}

} // namespace

std::string settings_of(const FileRequest& f) {
    const Request& r = f.request;
    std::string text;
    for (const Output output : r.outputs) {
        text += fmt::format("{},", name_of(output));
    }
    for (const auto& [variable, units] : f.units) {
        text += fmt::format("|{}={}", variable, units);
    }
    return text +
           fmt::format("|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}|{}",
                       r.rh_over ? name_of(*r.rh_over) : "", r.ice, r.liquid, name_of(r.enhancement), r.cubic_ice,
                       r.particle_diameter, r.convert_scale, name_of(r.out_of_range), r.temperature_uncertainty,
                       r.humidity_uncertainty, r.subgrid_sd, r.nucleation_rate, r.engine_efficiency, name_of(r.fuel),
                       f.temperature, f.humidity_variable, f.humidity_variable.empty() ? "" : name_of(r.humidity),
                       f.pressure, f.surface_pressure,
                       f.levels.empty() || f.levels == "ecmwf-137" ? f.levels : stamp_of(f.levels),
                       f.precision ? name_of(*f.precision) : "", f.format, f.deflate.value_or(-1), f.keep_bits) +
           later_settings_of(f);
}

} // namespace frostgrid::batch
