// Corrections of ERA5's dry bias: with r = e/(A ei), e becomes ei min(r^B if r > 1, else r; cap).
#pragma once

#include <frostgrid/physics/elementary.hpp>

namespace frostgrid::physics {

/// step/(1 + exp(rate (|latitude| - center))) + base, in degrees.
template <class Real> struct Sigmoid {
    Real step = 0;
    Real base = 1;
    Real rate = 0;
    Real center = 0;
};

/// Teoh et al. (2024) cap the RH at liquid saturation from this temperature up [K], and at freezing below it.
inline constexpr double liquid_cap_temperature = 235;

template <class Real> struct Scaling {
    Sigmoid<Real> divisor;  ///< A. Where latitude is no input, it is the base alone.
    Sigmoid<Real> exponent; ///< B, likewise.
    bool physical_cap;      ///< That of Teoh et al. (2024), in place of `cap`.
    Real cap;
};

template <class V> FROSTGRID_INLINE V sigmoid_denominator(const Sigmoid<RealOf<V>>& s, const V& latitude) {
    return quick_exp(at_least(at_most((abs(latitude) - s.center) * s.rate, 60), -60)) + 1;
}
template <class V> FROSTGRID_INLINE V sigmoid(const Sigmoid<RealOf<V>>& s, const V& latitude) {
    return s.step / sigmoid_denominator(s, latitude) + s.base;
}
/// 1/sigmoid, with one division.
template <class V> FROSTGRID_INLINE V inverse_sigmoid(const Sigmoid<RealOf<V>>& s, const V& latitude) {
    const V denominator = sigmoid_denominator(s, latitude);
    return denominator / mul_add(denominator, V(s.base), V(s.step));
}

/// r^b, for r above 1; infinite if that overflows.
template <class V> FROSTGRID_INLINE V power_above_one(const V& r, const V& b) {
    using F = Format<RealOf<V>>;
    const V y = log2_normal(r) * b;
    return select(y >= F::bias || r > F::largest, F::infinity, quick_exp2(y));
}

/// The RH over ice, as a fraction, at which solution droplets freeze at `t` [K] in Teoh et al. (2024).
template <class V> FROSTGRID_INLINE V freezing_cap(const V& t) { return mul_add(t - 190, V(-0.22 / 45), V(1.67)); }

} // namespace frostgrid::physics
