// How well ei is known (k = 2), and the bias of using a mean temperature.
#pragma once

#include <frostgrid/physics/curve.hpp>

namespace frostgrid::physics {

enum class UncertaintySource : unsigned char { iapws, wexler, distance_from_iapws };

template <class Real> struct IceUncertainty {
    UncertaintySource source;
    Real wexler[11]; ///< At 0, -10, ... -100 °C.
    Equation<Real> iapws;
    Fit<Real> distance; ///< The formulation's relative distance from IAPWS, from x.
};

/// A Gauss-Hermite rule for normally distributed T.
template <class Real> struct Subgrid {
    Real offsets[8]; ///< K, each used with both signs.
    Real weights[8];
    Fit<Real> bias; ///< From x. With an enhancement it depends on p too, and is not fitted.
};

/// The square of the relative uncertainty that Wagner et al. (2011) give.
template <class V> FROSTGRID_INLINE V iapws_variance(const V& t) {
    const V x = minus_exactly(t, triple_point_temperature) / t;
    const auto warm = t >= 130;
    const V ratio = select(warm, triple_point_temperature, 130) / t;
    const V bend = ratio - 1 - quick_log2(ratio) * ln_2;
    const V z = select(warm, bend * 4e-4, bend * 0.04 + 1.4e-4);
    return x * x * 1e-4 + z * z + 1.1e-5 * 1.1e-5;
}

/// Wexler (1977), table 5: a maximum error, interpolated. Missing below the table.
template <class V> FROSTGRID_INLINE V wexler_uncertainty(const RealOf<V>* table, const V& t) {
    const V decades = at_least(-minus_exactly(t, zero_celsius) * 0.1, 0);
    V result = table[0];
    FROSTGRID_NO_UNROLL
    for (int i = 0; i < 10; ++i) {
        result = mul_add(at_most(at_least(decades - i, 0), 1), V(table[i + 1] - table[i]), result);
    }
    return keep_if(t >= 173.15, result);
}

/// A correction is physics, not an error of the formulation, so it is no part of the distance.
template <class Route, class V>
FROSTGRID_INLINE V distance_from_iapws(Route, const IceUncertainty<RealOf<V>>& uncertainty,
                                       const PureCurve<RealOf<V>>& ice, const V& t) {
    if constexpr (is_fitted<Route>) {
        return evaluate_fit(uncertainty.distance, fit_variable(t));
    } else {
        const auto iapws = Log2<V>::split(ln_saturation(uncertainty.iapws, t).value * (1 / ln_2));
        return expm1(log_saturation(ice, t).log2.ln_over(iapws) - ice.equation.kelvin / t);
    }
}

/// The square of the relative uncertainty of an ice formulation at `t` [K]; missing above the triple point.
template <class Route, class V>
FROSTGRID_OUTLINE_ON_CPU V formulation_variance(Route route, const IceUncertainty<RealOf<V>>& uncertainty,
                                                const PureCurve<RealOf<V>>& ice, const V& t) {
    V own = 0;
    if (uncertainty.source == UncertaintySource::wexler) {
        own = wexler_uncertainty(uncertainty.wexler, t);
    } else if (uncertainty.source == UncertaintySource::distance_from_iapws) {
        own = distance_from_iapws(route, uncertainty, ice, t);
    }
    const V variance = uncertainty.source == UncertaintySource::wexler ? own * own : own * own + iapws_variance(t);
    return keep_if(t <= triple_point_temperature, variance);
}

/// mean(ei)/ei(mean T) - 1 at the mean temperature `t` [K] and at `p` [Pa].
template <class Route, class V>
FROSTGRID_INLINE V subgrid_bias(Route, const Subgrid<RealOf<V>>& subgrid, const Curve<RealOf<V>>& ice, const V& t,
                                const V& p) {
    if constexpr (is_fitted<Route>) {
        return evaluate_fit(subgrid.bias, fit_variable(t));
    } else {
        const LogSaturation<V> center = log_saturation(ice, t, p);
        V sum = 0;
        FROSTGRID_NO_UNROLL
        for (int node = 0; node < 16; ++node) {
            const V offset = node % 2 == 0 ? subgrid.offsets[node / 2] : -subgrid.offsets[node / 2];
            const V moved = t + offset;
            const V lost_in_rounding = offset - (moved - t);
            const V ln_ratio = log_saturation(ice, moved, p).log2.ln_over(center.log2);
            sum = sum + expm1(ln_ratio + lost_in_rounding * center.slope) * subgrid.weights[node / 2];
        }
        return sum;
    }
}

} // namespace frostgrid::physics
