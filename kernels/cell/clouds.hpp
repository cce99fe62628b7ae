// Supersaturation, homogeneous freezing (Koop et al. 2000), contrails and nitric acid trihydrate.
#pragma once

#include "kernels/cell/inputs.hpp"

#include <frostgrid/physics/nat.hpp>

namespace frostgrid::physics {

/// 1 where `holds`, else 0; missing where `basis` is.
template <class V> FROSTGRID_INLINE V yes_or_no(const MaskOf<V>& holds, const V& basis) {
    return keep_if(is_known(basis), select(holds, 1, 0));
}

/// Emits the flag `f`, which is never 1 in the `settled` cells. They rest on no curve, so they are 0 if they have their
/// inputs.
template <bool OnMixingLine, class C, class F, class... In>
FROSTGRID_INLINE void emit_flag(C& cells, const LanesOf<C>& settled, const LanesOf<C>& beyond, const F& f,
                                const In&... in) {
    auto& value = cells.result();
    cells.map(value, f, in...);
    const bool all_known = cells.surely_finite(value);
    if (!all_known) {
        const auto unread = OnMixingLine ? cells.unread || cells.missing(cells.equivalent_p) : cells.unread;
        cells.set(value, without(settled, unread), 0);
    }
    cells.store(cells.output, value, all_known, without(beyond, settled));
}

FROSTGRID_OUTPUT(ice_supersaturated) {
    const auto supersaturated = [](auto t, auto e, auto ei) {
        return yes_or_no(ei.divide(e) > 1 && t < triple_point_temperature, ei.divide(e));
    };
    emit_flag<false>(cells, cells.warm, cells.ice.outside || cells.e.outside, supersaturated, cells.t, cells.e.value,
                     cells.ice.value);
}

/// The water activity in equilibrium with ice, from ei/ew at `t` [K]. It is that of flat surfaces, whatever the
/// particle.
template <class Real, class V>
FROSTGRID_INLINE V activity_at_ice(const CellPlan<Real>& plan, const V& ratio, const V& t) {
    return ratio * particle_factor(plan.liquid.pure.equation.kelvin - plan.ice.pure.equation.kelvin, t);
}

/// `f` takes the excess of the water activity over that in equilibrium with ice.
template <class C, class F> FROSTGRID_INLINE void emit_from_excess(C& cells, const F& f) {
    const auto of_excess = [&](auto e, auto ei, auto ew, auto t) {
        return f(ew.divide(e) - activity_at_ice(cells.plan, ew.divide(ei), t));
    };
    cells.emit(cells.ice.outside || cells.liquid.outside || cells.e.outside, of_excess, cells.e.value, cells.ice.value,
               cells.liquid.value, cells.t);
}

FROSTGRID_OUTPUT(water_activity) {
    cells.emit(
        cells.liquid.outside || cells.e.outside, [](auto e, auto ew) { return ew.divide(e); }, cells.e.value,
        cells.liquid.value);
}
FROSTGRID_OUTPUT(water_activity_excess) {
    emit_from_excess(cells, [](auto excess) { return excess; });
}
FROSTGRID_OUTPUT(log10_nucleation_rate) {
    const auto& c = cells.plan.nucleation;
    emit_from_excess(cells, [&](auto excess) {
        return keep_if(excess > 0.26 && excess < 0.34, polynomial(excess - 0.3, c[0], c[1], c[2], c[3]));
    });
}
FROSTGRID_OUTPUT(rh_ice_freezing) {
    const auto onset = [&](auto ei, auto ew, auto t) {
        const auto ratio = ew.divide(ei);
        const auto threshold = activity_at_ice(cells.plan, ratio, t) + cells.plan.freezing_excess;
        return keep_if(threshold <= 1, threshold / ratio * 100);
    };
    cells.emit(cells.ice.outside || cells.liquid.outside, onset, cells.ice.value, cells.liquid.value, cells.t);
}

FROSTGRID_OUTPUT(nat_temperature) {
    auto& point = cells.result();
    cells.map(point, lengthy([x = cells.plan.log_hno3](auto e, auto p) { return nat_temperature(e, p, x); }),
              cells.e.value, cells.p);
    if (!cells.surely_finite(point)) {
        const auto none = cells.dry() || cells.missing(cells.e.value) || cells.missing(cells.p);
        cells.flag(EdgeCase::undefined, without(cells.missing(point), none));
    }
    cells.put(point, cells.e.outside);
}

/// It is missing where the pressure or the engine's efficiency is.
template <class C> FROSTGRID_INLINE void find_equivalent_pressure(C& cells) {
    if (!cells.needs(need::engine_efficiency)) {
        return cells.share(cells.equivalent_p, cells.p);
    }
    ColumnOf<C> efficiency;
    read(cells, Input::engine_efficiency, {0, C::Limits::below_one}, efficiency);
    const auto equivalent = [](auto p, auto eta) { return equivalent_pressure(p, eta); };
    cells.map(cells.equivalent_p, equivalent, cells.p, efficiency);
}

/// `compute` for an f(route, p, equivalent_p, in...). A backend on which the two never differ passes only one.
template <class C, class F, class... In>
FROSTGRID_INLINE LanesOf<C> compute_on_mixing_line(C& cells, ColumnOf<C>& out, const LanesOf<C>& unfitted, const F& f,
                                                   const In&... in) {
    if constexpr ((C::possible_needs & need::engine_efficiency) != 0) {
        return cells.compute(out, unfitted, f, cells.p, cells.equivalent_p, in...);
    } else {
        const auto of_one = [f](auto route, auto p, auto... x) { return f(route, p, p, x...); };
        return cells.compute(out, unfitted, of_one, cells.p, in...);
    }
}

/// The cells whose threshold for contrails, which is above `lowest`, is below the liquid's range.
template <class C> FROSTGRID_INLINE LanesOf<C> threshold_below_range(C& cells, const ColumnOf<C>& lowest) {
    const auto& liquid = cells.plan.liquid;
    const auto pressure = [&](auto route, auto t, auto p) { return pressure_in_air(route, liquid, t, p); };
    const auto forms_none = [&](auto u, auto ew, auto equivalent_p, auto dry) {
        return u * ew < equivalent_p * cells.plan.exhaust.slope * (liquid.stated.low - dry);
    };
    ColumnOf<C> limit, ew;
    cells.fill(limit, liquid.stated.low);
    cells.compute(ew, C::Lanes::none(), pressure, limit, cells.p);
    // In saturated air the threshold is T_LM, a double root, which this test misplaces by up to 0.01 K in single.
    return cells.where(forms_none, cells.activity, ew, cells.equivalent_p, lowest) && cells.below(cells.activity, 1);
}

/// All that is known of that threshold without solving for it. It lies between T_LM - depth and T_LM.
FROSTGRID_SHARED(mixing_line) {
    const auto& liquid = cells.plan.liquid;
    const auto& exhaust = cells.plan.exhaust;
    const auto tangent = [&](auto route, auto p, auto equivalent_p) {
        return tangent_temperature(route, exhaust, liquid, p, equivalent_p);
    };
    const auto depth = [&](auto route, auto p, auto equivalent_p, auto t) {
        return pressure_in_air(route, liquid, t, p) / (equivalent_p * exhaust.slope);
    };
    const auto activity = [](auto e, auto ew) { return at_most(ew.divide(e), 1); };
    const auto difference = [](auto a, auto b) { return a - b; };
    ColumnOf<C> lowest;
    find_equivalent_pressure(cells);
    const auto unfitted = cells.outside(cells.equivalent_p, exhaust.tangent.domain);
    auto lost = compute_on_mixing_line(cells, cells.tangent.value, unfitted, tangent);
    lost |= compute_on_mixing_line(cells, cells.depth, C::Lanes::none(), depth, cells.tangent.value);
    cells.map(cells.activity, activity, cells.e.value, cells.liquid.value);
    cells.map(lowest, difference, cells.tangent.value, cells.depth);
    auto beyond = outside_range(cells, liquid, cells.tangent.value);
    const auto branch = liquid.pure.branch.low;
    if (any(cells.below(lowest, branch > liquid.stated.low ? branch : liquid.stated.low))) {
        if (const auto off_branch = cells.below(lowest, branch); any(off_branch)) {
            lost |= off_branch && cells.below(cells.activity, 1);
        }
        if (any(without(cells.below(lowest, liquid.stated.low), beyond))) {
            beyond |= without(threshold_below_range(cells, lowest), lost);
        }
    }
    if (any(beyond || lost)) {
        const auto unknown = cells.missing(cells.activity);
        beyond = without(beyond, unknown);
        cells.drop_as(EdgeCase::undefined, cells.depth, without(lost, unknown));
        cells.apply_range_policy(cells.depth, beyond);
    }
    cells.tangent.outside = beyond || cells.liquid.outside || cells.e.outside;
}

FROSTGRID_OUTPUT(contrail_temperature) {
    const auto& plan = cells.plan;
    const auto threshold = [&](auto route, auto p, auto equivalent_p, auto u, auto tangent, auto depth) {
        return contrail_threshold(route, plan.liquid, u, p, equivalent_p * plan.exhaust.slope, tangent, depth);
    };
    ColumnOf<C> result;
    const auto lost = compute_on_mixing_line(cells, result, C::Lanes::none(), threshold, cells.activity,
                                             cells.tangent.value, cells.depth);
    cells.flag(EdgeCase::undefined, without(lost, cells.missing(cells.activity) || cells.missing(cells.depth)));
    cells.put(result, cells.tangent.outside);
}

FROSTGRID_OUTPUT(contrail) {
    const auto forms = [&](auto t, auto e, auto equivalent_p, auto u, auto tangent, auto depth) {
        return yes_or_no(forms_contrail(t, e, equivalent_p * cells.plan.exhaust.slope, tangent, depth), u + depth);
    };
    // A very wet exhaust, as from a fuel cell, condenses above the triple point too.
    auto settled = cells.warm;
    if (any(settled)) {
        settled =
            without(settled, cells.where([](auto t, auto top) { return t <= top; }, cells.t, cells.tangent.value));
        cells.flag(EdgeCase::out_of_range, without(cells.tangent.outside, settled));
    }
    emit_flag<true>(cells, settled, cells.tangent.outside, forms, cells.t, cells.e.value, cells.equivalent_p,
                    cells.activity, cells.tangent.value, cells.depth);
}

FROSTGRID_OUTPUT(persistent_contrail) {
    const auto persists = [&](auto t, auto e, auto ei, auto equivalent_p, auto u, auto tangent, auto depth) {
        const auto forms = forms_contrail(t, e, equivalent_p * cells.plan.exhaust.slope, tangent, depth);
        return yes_or_no(forms && e >= ei.pressure() && t < triple_point_temperature, mul_add(u, depth, ei.inverse));
    };
    emit_flag<true>(cells, cells.warm, cells.tangent.outside || cells.ice.outside, persists, cells.t, cells.e.value,
                    cells.ice.value, cells.equivalent_p, cells.activity, cells.tangent.value, cells.depth);
}

} // namespace frostgrid::physics
