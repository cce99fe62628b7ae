// The short path: basic outputs for ordinary cells, which is nearly all of an atmosphere. It does the same arithmetic
// as the general path, so a cell gets the same bits by either.
#pragma once

#include "kernels/cell/inputs.hpp"

namespace frostgrid::physics {

template <class V> struct OrdinaryFlags {
    MaskOf<V> out_of_range = MaskOf<V>::none();
    MaskOf<V> saturation_above_pressure = MaskOf<V>::none();
};

template <class V, class Sink>
FROSTGRID_INLINE void ordinary_saturation(const CellPlan<RealOf<V>>& plan, const Curve<RealOf<V>>& curve, Output rh,
                                          Output svp, const V& t, const V& e, const V& p, OrdinaryFlags<V>& flags,
                                          Sink& sink) {
    const Log2<V> log2 = fitted_log2_saturation(curve, fit_variable(t));
    const V reciprocal = scale_normal(V(1), log2.negated());
    const auto beyond = outside(t, curve.stated);
    flags.out_of_range |= beyond;
    if (plan.has_need(need::pressure)) {
        flags.saturation_above_pressure |= p * reciprocal <= 1;
    }
    if (plan.wants(rh)) {
        sink.put_known(rh, e * 100 * reciprocal, beyond);
    }
    if (plan.wants(svp)) {
        sink.put_known(svp, scale_normal(V(1), log2), beyond);
    }
}

template <class V, class Sink>
FROSTGRID_INLINE void ordinary_point(const Curve<RealOf<V>>& curve, const Inverse<RealOf<V>>& inverse, Output output,
                                     const V& log2_e, OrdinaryFlags<V>& flags, Sink& sink) {
    const V point = evaluate_fit(inverse.fit, log2_e);
    const auto beyond = outside(point, curve.stated);
    flags.out_of_range |= beyond;
    sink.put_known(output, point, beyond);
}

/// Evaluates a plan whose `ordinary.possible` is set, and returns true; or, if a cell is not ordinary, does nothing.
/// The sink has `put_known(output, value, out_of_range)` and `count(edge_case, lanes)`.
template <class V, class Sink>
FROSTGRID_INLINE bool evaluate_ordinary(const CellPlan<RealOf<V>>& plan, const V& t, const V& humidity, const V& p,
                                        Sink& sink) {
    const auto& limits = plan.ordinary;
    auto ordinary = !MaskOf<V>::none();
    if (plan.has_need(need::temperature)) {
        ordinary = within(t, limits.temperature);
    }
    if (plan.has_need(need::pressure)) {
        ordinary = ordinary && within(p, limits.pressure);
    }
    V e = 0;
    if (plan.has_need(need::humidity)) {
        e = plain_vapor_pressure(plan.humidity, humidity, p);
        ordinary = ordinary && humidity > 0 && humidity < limits.largest_humidity && within(e, limits.vapor_pressure);
    }
    if (!all(ordinary)) {
        return false;
    }

    OrdinaryFlags<V> flags;
    if (plan.has_need(need::ice)) {
        ordinary_saturation(plan, plan.ice, Output::rh_ice, Output::svp_ice, t, e, p, flags, sink);
    }
    if (plan.has_need(need::liquid)) {
        ordinary_saturation(plan, plan.liquid, Output::rh_liquid, Output::svp_liquid, t, e, p, flags, sink);
    }
    if (plan.wants(Output::vapor_pressure)) {
        sink.put_known(Output::vapor_pressure, e, MaskOf<V>::none());
    }
    if (plan.wants(Output::frost_point, Output::dew_point)) {
        const V log2_e = log2_normal(e);
        if (plan.wants(Output::frost_point)) {
            ordinary_point(plan.ice, plan.ice_inverse, Output::frost_point, log2_e, flags, sink);
        }
        if (plan.wants(Output::dew_point)) {
            ordinary_point(plan.liquid, plan.liquid_inverse, Output::dew_point, log2_e, flags, sink);
        }
    }
    sink.count(EdgeCase::out_of_range, flags.out_of_range);
    sink.count(EdgeCase::saturation_above_pressure, flags.saturation_above_pressure);
    return true;
}

} // namespace frostgrid::physics
