// A made-up atmosphere that looks like a real one: smooth, with fronts, a tropopause and supersaturated patches.
#pragma once

#include <frostgrid/physics/constants.hpp>

#include <frostgrid/request.hpp>
#include <frostgrid/tables.hpp>

#include <algorithm>
#include <cmath>

namespace frostgrid::bench {

struct Air {
    double temperature;       ///< K
    double specific_humidity; ///< kg/kg
};

/// `pressure` in Pa, angles in degrees, `hours` from the start.
inline Air air_at(double pressure, double latitude, double longitude, double hours) {
    const double y = latitude * 0.017453292519943295;
    const double x = longitude * 0.017453292519943295 - 0.01 * hours;
    const double height = -7000 * std::log(pressure / 101325);
    const double waves = std::sin(5 * x + 3 * y + height / 6000) * std::sin(2 * y) +
                         0.5 * std::sin(11 * x - 7 * y - height / 2500) * std::cos(y);
    const double patches =
        std::sin(9 * x + 13 * y + 2 * waves + height / 1500) * std::sin(17 * y - 4 * x) * std::cos(y);
    const double tropics = std::pow(std::cos(y), 2);
    const double tropopause = 8500 + 8000 * tropics * tropics + 700 * waves;
    const double t = 255 + 45 * tropics + 5 * waves - (0.0045 + 0.0019 * tropics) * std::min(height, tropopause) +
                     0.002 * std::max(0.0, height - 20000);

    const double saturation = std::exp(28.9074 - 6143.7 / t) * std::min(1.0, std::exp((273 - t) / 100));
    const double near_tropopause = std::exp(-std::pow((height - tropopause + 1800) / 2500, 2));
    const double rh =
        std::max(0.04, 0.55 + 0.17 * near_tropopause + (0.2 + 0.14 * near_tropopause) * (0.6 * waves + patches));
    const double drying = std::exp(-std::max(0.0, height - tropopause) / 700);
    return {t,
            std::clamp(physics::molar_mass_ratio * rh * saturation / pressure * drying, 2.6e-6 + 2e-7 * waves, 0.03)};
}

/// The output whose values can serve as the request's humidity input.
inline std::string output_like_input(const Request& request) {
    if (!request.rh_over) {
        return std::string(name_of(request.humidity));
    }
    return *request.rh_over <= RhConvention::cam ? "rh_" + std::string(name_of(*request.rh_over)) : "rh_liquid";
}

} // namespace frostgrid::bench
