// A model's own saturation pressure: its two curves, blended over a span of temperature.
#pragma once

#include <frostgrid/physics/curve.hpp>

namespace frostgrid::physics {

/// Each curve is fitted only as far as it has weight, so no fit meets a kink.
template <class Real> struct Blend {
    PureCurve<Real> ice;
    PureCurve<Real> liquid;
    Real all_ice;          ///< K
    Real all_ice_residual; ///< What rounding `all_ice` lost.
    Real inverse_span;     ///< 1/K
    bool quadratic;        ///< The liquid's weight is the square of the position in the span.
    bool by_mass;          ///< RH is q/qs, not e/es.
};

/// The blend at `t` [K] of what `pressure` gives for each curve. `Number` is a pack, or a Dual of one.
template <class Real, class Number, class Pressure>
FROSTGRID_INLINE Number blended(const Blend<Real>& blend, const Number& t, const Pressure& pressure) {
    const Number position = (t - blend.all_ice - blend.all_ice_residual) * blend.inverse_span;
    const auto some_ice = value_of(position) < 1;
    const auto some_liquid = value_of(position) > 0;
    const Number ice = any(some_ice) ? pressure(blend.ice) : position;
    if (!any(some_liquid)) {
        return ice;
    }
    const Number liquid = pressure(blend.liquid);
    const Number weight = blend.quadratic ? position * position : position;
    return select(some_liquid, select(some_ice, ice + weight * (liquid - ice), liquid), ice);
}

/// d ln e/dT [1/K] of air at `t` [K], with vapor pressure `e` and pressure `p` [Pa], whose RH on the blend is fixed.
template <class V>
FROSTGRID_OUTLINE V blended_humidity_slope(const Blend<RealOf<V>>& blend, const V& t, const V& e, const V& p) {
    const Dual<V> es = blended(blend, Dual<V>::variable(t), [&](const PureCurve<RealOf<V>>& curve) {
        return log_saturation(curve, t).pressure_with_slope();
    });
    if (!blend.by_mass) {
        return es.slope / es.value;
    }
    // q is a fixed share of qs, and d ln q/d ln e = p/(p - (1 - ε) e).
    const V ratio = (p - e * (1 - molar_mass_ratio)) / (p - es.value * (1 - molar_mass_ratio));
    return select(es.value >= p, 0, es.slope / es.value * ratio);
}

} // namespace frostgrid::physics
