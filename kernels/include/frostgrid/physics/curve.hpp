// A saturation curve, its slope and its inverse: fitted polynomials from 150 to 330 K, the equation itself elsewhere.
#pragma once

#include <frostgrid/physics/enhancement.hpp>
#include <frostgrid/physics/equation.hpp>
#include <frostgrid/physics/solve.hpp>

namespace frostgrid::physics {

inline constexpr double fit_low_temperature = 150;
inline constexpr double fit_high_temperature = 330;
/// The fits' variable x = (206.25 - T)/T runs from -0.375 to 0.375.
inline constexpr double fit_origin = 206.25;

template <class V> FROSTGRID_INLINE V fit_variable(const V& temperature) {
    return (fit_origin - temperature) / temperature;
}

/// A curve without air.
template <class Real> struct PureCurve {
    Equation<Real> equation;
    Range<Real> branch; ///< Where the equation is finite and rising [K].
    Real tilt;          ///< log2 e = tilt x + rest(x). Kept apart, the large term can be split without rounding.
    Fit<Real> rest;
};

/// A curve that the user has chosen.
template <class Real> struct Curve {
    PureCurve<Real> pure;
    EnhancementFactor<Real> enhancement;
    Range<Real> stated; ///< The range of the formulation and its enhancement [K].
    Fit<Real> slope;    ///< d ln e/dT [1/K] from x, without air.
    Fit<Real> inverse;  ///< T [K] from log2 e, without air.
};

/// A saturation pressure of any size, with its slope.
template <class V> struct LogSaturation {
    Log2<V> log2; ///< Of the pressure in Pa.
    V slope;      ///< d ln e/dT [1/K]

    FROSTGRID_INLINE Dual<V> pressure_with_slope() const {
        const V es = scale(V(1), log2);
        return {es, es * slope};
    }
    FROSTGRID_INLINE void drop(const MaskOf<V>& mask) {
        log2 = {drop_if(mask, log2.whole), drop_if(mask, log2.fraction)};
        slope = drop_if(mask, slope);
    }
};

/// A saturation pressure as the outputs use it: 1/es = inverse boost [1/Pa]. The boost is a power of two, and 1
/// except where one number could overflow, as a float does for ice at 50 K.
template <class V> struct Saturation {
    V inverse;
    V boost;

    FROSTGRID_INLINE V divide(const V& a) const { return a * inverse * boost; }
    FROSTGRID_INLINE V times(const V& a) const { return a / inverse * boost.negated_exponent(); }
    FROSTGRID_INLINE V pressure() const { return times(1); }
};

template <class V> FROSTGRID_INLINE Log2<V> fitted_log2_saturation(const PureCurve<RealOf<V>>& curve, const V& t) {
    const V x = fit_variable(t);
    const V rest = evaluate_fit(curve.rest, x);
    const V whole = nearest_whole(mul_add(x, V(curve.tilt), rest));
    return {whole, mul_sub(x, V(curve.tilt), whole) + rest};
}

/// The saturation pressure at `t` [K] without air; missing where the curve is not finite and rising.
template <class V> FROSTGRID_OUTLINE LogSaturation<V> log_saturation(const PureCurve<RealOf<V>>& curve, const V& t) {
    const Log2<V> from_fit = fitted_log2_saturation(curve, t);
    const auto fitted = within(t, curve.rest.domain);
    const Dual<V> ln_e = ln_saturation(curve.equation, t);
    const auto direct = Log2<V>::split(ln_e.value * (1 / ln_2));
    LogSaturation<V> result = {
        {select(fitted, from_fit.whole, direct.whole), select(fitted, from_fit.fraction, direct.fraction)}, ln_e.slope};
    result.drop(!within(t, curve.branch));
    return result;
}

/// The same in air at `p` [Pa], if the curve has an enhancement.
template <class V>
FROSTGRID_OUTLINE LogSaturation<V> log_saturation(const Curve<RealOf<V>>& curve, const V& t, const V& p) {
    LogSaturation<V> result = log_saturation(curve.pure, t);
    if (curve.enhancement.kind != Enhancement::none) {
        const Dual<V> ln_f = ln_enhancement(curve.enhancement, t, result.pressure_with_slope(), p);
        result = {result.log2.plus(ln_f.value * (1 / ln_2)), result.slope + ln_f.slope};
        result.drop(!(result.slope > 0 && is_finite(ln_f.value)));
    }
    return result;
}

template <class V> FROSTGRID_INLINE Saturation<V> from_logarithm(const Log2<V>& log2) {
    constexpr int limit = Format<RealOf<V>>::bias - 2;
    const V whole = at_most(at_least(log2.whole, -2 * limit), 2 * limit);
    const V first = at_most(at_least(whole, -limit), limit);
    const V fraction = select(whole == log2.whole || !is_known(whole), log2.fraction, 0);
    return {reciprocal_of(Log2<V>{first, fraction}), select(is_known(whole), power_of_two(first - whole), 1)};
}

/// The saturation pressure [Pa] at `t` [K] without air.
template <class Route, class V> FROSTGRID_INLINE V pure_pressure(Route, const PureCurve<RealOf<V>>& curve, const V& t) {
    if constexpr (is_fitted<Route>) {
        return scale_normal(V(1), fitted_log2_saturation(curve, t));
    } else {
        return scale(V(1), log_saturation(curve, t).log2);
    }
}

/// The saturation pressure [Pa] at `t` [K] in air at `p` [Pa].
template <class Route, class V>
FROSTGRID_OUTLINE V pressure_in_air(Route route, const Curve<RealOf<V>>& curve, const V& t, const V& p) {
    if constexpr (is_fitted<Route>) {
        const V es = pure_pressure(route, curve.pure, t);
        const bool plain = curve.enhancement.kind == Enhancement::none;
        return give_up_if(outside(t, curve.pure.rest.domain),
                          plain ? es : es * enhancement(curve.enhancement, t, es, p));
    } else {
        return scale(V(1), log_saturation(curve, t, p).log2);
    }
}

/// d ln es/dT [1/K] at `t` [K] in air at `p` [Pa].
template <class Route, class V>
FROSTGRID_OUTLINE V slope_in_air(Route route, const Curve<RealOf<V>>& curve, const V& t, const V& p) {
    if constexpr (is_fitted<Route>) {
        const V slope = evaluate_fit(curve.slope, fit_variable(t));
        if (curve.enhancement.kind == Enhancement::none) {
            return give_up_if(outside(t, curve.slope.domain), slope);
        }
        const V es = pure_pressure(route, curve.pure, t);
        const Dual<V> ln_f = ln_enhancement(curve.enhancement, t, Dual<V>{es, es * slope}, p);
        return give_up_if(outside(t, curve.slope.domain) || outside(t, curve.pure.rest.domain), slope + ln_f.slope);
    } else {
        return log_saturation(curve, t, p).slope;
    }
}

/// The temperature [K] at which the curve without air equals `e` [Pa].
template <class V> FROSTGRID_INLINE V fitted_point(const Curve<RealOf<V>>& curve, const V& e) {
    return evaluate_fit(curve.inverse, log2_normal(e));
}

/// The same with an enhancement f: the plain point of e/f. Each round gains two digits or more, as f hardly changes.
template <class V> FROSTGRID_INLINE V fitted_point_in_air(const Curve<RealOf<V>>& curve, const V& e, const V& p) {
    V es = e;
    V point = fitted_point(curve, es);
    V last = point;
    FROSTGRID_NO_UNROLL
    for (int round = 0; round < (is_single<V> ? 2 : 5); ++round) {
        es = e / enhancement(curve.enhancement, point, es, p);
        last = point;
        point = fitted_point(curve, es);
    }
    return give_up_if(!(within(es, curve.inverse.domain) && abs(point - last) <= (is_single<V> ? 5e-4 : 5e-10)), point);
}

/// The temperature [K] at which the curve in air equals `e` [Pa], on its rising branch; missing if there is none.
template <class V> FROSTGRID_OUTLINE V solved_point(const Curve<RealOf<V>>& curve, const V& e, const V& p) {
    const V log2_e = log2(e);
    const V guess =
        select(within(e, curve.inverse.domain), fitted_point(curve, e), frost_point_fit(at_most(log2_e * ln_2, 25)));
    const auto target = Log2<V>::split(log2_e);
    const auto residual = [&](const V& t) {
        const LogSaturation<V> es = log_saturation(curve, t, p);
        return Dual<V>{es.log2.ln_over(target), es.slope};
    };
    return solve_rising<V>(residual, curve.pure.branch.low, curve.pure.branch.high, guess, branch_temperature);
}

} // namespace frostgrid::physics
