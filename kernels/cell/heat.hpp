// Heat capacities, latent heats and the melting curves. None is ever extrapolated.
#pragma once

#include "kernels/cell/heat_formulas.hpp"
#include "kernels/cell/state.hpp"

namespace frostgrid::physics {

template <class V, class Sink>
FROSTGRID_INLINE void emit_in_range(Cells<V>& cells, Sink& sink, Output output, const V& value,
                                    const MaskOf<V>& outside) {
    cells.flag(EdgeCase::out_of_range, outside);
    emit(cells, sink, output, drop_if(outside, value), outside);
}

template <class V, class Sink>
FROSTGRID_INLINE void emit_ice_heat(Cells<V>& cells, Sink& sink, Output output, const IceHeat heat) {
    const V& t = cells.any_temperature;
    const V reduced = t * (1 / heat.width);
    const V molar = polynomial(t, heat.c0, heat.c1, heat.c2) +
                    polynomial(t, heat.bump, heat.bump_per_kelvin) * exp(-reduced * reduced);
    emit_in_range(cells, sink, output, molar * (1 / molar_mass_water), t < heat.low || t > triple_point_temperature);
}

template <class V, class Sink> FROSTGRID_INLINE void emit_heats(Cells<V>& cells, Sink& sink) {
    const V& t = cells.any_temperature;
    if (cells.plan.wants(Output::heat_capacity_ice)) {
        constexpr IceHeat heat = ice_heat_capacity;
        emit_ice_heat(cells, sink, Output::heat_capacity_ice, heat);
    }
    if (cells.plan.wants(Output::latent_heat_ice)) {
        constexpr IceHeat heat = sublimation_heat;
        emit_ice_heat(cells, sink, Output::latent_heat_ice, heat);
    }
    if (cells.plan.wants(Output::latent_heat_liquid)) {
        constexpr VaporizationHeat heat = vaporization_heat;
        const V molar = polynomial(t, heat.c0, heat.c1) + exp((heat.center - t) * heat.rate);
        emit_in_range(cells, sink, Output::latent_heat_liquid, molar * (1 / molar_mass_water),
                      t < heat.low || t > triple_point_temperature);
    }
    if (cells.plan.wants(Output::heat_capacity_liquid)) {
        const auto& c = cells.plan.derived.liquid_heat_capacity;
        const V molar = polynomial((t - 200) * (1.0 / 32), c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]);
        emit_in_range(cells, sink, Output::heat_capacity_liquid, molar * (1 / molar_mass_water),
                      t < liquid_heat_capacity_low || t > liquid_heat_capacity_high);
    }
}

/// The melting pressure [Pa] at `t` [K] (Wagner et al. 2011), and its slope.
template <class V> FROSTGRID_OUTLINE Dual<V> melting_pressure(const MeltingCurve<RealOf<V>>& curve, const V& t) {
    // T* in the working precision counts as T* itself: for ice Ih, its rounding is worth 50 Pa in single.
    const V residual = select(t == curve.temperature, 0, curve.temperature_residual);
    const Dual<V> ln_theta = log1p((Dual<V>::variable(t - curve.temperature) - residual) * (1 / curve.temperature));
    auto sum = Dual<V>::constant(0);
    FROSTGRID_NO_UNROLL
    for (int i = 0; i < 3; ++i) {
        sum = sum - expm1(ln_theta * curve.b[i]) * curve.a[i];
    }
    return (curve.logarithmic ? exp(sum) : sum + 1) * curve.pressure;
}

/// The temperature [K] at which the ice that is stable at `p` [Pa] melts.
template <class V> FROSTGRID_INLINE V melting_temperature(const DerivedPlan<RealOf<V>>& derived, const V& p) {
    V result = missing<V>();
    FROSTGRID_NO_UNROLL
    for (int ice = 0; ice < 5; ++ice) {
        const auto& curve = derived.melting[ice];
        const V sign = ice == 0 ? -1 : 1; // Ice Ih alone melts at lower temperatures under pressure.
        const auto residual = [&](const V& t) { return (melting_pressure(curve, t) - p) * sign; };
        const auto stable = within(p, curve.pressures) && !is_known(result);
        const V middle = (curve.temperatures.low + curve.temperatures.high) / 2;
        // The printed curves miss each other's ends by a little, hence the wider bracket.
        const V solved = solve_rising<V>(residual, curve.temperatures.low - 1, curve.temperatures.high + 1,
                                         keep_if(stable, middle), middle);
        result = select(stable, solved, result);
    }
    return result;
}

template <class V, class Sink> FROSTGRID_INLINE void emit_melting(Cells<V>& cells, Sink& sink) {
    const auto& derived = cells.plan.derived;
    FROSTGRID_NO_UNROLL
    for (int ice = 0; ice < 5; ++ice) {
        const auto output = static_cast<Output>(static_cast<int>(Output::melting_pressure_ih) + ice);
        if (cells.plan.wants(output)) {
            const V& t = cells.any_temperature;
            emit_in_range(cells, sink, output, melting_pressure(derived.melting[ice], t).value,
                          outside(t, derived.melting[ice].temperatures));
        }
    }
    if (cells.plan.wants(Output::melting_temperature)) {
        emit_in_range(cells, sink, Output::melting_temperature, melting_temperature(derived, cells.p),
                      outside(cells.p, {derived.melting[0].pressures.low, derived.melting[4].pressures.high}));
    }
}

} // namespace frostgrid::physics
