// The chosen curves at a temperature, their slopes and their inverses, and the outputs that need no more.
#pragma once

#include "kernels/cell/cells.hpp"

#include <frostgrid/physics/humidity.hpp>

namespace frostgrid::physics {

template <class C> FROSTGRID_INLINE bool is_enhanced(const C& cells, const AirCurve<RealOf<C>>& curve) {
    return cells.needs(need::enhancement) && curve.enhancement.kind != Enhancement::none;
}

/// The cells that lack an input of a curve whose argument is `x`.
template <class C>
FROSTGRID_INLINE LanesOf<C> lacking(C& cells, const AirCurve<RealOf<C>>& curve, const ColumnOf<C>& x) {
    return is_enhanced(cells, curve) ? cells.missing(x) || cells.missing(cells.p) : cells.missing(x);
}

/// Where a formulation, or its enhancement, is used outside its range by more than `slack` [K].
template <class C>
FROSTGRID_INLINE LanesOf<C> outside_range(C& cells, const AirCurve<RealOf<C>>& curve, const ColumnOf<C>& t,
                                          RealOf<C> slack = 0) {
    const auto beyond = cells.outside(t, {curve.stated.low - slack, curve.stated.high + slack});
    return is_enhanced(cells, curve)
               ? without(beyond || cells.below(cells.p, curve.enhancement.lowest_pressure), lacking(cells, curve, t))
               : beyond;
}

template <class C>
FROSTGRID_INLINE void saturation(C& cells, const AirCurve<RealOf<C>>& curve, const ColumnOf<C>& t, SvpOf<C>& es) {
    auto& inverse = es.value.inverse;
    cells.fill(es.value.boost, 1);
    with_fit<usual_curve_terms<RealOf<C>>>(curve.pure.rest, [&](auto rest) {
        const auto fit = [rest, tilt = curve.pure.tilt](auto x) { return quick_exp2<-1>(fitted_log2(tilt, rest, x)); };
        cells.map(inverse, monotonic_within(curve.pure.rest.domain, fit), t);
    });
    auto rare = cells.outside(t, curve.pure.rest.domain);
    if (is_enhanced(cells, curve)) {
        const auto in_air = [&](auto pure, auto x, auto p) { return inverse_in_air(curve.enhancement, x, pure, p); };
        cells.map(inverse, in_air, inverse, t, cells.p);
        rare |= cells.below(inverse, C::Limits::smallest);
    }
    if (any(rare)) {
        const auto anywhere = [&](auto x, auto p) { return from_logarithm(log_saturation(curve, x, p).log2); };
        cells.mend(rare, es.value, anywhere, t, cells.p);
        cells.flag(EdgeCase::undefined, without(rare && cells.missing(inverse), lacking(cells, curve, t)));
    }
    es.outside = outside_range(cells, curve, t);
    cells.apply_range_policy(inverse, es.outside);
}

/// `t` is the air's temperature, or missing.
template <class C>
FROSTGRID_INLINE void saturation_of_air(C& cells, const AirCurve<RealOf<C>>& curve, const ColumnOf<C>& t,
                                        SvpOf<C>& es) {
    saturation(cells, curve, t, es);
    const auto boils = [](auto s, auto p) { return s.divide(p) <= 1; };
    cells.flag(EdgeCase::saturation_above_pressure, cells.where_monotonic(boils, es.value, cells.p));
}

/// d ln es/dT [1/K]
template <class C>
FROSTGRID_INLINE void ln_slope(C& cells, const AirCurve<RealOf<C>>& curve, const ColumnOf<C>& t, ColumnOf<C>& slope) {
    const auto in_air = [&](auto route, auto x, auto p) { return slope_in_air(route, curve, x, p); };
    cells.compute(slope, C::Lanes::none(), in_air, t, cells.p);
}

/// The frost point or the dew point.
template <class C, class Point>
FROSTGRID_INLINE void saturation_point(C& cells, const Curve<RealOf<C>>& curve, Point& point) {
    const auto& e = cells.e.value;
    with_fit<usual_inverse_terms<RealOf<C>>>(curve.inverse, [&](auto inverse) {
        const auto fit = [inverse](auto x) { return inverse(pressure_variable(x)); };
        cells.map(point.value, monotonic_within(curve.inverse.domain, fit), e);
    });
    if (is_enhanced(cells, curve)) {
        const auto in_air = [&](auto plain, auto x, auto p) { return point_in_air(curve, plain, x, p); };
        cells.map(point.value, in_air, point.value, e, cells.p);
    }
    if (is_enhanced(cells, curve) || !cells.surely_within(e, curve.inverse.domain)) {
        const auto none = cells.dry() || lacking(cells, curve, e);
        const auto rare =
            without(cells.outside(e, curve.inverse.domain) || cells.above(point.value, C::Limits::largest), none);
        if (any(rare)) {
            cells.mend(
                rare, point.value, [&](auto x, auto p) { return solved_point(curve, x, p); }, e, cells.p);
            cells.flag(EdgeCase::undefined, rare && cells.missing(point.value));
        }
        if (any(none)) {
            const auto if_moist = [](auto t, auto x) { return keep_if(x > 0 && t <= C::Limits::largest, t); };
            cells.map(point.value, if_moist, point.value, e);
        }
    }
    const auto beyond = outside_range(cells, curve, point.value, point_error<RealOf<C>>);
    cells.apply_range_policy(point.value, beyond);
    point.outside = beyond || cells.e.outside;
}

FROSTGRID_SHARED(ice) { saturation_of_air(cells, cells.plan.ice, cells.t, cells.ice); }
FROSTGRID_SHARED(liquid) { saturation_of_air(cells, cells.plan.liquid, cells.t, cells.liquid); }
FROSTGRID_SHARED(frost_point) { saturation_point(cells, cells.plan.ice, cells.frost_point); }
FROSTGRID_SHARED(dew_point) { saturation_point(cells, cells.plan.liquid, cells.dew_point); }

template <class C> FROSTGRID_INLINE void emit_pressure(C& cells, const SvpOf<C>& es) {
    cells.emit(
        es.outside, [](auto s) { return s.pressure(); }, es.value);
}
FROSTGRID_OUTPUT(svp_ice) { emit_pressure(cells, cells.ice); }
FROSTGRID_OUTPUT(svp_liquid) { emit_pressure(cells, cells.liquid); }
FROSTGRID_OUTPUT(svp_difference) {
    cells.emit(
        cells.ice.outside || cells.liquid.outside, [](auto ei, auto ew) { return ew.pressure() - ei.pressure(); },
        cells.ice.value, cells.liquid.value);
}

template <class C> FROSTGRID_INLINE void emit_deficit(C& cells, const SvpOf<C>& es) {
    cells.emit(
        es.outside || cells.e.outside, [](auto e, auto s) { return s.pressure() - e; }, cells.e.value, es.value);
}
FROSTGRID_OUTPUT(vpd_liquid) { emit_deficit(cells, cells.liquid); }
FROSTGRID_OUTPUT(vpd_ice) { emit_deficit(cells, cells.ice); }

template <class C> FROSTGRID_INLINE void emit_slope(C& cells, const Curve<RealOf<C>>& curve, const SvpOf<C>& es) {
    ColumnOf<C> slope;
    ln_slope(cells, curve, cells.t, slope);
    cells.emit(
        es.outside, [](auto s, auto per_kelvin) { return s.times(per_kelvin); }, es.value, slope);
}
FROSTGRID_OUTPUT(svp_ice_slope) { emit_slope(cells, cells.plan.ice, cells.ice); }
FROSTGRID_OUTPUT(svp_liquid_slope) { emit_slope(cells, cells.plan.liquid, cells.liquid); }

template <class C> FROSTGRID_INLINE void emit_qsat(C& cells, const SvpOf<C>& es) {
    const auto qsat = [](auto s, auto p) {
        return keep_if(s.divide(p) > 1, specific_humidity_from_vapor_pressure(s.pressure(), p));
    };
    cells.emit(es.outside, qsat, es.value, cells.p);
}
FROSTGRID_OUTPUT(qsat_ice) { emit_qsat(cells, cells.ice); }
FROSTGRID_OUTPUT(qsat_liquid) { emit_qsat(cells, cells.liquid); }

FROSTGRID_OUTPUT(frost_point) { cells.put(cells.frost_point.value, cells.frost_point.outside); }
FROSTGRID_OUTPUT(dew_point) { cells.put(cells.dew_point.value, cells.dew_point.outside); }
FROSTGRID_OUTPUT(frost_point_fit) {
    ColumnOf<C> point;
    cells.map(
        point, [](auto e) { return frost_point_fit(log(e)); }, cells.e.value);
    cells.drop_as(EdgeCase::undefined, point, cells.below(point, C::Limits::smallest));
    const auto beyond = cells.outside(point, {115, RealOf<C>(triple_point_temperature)});
    cells.apply_range_policy(point, beyond);
    cells.put(point, beyond || cells.e.outside);
}

} // namespace frostgrid::physics
