// The C functions of one cell. Each sorts its arguments by their bits, which raises nothing, and takes one of three
// ways. Ordinary air gets straight arithmetic, in which no number comes near the limits of a float. A cell that is
// missing or dry needs no arithmetic. The rest go to <frostgrid/scalar.hpp>, with the caller's state set aside.

#ifdef __clang__ // Unlike GCC, it would otherwise be free to compute ahead of the tests.
#pragma clang fp exceptions(maytrap)
#endif

#include <frostgrid.h>

#include "bindings/c/point_table.hpp"
#include "host/evaluator/environment.hpp"

#include <frostgrid/scalar.hpp>

namespace frostgrid {
namespace {

using physics::Format;
using Limits = physics::Range<double>;

// Tests by the bits. Their limits are floats, so that they mean the same in both precisions.

template <class Real> constexpr auto bits_of(Real x) { return std::bit_cast<typename Format<Real>::Bits>(x); }

/// From the low limit, which is not negative, to just below the high one.
template <const Limits& limits, class Real> bool is_in(Real x) {
    constexpr auto low = bits_of(static_cast<Real>(limits.low));
    constexpr auto high = bits_of(static_cast<Real>(limits.high));
    return bits_of(x) - low < high - low;
}

template <class Real> bool is_nan(Real x) { return bits_of(x) << 1 > bits_of(Format<Real>::infinity) << 1; }

/// Zero, or negative and finite.
template <class Real> bool is_dry(Real x) {
    constexpr auto sign = bits_of(-Real(0));
    return bits_of(x) == 0 || bits_of(x) - sign < bits_of(Format<Real>::infinity);
}

constexpr Limits ordinary_temperatures = {100, physics::highest_temperature}; // K
constexpr Limits ordinary_humidities = {0x1p-64, 1};                          // kg/kg
constexpr Limits ordinary_pressures = {0x1p-32, 0x1p32};                      // Pa
constexpr Limits ordinary_vapor_pressures = PointTable::domain;
constexpr Limits normal_floats = {Format<float>::smallest, Format<float>::largest};

// Beyond these there is no value.
constexpr Limits possible_temperatures = {physics::lowest_temperature, physics::highest_temperature + 1};
constexpr Limits possible_humidities = {0, 1};
constexpr Limits possible_pressures = {0, Format<double>::infinity};
constexpr Limits possible_saturation_pressures = {0x1p-149, 0x1p32}; // Wider than those of 50 to 650 K.

bool may_round() { return !floating_point::State::may_trap_inexact(); }

// The guarded way.

template <class Real> Real narrowed(double value) {
    return sizeof(Real) == sizeof(value) || std::abs(value) <= Format<Real>::largest ? static_cast<Real>(value)
                                                                                     : Format<Real>::nan;
}

/// The volatile copies keep the compiler from moving arithmetic out from under the environment.
template <class Result, auto function, class... Reals> [[gnu::noinline]] Result untrapped(Reals... arguments) {
    const DefaultFloatingPoint environment;
    const auto pinned = [](auto value) {
        const volatile auto copy = value;
        return copy;
    };
    return pinned(narrowed<Result>(function(pinned(arguments)...)));
}

double unchanged(double value) { return value; }

// The straight way. It takes exp and log from libm, as those of the kernels hold only when rounding is to nearest.

double murphy_koop_terms(const physics::PrintedSeries& s, double t, double inverse_t, double ln_t) {
    return (s.constant + s.t * t + s.over_t * inverse_t) + s.ln_t * ln_t;
}

/// ln of the saturation pressure [Pa] at `t` [K]: MK eq. 7 and 10.
template <bool Ice> double ln_ordinary_svp(double t) {
    const double inverse_t = 1 / t;
    const double ln_t = std::log(t);
    if constexpr (Ice) {
        return murphy_koop_terms(physics::murphy_koop_ice(), t, inverse_t, ln_t);
    } else {
        constexpr physics::MurphyKoopLiquid mk;
        const double tanh = 1 - 2 / (std::exp(2 * mk.steepness * (t - mk.center)) + 1);
        return murphy_koop_terms(mk.base, t, inverse_t, ln_t) +
               tanh * murphy_koop_terms(mk.blended, t, inverse_t, ln_t);
    }
}

template <bool Ice> constexpr auto any_svp = Ice ? scalar::svp_ice<double> : scalar::svp_liquid<double>;
template <bool Ice> constexpr auto any_rh = Ice ? scalar::rh_ice<double> : scalar::rh_liquid<double>;
template <bool Ice> constexpr auto any_point = Ice ? scalar::frost_point<double> : scalar::dew_point<double>;

template <bool Ice> [[gnu::noinline]] PointTable make_point_table() {
    const DefaultFloatingPoint environment;
    return PointTable(untrapped<double, any_point<Ice>, double>);
}

template <bool Ice> const PointTable& point_table() {
    static const PointTable table = make_point_table<Ice>();
    return table;
}

// The choice of a way.

template <class Real> Real vapor_pressure_of_cell(Real q, Real p) {
    if (is_in<ordinary_humidities>(q) && is_in<ordinary_pressures>(p) && may_round()) [[likely]] {
        return static_cast<Real>(physics::vapor_pressure_from_specific_humidity<physics::Single<double>>(q, p).part[0]);
    }
    if (!is_in<possible_pressures>(p) || is_dry(p)) {
        return Format<Real>::nan;
    }
    if (is_dry(q)) {
        return 0;
    }
    return is_in<possible_humidities>(q) ? untrapped<Real, scalar::vapor_pressure<double>>(q, p) : Format<Real>::nan;
}

template <bool Ice, class Real> Real svp_of_cell(Real t) {
    if (is_in<ordinary_temperatures>(t) && may_round()) [[likely]] {
        return static_cast<Real>(std::exp(ln_ordinary_svp<Ice>(t)));
    }
    return is_in<possible_temperatures>(t) ? untrapped<Real, any_svp<Ice>>(t) : Format<Real>::nan;
}

template <bool Ice, class Real> Real rh_of_cell(Real t, Real e) {
    if (is_in<ordinary_temperatures>(t)) [[likely]] {
        if (is_in<ordinary_vapor_pressures>(e) && may_round()) [[likely]] {
            return static_cast<Real>(100.0 * e * std::exp(-ln_ordinary_svp<Ice>(t)));
        }
        if (is_dry(e)) {
            return 0;
        }
    }
    return is_in<possible_temperatures>(t) && !is_nan(e) ? untrapped<Real, any_rh<Ice>>(t, e) : Format<Real>::nan;
}

template <bool Ice, class Real> Real point_of_cell(Real e) {
    if (is_in<ordinary_vapor_pressures>(e) && may_round()) [[likely]] {
        return static_cast<Real>(point_table<Ice>()(e));
    }
    return is_in<possible_saturation_pressures>(e) ? untrapped<Real, any_point<Ice>>(e) : Format<Real>::nan;
}

} // namespace
} // namespace frostgrid

using namespace frostgrid;

double frostgrid_vapor_pressure(double specific_humidity, double pressure) {
    return vapor_pressure_of_cell(specific_humidity, pressure);
}
double frostgrid_svp_ice(double temperature) { return svp_of_cell<true>(temperature); }
double frostgrid_svp_liquid(double temperature) { return svp_of_cell<false>(temperature); }
double frostgrid_rh_ice(double temperature, double vapor_pressure) {
    return rh_of_cell<true>(temperature, vapor_pressure);
}
double frostgrid_rh_liquid(double temperature, double vapor_pressure) {
    return rh_of_cell<false>(temperature, vapor_pressure);
}
double frostgrid_frost_point(double vapor_pressure) { return point_of_cell<true>(vapor_pressure); }
double frostgrid_dew_point(double vapor_pressure) { return point_of_cell<false>(vapor_pressure); }

float frostgrid_vapor_pressure_float(float specific_humidity, float pressure) {
    return vapor_pressure_of_cell(specific_humidity, pressure);
}
float frostgrid_svp_ice_float(float temperature) { return svp_of_cell<true>(temperature); }
float frostgrid_svp_liquid_float(float temperature) { return svp_of_cell<false>(temperature); }
float frostgrid_rh_ice_float(float temperature, float vapor_pressure) {
    return rh_of_cell<true>(temperature, vapor_pressure);
}
float frostgrid_rh_liquid_float(float temperature, float vapor_pressure) {
    return rh_of_cell<false>(temperature, vapor_pressure);
}
float frostgrid_frost_point_float(float vapor_pressure) { return point_of_cell<true>(vapor_pressure); }
float frostgrid_dew_point_float(float vapor_pressure) { return point_of_cell<false>(vapor_pressure); }

float frostgrid_to_float(double value) {
    return is_in<normal_floats>(value) && may_round() ? static_cast<float>(value) : untrapped<float, unchanged>(value);
}

double frostgrid_from_float(float value) {
    return is_in<normal_floats>(value) ? value : untrapped<double, unchanged>(value);
}
