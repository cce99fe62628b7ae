// The printed coefficients of the corrections, the humidity scalings and the derived quantities.
#pragma once

#include <frostgrid/physics/constants.hpp>
#include <frostgrid/physics/scaling.hpp>
#include <frostgrid/request.hpp>

#include <array>
#include <cmath>

namespace frostgrid::printed {

/// MK: f = 1 + 1e-7 p Σ c_k T^k.
inline constexpr std::array<double, 3> murphy_koop_enhancement = {4.923, -0.0325, 5.84e-5};
inline constexpr double murphy_koop_enhancement_low = 180;
inline constexpr double murphy_koop_enhancement_high = 330;

/// Buck (1996): f = 1 + 1e-4 (a + P (b + c t²)), P in hPa, t in °C.
struct BuckEnhancement {
    double a, b, c;
};
inline constexpr BuckEnhancement buck_ice = {2.2, 0.0383, 6.4e-6};
inline constexpr BuckEnhancement buck_liquid = {7.2, 0.0320, 5.9e-6};

/// Hardy (1998), polynomials in T.
struct HardyEnhancement {
    std::array<double, 4> a, ln_b;
};
inline constexpr HardyEnhancement hardy_ice = {{-6.0190570e-2, 7.3984060e-4, -3.0897838e-6, 4.3669918e-9},
                                               {-94.868712, 0.72392075, -2.1963437e-3, 2.4668279e-6}};
inline constexpr HardyEnhancement hardy_supercooled = {{-5.5898101e-2, 6.7140389e-4, -2.7492721e-6, 3.8268958e-9},
                                                       {-81.985393, 0.58230823, -1.6340527e-3, 1.6725084e-6}};
inline constexpr HardyEnhancement hardy_warm = {{-0.16302041, 1.8071570e-3, -6.7703064e-6, 8.5813609e-9},
                                                {-59.890467, 0.34378043, -7.7326396e-4, 6.3405286e-7}};
inline constexpr double hardy_lowest_temperature = 238;
inline constexpr double hardy_highest_temperature = 373.15; ///< The end of his fit; f reaches 1e30 by 560 K.
inline constexpr double hardy_lowest_pressure = 25e3;

struct Surface {
    double tension; ///< J/m²
    double density; ///< kg/m³
};
inline constexpr Surface ice_surface = {0.106, 917};
inline constexpr Surface liquid_surface = {0.076, 1000};

/// In the order of `HumidityScaling`. The coefficients are those of pycontrails.
inline constexpr std::array<physics::Scaling<double>, 5> scalings = {{
    {.cap = HUGE_VAL},
    {.divisor = {.base = 0.97}, .cap = HUGE_VAL},
    {.divisor = {.base = 0.9779}, .exponent = {.base = 1.635}, .cap = 1.65},
    {.divisor = {.step = 0.062621, .base = 0.95224, .rate = 0.45893, .center = 39.254},
     .exponent = {.step = 1.4706, .base = 1.4325, .rate = 0.44312, .center = 18.755},
     .physical_cap = true},
    {.divisor = {.step = 0.02630208, .base = 0.96510417, .rate = 2.2501074, .center = 36.549393},
     .exponent = {.step = 0.4890625, .base = 2.2109375, .rate = 4.1827430, .center = 17.533789},
     .physical_cap = true},
}};
inline physics::Scaling<double> scaling_of(const Request& request) {
    if (request.humidity_scaling != HumidityScaling::custom) {
        return scalings.at(static_cast<std::size_t>(request.humidity_scaling));
    }
    return {.divisor = {.base = request.scaling_divisor},
            .exponent = {.base = request.scaling_exponent},
            .cap = request.scaling_cap};
}

/// Wexler (1977), table 5, in ppm at 0, -10, ... -100 °C. At -90 °C he totals 4064, but his terms give 4204.
inline constexpr std::array<double, 11> wexler_maximum_error = {16,   559,  1016, 1411, 1781, 2156,
                                                                2561, 3022, 3562, 4204, 4978};

/// The positive half of the 16-point Gauss-Hermite rule for a standard normal distribution.
inline constexpr std::array<double, 8> hermite_nodes = {0.3867606045005574, 1.1638291005549648, 1.9519803457163334,
                                                        2.7602450476307014, 3.6008736241715487, 4.492955302520011,
                                                        5.472225705949343,  6.630878198393129};
inline constexpr std::array<double, 8> hermite_weights = {
    0.286568521238012,     0.1583383727509497,    0.04728475235401406,   0.007266937601184749,
    0.0005259849265739087, 1.530003216248732e-05, 1.309473216286817e-07, 1.4978147231618412e-10};

/// Koop et al. (2000): log J [1/(cm³ s)] as a polynomial in Δa.
inline constexpr std::array<double, 4> nucleation = {-906.7, 8502, -26924, 29180};
inline constexpr double nucleation_low = 0.26;
inline constexpr double nucleation_high = 0.34;

struct FuelProperties {
    double emission_index; ///< kg of water per kg
    double heat;           ///< J/kg
};
inline constexpr std::array<FuelProperties, 2> fuels = {{{1.23, 43.13e6}, {8.94, 120e6}}};
inline FuelProperties fuel_of(const Request& request) {
    return request.fuel == Fuel::custom ? FuelProperties{request.fuel_emission_index, request.fuel_heat}
                                        : fuels.at(static_cast<std::size_t>(request.fuel));
}
inline constexpr double air_heat_capacity = 1004; ///< J/(kg K)

/// MK: J/(mol K), a polynomial in T whose terms cancel to one part in 10^4.
inline constexpr std::array<long double, 8> liquid_heat_capacity = {
    38565.2L, -635.6299L, 0.964911L, 0.03646245L, -2.189861e-4L, 4.197441e-8L, 2.456321e-9L, -4.839049e-12L};

/// Wagner et al. (2011): π - 1, or ln π, is Σ a_i (1 - θ^b_i).
struct Melting {
    double temperature, pressure, low, high;
    std::array<double, 3> a, b;
    bool logarithmic;
};
/// Ih, III, V, VI, VII
inline constexpr std::array<Melting, 5> melting = {{
    {273.16, 611.657, 251.165, 273.16, {1195393.37, 80818.3159, 3338.26860}, {3, 25.75, 103.75}, false},
    {251.165, 208.566e6, 251.165, 256.164, {-0.299948}, {60}, false},
    {256.164, 350.1e6, 256.164, 273.31, {-1.18721}, {8}, false},
    {273.31, 632.4e6, 273.31, 355, {-1.07476}, {4.6}, false},
    {355, 2216e6, 355, 715, {1.73683, -0.0544606, 8.06106e-8}, {-1, 5, 22}, true},
}};

} // namespace frostgrid::printed
