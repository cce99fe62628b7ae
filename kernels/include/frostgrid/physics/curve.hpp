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

/// The lengths of the fits to the default ice, which most formulations share.
template <class Real> inline constexpr int usual_curve_terms = sizeof(Real) == 4 ? 8 : 16;
template <class Real> inline constexpr int usual_inverse_terms = sizeof(Real) == 4 ? 7 : 14;

/// What a frost or dew point may be off by [K]. One that lies on a limit, as 273.16 K does, must not seem to pass it.
template <class Real> inline constexpr Real point_error = sizeof(Real) == 4 ? 4e-5 : 2e-11;

/// A curve without air.
template <class Real> struct PureCurve {
    Equation<Real> equation;
    Range<Real> branch; ///< Where the equation is finite and rising [K].
    Real tilt;          ///< log2 e = tilt x + rest(206.25 - T)
    Fit<Real> rest;
};

/// A curve with its corrections.
template <class Real> struct AirCurve {
    PureCurve<Real> pure;
    EnhancementFactor<Real> enhancement;
    Range<Real> stated; ///< The range of the formulation and its enhancement [K].
    Fit<Real> slope;    ///< d ln e/dT [1/K] from x, without air.
};

/// A curve that the user has chosen.
template <class Real> struct Curve : AirCurve<Real> {
    Fit<Real> inverse; ///< T [K] from w, without air.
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
    FROSTGRID_INLINE V divide(const Saturation& other) const {
        return select(inverse >= Format<RealOf<V>>::largest, Format<RealOf<V>>::infinity, inverse) / other.inverse *
               (boost / other.boost);
    }
    FROSTGRID_INLINE V times(const V& a) const { return a / inverse * boost.negated_exponent(); }
    FROSTGRID_INLINE V pressure() const { return times(1); }
};

/// log2 of the saturation pressure [Pa] at `t` [K] without air. `rest` is the curve's fit as a function.
template <class Rest, class V> FROSTGRID_INLINE V fitted_log2(RealOf<V> tilt, const Rest& rest, const V& t) {
    const V x = fit_variable(t);
    return mul_add(x, V(tilt), rest(fit_origin - t));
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
FROSTGRID_OUTLINE LogSaturation<V> log_saturation(const AirCurve<RealOf<V>>& curve, const V& t, const V& p) {
    LogSaturation<V> result = log_saturation(curve.pure, t);
    if (curve.enhancement.kind != Enhancement::none) {
        const Dual<V> ln_f =
            ln_enhancement(Anywhere(), curve.enhancement, t, scale(V(1), result.log2), result.slope, p);
        result = {result.log2.plus(ln_f.value * (1 / ln_2)), result.slope + ln_f.slope};
        result.drop(!(result.slope > 0 && is_finite(ln_f.value)));
    }
    return result;
}

/// A pressure too small even for two numbers gets the largest inverse, so that any quotient by it overflows.
template <class V> FROSTGRID_INLINE Saturation<V> from_logarithm(const Log2<V>& log2) {
    constexpr int limit = Format<RealOf<V>>::bias - 1;
    const V whole = at_most(at_least(log2.whole, -2 * limit), 2 * limit - 2);
    const V first = at_most(at_least(whole, -limit), limit - 1);
    const V inverse = exp2_of_fraction(-select(whole < log2.whole, 0, log2.fraction)) * power_of_two(-first);
    return {select(whole > log2.whole, Format<RealOf<V>>::largest, inverse),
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
FROSTGRID_OUTLINE_ON_CPU V pressure_in_air(Route route, const AirCurve<RealOf<V>>& curve, const V& t, const V& p) {
    if constexpr (is_fitted<Route>) {
        const V es = pure_pressure(route, curve.pure, t);
        const bool plain = curve.enhancement.kind == Enhancement::none;
        return give_up_if(outside(t, curve.pure.rest.domain),
                          plain ? es : 1 / inverse_in_air(curve.enhancement, t, 1 / es, p));
    } else {
        return scale(V(1), log_saturation(curve, t, p).log2);
    }
}

/// d ln es/dT [1/K] at `t` [K] in air at `p` [Pa].
template <class Route, class V>
FROSTGRID_OUTLINE_ON_CPU V slope_in_air(Route route, const AirCurve<RealOf<V>>& curve, const V& t, const V& p) {
    if constexpr (is_fitted<Route>) {
        const V slope = evaluate_fit(curve.slope, fit_variable(t));
        if (curve.enhancement.kind == Enhancement::none) {
            return give_up_if(outside(t, curve.slope.domain), slope);
        }
        const V es = pure_pressure(route, curve.pure, t);
        const Dual<V> ln_f = ln_enhancement(route, curve.enhancement, t, es, slope, p);
        return give_up_if(outside(t, curve.slope.domain) || outside(t, curve.pure.rest.domain), slope + ln_f.slope);
    } else {
        return log_saturation(curve, t, p).slope;
    }
}

/// The temperature [K] at which the curve without air equals `e` [Pa].
template <class V> FROSTGRID_INLINE V fitted_point(const Curve<RealOf<V>>& curve, const V& e) {
    return evaluate_fit(curve.inverse, pressure_variable(e));
}

/// Corrects that temperature, `plain`, for an enhancement in air at `p` [Pa]. As it moves by a tenth of a kelvin or so,
/// one step of Newton's method does in single, once the curve's bend of about -2/T is allowed for.
template <class V>
FROSTGRID_INLINE V point_in_air(const Curve<RealOf<V>>& curve, const V& plain, const V& e, const V& p) {
    V t = plain;
    auto sure = within(plain, curve.slope.domain);
    FROSTGRID_UNROLL
    for (int round = 0; round < (is_single<V> ? 1 : 2); ++round) {
        const V es = round == 0 ? e : pure_pressure(Fitted(), curve.pure, t);
        const V x = fit_variable(t);
        const V slope = evaluate_fit(curve.slope, x);
        const Dual<V> ln_f = ln_enhancement(Fitted(), curve.enhancement, t, es, slope, p);
        const V step = (round == 0 ? ln_f.value : ln_f.value + quick_log1p((es - e) / e)) / (slope + ln_f.slope);
        // In the cold, curves bend in ways of their own, so the step must be shorter.
        sure = sure && abs(step) < (t - 110) * 7e-4 && abs(ln_f.slope) < slope * 0.02;
        t = t - mul_add(step * step, (x + 1) * (-1 / fit_origin), step);
    }
    const auto same_set = (t - curve.enhancement.seam) * (plain - curve.enhancement.seam) > 0;
    return give_up_if(!(sure && same_set && within(t, curve.pure.rest.domain)), t);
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
