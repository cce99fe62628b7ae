// Conversions between measures of humidity.
#pragma once

#include <frostgrid/physics/constants.hpp>
#include <frostgrid/physics/pack.hpp>

namespace frostgrid::physics {

/// Vapor pressure [Pa] of air with specific humidity `q` [kg/kg] at pressure `p` [Pa].
template <class V> FROSTGRID_INLINE V vapor_pressure_from_specific_humidity(const V& q, const V& p) {
    return q * p / mul_add(q, V(1 - molar_mass_ratio), V(molar_mass_ratio));
}

/// Vapor pressure [Pa] of air with mixing ratio `w` [kg/kg] at pressure `p` [Pa].
template <class V> FROSTGRID_INLINE V vapor_pressure_from_mixing_ratio(const V& w, const V& p) {
    return w / (w + V(molar_mass_ratio)) * p;
}

/// Specific humidity [kg/kg] of air with vapor pressure `e` at pressure `p` [Pa].
template <class V> FROSTGRID_INLINE V specific_humidity_from_vapor_pressure(const V& e, const V& p) {
    return e * V(molar_mass_ratio) / (p - e * V(1 - molar_mass_ratio));
}

/// Mixing ratio [kg/kg] of air with vapor pressure `e` at pressure `p` [Pa].
template <class V> FROSTGRID_INLINE V mixing_ratio_from_vapor_pressure(const V& e, const V& p) {
    return e * V(molar_mass_ratio) / (p - e);
}

} // namespace frostgrid::physics
