// MK's heat capacities [J/(mol K)] and latent heats [J/mol]. Only their coefficients, which the reference shares.
#pragma once

namespace frostgrid::physics {

/// c0 + c1 T + c2 T² + (bump + bump_per_kelvin T) exp(-(T/width)²), from `low` to 273.16 K.
struct IceHeat {
    double c0, c1, c2, bump, bump_per_kelvin, width, low;
};
inline constexpr IceHeat ice_heat_capacity = {-2.0572, 0.14644, 0, 0, 0.06163, 125.1, 20};      // eq. 4
inline constexpr IceHeat sublimation_heat = {46782.5, 35.8925, -0.07414, 541.5, 0, 123.75, 30}; // eq. 5

/// c0 + c1 T + exp(rate (center - T)), from `low` to 273.16 K.
struct VaporizationHeat {
    double c0, c1, rate, center, low;
};
inline constexpr VaporizationHeat vaporization_heat = {56579, -42.212, 0.1149, 281.6, 236}; // eq. 9

inline constexpr double liquid_heat_capacity_low = 167;
inline constexpr double liquid_heat_capacity_high = 231;

} // namespace frostgrid::physics
