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

/// A temperature is nearly linear in w = y/(42 - y), where y is log2 of its saturation pressure in Pa.
inline constexpr double log2_pole = 42;

template <class V> FROSTGRID_INLINE V pressure_variable(const V& pressure) {
    const V y = quick_log2(pressure);
    return y / (log2_pole - y);
}

/// A curve without air.
template <class Real> struct PureCurve {
    Equation<Real> equation;
    Range<Real> branch; ///< Where the equation is finite and rising [K].
    Real tilt;          ///< log2 e = tilt x + rest(206.25 - T)
    Fit<Real> rest;
};

/// A curve that the user has chosen.
template <class Real> struct Curve {
    PureCurve<Real> pure;
    EnhancementFactor<Real> enhancement;
    Range<Real> stated; ///< The range of the formulation and its enhancement [K].
    Fit<Real> slope;    ///< d ln e/dT [1/K] from x, without air.
    Fit<Real> inverse;  ///< T [K] from w, without air.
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

/// log2 of the saturation pressure [Pa] at `t` [K] without air. `rest` is the curve's fit as a function.
template <class Rest, class V> FROSTGRID_INLINE V fitted_log2(RealOf<V> tilt, const Rest& rest, const V& t) {
    return mul_add(fit_variable(t), V(tilt), rest(fit_origin - t));
}
template <class V> FROSTGRID_INLINE V fitted_log2(const PureCurve<RealOf<V>>& curve, const V& t) {
    return fitted_log2(
        curve.tilt, [&](const V& x) { return evaluate_fit(curve.rest, x); }, t);
}

/// The saturation pressure at `t` [K] without air; missing where the curve is not finite and rising.
template <class V> FROSTGRID_OUTLINE LogSaturation<V> log_saturation(const PureCurve<RealOf<V>>& curve, const V& t) {
    const Dual<V> ln_e = ln_saturation(curve.equation, t);
    const V log2_e = select(within(t, curve.rest.domain), fitted_log2(curve, t), ln_e.value * (1 / ln_2));
    LogSaturation<V> result = {Log2<V>::split(log2_e), ln_e.slope};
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
    return {exp2_of_fraction(-fraction) * power_of_two(-first),
            select(is_known(whole), power_of_two(first - whole), 1)};
}

/// The saturation pressure [Pa] at `t` [K] without air.
template <class Route, class V> FROSTGRID_INLINE V pure_pressure(Route, const PureCurve<RealOf<V>>& curve, const V& t) {
    if constexpr (is_fitted<Route>) {
        return quick_exp2(fitted_log2(curve, t));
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
    return evaluate_fit(curve.inverse, pressure_variable(e));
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
