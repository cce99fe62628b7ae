// The melting curves of ices Ih, III, V, VI and VII (Wagner et al. 2011).
#pragma once

#include <frostgrid/physics/fit.hpp>
#include <frostgrid/physics/solve.hpp>

namespace frostgrid::physics {

/// π = 1 + Σ a_i (1 - θ^b_i), or the same for ln π.
template <class Real> struct MeltingCurve {
    Real temperature; ///< T* [K]
    Real temperature_residual;
    Real pressure; ///< p* [Pa]
    int terms;
    Real a[3];
    Real b[3];
    bool logarithmic;
    Range<Real> temperatures;
    Range<Real> pressures;
};

template <class Real> struct Melting {
    MeltingCurve<Real> ices[5];
    Fit<Real> temperature; ///< Of ice Ih [K], from p in bar.
};

/// The melting pressure [Pa] at `t` [K]. `Number` is a pack, or a Dual of one.
template <class Real, class Number>
FROSTGRID_OUTLINE Number melting_pressure(const MeltingCurve<Real>& curve, const Number& t) {
    // T* in the working precision counts as T* itself: for ice Ih, its rounding is worth 50 Pa in single.
    const auto residual = select(value_of(t) == curve.temperature, 0, curve.temperature_residual);
    const Number ln_theta = log1p((t - curve.temperature - residual) * (1 / curve.temperature));
    Number sum = expm1(ln_theta * curve.b[0]) * -curve.a[0];
    FROSTGRID_NO_UNROLL
    for (int i = 1; i < curve.terms; ++i) {
        sum = sum - expm1(ln_theta * curve.b[i]) * curve.a[i];
    }
    return (curve.logarithmic ? exp(sum) : sum + 1) * curve.pressure;
}

/// The temperature [K] at which the ice that is stable at `p` [Pa] melts.
template <class Route, class V>
FROSTGRID_INLINE V melting_temperature(Route, const Melting<RealOf<V>>& melting, const V& p) {
    if constexpr (is_fitted<Route>) {
        return evaluate_fit(melting.temperature, p * 1e-5);
    } else {
        V result = missing<V>();
        FROSTGRID_NO_UNROLL
        for (int ice = 0; ice < 5; ++ice) {
            const auto& curve = melting.ices[ice];
            const V sign = ice == 0 ? -1 : 1; // Ice Ih alone melts at lower temperatures under pressure.
            const auto residual = [&](const V& t) {
                return (melting_pressure(curve, Dual<V>::variable(t)) - p) * sign;
            };
            const auto stable = within(p, curve.pressures) && !is_known(result);
            const V middle = (curve.temperatures.low + curve.temperatures.high) / 2;
            // The printed curves miss each other's ends by a little, hence the wider bracket.
            const V solved = solve_rising<V>(residual, curve.temperatures.low - 1, curve.temperatures.high + 1,
                                             keep_if(stable, middle), middle);
            result = select(stable, solved, result);
        }
        return result;
    }
}

} // namespace frostgrid::physics
