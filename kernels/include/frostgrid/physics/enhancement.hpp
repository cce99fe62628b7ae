// The enhancement of the saturation pressure in air.
#pragma once

#include <frostgrid/physics/dual.hpp>
#include <frostgrid/physics/fit.hpp>
#include <frostgrid/vocabulary.hpp>

namespace frostgrid::physics {

/// Polynomials are in t = T - 273.15 K, about which their terms do not cancel.
template <class Real> struct EnhancementFactor {
    /// Hardy's exp(a (1 - es/p) + b (p/es - 1)).
    struct Hardy {
        Real a[4];
        Real ln_b[4];
    };

    Enhancement kind;
    Real offset; ///< MK and Buck: f = 1 + offset + p per_pascal(t).
    Real per_pascal[3];
    Hardy cold;
    Hardy warm;
    Real seam; ///< From this temperature up, the warm set holds [K].
    Real lowest_pressure;
    Real kelvin; ///< As in `Equation`. Hardy's es is that of a flat surface, without this factor.
};

/// What cubic ice and curvature multiply a saturation pressure by at `t` [K]. `kelvin` is that of `Equation`.
template <class V> FROSTGRID_INLINE V particle_factor(RealOf<V> kelvin, const V& t) {
    return kelvin == 0 ? V(1) : quick_exp(kelvin / t);
}

/// f - 1 of MK or Buck, at `t` [°C] and `p` [Pa]. `Number` is V or a Dual of it.
template <class Number, class V>
FROSTGRID_INLINE Number linear_enhancement(const EnhancementFactor<RealOf<V>>& factor, const Number& t, const V& p) {
    const auto& c = factor.per_pascal;
    return polynomial(t, c[0], c[1], c[2]) * p + V(factor.offset);
}

/// Hardy's ln f at `t` [°C], where es/p is `share` and p/es is `ratio`.
template <class Route, class Number, class Mask, class Real>
FROSTGRID_INLINE Number ln_hardy(Route, const EnhancementFactor<Real>& factor, const Mask& warm, const Number& t,
                                 const Number& share, const Number& ratio) {
    const auto cubic = [&](const Real(&c)[4]) { return polynomial(t, c[0], c[1], c[2], c[3]); };
    Number a = cubic(factor.cold.a);
    Number ln_b = cubic(factor.cold.ln_b);
    if (any(warm)) {
        a = select(warm, cubic(factor.warm.a), a);
        ln_b = select(warm, cubic(factor.warm.ln_b), ln_b);
    }
    if constexpr (is_fitted<Route>) {
        return (1 - share) * (a + quick_exp(ln_b) * ratio);
    } else {
        return (1 - share) * (a + exp(ln_b) * ratio);
    }
}

/// ln f and its slope [1/K], in air at `p` [Pa], given the pure-phase saturation pressure `es` [Pa] and d ln es/dT.
template <class Route, class V>
FROSTGRID_INLINE Dual<V> ln_enhancement(Route route, const EnhancementFactor<RealOf<V>>& factor, const V& temperature,
                                        const V& es, const V& slope, const V& p) {
    const auto t = Dual<V>::variable(minus_exactly(temperature, zero_celsius));
    if (factor.kind == Enhancement::hardy_1998) {
        const V scaled = p * particle_factor(factor.kelvin, temperature);
        const V flat_slope = factor.kelvin == 0 ? slope : slope + factor.kelvin / (temperature * temperature);
        const V share = es / scaled;
        const V ratio = scaled / es;
        return ln_hardy(route, factor, temperature >= factor.seam, t, Dual<V>{share, share * flat_slope},
                        Dual<V>{ratio, -ratio * flat_slope});
    }
    const Dual<V> excess = linear_enhancement(factor, t, p);
    if constexpr (is_fitted<Route>) {
        return {quick_log1p(excess.value), excess.slope / (excess.value + 1)};
    } else {
        return log1p(excess);
    }
}

/// 1/(f es) on the fitted route, from `inverse` = 1/es [1/Pa]. It gives up, with 0, unless f is near enough to 1 that
/// the curve in air is sure to rise.
template <class V>
FROSTGRID_INLINE V inverse_in_air(const EnhancementFactor<RealOf<V>>& factor, const V& temperature, const V& inverse,
                                  const V& p) {
    const V t = minus_exactly(temperature, zero_celsius);
    if (factor.kind != Enhancement::hardy_1998) {
        const V excess = linear_enhancement(factor, t, p);
        return select(excess > 0.06, 0, inverse / (excess + 1));
    }
    const V ratio = p * inverse * particle_factor(factor.kelvin, temperature);
    const V ln_f = ln_hardy(Fitted(), factor, temperature >= factor.seam, t, 1 / ratio, ratio);
    return select(abs(ln_f) > 0.06 || ratio < 0.01, 0, inverse * quick_exp2_of_fraction<-1>(ln_f * (1 / ln_2)));
}

} // namespace frostgrid::physics
