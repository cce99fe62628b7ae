// A saturation curve and its inverse: fitted polynomials from 150 to 330 K, the equation itself elsewhere.
#pragma once

#include <frostgrid/physics/enhancement.hpp>
#include <frostgrid/physics/equation.hpp>
#include <frostgrid/physics/fit.hpp>
#include <frostgrid/physics/solve.hpp>

namespace frostgrid::physics {

inline constexpr double fit_low_temperature = 150;
inline constexpr double fit_high_temperature = 330;
/// The fit's variable x = (206.25 - T)/T runs from -0.375 to 0.375.
inline constexpr double fit_origin = 206.25;

template <class Real> struct Curve {
    Equation<Real> equation;
    EnhancementFactor<Real> enhancement;
    Range<Real> stated; ///< The formulation's range [K].
    Range<Real> branch; ///< Where the equation is finite and rising [K].
    Range<Real> fitted; ///< Where `rest` is used [K].
    Real tilt;          ///< log2 e = tilt x + rest(x). Kept apart, the large term can be split without rounding.
    Fit<Real> rest;
};

template <class Real> struct Inverse {
    Range<Real> fitted;          ///< The vapor pressures for which `fit` is used [Pa].
    Range<Real> surely_in_range; ///< Those whose temperature is in the stated range, with a margin [Pa].
    Fit<Real> fit;               ///< T from log2 e, without enhancement.
};

template <class V> struct Saturation {
    Log2<V> log2; ///< Of the pressure in Pa.
    V slope;      ///< d ln e/dT [1/K], if it was asked for.

    FROSTGRID_INLINE MaskOf<V> known() const { return is_known(log2.fraction); }
    FROSTGRID_INLINE V pressure() const { return scale(V(1), log2); }
    FROSTGRID_INLINE Dual<V> pressure_with_slope() const {
        const V es = pressure();
        return {es, es * slope};
    }
    /// a over the saturation pressure, also where that alone would underflow.
    FROSTGRID_INLINE V divide(const V& a) const { return scale(a, log2.negated()); }
    FROSTGRID_INLINE void drop(const MaskOf<V>& mask) {
        log2 = {drop_if(mask, log2.whole), drop_if(mask, log2.fraction)};
        slope = drop_if(mask, slope);
    }
};

template <class V> FROSTGRID_INLINE V fit_variable(const V& temperature) {
    return (fit_origin - temperature) / temperature;
}

template <class V> FROSTGRID_INLINE Log2<V> fitted_log2_saturation(const Curve<RealOf<V>>& curve, const V& x) {
    const V rest = evaluate_fit(curve.rest, x);
    const V whole = nearest_whole(mul_add(x, V(curve.tilt), rest));
    return {whole, mul_sub(x, V(curve.tilt), whole) + rest};
}

/// The saturation pressure at `t` [K] without air; missing where the curve is not finite and rising.
template <class V>
FROSTGRID_OUTLINE Saturation<V> pure_saturation(const Curve<RealOf<V>>& curve, const V& t, bool with_slope) {
    const Log2<V> from_fit = fitted_log2_saturation(curve, fit_variable(t));
    if (!with_slope && !any(outside(t, curve.fitted))) {
        return {from_fit, V(0)};
    }
    const auto fitted = within(t, curve.fitted);
    const Dual<V> ln_e = ln_saturation(curve.equation, t);
    const auto direct = Log2<V>::split(ln_e.value * (1 / ln_2));
    Saturation<V> result = {
        {select(fitted, from_fit.whole, direct.whole), select(fitted, from_fit.fraction, direct.fraction)}, ln_e.slope};
    result.drop(!within(t, curve.branch));
    return result;
}

/// The same in air at `p` [Pa], if the curve has an enhancement.
template <class V>
FROSTGRID_OUTLINE Saturation<V> saturation(const Curve<RealOf<V>>& curve, const V& t, const V& p, bool with_slope) {
    const bool enhanced = curve.enhancement.kind != Enhancement::none;
    Saturation<V> result = pure_saturation(curve, t, with_slope || enhanced);
    if (enhanced) {
        const Dual<V> ln_f = ln_enhancement(curve.enhancement, t, result.pressure_with_slope(), p);
        result = {result.log2.plus(ln_f.value * (1 / ln_2)), result.slope + ln_f.slope};
        result.drop(!(result.slope > 0 && is_finite(ln_f.value)));
    }
    return result;
}

/// The temperature [K] at which the curve equals `e` [Pa], on its rising branch; missing if there is none.
template <class V>
FROSTGRID_OUTLINE V saturation_temperature(const Curve<RealOf<V>>& curve, const Inverse<RealOf<V>>& inverse, const V& e,
                                           const V& p) {
    const V log2_e = log2(e);
    const V from_fit = evaluate_fit(inverse.fit, log2_e);
    const auto fitted = within(e, inverse.fitted);
    const auto done = curve.enhancement.kind == Enhancement::none ? fitted : MaskOf<V>::none();
    const V guess = drop_if(done, select(fitted, from_fit, frost_point_fit(at_most(log2_e * ln_2, 25))));
    const auto target = Log2<V>::split(log2_e);
    const auto residual = [&](const V& t) {
        const Saturation<V> es = saturation(curve, t, p, true);
        return Dual<V>{es.log2.ln_over(target), es.slope};
    };
    return select(done, from_fit,
                  solve_rising<V>(residual, curve.branch.low, curve.branch.high, guess, branch_temperature));
}

/// Where the formulation, or its enhancement, is used outside its range.
template <class V> FROSTGRID_INLINE MaskOf<V> outside_range(const Curve<RealOf<V>>& curve, const V& t, const V& p) {
    const auto& factor = curve.enhancement;
    if (factor.kind == Enhancement::none) {
        return outside(t, curve.stated);
    }
    return is_known(t) && is_known(p) &&
           (outside(t, curve.stated) || outside(t, factor.temperatures) || p < factor.lowest_pressure);
}

} // namespace frostgrid::physics
