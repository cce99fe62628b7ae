// Heat capacities, latent heats and the melting curves. None is ever extrapolated.
#pragma once

#include "kernels/cell/cells.hpp"

#include <frostgrid/physics/heat.hpp>

namespace frostgrid::physics {

/// `f` takes the temperature.
template <class C, class F> FROSTGRID_INLINE void emit_within(C& cells, const Range<RealOf<C>>& range, const F& f) {
    const auto beyond = cells.outside(cells.any_temperature, range);
    cells.flag(EdgeCase::out_of_range, beyond);
    const auto in_range = [&](auto t) {
        const auto inside = within(t, range);
        return any(inside) ? keep_if(inside, f(t)) : missing<decltype(t)>();
    };
    cells.emit(beyond, in_range, cells.any_temperature);
}

template <const auto& Heat, class C> FROSTGRID_INLINE void emit_heat(C& cells) {
    const auto per_kilogram = [](auto t) {
        constexpr auto heat = Heat;
        return molar_heat(heat, t) * (1 / molar_mass_water);
    };
    constexpr auto low = RealOf<C>(Heat.low);
    emit_within(cells, {low, RealOf<C>(triple_point_temperature)}, per_kilogram);
}
FROSTGRID_OUTPUT(heat_capacity_ice) { emit_heat<ice_heat_capacity>(cells); }
FROSTGRID_OUTPUT(latent_heat_ice) { emit_heat<sublimation_heat>(cells); }
FROSTGRID_OUTPUT(latent_heat_liquid) { emit_heat<vaporization_heat>(cells); }
FROSTGRID_OUTPUT(heat_capacity_liquid) {
    const auto& c = cells.plan.liquid_heat_capacity;
    emit_within(cells, {RealOf<C>(liquid_heat_capacity_low), RealOf<C>(liquid_heat_capacity_high)}, [&](auto t) {
        return polynomial((t - 200) * (1.0 / 32), c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]) *
               (1 / molar_mass_water);
    });
}

template <class C> FROSTGRID_INLINE void emit_melting_pressure(C& cells, int ice) {
    const auto& curve = cells.plan.melting.ices[ice];
    emit_within(cells, curve.temperatures, [&](auto t) { return melting_pressure(curve, t); });
}
FROSTGRID_OUTPUT(melting_pressure_ih) { emit_melting_pressure(cells, 0); }
FROSTGRID_OUTPUT(melting_pressure_iii) { emit_melting_pressure(cells, 1); }
FROSTGRID_OUTPUT(melting_pressure_v) { emit_melting_pressure(cells, 2); }
FROSTGRID_OUTPUT(melting_pressure_vi) { emit_melting_pressure(cells, 3); }
FROSTGRID_OUTPUT(melting_pressure_vii) { emit_melting_pressure(cells, 4); }

FROSTGRID_OUTPUT(melting_temperature) {
    const auto& melting = cells.plan.melting;
    const auto beyond = cells.outside(cells.p, {melting.ices[0].pressures.low, melting.ices[4].pressures.high});
    ColumnOf<C> t;
    cells.compute(
        t, without(cells.outside(cells.p, melting.temperature.domain), beyond),
        [&](auto route, auto p) { return melting_temperature(route, melting, p); }, cells.p);
    cells.drop_as(EdgeCase::out_of_range, t, beyond);
    cells.put(t, beyond);
}

} // namespace frostgrid::physics
