// How well ei, RH over ice and the frost point are known (k = 2), and the bias of using a mean temperature.
#pragma once

#include "kernels/cell/conventions.hpp"

namespace frostgrid::physics {

/// The relative uncertainty of the chosen ice curve at `t`.
template <class C> FROSTGRID_INLINE void curve_uncertainty(C& cells, const ColumnOf<C>& t, ColumnOf<C>& relative) {
    const auto& plan = cells.plan;
    const auto own = [&](auto route, auto x) {
        return sqrt(formulation_variance(route, plan.ice_uncertainty, plan.ice.pure, x));
    };
    cells.compute(relative, cells.below(t, plan.ice_uncertainty.distance.domain.low), own, t);
}

/// The same, less what cancels because the input was decoded on that curve.
template <class C> FROSTGRID_INLINE void net_uncertainty(C& cells, const ColumnOf<C>& t, ColumnOf<C>& relative) {
    curve_uncertainty(cells, t, relative);
    const auto range = cells.plan.input.on_chosen_ice;
    if (range.low < range.high) {
        const auto& decoded_at = cells.plan.humidity == Humidity::frost_point ? cells.given_point : cells.t;
        ColumnOf<C> of_input;
        curve_uncertainty(cells, decoded_at, of_input);
        const auto net = [=](auto u, auto u0, auto x) { return select(outside(x, range), u, u - u0); };
        cells.map(relative, net, relative, of_input, decoded_at);
    }
}

/// Adds to the `relative` uncertainty that of the humidity, and that of T through `slope` [1/K].
template <class C>
FROSTGRID_INLINE void add_in_quadrature(C& cells, RealOf<C> of_humidity, const ColumnOf<C>& slope,
                                        ColumnOf<C>& relative) {
    const auto total = [of_humidity, kelvin = cells.plan.temperature_uncertainty](auto of_curve, auto per_kelvin) {
        const auto of_temperature = per_kelvin * kelvin;
        return sqrt(of_curve * of_curve + of_temperature * of_temperature + of_humidity * of_humidity);
    };
    cells.map(relative, total, relative, slope);
}

FROSTGRID_OUTPUT(svp_ice_uncertainty) {
    ColumnOf<C> slope, relative;
    ln_slope(cells, cells.plan.ice, cells.t, slope);
    curve_uncertainty(cells, cells.t, relative);
    add_in_quadrature(cells, 0, slope, relative);
    cells.drop(relative, cells.missing(cells.ice.value.inverse));
    cells.put(relative, cells.ice.outside);
}

FROSTGRID_OUTPUT(rh_ice_uncertainty) {
    ColumnOf<C> slope, relative;
    ln_slope(cells, cells.plan.ice, cells.t, slope);
    humidity_slope(cells, relative);
    cells.map(
        slope, [](auto of_ice, auto of_vapor) { return of_ice - of_vapor; }, slope, relative);
    net_uncertainty(cells, cells.t, relative);
    add_in_quadrature(cells, cells.plan.humidity_uncertainty, slope, relative);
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
    net_uncertainty(cells, point, relative);
    add_in_quadrature(cells, cells.plan.humidity_uncertainty, slope, relative);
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
