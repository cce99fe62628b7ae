// Homogeneous freezing (Koop et al. 2000) and contrails (Schmidt-Appleman).
#pragma once

#include "kernels/cell/state.hpp"

namespace frostgrid::physics {

template <class V, class Sink> FROSTGRID_INLINE void emit_freezing(Cells<V>& cells, Sink& sink) {
    const auto& plan = cells.plan;
    const Saturation<V>& liquid = cells.liquid.value;
    const V activity = liquid.divide(cells.e.value);
    if (plan.wants(Output::water_activity)) {
        emit(cells, sink, Output::water_activity, activity, cells.liquid.outside || cells.e.outside);
    }
    const auto curves_outside = cells.ice.outside || cells.liquid.outside;
    const V activity_at_ice = exp(cells.ice.value.log2.ln_over(liquid.log2));
    const V excess = activity - activity_at_ice;
    if (plan.wants(Output::water_activity_excess)) {
        emit(cells, sink, Output::water_activity_excess, excess, curves_outside || cells.e.outside);
    }
    if (plan.wants(Output::log10_nucleation_rate)) {
        const auto& c = plan.derived.nucleation;
        const V rate = polynomial(excess - 0.3, c[0], c[1], c[2], c[3]);
        emit(cells, sink, Output::log10_nucleation_rate, keep_if(excess > 0.26 && excess < 0.34, rate),
             curves_outside || cells.e.outside);
    }
    if (plan.wants(Output::rh_ice_freezing)) {
        const V threshold = activity_at_ice + plan.derived.freezing_excess;
        emit(cells, sink, Output::rh_ice_freezing, keep_if(threshold <= 1, threshold / activity_at_ice * 100),
             curves_outside);
    }
}

/// T_LM [K], where the mixing line of slope `g` [Pa/K] touches the liquid curve.
template <class V> FROSTGRID_INLINE V tangent_temperature(const Curve<RealOf<V>>& liquid, const V& g, const V& p) {
    const auto target = Log2<V>::split(log2(g));
    const auto residual = [&](const V& t) {
        const Saturation<V> ew = saturation(liquid, t, p, true);
        // The slope falls about as 1/T²; that is near enough for Newton's method.
        return Dual<V>{ew.log2.ln_over(target) + log(ew.slope), ew.slope - 2 / t};
    };
    const V guess = frost_point_fit(at_most(log(g * 6), 25));
    return solve_rising<V>(residual, liquid.branch.low, liquid.branch.high, guess, branch_temperature);
}

/// The temperature [K] below which a contrail forms.
template <class V> FROSTGRID_OUTLINE Ranged<V> contrail_temperature(Cells<V>& cells) {
    const auto& liquid = cells.plan.liquid;
    const V& p = cells.p;
    const V humidity = at_most(cells.liquid.value.divide(cells.e.value), 1);
    const V g = keep_if(is_known(humidity), p * cells.plan.derived.contrail_slope);
    const V tangent = tangent_temperature(liquid, g, p);
    const Saturation<V> top = saturation(liquid, tangent, p, false);
    const V line_slope = top.divide(g);
    const auto residual = [&](const V& t) {
        const Saturation<V> ew = saturation(liquid, t, p, true);
        const V share = humidity * exp(ew.log2.ln_over(top.log2));
        return Dual<V>{1 - (tangent - t) * line_slope - share, line_slope - share * ew.slope};
    };
    // The residual is concave, so from the threshold for dry air Newton's method climbs without overshoot.
    const V dry = tangent - 1 / line_slope;
    const V solved = solve_rising<V>(residual, dry - 1, tangent, drop_if(humidity >= 1, dry), dry);
    // Near saturation the root is double and lies within rounding of the tangent.
    const V threshold = select(humidity >= 0.9999 && !is_known(solved), tangent, solved);

    cells.flag(EdgeCase::undefined, is_known(g) && !is_known(threshold));
    const auto outside = outside_range(liquid, tangent, p) || outside_range(liquid, threshold, p);
    return {drop_if(cells.apply_range_policy(outside), threshold), outside || cells.liquid.outside || cells.e.outside};
}

template <class V, class Sink> FROSTGRID_INLINE void emit_contrails(Cells<V>& cells, Sink& sink) {
    const Ranged<V> threshold = contrail_temperature(cells);
    if (cells.plan.wants(Output::contrail_temperature)) {
        emit(cells, sink, Output::contrail_temperature, threshold.value, threshold.outside);
    }
    if (cells.plan.wants(Output::persistent_contrail)) {
        const V over_ice = cells.ice.value.divide(cells.e.value);
        const V persists = select(cells.t <= threshold.value && over_ice >= 1, 1, 0);
        emit(cells, sink, Output::persistent_contrail,
             keep_if(is_known(threshold.value) && is_known(over_ice), persists),
             threshold.outside || cells.ice.outside);
    }
}

} // namespace frostgrid::physics
