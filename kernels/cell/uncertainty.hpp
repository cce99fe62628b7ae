// How well ei, RH over ice and the frost point are known (k = 2), and the bias of using a mean temperature.
#pragma once

#include "kernels/cell/conventions.hpp"

namespace frostgrid::physics {

/// The relative uncertainty, in quadrature, of the ice curve at `t`, of the humidity, and of T through `slope` [1/K].
template <class C>
FROSTGRID_INLINE void in_quadrature(C& cells, const ColumnOf<C>& t, RealOf<C> of_humidity, const ColumnOf<C>& slope,
                                    ColumnOf<C>& sum) {
    const auto& plan = cells.plan;
    const auto total = [&](auto route, auto x, auto per_kelvin) {
        const auto of_temperature = per_kelvin * plan.temperature_uncertainty;
        return sqrt(formulation_variance(route, plan.ice_uncertainty, plan.ice.pure, x) +
                    of_temperature * of_temperature + of_humidity * of_humidity);
    };
    cells.compute(sum, cells.below(t, plan.ice_uncertainty.distance.domain.low), total, t, slope);
}

FROSTGRID_OUTPUT(svp_ice_uncertainty) {
    ColumnOf<C> slope, relative;
    ln_slope(cells, cells.plan.ice, cells.t, slope);
    in_quadrature(cells, cells.t, 0, slope, relative);
    cells.drop(relative, cells.missing(cells.ice.value.inverse));
    cells.put(relative, cells.ice.outside);
}

FROSTGRID_OUTPUT(rh_ice_uncertainty) {
    ColumnOf<C> slope, relative;
    ln_slope(cells, cells.plan.ice, cells.t, slope);
    humidity_slope(cells, relative);
    cells.map(
        slope, [](auto of_ice, auto of_vapor) { return of_ice - of_vapor; }, slope, relative);
    in_quadrature(cells, cells.t, cells.plan.humidity_uncertainty, slope, relative);
    cells.emit(
        cells.ice.outside || cells.e.outside, [](auto e, auto ei, auto share) { return ei.divide(e * 100) * share; },
        cells.e.value, cells.ice.value, relative);
}

FROSTGRID_OUTPUT(frost_point_uncertainty) {
    constexpr auto top = RealOf<C>(triple_point_temperature);
    const auto onto_limit = [](auto t) {
        return select(t <= top + point_error<RealOf<C>>, at_most(t, RealOf<C>{top}), t);
    };
    ColumnOf<C> point, slope, relative;
    cells.map(point, onto_limit, cells.frost_point.value);
    humidity_slope(cells, slope);
    in_quadrature(cells, point, cells.plan.humidity_uncertainty, slope, relative);
    ln_slope(cells, cells.plan.ice, point, slope);
    cells.emit(
        cells.frost_point.outside, [](auto share, auto per_kelvin) { return share / per_kelvin; }, relative, slope);
}

FROSTGRID_OUTPUT(subgrid_bias) {
    const auto& plan = cells.plan;
    const auto unknown = cells.missing(cells.ice.value.inverse);
    ColumnOf<C> bias;
    const auto lost = cells.compute(
        bias, without(cells.outside(cells.t, plan.subgrid.bias.domain), unknown),
        [&](auto route, auto t, auto p) { return subgrid_bias(route, plan.subgrid, plan.ice, t, p); }, cells.t,
        cells.p);
    cells.flag(EdgeCase::undefined, without(lost, unknown));
    cells.drop(bias, unknown);
    cells.put(bias, cells.ice.outside);
}

} // namespace frostgrid::physics
