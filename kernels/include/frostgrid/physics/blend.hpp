// A model's own saturation pressure: its two curves, blended over a span of temperature.
#pragma once

#include <frostgrid/physics/curve.hpp>

namespace frostgrid::physics {

/// What a model's RH is a ratio of, if not of pressures: k e/(p - m e), where e is held to `cap` p.
template <class Real> struct MassRatio {
    Real k;
    Real m;
    Real cap;
    Real at_cap;
    Real n;          ///< An amount x is the vapor pressure x p/(ε + n x).
    Real impossible; ///< The least amount that air cannot have.

    template <class V> FROSTGRID_INLINE V saturated(const V& es, const V& p) const {
        return select(es >= p * cap, at_cap, es * k / (p - es * m));
    }
    template <class V> FROSTGRID_INLINE V vapor_pressure(const V& amount, const V& p) const {
        return amount * p / mul_add(amount, V(n), V(molar_mass_ratio));
    }
};

template <class Real> struct BlendRule {
    Range<Real> held;      ///< The curves see T held to these limits [K].
    Range<Real> fitted;    ///< Where each curve that has weight is fitted [K].
    Real all_ice;          ///< K
    Real all_ice_residual; ///< What rounding `all_ice` lost.
    Real inverse_span;     ///< 1/K
    bool quadratic;        ///< The liquid's weight is the square of the position in the span.
    bool by_mass;
    bool enhanced; ///< The blend is multiplied by 1 + p (in_air[0] + in_air[1] t²), with t in °C.
    Real in_air[2];
    MassRatio<Real> mass;
};

/// The parts of a plan that make one blend. Each curve is fitted only as far as it has weight, so no fit meets a kink.
template <class Real> struct Blend {
    const BlendRule<Real>& rule;
    const PureCurve<Real>& ice;
    const PureCurve<Real>& liquid;
};

/// The blend at `t` [K] and `p` [Pa] of what `pressure` gives for a curve and a temperature. `Number` is a pack, or a
/// Dual of one.
template <class Real, class Number, class V, class Pressure>
FROSTGRID_INLINE Number blended(const Blend<Real>& blend, const Number& t, const V& p, const Pressure& pressure) {
    const BlendRule<Real>& rule = blend.rule;
    const V held = at_most(at_least(value_of(t), rule.held.low), rule.held.high);
    const Number position = (t - rule.all_ice - rule.all_ice_residual) * rule.inverse_span;
    const auto some_ice = value_of(position) < 1;
    const auto some_liquid = value_of(position) > 0;
    Number es = any(some_ice) ? pressure(blend.ice, held) : position;
    if (any(some_liquid)) {
        const Number liquid = pressure(blend.liquid, held);
        const Number weight = rule.quadratic ? position * position : position;
        es = select(some_liquid, select(some_ice, es + weight * (liquid - es), liquid), es);
    }
    if (rule.enhanced) {
        const Number celsius = t - zero_celsius;
        es = es * ((celsius * celsius * rule.in_air[1] + rule.in_air[0]) * p + 1);
    }
    return es;
}

/// d ln e/dT [1/K] of air at `t` [K], with vapor pressure `e` and pressure `p` [Pa], whose RH on the blend is fixed.
template <class V>
FROSTGRID_OUTLINE V blended_humidity_slope(const Blend<RealOf<V>>& blend, const V& t, const V& e, const V& p) {
    const Dual<V> es = blended(blend, Dual<V>::variable(t), p, [&](const PureCurve<RealOf<V>>& curve, const V& held) {
        const Dual<V> own = log_saturation(curve, held).pressure_with_slope();
        return Dual<V>{own.value, select(held == t, own.slope, 0)};
    });
    if (!blend.rule.by_mass) {
        return es.slope / es.value;
    }
    // The amount x is a fixed share of that at saturation, and d ln x/d ln e = p/(p - n e).
    const auto& mass = blend.rule.mass;
    return select(es.value >= p * mass.cap, 0, es.slope / es.value * ((p - e * mass.n) / (p - es.value * mass.m)));
}

} // namespace frostgrid::physics
