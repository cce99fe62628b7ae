// What each producer means by relative humidity, in both directions.
#pragma once

#include "kernels/cell/state.hpp"

#include <frostgrid/physics/humidity.hpp>

namespace frostgrid::physics {

template <class Real>
FROSTGRID_INLINE const ModelSaturation<Real>& model_of(const CellPlan<Real>& plan, RhConvention convention) {
    return plan.models[static_cast<int>(convention) - static_cast<int>(RhConvention::ifs)];
}

/// The chosen curve that `liquid`, `ice` or `cmip` refers to.
template <class V> FROSTGRID_OUTLINE RangedSaturation<V> chosen_saturation(Cells<V>& cells, RhConvention convention) {
    if (convention != RhConvention::cmip) {
        return cells.saturation_of_air(convention == RhConvention::ice ? cells.plan.ice : cells.plan.liquid, cells.t);
    }
    const auto warm = cells.t >= zero_celsius;
    const auto ice = cells.saturation_of_air(cells.plan.ice, drop_if(warm, cells.t));
    const auto liquid = cells.saturation_of_air(cells.plan.liquid, keep_if(warm, cells.t));
    return {{{select(warm, liquid.value.log2.whole, ice.value.log2.whole),
              select(warm, liquid.value.log2.fraction, ice.value.log2.fraction)},
             select(warm, liquid.value.slope, ice.value.slope)},
            ice.outside || liquid.outside};
}

/// What a model divides by: its saturation pressure [Pa] or, by mass, its saturation specific humidity [kg/kg].
template <class V>
FROSTGRID_OUTLINE Dual<V> model_saturation(Cells<V>& cells, const ModelSaturation<RealOf<V>>& model) {
    const V& t = cells.t;
    const bool slopes = cells.plan.has_need(need::slopes);
    const Dual<V> position = (Dual<V>::variable(t - model.all_ice) - model.all_ice_residual) * model.inverse_span;
    const auto all_ice = position.value <= 0;
    const auto all_liquid = position.value >= 1;
    const Dual<V> ice = saturation(model.ice, drop_if(all_liquid, t), cells.p, slopes).pressure_with_slope();
    const Dual<V> liquid = saturation(model.liquid, drop_if(all_ice, t), cells.p, slopes).pressure_with_slope();
    const Dual<V> weight = model.quadratic ? position * position : position;
    Dual<V> es = select<V>(all_ice, ice, select<V>(all_liquid, liquid, ice + weight * (liquid - ice)));

    const auto usable = es.value >= Format<RealOf<V>>::smallest;
    cells.flag(EdgeCase::undefined, is_known(t) && !usable);
    es.value = keep_if(usable, es.value);
    const auto boils = es.value >= cells.p;
    cells.flag(EdgeCase::saturation_above_pressure, boils);
    if (!model.by_mass) {
        return es;
    }
    return select<V>(boils, Dual<V>::constant(1), specific_humidity_from_vapor_pressure(es, cells.p));
}

/// The vapor pressure of air whose relative humidity is `percent`.
template <class V> FROSTGRID_INLINE void set_vapor_pressure_from_rh(Cells<V>& cells, const V& percent) {
    const RhConvention convention = cells.plan.rh_over;
    const V fraction = percent / 100;
    if (convention < RhConvention::ifs) {
        const auto es = chosen_saturation(cells, convention);
        cells.e = {scale(fraction, es.value.log2), es.outside};
        cells.e_slope = es.value.slope;
        return;
    }
    const auto& model = model_of(cells.plan, convention);
    Dual<V> amount = model_saturation(cells, model) * fraction;
    if (model.by_mass) {
        amount.value = cells.reject(amount.value, amount.value >= 1);
        amount = vapor_pressure_from_specific_humidity(amount, cells.p);
    }
    cells.e.value = amount.value;
    cells.e_slope = select(amount.value > 0, amount.slope / amount.value, 0);
}

/// Relative humidity [%] as `ifs`, `gfs` or `cam` reports it. `q` is the specific humidity.
template <class V> FROSTGRID_INLINE V model_rh(Cells<V>& cells, RhConvention convention, const V& q) {
    const auto& model = model_of(cells.plan, convention);
    return (model.by_mass ? q : cells.e.value) * 100 / model_saturation(cells, model).value;
}

} // namespace frostgrid::physics
