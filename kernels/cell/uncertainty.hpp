// How well ei, RH over ice and the frost point are known (k = 2), and the bias of using a mean temperature.
#pragma once

#include "kernels/cell/state.hpp"

namespace frostgrid::physics {

/// Wagner et al. (2011), relative.
template <class V> FROSTGRID_INLINE V iapws_uncertainty(const V& t) {
    const V x = -minus_exactly(t, triple_point_temperature) / t;
    const V y = (130 - t) / t;
    const V z = select(t >= 130, (x - log1p(x)) * 4e-4, (y - log1p(y)) * 0.04 + 1.4e-4);
    return sqrt(x * x * 1e-4 + z * z + 1.1e-5 * 1.1e-5);
}

/// Wexler (1977), table 5: a maximum error, interpolated. Missing below the table.
template <class V> FROSTGRID_INLINE V wexler_uncertainty(const RealOf<V>* table, const V& t) {
    const V decades = at_least(-minus_exactly(t, zero_celsius) * 0.1, 0);
    V result = table[0];
    for (int i = 0; i < 10; ++i) {
        result = result + at_most(at_least(decades - i, 0), 1) * (table[i + 1] - table[i]);
    }
    return keep_if(t >= 173.15, result);
}

/// The relative uncertainty of the chosen ice formulation at `t`; missing above the triple point.
template <class V> FROSTGRID_OUTLINE V formulation_uncertainty(const CellPlan<RealOf<V>>& plan, const V& temperature) {
    const V t = keep_if(temperature <= triple_point_temperature, temperature);
    if (plan.derived.uncertainty_source == UncertaintySource::wexler) {
        return wexler_uncertainty(plan.derived.wexler_uncertainty, t);
    }
    const V base = iapws_uncertainty(t);
    if (plan.derived.uncertainty_source == UncertaintySource::iapws) {
        return base;
    }
    // A correction is physics, not an error of the formulation, so it is no part of the distance.
    const V ln_ratio =
        pure_saturation(plan.ice, t, false).log2.ln_over(saturation(plan.derived.iapws, t, t, false).log2);
    const V distance = expm1(ln_ratio - plan.ice.equation.kelvin / t);
    return sqrt(base * base + distance * distance);
}

template <class V> FROSTGRID_INLINE V in_quadrature(const V& a, const V& b, const V& c) {
    return sqrt(a * a + b * b + c * c);
}

/// mean(ei)/ei(mean T) - 1 for normally distributed T, by Gauss-Hermite quadrature.
template <class V> FROSTGRID_INLINE V subgrid_bias(Cells<V>& cells) {
    const auto& derived = cells.plan.derived;
    const Saturation<V>& center = cells.ice.value;
    V sum = 0;
    FROSTGRID_NO_UNROLL
    for (int node = 0; node < 16; ++node) {
        const V offset = node % 2 == 0 ? derived.subgrid_offsets[node / 2] : -derived.subgrid_offsets[node / 2];
        const V t = cells.t + offset;
        const V lost_in_rounding = offset - (t - cells.t);
        const V ln_ratio = saturation(cells.plan.ice, t, cells.p, false).log2.ln_over(center.log2);
        sum = sum + expm1(ln_ratio + lost_in_rounding * center.slope) * derived.subgrid_weights[node / 2];
    }
    cells.flag(EdgeCase::undefined, center.known() && !is_known(sum));
    return sum;
}

template <class V, class Sink> FROSTGRID_INLINE void emit_uncertainties(Cells<V>& cells, Sink& sink) {
    const auto& plan = cells.plan;
    const V of_temperature = plan.derived.temperature_uncertainty;
    const V of_humidity = plan.derived.humidity_uncertainty;
    const Saturation<V>& ice = cells.ice.value;
    if (plan.wants(Output::svp_ice_uncertainty, Output::rh_ice_uncertainty)) {
        const V of_curve = formulation_uncertainty(plan, cells.t);
        if (plan.wants(Output::svp_ice_uncertainty)) {
            emit(cells, sink, Output::svp_ice_uncertainty, in_quadrature(of_curve, ice.slope * of_temperature, V(0)),
                 cells.ice.outside);
        }
        if (plan.wants(Output::rh_ice_uncertainty)) {
            const V relative = in_quadrature(of_curve, (ice.slope - cells.e_slope) * of_temperature, of_humidity);
            emit(cells, sink, Output::rh_ice_uncertainty, ice.divide(cells.e.value * 100) * relative,
                 cells.ice.outside || cells.e.outside);
        }
    }
    if (plan.wants(Output::frost_point_uncertainty)) {
        const V& point = cells.frost_point.value;
        const V relative =
            in_quadrature(formulation_uncertainty(plan, point), cells.e_slope * of_temperature, of_humidity);
        emit(cells, sink, Output::frost_point_uncertainty, relative / saturation(plan.ice, point, cells.p, true).slope,
             cells.frost_point.outside);
    }
    if (plan.wants(Output::subgrid_bias)) {
        emit(cells, sink, Output::subgrid_bias, subgrid_bias(cells), cells.ice.outside);
    }
}

} // namespace frostgrid::physics
