// Sorts out the inputs' edge cases, and turns any humidity into a vapor pressure.
#pragma once

#include "kernels/cell/conventions.hpp"

namespace frostgrid::physics {

/// An input, missing where it is the fill value or not `possible`. Returns true only if all of it is positive.
template <class C>
FROSTGRID_INLINE bool read(C& cells, Input input, const Range<RealOf<C>>& possible, ColumnOf<C>& column) {
    cells.load(input, column);
    const auto filled = cells.equal(column, cells.plan.fill_value);
    if (!any(filled) &&
        cells.surely_within(column, {possible.low > 0 ? possible.low : C::Limits::least, possible.high})) {
        return true;
    }
    cells.drop(column, filled);
    cells.flag(EdgeCase::missing_input, cells.missing(column));
    cells.drop_as(EdgeCase::impossible_input, column, cells.outside(column, possible));
    return false;
}

template <class C> FROSTGRID_INLINE bool read_positive(C& cells, Input input, ColumnOf<C>& column) {
    return read(cells, input, {C::Limits::least, C::Limits::largest}, column);
}
template <class C> FROSTGRID_INLINE bool read_for_curves(C& cells, Input input, ColumnOf<C>& column) {
    return read(cells, input, {RealOf<C>(lowest_temperature), RealOf<C>(highest_temperature)}, column);
}

template <class C> FROSTGRID_INLINE void note_unread(C& cells, const ColumnOf<C>& input) {
    if (cells.needs(need::warm)) {
        cells.unread |= cells.missing(input);
    }
}

FROSTGRID_SHARED(any_temperature) { read_positive(cells, Input::temperature, cells.any_temperature); }
FROSTGRID_SHARED(saturation) {
    read_for_curves(cells, Input::temperature, cells.t);
    if (cells.needs(need::warm)) {
        const auto is_warm = [](auto t) { return t >= triple_point_temperature; };
        cells.warm =
            cells.surely_within(cells.t, {0, 273}) ? C::Lanes::none() : cells.where_monotonic(is_warm, cells.t);
        cells.unread = C::Lanes::none();
    }
}
FROSTGRID_SHARED(pressure) {
    if (!read_positive(cells, Input::pressure, cells.p) && cells.plan.saturation_needs_pressure) {
        note_unread(cells, cells.p);
    }
}

template <class C> FROSTGRID_INLINE void decode_point(C& cells, const AirCurve<RealOf<C>>& curve) {
    SvpOf<C> es;
    if (!read_for_curves(cells, Input::humidity, cells.given_point)) {
        note_unread(cells, cells.given_point);
    }
    saturation(cells, curve, cells.given_point, es);
    cells.map(cells.e.value, monotonic([](auto s) { return s.pressure(); }), es.value);
    cells.e.outside = es.outside;
}

template <class C> FROSTGRID_INLINE void decode_amount(C& cells, Humidity measure) {
    using Limits = typename C::Limits;
    auto& e = cells.e.value;
    const bool share = measure == Humidity::specific_humidity || measure == Humidity::mole_fraction;
    if (!read(cells, Input::humidity, {-Limits::largest, share ? Limits::below_one : Limits::largest}, e)) {
        note_unread(cells, e);
        cells.flag(EdgeCase::negative_humidity, cells.below(e, 0));
        cells.flag(EdgeCase::zero_humidity, cells.equal(e, 0));
        if (any(cells.dry())) {
            cells.map(e, monotonic([](auto x) { return select(x <= 0, 0, x); }), e);
        }
    }
    if (measure == Humidity::specific_humidity) {
        cells.map(e, monotonic([](auto q, auto p) { return vapor_pressure_from_specific_humidity(q, p); }), e, cells.p);
    } else if (measure == Humidity::mixing_ratio) {
        cells.map(e, monotonic([](auto w, auto p) { return vapor_pressure_from_mixing_ratio(w, p); }), e, cells.p);
    } else if (measure == Humidity::mole_fraction) {
        cells.map(e, monotonic([](auto x, auto p) { return x * p; }), e, cells.p);
    } else if (cells.needs(need::input_curve)) {
        decode_relative_humidity(cells);
    }
}

/// Past the type's normal numbers, e would pass for dry air or lose its digits.
template <class C> FROSTGRID_INLINE void drop_abnormal_vapor(C& cells) {
    const auto lost = cells.outside(cells.e.value, {C::Limits::smallest, C::Limits::largest});
    if (any(lost)) {
        cells.drop_as(EdgeCase::undefined, cells.e.value, without(lost, cells.dry()));
    }
}

FROSTGRID_SHARED(humidity) {
    const Humidity measure = cells.plan.humidity;
    cells.e.outside = C::Lanes::none();
    if (cells.needs(need::input_curve) && measure != Humidity::relative_humidity) {
        decode_point(cells, measure == Humidity::frost_point ? cells.plan.input.ice : cells.plan.input.liquid);
    } else {
        decode_amount(cells, measure);
    }
    drop_abnormal_vapor(cells);
}

FROSTGRID_OUTPUT(temperature) { cells.put(cells.any_temperature); }
FROSTGRID_OUTPUT(pressure) { cells.put(cells.p); }
FROSTGRID_OUTPUT(vapor_pressure) { cells.put(cells.e.value, cells.e.outside); }

} // namespace frostgrid::physics
