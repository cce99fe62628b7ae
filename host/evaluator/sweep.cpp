#include "host/evaluator/tolerance.hpp"

#include <algorithm>
#include <cmath>

namespace frostgrid {
namespace {

/// Fills [0, 1) evenly for any number of cells, the same on every machine.
double spread(std::size_t cell, double irrational) {
    return std::fmod(static_cast<double>(cell + 1) * irrational, 1.0);
}

double humidity_input(Humidity measure, double e, double p, double point, double percent) {
    constexpr double epsilon = physics::molar_mass_ratio;
    switch (measure) {
    case Humidity::specific_humidity: return epsilon * e / (p - (1 - epsilon) * e);
    case Humidity::mixing_ratio: return epsilon * e / (p - e);
    case Humidity::mole_fraction: return e / p;
    case Humidity::vapor_pressure: return e;
    case Humidity::relative_humidity: return percent;
    default: return point;
    }
}

using Options = std::vector<std::pair<std::string, std::string>>;

Request request_for(std::string_view vars, const Options& options) {
    Request request;
    request.device = "cpu";
    set_option(request, "vars", vars);
    for (const auto& [name, value] : options) {
        set_option(request, name, value);
    }
    return request;
}

std::string all_outputs() {
    std::string list;
    for (const auto& info : outputs()) {
        list += (list.empty() ? "" : ",") + std::string(info.name);
    }
    return list;
}

} // namespace

std::vector<Request> requests_for_each_formulation() {
    std::vector<Request> requests;
    for (const auto& info : formulations()) {
        const bool ice = info.phase == Phase::ice;
        const Options options = {{std::string(name_of(info.phase)), std::string(info.name)}};
        requests.push_back(request_for(ice ? "rh_ice,frost_point,svp_ice" : "rh_liquid,dew_point,svp_liquid", options));
        requests.push_back(request_for(ice ? "svp_ice_slope,svp_ice_uncertainty,status"
                                           : "svp_liquid_slope,contrail_temperature,status",
                                       options));
    }
    return requests;
}

std::vector<Request> requests_for_every_output() {
    const std::vector<Options> variants = {
        {},
        {{"humidity", "mixing_ratio"}, {"out_of_range", "missing"}, {"fill_value", "-999"}},
        {{"humidity", "mole_fraction"}, {"enhancement", "murphy-koop-2005"}, {"fuel", "hydrogen"}},
        {{"humidity", "vapor_pressure"}, {"enhancement", "buck-1996"}, {"subgrid_sd", "3"}},
        {{"humidity", "frost_point"}, {"cubic_ice", "160"}, {"particle_diameter", "1e-7"}},
        {{"humidity", "dew_point"}, {"formulation", "npl-1999"}},
        {{"ice", "wexler-1977"}, {"liquid", "wexler-1976"}, {"convert_scale", "true"}},
        {{"ice", "iapws-2011"}, {"nucleation_rate", "1e8"}, {"engine_efficiency", "0.4"}},
    };
    std::vector<Request> requests;
    requests.reserve(variants.size());
    for (const Options& options : variants) {
        requests.push_back(request_for(all_outputs(), options));
    }
    for (const char* convention : {"liquid", "ice", "cmip", "ifs", "gfs", "cam"}) {
        requests.push_back(request_for(all_outputs(), {{"humidity", "relative_humidity"},
                                                       {"rh_over", convention},
                                                       {"temperature_uncertainty", "0.3"},
                                                       {"humidity_uncertainty", "0.02"}}));
    }
    requests.push_back(
        request_for("rh_ice,rh_liquid,frost_point,dew_point,vapor_pressure", {{"out_of_range", "missing"}}));
    return requests;
}

template <class Real> Sweep<Real>::Sweep(const Request& request, std::size_t cells) {
    const reference::Curve ice(Phase::ice, "murphy-koop-2005");
    const double coldest = std::min({physics::fit_low_temperature, describe(Phase::ice, request.ice).min_temperature,
                                     describe(Phase::liquid, request.liquid).min_temperature});
    const double warmest =
        std::max(physics::fit_high_temperature, describe(Phase::liquid, request.liquid).max_temperature);
    for (std::size_t i = 0; i < cells; ++i) {
        // The last quarter spans the whole of the ranges.
        const double low = i < cells / 4 * 3 ? physics::fit_low_temperature : coldest;
        const double high = i < cells / 4 * 3 ? physics::fit_high_temperature : warmest;
        const double t = std::lerp(low, high, spread(i, 0.6180339887498949));
        const double point = std::max(low + 0.5, t + std::lerp(-25.0, 5.0, spread(i, 0.4142135623730951)));
        const double e = std::exp(ice.ln_without_air(point));
        const double p =
            std::max(std::exp(std::lerp(std::log(100.0), std::log(1.1e5), spread(i, 0.7320508075688772))), 3 * e);
        temperature.push_back(static_cast<Real>(t));
        humidity.push_back(
            static_cast<Real>(humidity_input(request.humidity, e, p, point, 160 * spread(i, 0.2360679774997897))));
        pressure.push_back(static_cast<Real>(p));
    }
    const std::array<double, 8> odd = {NAN, HUGE_VAL, -HUGE_VAL, 0, -1e-7, 49, 651, request.fill_value};
    const std::array<std::vector<Real>*, 3> inputs = {&temperature, &humidity, &pressure};
    for (std::size_t i = 0; i < odd.size() * inputs.size() && 7 * i < cells / 4; ++i) {
        (*inputs[i % inputs.size()])[cells - 1 - 7 * i] = static_cast<Real>(odd[i / inputs.size()]);
    }
}

template struct Sweep<float>;
template struct Sweep<double>;

} // namespace frostgrid
