// Sorts out the inputs' edge cases, and turns any humidity into a vapor pressure.
#pragma once

#include "kernels/cell/conventions.hpp"

namespace frostgrid::physics {

/// `raw`, with fill values and infinities missing.
template <class V> FROSTGRID_INLINE V read_input(Cells<V>& cells, const V& raw) {
    const V value = drop_if(raw == cells.plan.fill_value, raw);
    cells.flag(EdgeCase::missing_input, !is_known(value));
    return cells.reject(value, is_known(value) && !is_finite(value));
}

template <class V> FROSTGRID_INLINE MaskOf<V> beyond_saturation_limits(const V& t) {
    return t < lowest_temperature || t > highest_temperature;
}

/// The vapor pressure [Pa] from one of the four measures that need no saturation curve.
template <class V> FROSTGRID_INLINE V plain_vapor_pressure(Humidity measure, const V& humidity, const V& p) {
    switch (measure) {
    case Humidity::specific_humidity: return vapor_pressure_from_specific_humidity(humidity, p);
    case Humidity::mixing_ratio: return vapor_pressure_from_mixing_ratio(humidity, p);
    case Humidity::mole_fraction: return humidity * p;
    default: return humidity;
    }
}

template <bool Basic, class V> FROSTGRID_INLINE void read_humidity(Cells<V>& cells, const V& raw) {
    const Humidity measure = cells.plan.humidity;
    V humidity = read_input(cells, raw);
    if (!Basic && (measure == Humidity::frost_point || measure == Humidity::dew_point)) {
        humidity = cells.reject(humidity, beyond_saturation_limits(humidity));
        const auto es =
            cells.saturation_at(measure == Humidity::frost_point ? cells.plan.ice : cells.plan.liquid, humidity);
        cells.e = {es.value.pressure(), es.outside};
    } else {
        cells.flag(EdgeCase::negative_humidity, humidity < 0);
        cells.flag(EdgeCase::zero_humidity, humidity == 0);
        humidity = select(humidity <= 0, 0, humidity);
        if (measure == Humidity::specific_humidity || measure == Humidity::mole_fraction) {
            humidity = cells.reject(humidity, humidity >= 1);
        }
        if (!Basic && measure == Humidity::relative_humidity) {
            set_vapor_pressure_from_rh(cells, humidity);
        } else {
            cells.e.value = plain_vapor_pressure(measure, humidity, cells.p);
        }
    }
    // Past the type's normal numbers, e would pass for dry air or lose its digits.
    using F = Format<RealOf<V>>;
    const auto lost = humidity > 0 && outside(cells.e.value, {F::smallest, F::largest});
    cells.flag(EdgeCase::undefined, lost);
    cells.e.value = drop_if(lost, cells.e.value);
}

template <bool Basic, class V>
FROSTGRID_INLINE void read_inputs(Cells<V>& cells, const V& temperature, const V& humidity, const V& pressure) {
    const auto& plan = cells.plan;
    if (plan.has_need(need::temperature)) {
        const V t = read_input(cells, temperature);
        cells.any_temperature = cells.reject(t, t <= 0);
        if (plan.has_need(need::saturation)) {
            cells.t = cells.reject(t, beyond_saturation_limits(t));
        }
    }
    if (plan.has_need(need::pressure)) {
        const V p = read_input(cells, pressure);
        cells.p = cells.reject(p, p <= 0);
    }
    if (plan.has_need(need::humidity)) {
        read_humidity<Basic>(cells, humidity);
    }
}

} // namespace frostgrid::physics
