// MK's heat capacities [J/(mol K)] and latent heats [J/mol]. The reference shares only their coefficients.
#pragma once

#include <frostgrid/physics/elementary.hpp>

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

template <class V> FROSTGRID_INLINE V molar_heat(const IceHeat heat, const V& t) {
    const V reduced = t * (1 / heat.width);
    return polynomial(t, heat.c0, heat.c1, heat.c2) +
           polynomial(t, heat.bump, heat.bump_per_kelvin) * quick_exp(-reduced * reduced);
}

template <class V> FROSTGRID_INLINE V molar_heat(const VaporizationHeat heat, const V& t) {
    return polynomial(t, heat.c0, heat.c1) + quick_exp((heat.center - t) * heat.rate);
}

} // namespace frostgrid::physics
