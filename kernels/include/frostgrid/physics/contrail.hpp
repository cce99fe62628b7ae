// The Schmidt-Appleman criterion. Exhaust mixes with air along a line of slope G [Pa/K], which touches the liquid
// curve at T_LM. In dry air a contrail forms below T_LM - depth, where depth = ew(T_LM)/G.
#pragma once

#include <frostgrid/physics/curve.hpp>

namespace frostgrid::physics {

template <class Real> struct Exhaust {
    Real slope;        ///< G/p [1/K]
    Fit<Real> tangent; ///< T_LM [K] from w.
};

/// Where each cell has an efficiency of its own, `Exhaust` is that of this one. The fit then spans the whole atmosphere
/// for every real engine.
inline constexpr double nominal_efficiency = 0.5;

/// The pressure at which the nominal engine has the G that one of this `efficiency` has at `p`.
template <class V> FROSTGRID_INLINE V equivalent_pressure(const V& p, const V& efficiency) {
    return p * (1 - nominal_efficiency) / (1 - efficiency);
}

/// T_LM [K] at `p` [Pa], where G is `equivalent_p` times the exhaust's slope.
template <class Route, class V>
FROSTGRID_INLINE V tangent_temperature(Route, const Exhaust<RealOf<V>>& exhaust, const Curve<RealOf<V>>& liquid,
                                       const V& p, const V& equivalent_p) {
    if constexpr (is_fitted<Route>) { // Missing where the pressure is.
        return mul_add(equivalent_p, V(0), evaluate_fit(exhaust.tangent, pressure_variable(equivalent_p)));
    } else {
        const V g = equivalent_p * exhaust.slope;
        const auto target = Log2<V>::split(log2(g));
        const auto residual = [&](const V& t) {
            const LogSaturation<V> ew = log_saturation(liquid, t, p);
            // The slope falls about as 1/T²; that is near enough for Newton's method.
            return Dual<V>{ew.log2.ln_over(target) + log(ew.slope), ew.slope - 2 / t};
        };
        const V guess = frost_point_fit(at_most(log(g * 6), 25));
        return solve_rising<V>(residual, liquid.pure.branch.low, liquid.pure.branch.high, guess, branch_temperature);
    }
}

/// Whether `t` [K] is at or below the threshold, for air that would have the vapor pressure `e` [Pa] at `t`.
template <class V>
FROSTGRID_INLINE MaskOf<V> forms_contrail(const V& t, const V& e, const V& g, const V& tangent, const V& depth) {
    return t <= tangent && e >= g * (depth - (tangent - t));
}

/// The temperature [K] below which a contrail forms in air whose e/ew is `humidity`, which is at most 1.
template <class Route, class V>
FROSTGRID_INLINE V contrail_threshold(Route route, const Curve<RealOf<V>>& liquid, const V& humidity, const V& p,
                                      const V& g, const V& tangent, const V& depth) {
    const auto residual = [&](const V& t) {
        const V rise = humidity * pressure_in_air(route, liquid, t, p) / g;
        return Dual<V>{depth - (tangent - t) - rise, 1 - rise * slope_in_air(route, liquid, t, p)};
    };
    if constexpr (is_fitted<Route>) {
        // T_LM - Tc is smooth in √(1 - U). This start, fitted for the usual curvature of ln ew, is good to 1.5 %.
        const V root = sqrt(1 - humidity);
        V t = tangent - depth * root * polynomial(root, 1.478, -0.77084, 0.41646, -0.12449);
        auto misses = MaskOf<V>::none();
        FROSTGRID_NO_UNROLL
        for (int round = 0; round < (is_single<V> ? 1 : 3); ++round) {
            const Dual<V> r = residual(t);
            const V step = r.value / r.slope;
            t = t - step;
            // A Newton step leaves an error of about step² (1 - slope)/(2 slope depth).
            misses = !(step * step * (1 - r.slope) < r.slope * depth * (is_single<V> ? 6e-4 : 4e-11));
        }
        const auto saturated = humidity >= 1 && is_known(depth);
        return select(saturated, tangent, give_up_if(misses && is_known(humidity + depth), at_most(t, tangent)));
    } else {
        // The residual is concave, so from the threshold for dry air Newton's method climbs without overshoot.
        const V dry = tangent - depth;
        const V solved = solve_rising<V>(residual, dry - 1, tangent, keep_if(humidity < 1, dry), dry);
        // Near saturation the root is double and lies within rounding of the tangent.
        return select(humidity >= 0.9999 && is_known(depth) && !is_known(solved), tangent, solved);
    }
}

} // namespace frostgrid::physics
