// The enhancement of the saturation pressure in air.
#pragma once

#include <frostgrid/physics/dual.hpp>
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
    Hardy warm; ///< From 0 °C up.
    Range<Real> temperatures;
    Real lowest_pressure;
};

/// ln f and its slope [1/K], given the pure-phase saturation pressure `es` and the air pressure `p` [Pa].
template <class V>
FROSTGRID_INLINE Dual<V> ln_enhancement(const EnhancementFactor<RealOf<V>>& factor, const V& temperature,
                                        const Dual<V>& es, const V& p) {
    const auto t = Dual<V>::variable(minus_exactly(temperature, zero_celsius));
    if (factor.kind != Enhancement::hardy_1998) {
        const auto& c = factor.per_pascal;
        return log1p(polynomial(t, c[0], c[1], c[2]) * p + factor.offset);
    }
    const auto warm = temperature >= zero_celsius;
    V a[4];
    V ln_b[4];
    FROSTGRID_UNROLL
    for (int i = 0; i < 4; ++i) {
        a[i] = select(warm, factor.warm.a[i], factor.cold.a[i]);
        ln_b[i] = select(warm, factor.warm.ln_b[i], factor.cold.ln_b[i]);
    }
    const Dual<V> share = es / Dual<V>::constant(p);
    return (1 - share) *
           (polynomial(t, a[0], a[1], a[2], a[3]) + exp(polynomial(t, ln_b[0], ln_b[1], ln_b[2], ln_b[3])) / share);
}

} // namespace frostgrid::physics
