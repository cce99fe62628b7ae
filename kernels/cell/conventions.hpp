// What each producer means by relative humidity, in both directions.
#pragma once

#include "kernels/cell/saturation.hpp"

namespace frostgrid::physics {

template <class C> FROSTGRID_INLINE LanesOf<C> is_liquid_in_cmip(C& cells) {
    return cells.where_monotonic([](auto t) { return t >= zero_celsius; }, cells.t);
}

/// Each curve sees only its own cells, and so flags no others.
template <class C>
FROSTGRID_INLINE void cmip_saturation(C& cells, const AirCurve<RealOf<C>>& ice_curve,
                                      const AirCurve<RealOf<C>>& liquid_curve, SvpOf<C>& es) {
    const auto warm = is_liquid_in_cmip(cells);
    ColumnOf<C> t;
    SvpOf<C> liquid;
    cells.map(
        t, [](auto is_warm, auto x) { return drop_if(is_warm, x); }, warm, cells.t);
    saturation_of_air(cells, ice_curve, t, es);
    cells.map(
        t, [](auto is_warm, auto x) { return keep_if(is_warm, x); }, warm, cells.t);
    saturation_of_air(cells, liquid_curve, t, liquid);
    cells.take(es.value.inverse, warm, liquid.value.inverse);
    cells.take(es.value.boost, warm, liquid.value.boost);
    es.outside |= liquid.outside;
}

/// What a model divides by: its saturation pressure [Pa] or, by mass, the amount of vapor at saturation [kg/kg].
template <class C> FROSTGRID_INLINE void model_saturation(C& cells, const Blend<RealOf<C>>& model, ColumnOf<C>& es) {
    const auto blend = [model](auto route, auto t, auto p) {
        return blended(model, t, p,
                       [&](const auto& curve, const auto& held) { return pure_pressure(route, curve, held); });
    };
    auto lost = cells.compute(es, cells.outside(cells.t, model.rule.fitted), blend, cells.t, cells.p);
    if (model.rule.enhanced) {
        lost = without(lost, cells.missing(cells.p));
    }
    cells.drop_as(EdgeCase::undefined, es, lost || cells.below(es, C::Limits::smallest));
    cells.flag(EdgeCase::saturation_above_pressure, cells.where([](auto s, auto p) { return s >= p; }, es, cells.p));
    if (model.rule.by_mass) {
        cells.map(
            es, [mass = model.rule.mass](auto s, auto p) { return mass.saturated(s, p); }, es, cells.p);
    }
}

template <class C> FROSTGRID_INLINE void decode_over(C& cells, const SvpOf<C>& es) {
    cells.map(
        cells.e.value, [](auto percent, auto s) { return s.times(percent / 100); }, cells.e.value, es.value);
    cells.e.outside = es.outside;
}

/// Turns the RH [%] that `cells.e` holds into a vapor pressure.
template <class C> FROSTGRID_INLINE void decode_relative_humidity(C& cells) {
    const auto& input = cells.plan.input;
    auto& e = cells.e.value;
    if (input.from_stage) {
        input.decoding == Decoding::ice ? decode_over(cells, cells.ice) : decode_over(cells, cells.liquid);
    } else if (input.decoding != Decoding::blend) {
        SvpOf<C> es;
        if (input.decoding == Decoding::by_phase) {
            cmip_saturation(cells, input.ice, input.liquid, es);
        } else {
            saturation_of_air(cells, input.decoding == Decoding::ice ? input.ice : input.liquid, cells.t, es);
        }
        decode_over(cells, es);
    } else {
        ColumnOf<C> es;
        model_saturation(cells, input.blend(), es);
        cells.map(
            e, [](auto percent, auto s) { return percent / 100 * s; }, e, es);
        if (input.rule.by_mass) {
            const auto mass = input.rule.mass;
            const auto too_much = cells.where_monotonic([=](auto x) { return x >= mass.impossible; }, e);
            cells.drop_as(EdgeCase::impossible_input, e, too_much);
            cells.map(
                e, [=](auto x, auto p) { return mass.vapor_pressure(x, p); }, e, cells.p);
        }
    }
}

/// d ln e/dT [1/K] with the humidity input held fixed.
template <class C> FROSTGRID_INLINE void humidity_slope(C& cells, ColumnOf<C>& slope) {
    const auto& input = cells.plan.input;
    if (cells.plan.humidity != Humidity::relative_humidity) {
        cells.fill(slope, 0);
    } else if (input.decoding != Decoding::blend) {
        ln_slope(cells, input.decoding == Decoding::liquid ? input.liquid : input.ice, cells.t, slope);
        if (input.decoding == Decoding::by_phase) {
            ColumnOf<C> liquid;
            ln_slope(cells, input.liquid, cells.t, liquid);
            cells.take(slope, is_liquid_in_cmip(cells), liquid);
        }
    } else {
        cells.map(
            slope, [&](auto t, auto e, auto p) { return blended_humidity_slope(input.blend(), t, e, p); }, cells.t,
            cells.e.value, cells.p);
    }
}

/// Vapor cannot outweigh the air. `f` takes e and p.
template <class C, class F> FROSTGRID_INLINE void share_of_air(C& cells, ColumnOf<C>& share, const F& f) {
    cells.map(share, f, cells.e.value, cells.p);
    cells.drop_as(EdgeCase::impossible_input, share,
                  cells.where([](auto e, auto p) { return e >= p; }, cells.e.value, cells.p));
}

/// An RH capped at 100, or a frost point equal to T, is common, and must not come out as supersaturation by rounding.
template <class C> FROSTGRID_INLINE void emit_rh(C& cells, const SvpOf<C>& es) {
    const auto percent = [](auto e, auto s) { return s.divide(e * 100); };
    const auto exactly = [=](auto e, auto s) { return select(e > 0 && e == s.pressure(), 100, percent(e, s)); };
    const auto emit = [&](auto f) { cells.emit(es.outside || cells.e.outside, monotonic(f), cells.e.value, es.value); };
    cells.needs(need::input_curve) ? emit(exactly) : emit(percent);
}
FROSTGRID_OUTPUT(rh_ice) { emit_rh(cells, cells.ice); }
FROSTGRID_OUTPUT(rh_liquid) { emit_rh(cells, cells.liquid); }
FROSTGRID_OUTPUT(rh_cmip) {
    SvpOf<C> es;
    cmip_saturation(cells, cells.plan.ice, cells.plan.liquid, es);
    emit_rh(cells, es);
}

template <class C> FROSTGRID_INLINE void emit_model_rh(C& cells, RhConvention convention) {
    const auto percent = [](auto amount, auto saturated) { return amount * 100 / saturated; };
    ColumnOf<C> es;
    model_saturation(cells, cells.plan.model(convention), es);
    if (cells.plan.model(convention).rule.by_mass) {
        ColumnOf<C> q;
        share_of_air(cells, q, [](auto e, auto p) { return specific_humidity_from_vapor_pressure(e, p); });
        cells.emit(cells.e.outside, percent, q, es);
    } else {
        cells.emit(cells.e.outside, percent, cells.e.value, es);
    }
}
FROSTGRID_OUTPUT(rh_ifs) { emit_model_rh(cells, RhConvention::ifs); }
FROSTGRID_OUTPUT(rh_gfs) { emit_model_rh(cells, RhConvention::gfs); }
FROSTGRID_OUTPUT(rh_cam) { emit_model_rh(cells, RhConvention::cam); }

template <class C, class F> FROSTGRID_INLINE void emit_share(C& cells, const F& f) {
    ColumnOf<C> share;
    share_of_air(cells, share, f);
    cells.put(share, cells.e.outside);
}
FROSTGRID_OUTPUT(specific_humidity) {
    emit_share(cells, [](auto e, auto p) { return specific_humidity_from_vapor_pressure(e, p); });
}
FROSTGRID_OUTPUT(mixing_ratio) {
    emit_share(cells, [](auto e, auto p) { return mixing_ratio_from_vapor_pressure(e, p); });
}
FROSTGRID_OUTPUT(mole_fraction) {
    emit_share(cells, [](auto e, auto p) { return e / p; });
}

} // namespace frostgrid::physics
