// The values that a request may have.
#include "kernels/tables/limits.hpp"

#include "kernels/tables/outputs.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>

#include <bit>
#include <cmath>

namespace frostgrid {
namespace {

void require(bool holds, std::string_view option, double value, std::string_view allowed) {
    if (!holds) {
        throw UsageError(fmt::format("--{} is {}, but must be {}", option, value, allowed));
    }
}

void require_within(std::string_view option, double value, double low, double high, std::string_view allowed) {
    require(value >= low && value <= high, option, value, allowed);
}

void check_curves(const Request& r) {
    describe(Phase::ice, r.ice);
    describe(Phase::liquid, r.liquid);
    describe(Phase::ice, r.input_ice.empty() ? r.ice : r.input_ice);
    describe(Phase::liquid, r.input_liquid.empty() ? r.liquid : r.input_liquid);
    if (needs_of(r).humidity && r.humidity == Humidity::relative_humidity && !r.rh_over) {
        throw UsageError("a relative humidity needs --rh-over liquid, ice, sonde, or a model's convention such as ifs, "
                         "gfs or cam: at 200 K the readings differ by 86 %");
    }
    check_corrections({r.enhancement, r.cubic_ice, r.particle_diameter, r.convert_scale});
    check_corrections(r.input_corrections.value_or(Corrections()));
}

void check_scaling(const Request& r) {
    if (r.latitude) {
        require_within("latitude", *r.latitude, -90, 90, "-90 to 90 degrees");
    }
    if (r.humidity_scaling == HumidityScaling::custom) {
        require_within("humidity-scaling's divisor", r.scaling_divisor, 1e-3, 1e3, "0.001 to 1000, such as 0.97");
        require_within("humidity-scaling's exponent", r.scaling_exponent, 1e-3, 1e3, "0.001 to 1000, such as 1.7");
        require(r.scaling_cap >= 1e-3, "humidity-scaling's cap", r.scaling_cap, "at least 0.001, such as 1.7");
    }
    if (r.humidity_scaling != HumidityScaling::none &&
        (output_set(r) & physics::set_of(Output::rh_ice_uncertainty, Output::frost_point_uncertainty)) != 0) {
        throw UsageError("rh_ice_uncertainty and frost_point_uncertainty do not hold for a scaled humidity, whose "
                         "error is that of the scaling; leave them or --humidity-scaling out");
    }
}

void check_parameters(const Request& r) {
    require_within("temperature-uncertainty", r.temperature_uncertainty, 0, 100, "0 to 100 K");
    require_within("humidity-uncertainty", r.humidity_uncertainty, 0, 1, "a fraction from 0 to 1");
    require_within("subgrid-sd", r.subgrid_sd, 0, 10, "0 to 10 K");
    require_within("nucleation-rate", r.nucleation_rate, 4.3e-4, 2.8e18,
                   "4.3e-4 to 2.8e18 per cm3 and s, where Koop's polynomial holds");
    require(r.engine_efficiency_is_input || (r.engine_efficiency >= 0 && r.engine_efficiency < 1), "engine-efficiency",
            r.engine_efficiency, "a fraction from 0 to below 1");
    if (r.fuel == Fuel::custom) {
        require_within("fuel's EI", r.fuel_emission_index, 0.01, 100, "0.01 to 100 kg/kg, such as 1.23");
        require_within("fuel's Q", r.fuel_heat, 1e6, 1e9, "1e6 to 1e9 J/kg, such as 43.13e6");
    }
    require_within("hno3", r.hno3, 1e-20, 1e-3, "a mole fraction from 1e-20 to 1e-3, such as 15e-9 for 15 ppbv");
}

} // namespace

void check_corrections(const Corrections& c) {
    require_within("cubic-ice", c.cubic_ice, 0, 5000, "0 to 5000 J/mol");
    require(c.particle_diameter == 0 || (c.particle_diameter >= 1e-9 && std::isfinite(c.particle_diameter)),
            "particle-diameter", c.particle_diameter, "at least 1e-9 m");
}

void refuse_arrays_of_parameters(const Request& r) {
    if (r.engine_efficiency_is_input) {
        throw UsageError("--engine-efficiency is 'input', but the command line and files have no array of it; give one "
                         "number, such as 0.3, or pass arrays to the library from C++, C, Fortran or Python");
    }
}

void check_request(const Request& r) {
    if (r.outputs.empty()) {
        throw UsageError("no output is asked for; name some with --vars");
    }
    if (static_cast<std::size_t>(std::popcount(output_set(r))) != r.outputs.size()) {
        throw UsageError("an output is asked for twice; name each once");
    }
    check_curves(r);
    check_scaling(r);
    check_parameters(r);
    require(r.threads >= 0, "threads", r.threads, "0 or more");
}

} // namespace frostgrid
