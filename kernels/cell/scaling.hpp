// Replaces the vapor pressure of the cells below the triple point by its scaled value.
#pragma once

#include "kernels/cell/inputs.hpp"

namespace frostgrid::physics {

template <class C> FROSTGRID_INLINE void read_latitude(C& cells, ColumnOf<C>& latitude) {
    cells.load(Input::latitude, latitude);
    if (cells.surely_within(latitude, {-90, 90}) && !any(cells.equal(latitude, cells.plan.fill_value))) {
        return;
    }
    const auto absent = [fill = cells.plan.fill_value](auto x) { return !(abs(x) <= 90) || x == fill; };
    if (const auto lanes = cells.where(absent, latitude); any(lanes)) {
        cells.drop_as(EdgeCase::missing_input, cells.e.value, lanes);
        cells.unread |= lanes;
    }
}

/// The most that e/ei may be, over flat surfaces.
template <class C> FROSTGRID_INLINE void scaling_cap(C& cells, ColumnOf<C>& cap) {
    const auto& plan = cells.plan;
    if (!plan.scaling.physical_cap) {
        return cells.fill(cap, plan.scaling.cap);
    }
    const auto kelvin = plan.ice.pure.equation.kelvin - plan.liquid.pure.equation.kelvin;
    const auto physical = [=](auto t, auto per_ei, auto per_ew) { // Neither has a boost where both count.
        const auto cold = t < liquid_cap_temperature;
        return any(!cold) ? select(cold, freezing_cap(t), per_ei / per_ew * particle_factor(kelvin, t))
                          : freezing_cap(t);
    };
    cells.map(cap, physical, cells.t, cells.ice.value.inverse, cells.liquid.value.inverse);
    if (any(cells.liquid.outside)) {
        cells.e.outside |= without(cells.liquid.outside, cells.warm || cells.below(cells.t, liquid_cap_temperature));
    }
}

FROSTGRID_SHARED(scaling) {
    const auto& scaling = cells.plan.scaling;
    const auto kelvin = cells.plan.ice.pure.equation.kelvin;
    const bool by_latitude = cells.needs(need::latitude);
    auto& e = cells.e.value;
    ColumnOf<C> latitude, divided, ratio, cap;
    if (by_latitude) {
        read_latitude(cells, latitude);
        cells.map(divided, lengthy([a = scaling.divisor](auto x, auto at) { return x * inverse_sigmoid(a, at); }), e,
                  latitude);
    } else {
        cells.fill(latitude, 0);
        cells.map(divided, monotonic([a = scaling.divisor.base](auto x) { return x / a; }), e);
    }
    const auto raised = [=, b = scaling.exponent](auto x, auto ei, auto t, auto at) {
        const auto r = ei.divide(x) * particle_factor(kelvin, t);
        if (!any(r > 1) || (!by_latitude && b.base == 1)) {
            return r;
        }
        return select(r > 1, power_above_one(r, by_latitude ? sigmoid(b, at) : b.base), r);
    };
    cells.map(ratio, raised, divided, cells.ice.value, cells.t, latitude);
    scaling_cap(cells, cap);
    cells.flag(capped_cell, without(cells.where([](auto r, auto most) { return r > most; }, ratio, cap), cells.warm));

    const auto scaled = [=](auto given, auto x, auto r, auto most, auto ei, auto t) {
        const auto plain = r <= 1 && r <= most; // These keep their digits, however dry they are.
        auto result = x;
        if (any(!plain)) {
            const auto held = keep_if(is_known(most), at_most(r, most));
            result = select(plain, x, ei.times(held * particle_factor(-kelvin, t)));
        }
        return select(t >= triple_point_temperature, given, result);
    };
    cells.map(e, scaled, e, divided, ratio, cap, cells.ice.value, cells.t);
    cells.e.outside |= without(cells.ice.outside, cells.warm);
    drop_abnormal_vapor(cells);
}

} // namespace frostgrid::physics
