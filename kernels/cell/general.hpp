// The general path: any outputs, for any cells.
#pragma once

#include "kernels/cell/clouds.hpp"
#include "kernels/cell/heat.hpp"
#include "kernels/cell/inputs.hpp"
#include "kernels/cell/uncertainty.hpp"

namespace frostgrid::physics {

template <class V, class Sink> FROSTGRID_INLINE void emit_basic(Cells<V>& cells, Sink& sink) {
    const auto& plan = cells.plan;
    const Ranged<V>& e = cells.e;
    if (plan.has_need(need::ice)) {
        cells.ice = cells.saturation_of_air(plan.ice, cells.t);
    }
    if (plan.has_need(need::liquid)) {
        cells.liquid = cells.saturation_of_air(plan.liquid, cells.t);
    }
    if (plan.has_need(need::frost_point)) {
        cells.frost_point = cells.saturation_point(plan.ice, plan.ice_inverse);
    }
    if (plan.wants(Output::rh_ice)) {
        emit(cells, sink, Output::rh_ice, cells.ice.value.divide(e.value * 100), cells.ice.outside || e.outside);
    }
    if (plan.wants(Output::rh_liquid)) {
        emit(cells, sink, Output::rh_liquid, cells.liquid.value.divide(e.value * 100),
             cells.liquid.outside || e.outside);
    }
    if (plan.wants(Output::svp_ice)) {
        emit(cells, sink, Output::svp_ice, cells.ice.value.pressure(), cells.ice.outside);
    }
    if (plan.wants(Output::svp_liquid)) {
        emit(cells, sink, Output::svp_liquid, cells.liquid.value.pressure(), cells.liquid.outside);
    }
    if (plan.wants(Output::vapor_pressure)) {
        emit(cells, sink, Output::vapor_pressure, e.value, e.outside);
    }
    if (plan.wants(Output::frost_point)) {
        emit(cells, sink, Output::frost_point, cells.frost_point.value, cells.frost_point.outside);
    }
    if (plan.wants(Output::dew_point)) {
        const Ranged<V> point = cells.saturation_point(plan.liquid, plan.liquid_inverse);
        emit(cells, sink, Output::dew_point, point.value, point.outside);
    }
}

template <class V, class Sink> FROSTGRID_INLINE void emit_humidities(Cells<V>& cells, Sink& sink) {
    const auto& plan = cells.plan;
    const auto& outside = cells.e.outside;
    V q = missing<V>();
    if (plan.has_need(need::mass)) {
        const V e = cells.reject(cells.e.value, cells.e.value >= cells.p);
        q = specific_humidity_from_vapor_pressure(e, cells.p);
        if (plan.wants(Output::specific_humidity)) {
            emit(cells, sink, Output::specific_humidity, q, outside);
        }
        if (plan.wants(Output::mixing_ratio)) {
            emit(cells, sink, Output::mixing_ratio, mixing_ratio_from_vapor_pressure(e, cells.p), outside);
        }
        if (plan.wants(Output::mole_fraction)) {
            emit(cells, sink, Output::mole_fraction, e / cells.p, outside);
        }
    }
    FROSTGRID_NO_UNROLL
    for (int model = 0; model < 3; ++model) {
        const auto output = static_cast<Output>(static_cast<int>(Output::rh_ifs) + model);
        if (plan.wants(output)) {
            const auto convention = static_cast<RhConvention>(static_cast<int>(RhConvention::ifs) + model);
            emit(cells, sink, output, model_rh(cells, convention, q), outside);
        }
    }
    if (plan.wants(Output::rh_cmip)) {
        const auto es = chosen_saturation(cells, RhConvention::cmip);
        emit(cells, sink, Output::rh_cmip, es.value.divide(cells.e.value * 100), es.outside || outside);
    }
    if (plan.wants(Output::frost_point_fit)) {
        const V fit = frost_point_fit(log(cells.e.value));
        const V point = keep_if(fit > 0, fit);
        cells.flag(EdgeCase::undefined, cells.e.value > 0 && !is_known(point));
        const auto beyond = point < 115 || point > triple_point_temperature;
        emit(cells, sink, Output::frost_point_fit, drop_if(cells.apply_range_policy(beyond), point), beyond || outside);
    }
    if (plan.wants(Output::ice_supersaturated)) {
        const V ratio = cells.ice.value.divide(cells.e.value);
        const V above = select(ratio > 1 && cells.t < triple_point_temperature, 1, 0);
        emit(cells, sink, Output::ice_supersaturated, keep_if(is_known(ratio), above), cells.ice.outside || outside);
    }
}

template <class V, class Sink>
FROSTGRID_INLINE void emit_curve(Cells<V>& cells, Sink& sink, const RangedSaturation<V>& es, Output slope,
                                 Output qsat) {
    if (cells.plan.wants(slope)) {
        emit(cells, sink, slope, scale(es.value.slope, es.value.log2), es.outside);
    }
    if (cells.plan.wants(qsat)) {
        const V q = specific_humidity_from_vapor_pressure(es.value.pressure(), cells.p);
        emit(cells, sink, qsat, keep_if(es.value.divide(cells.p) > 1, q), es.outside);
    }
}

template <class V, class Sink> FROSTGRID_INLINE void emit_the_rest(Cells<V>& cells, Sink& sink) {
    const auto& plan = cells.plan;
    if (plan.wants(Output::temperature)) {
        emit(cells, sink, Output::temperature, cells.any_temperature);
    }
    if (plan.wants(Output::pressure)) {
        emit(cells, sink, Output::pressure, cells.p);
    }
    emit_humidities(cells, sink);
    emit_curve(cells, sink, cells.ice, Output::svp_ice_slope, Output::qsat_ice);
    emit_curve(cells, sink, cells.liquid, Output::svp_liquid_slope, Output::qsat_liquid);
    if (plan.wants(Output::svp_difference)) {
        emit(cells, sink, Output::svp_difference, cells.liquid.value.pressure() - cells.ice.value.pressure(),
             cells.ice.outside || cells.liquid.outside);
    }
    emit_uncertainties(cells, sink);
    if (plan.wants(Output::water_activity, Output::water_activity_excess, Output::log10_nucleation_rate,
                   Output::rh_ice_freezing)) {
        emit_freezing(cells, sink);
    }
    if (plan.wants(Output::contrail_temperature, Output::persistent_contrail)) {
        emit_contrails(cells, sink);
    }
    emit_heats(cells, sink);
    emit_melting(cells, sink);
    if (plan.wants(Output::status)) {
        emit(cells, sink, Output::status, cells.status());
    }
}

/// Evaluates the plan for one pack of cells. `Basic` leaves out all that a plan with `basic` set cannot ask for.
/// The sink has `put(output, value, missing, out_of_range)` and `count(edge_case, lanes)`.
template <bool Basic, class V, class Sink>
FROSTGRID_INLINE void evaluate_general(const CellPlan<RealOf<V>>& plan, const V& temperature, const V& humidity,
                                       const V& pressure, Sink& sink) {
    Cells<V> cells(plan);
    read_inputs<Basic>(cells, temperature, humidity, pressure);
    emit_basic(cells, sink);
    if constexpr (!Basic) {
        if (!plan.basic) {
            emit_the_rest(cells, sink);
        }
    }
    FROSTGRID_UNROLL
    for (int i = 0; i < edge_case_count; ++i) {
        sink.count(static_cast<EdgeCase>(i), cells.edge_cases[i]);
    }
}

} // namespace frostgrid::physics
