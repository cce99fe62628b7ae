// Heat capacities, latent heats and the melting curves. None is ever extrapolated.
#pragma once

#include "kernels/cell/cells.hpp"
#include "kernels/cell/heat_formulas.hpp"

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

template <class C, class F> FROSTGRID_INLINE void emit_per_kilogram(C& cells, double low, double high, const F& molar) {
    emit_within(cells, {RealOf<C>(low), RealOf<C>(high)}, [&](auto t) { return molar(t) * (1 / molar_mass_water); });
}

template <class V> FROSTGRID_INLINE V ice_heat(const IceHeat heat, const V& t) {
    const V reduced = t * (1 / heat.width);
    return polynomial(t, heat.c0, heat.c1, heat.c2) +
           polynomial(t, heat.bump, heat.bump_per_kelvin) * quick_exp(-reduced * reduced);
}

FROSTGRID_OUTPUT(heat_capacity_ice) {
    emit_per_kilogram(cells, ice_heat_capacity.low, triple_point_temperature, [](auto t) {
        constexpr IceHeat heat = ice_heat_capacity;
        return ice_heat(heat, t);
    });
}
FROSTGRID_OUTPUT(latent_heat_ice) {
    emit_per_kilogram(cells, sublimation_heat.low, triple_point_temperature, [](auto t) {
        constexpr IceHeat heat = sublimation_heat;
        return ice_heat(heat, t);
    });
}
FROSTGRID_OUTPUT(latent_heat_liquid) {
    emit_per_kilogram(cells, vaporization_heat.low, triple_point_temperature, [](auto t) {
        constexpr VaporizationHeat heat = vaporization_heat;
        return polynomial(t, heat.c0, heat.c1) + quick_exp((heat.center - t) * heat.rate);
    });
}
FROSTGRID_OUTPUT(heat_capacity_liquid) {
    const auto& c = cells.plan.liquid_heat_capacity;
    emit_per_kilogram(cells, liquid_heat_capacity_low, liquid_heat_capacity_high, [&](auto t) {
        return polynomial((t - 200) * (1.0 / 32), c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]);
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
