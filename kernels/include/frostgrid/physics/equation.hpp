// The few forms to which every saturation formulation reduces, evaluated directly.
#pragma once

#include <frostgrid/physics/dual.hpp>

namespace frostgrid::physics {

/// As printed, the terms of a series cancel and a float loses its last digits. So it is expanded about this
/// temperature, a power of two.
inline constexpr double series_origin = 256;

/// With x = (256 - T)/T and d = T - 256: constant + inverse x + inverse_squared x² + Σ power[k] d^(k+1) + log
/// ln(T/256).
template <class Real> struct Series {
    Real constant;
    Real inverse;
    Real inverse_squared;
    Real power[4];
    Real log;
};

/// A series as printed. Each member is the factor of the term that it names: 1/T², 1/T, 1, T, ... T⁴, ln T.
struct PrintedSeries {
    double over_t2 = 0, over_t = 0, constant = 0, t = 0, t2 = 0, t3 = 0, t4 = 0, ln_t = 0;
};

template <class Real> FROSTGRID_INLINE constexpr Series<Real> expand(const PrintedSeries& s) {
    constexpr double t = series_origin;
    return {Real(s.over_t2 / (t * t) + s.over_t / t + s.constant + t * (s.t + t * (s.t2 + t * (s.t3 + t * s.t4))) +
                 s.ln_t * 8 * ln_2),
            Real(s.over_t / t + 2 * s.over_t2 / (t * t)),
            Real(s.over_t2 / (t * t)),
            {Real(s.t + t * (2 * s.t2 + t * (3 * s.t3 + t * 4 * s.t4))), Real(s.t2 + t * (3 * s.t3 + t * 6 * s.t4)),
             Real(s.t3 + t * 4 * s.t4), Real(s.t4)},
            Real(s.ln_t)};
}

/// What is added to the series to make ln e. `a` and `b` are the arrays of `Equation`.
enum class Form : unsigned char {
    series,                   ///< nothing
    magnus,                   ///< (a0 - a1 x) x/(a2 + x), x = T - b0
    exponentials,             ///< a0 exp(a1 + a2 T) + b0 exp(b1 + b2/T)
    tanh_blend,               ///< tanh(a0 (T - a1)) times the second series
    triple_powers,            ///< Σ a_i ((T/Tt)^b_i - 1), i < 3
    triple_powers_over_theta, ///< The same, with the first term over T/Tt
    log_over_t,               ///< a0 ln(T/256)/T
    critical_powers,          ///< Wagner and Pruss's six powers of τ = 1 - T/Tc, with factors a_i, over 1 - τ
};

inline constexpr double critical_temperature = 647.096;

template <class Real> struct Equation {
    Form form;
    bool to_ipts68; ///< Convert T from ITS-90 first.
    Series<Real> series;
    Series<Real> second;
    Real a[6];
    Real b[3];
    Real kelvin; ///< Cubic ice and curvature multiply e by exp(kelvin/T).
};

/// t90 - t68 [K] as a polynomial in t90/630 °C, for 83.8 to 903.8 K.
template <class Number> FROSTGRID_INLINE Number its90_less_ipts68(const Number& x) {
    return polynomial(x, 0.0, -0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296);
}

template <class V>
FROSTGRID_INLINE Dual<V> sum_series(const Series<RealOf<V>>& s, const Dual<V>& x, const Dual<V>& d,
                                    const Dual<V>& ln_t) {
    return polynomial(d, s.constant, s.power[0], s.power[1], s.power[2], s.power[3]) + ln_t * s.log +
           polynomial(x, s.inverse, s.inverse_squared) * x;
}

/// ln of the saturation pressure [Pa] at `temperature` [K], and its slope [1/K].
template <class V> FROSTGRID_INLINE Dual<V> ln_saturation(const Equation<RealOf<V>>& equation, const V& temperature) {
    const auto& a = equation.a;
    const auto& b = equation.b;
    const auto given = Dual<V>::variable(temperature);
    Dual<V> t = given;
    if (equation.to_ipts68) {
        t = t - its90_less_ipts68((t - zero_celsius) * (1.0 / 630));
    }
    const Dual<V> d = t - series_origin;
    const Dual<V> x = (series_origin - t) / t;
    const Dual<V> ln_t = log(t * (1 / series_origin));
    Dual<V> sum = sum_series(equation.series, x, d, ln_t);

    switch (equation.form) {
    case Form::series: break;
    case Form::magnus: {
        const Dual<V> celsius = t - b[0];
        sum = sum + (a[0] - celsius * a[1]) * celsius / (celsius + a[2]);
        break;
    }
    case Form::exponentials: sum = sum + exp(t * a[2] + a[1]) * a[0] + exp(b[2] / t + b[1]) * b[0]; break;
    case Form::tanh_blend: {
        const Dual<V> tanh = 1 - 2 / (exp((t - a[1]) * (2 * a[0])) + 1);
        sum = sum + tanh * sum_series(equation.second, x, d, ln_t);
        break;
    }
    case Form::log_over_t: sum = sum + ln_t * a[0] / t; break;
    case Form::triple_powers:
    case Form::triple_powers_over_theta: {
        const Dual<V> ln_theta = ln_t - 0.06488025961332604; // ln(273.16/256)
        FROSTGRID_UNROLL
        for (int i = 0; i < 3; ++i) {
            const Dual<V> term = expm1(ln_theta * b[i]) * a[i];
            sum = sum + (i == 0 && equation.form == Form::triple_powers_over_theta ? term * triple_point_temperature / t
                                                                                   : term);
        }
        break;
    }
    case Form::critical_powers: {
        // The exponents are whole or half numbers: 1, 1.5, 3, 3.5, 4 and 7.5.
        const Dual<V> tau = (critical_temperature - t) * (1 / critical_temperature);
        const V root = sqrt(tau.value);
        const Dual<V> three_halves = {tau.value * root, tau.slope * root * 1.5};
        const Dual<V> squared = tau * tau;
        const Dual<V> cubed = squared * tau;
        const Dual<V> terms = tau * (polynomial(tau, a[2], a[4]) * squared + a[0]) +
                              three_halves * (squared * a[3] + cubed * cubed * a[5] + a[1]);
        sum = sum + terms * critical_temperature / t;
        break;
    }
    }
    return equation.kelvin == 0 ? sum : sum + equation.kelvin / given;
}

// MK's curves are the defaults, and the header-only functions need them at compile time.

/// MK eq. 7.
FROSTGRID_INLINE constexpr PrintedSeries murphy_koop_ice() {
    return {.over_t = -5723.265, .constant = 9.550426, .t = -0.00728332, .ln_t = 3.53068};
}

/// MK eq. 10: base + tanh(steepness (T - center)) blended.
struct MurphyKoopLiquid {
    PrintedSeries base{.over_t = -6763.22, .constant = 54.842763, .t = 0.000367, .ln_t = -4.210};
    PrintedSeries blended{.over_t = -1331.22, .constant = 53.878, .t = 0.014025, .ln_t = -9.44523};
    double steepness = 0.0415;
    double center = 218.8;
};

template <class Real> FROSTGRID_INLINE constexpr Equation<Real> murphy_koop_ice_equation() {
    return {Form::series, false, expand<Real>(murphy_koop_ice()), {}, {}, {}, 0};
}

template <class Real> FROSTGRID_INLINE constexpr Equation<Real> murphy_koop_liquid_equation() {
    constexpr MurphyKoopLiquid mk;
    return {Form::tanh_blend,
            false,
            expand<Real>(mk.base),
            expand<Real>(mk.blended),
            {Real(mk.steepness), Real(mk.center)},
            {},
            0};
}

/// MK eq. 8: the frost point [K] to 0.047 K, above 115 K, from ln of the vapor pressure [Pa].
template <class V> FROSTGRID_INLINE V frost_point_fit(const V& ln_e) {
    return (ln_e * 1.814625 + 6190.134) / (29.120 - ln_e);
}

} // namespace frostgrid::physics
