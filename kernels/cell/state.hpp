// What is known about some cells, and the edge cases that they have met.
#pragma once

#include "kernels/cell/plan.hpp"

namespace frostgrid::physics {

/// A result, with the lanes in which it rests on a formulation outside its range.
template <class Value, class V = Value> struct Ranged {
    Value value;
    MaskOf<V> outside;
};
template <class V> using RangedSaturation = Ranged<Saturation<V>, V>;

template <class V> struct Cells {
    using Real = RealOf<V>;
    using Mask = MaskOf<V>;

    const CellPlan<Real>& plan;
    Mask edge_cases[edge_case_count];
    V any_temperature; ///< Also beyond the limits for saturation.
    V t;
    V p;
    Ranged<V> e;
    V e_slope; ///< d ln e/dT [1/K] with the humidity input held fixed, if the plan needs slopes.
    RangedSaturation<V> ice;
    RangedSaturation<V> liquid;
    Ranged<V> frost_point;

    FROSTGRID_INLINE explicit Cells(const CellPlan<Real>& cell_plan)
        : plan(cell_plan), any_temperature(missing<V>()), t(missing<V>()), p(missing<V>()), e{t, Mask::none()},
          e_slope(0), ice{{{t, t}, t}, Mask::none()}, liquid(ice), frost_point(e) {
        FROSTGRID_UNROLL
        for (int i = 0; i < edge_case_count; ++i) {
            edge_cases[i] = Mask::none();
        }
    }

    FROSTGRID_INLINE void flag(EdgeCase which, const Mask& lanes) { edge_cases[static_cast<int>(which)] |= lanes; }

    /// `value`, less the lanes in which it is impossible.
    FROSTGRID_INLINE V reject(const V& value, const Mask& impossible) {
        flag(EdgeCase::impossible_input, impossible);
        return drop_if(impossible, value);
    }

    /// Flags the lanes out of range, and gives those that the policy drops.
    FROSTGRID_INLINE Mask apply_range_policy(const Mask& outside) {
        flag(EdgeCase::out_of_range, outside);
        return plan.drop_out_of_range ? outside : Mask::none();
    }

    /// Where the inputs of a curve are at hand.
    FROSTGRID_INLINE Mask can_evaluate(const Curve<Real>& curve, const V& argument) const {
        return curve.enhancement.kind == Enhancement::none ? is_known(argument) : is_known(argument) && is_known(p);
    }

    /// A chosen curve at any temperature.
    FROSTGRID_INLINE RangedSaturation<V> saturation_at(const Curve<Real>& curve, const V& temperature) {
        RangedSaturation<V> es = {saturation(curve, temperature, p, plan.has_need(need::slopes)),
                                  outside_range(curve, temperature, p)};
        flag(EdgeCase::undefined, can_evaluate(curve, temperature) && !es.value.known());
        es.value.drop(apply_range_policy(es.outside));
        return es;
    }

    /// A chosen curve at the air's temperature, or at those lanes of it that are not missing in `temperature`.
    FROSTGRID_INLINE RangedSaturation<V> saturation_of_air(const Curve<Real>& curve, const V& temperature) {
        const RangedSaturation<V> es = saturation_at(curve, temperature);
        if (plan.has_need(need::pressure)) {
            flag(EdgeCase::saturation_above_pressure, es.value.divide(p) <= 1);
        }
        return es;
    }

    /// The frost point or the dew point.
    FROSTGRID_INLINE Ranged<V> saturation_point(const Curve<Real>& curve, const Inverse<Real>& inverse) {
        const auto solvable = e.value > 0 && can_evaluate(curve, e.value);
        const V point = saturation_temperature(curve, inverse, keep_if(solvable, e.value), p);
        flag(EdgeCase::undefined, solvable && !is_known(point));
        const auto outside = outside_range(curve, point, p);
        return {drop_if(apply_range_policy(outside), point), outside || e.outside};
    }

    FROSTGRID_INLINE V status() const {
        V bits = 0;
        FROSTGRID_UNROLL
        for (int i = 0; i < edge_case_count; ++i) {
            bits = bits + select(edge_cases[i], 1 << i, 0);
        }
        return bits;
    }
};

/// Hands one finished output to the backend's sink, which stores and counts it. No infinity gets past.
template <class V, class Sink>
FROSTGRID_INLINE void emit(Cells<V>& cells, Sink& sink, Output output, const V& value,
                           const MaskOf<V>& outside = MaskOf<V>::none()) {
    const auto finite = is_finite(value);
    cells.flag(EdgeCase::undefined, is_known(value) && !finite);
    sink.put(output, select(finite, value, cells.plan.fill_value), !finite, outside);
}

} // namespace frostgrid::physics
