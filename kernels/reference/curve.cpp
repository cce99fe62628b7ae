// `Number` is double, or complex for a slope: Im f(t + ih)/h is the derivative, free of cancellation.
#include "kernels/reference/curve.hpp"

#include "kernels/reference/roots.hpp"
#include "kernels/tables/coefficients.hpp"

namespace frostgrid::reference {
namespace {

using physics::gas_constant;
using physics::ln_10;
using std::exp, std::log, std::log10, std::pow, std::tanh;
using Complex = std::complex<double>;

constexpr double imaginary_step = 1e-30;

template <class Number, std::size_t N> Number power_series(const std::array<double, N>& c, Number x) {
    Number sum = 0;
    Number power = 1;
    for (const double coefficient : c) {
        sum += coefficient * power;
        power *= x;
    }
    return sum;
}

template <class Number> Number ln_e(const physics::PrintedSeries& s, Number t) {
    return s.over_t2 / (t * t) + s.over_t / t + power_series(std::array{s.constant, s.t, s.t2, s.t3, s.t4}, t) +
           s.ln_t * log(t);
}
template <class Number> Number ln_e(const printed::Series& f, Number t) { return ln_e(f.ln_e, t) + log(f.unit); }

template <class Number> Number ln_e(const printed::DecimalSeries& f, Number t) {
    return ln_10 * (f.over_t / t + f.log_t * log10(t) + f.t * t + f.t2 * t * t + f.constant) + log(f.unit);
}

template <class Number> Number ln_e(const printed::ChemicalPotential& f, Number t) {
    // The terms cancel to one part in 200, so the logarithm of T is taken apart.
    const long double constant = f.constant + f.ln_t * std::log(static_cast<long double>(tt));
    const Number potential = static_cast<double>(constant) + f.t * t + f.over_t / t + f.ln_t * log(t / tt);
    return ln_e(physics::murphy_koop_ice(), t) - potential / (gas_constant * t);
}

template <class Number> Number ln_e(const printed::RankineKirchhoff& f, Number t) {
    const Number latent_heat = f.l0 - f.delta_c * (t - tt);
    return log(f.e0) + f.delta_c / f.rv * log(tt / t) + (f.l0 / tt - latent_heat / t) / f.rv;
}

template <class Number> Number ln_e(const printed::Magnus& f, Number t) {
    const Number x = t - f.t0;
    return log(f.a) + (f.d == 0 ? Number(f.b) : f.b - x / f.d) * x / (f.c + x);
}

template <class Number> Number ln_e(const printed::GoffIce& f, Number t) {
    return ln_10 * (log10(f.e0) - f.a * (tt / t - 1.0) - f.b * log10(tt / t) + f.c * (1.0 - t / tt));
}

template <class Number> Number ln_e(const printed::GoffLiquid& f, Number t) {
    return ln_10 * (log10(f.e0) + f.a * (1.0 - f.t0 / t) - f.b * log10(t / f.t0) +
                    f.c * (1.0 - pow(10.0, -f.d * (t / f.t0 - 1.0))) + f.f * (pow(10.0, f.g * (1.0 - f.t0 / t)) - 1.0));
}

template <class Number> Number ln_e(const printed::Iapws& f, Number t) {
    const Number theta = t / tt;
    return log(physics::triple_point_pressure) +
           (f.a[0] * pow(theta, f.b[0]) + f.a[1] * pow(theta, f.b[1]) + f.a[2] * pow(theta, f.b[2])) / theta;
}

template <class Number> Number ln_e(const printed::Wagner& f, Number t) {
    return log(physics::triple_point_pressure) + f.a[0] * (1.0 - pow(t / tt, f.b[0])) +
           f.a[1] * (1.0 - pow(t / tt, f.b[1]));
}

template <class Number> Number ln_e(const printed::WagnerPruss& f, Number t) {
    constexpr std::array<double, 6> exponents = {1, 1.5, 3, 3.5, 4, 7.5};
    const Number tau = 1.0 - t / physics::critical_temperature;
    Number sum = 0;
    for (std::size_t i = 0; i < exponents.size(); ++i) {
        sum += f.a[i] * pow(tau, exponents[i]);
    }
    return log(f.pc) + sum / (1.0 - tau);
}

template <class Number> Number ln_e(const physics::MurphyKoopLiquid& f, Number t) {
    return ln_e(f.base, t) + tanh(f.steepness * (t - f.center)) * ln_e(f.blended, t);
}

} // namespace

Curve::Curve(Phase phase, std::string_view name) : Curve(CurveChoice{phase, describe(phase, name).name}) {}

Curve::Curve(const CurveChoice& choice)
    : formulation_(&printed::formulation(choice.phase, choice.name)), choice_(choice) {
    find_branch();
}

template <class Number> Number Curve::ln_formulation(Number t) const {
    if (choice_.corrections.convert_scale) {
        constexpr std::array b = {0.0,       -0.148759, -0.267408, 1.080760, 1.269056,
                                  -4.089591, -1.871251, 7.438081,  -3.536296};
        t -= power_series(b, (t - physics::zero_celsius) / 630.0);
    }
    return std::visit([&](const auto& form) { return ln_e(form, t); }, formulation_->form);
}

template <class Number> Number Curve::ln_particle(Number t) const {
    Number result = choice_.corrections.cubic_ice / (gas_constant * t);
    if (const double diameter = choice_.corrections.particle_diameter; diameter > 0) {
        const auto& surface = info().phase == Phase::ice ? printed::ice_surface : printed::liquid_surface;
        result += 4 * surface.tension * physics::molar_mass_water / (surface.density * gas_constant * t * diameter);
    }
    return result;
}

template <class Number> Number Curve::ln_corrected(Number t) const { return ln_formulation(t) + ln_particle(t); }

template <class Number> Number Curve::ln_in_air(Number t, double p) const {
    const Number ln_es = ln_corrected(t);
    const bool ice = info().phase == Phase::ice;
    const Number celsius = t - physics::zero_celsius;
    switch (enhancement()) {
    case Enhancement::none: break;
    case Enhancement::murphy_koop_2005:
        return ln_es + log(1.0 + 1e-7 * p * power_series(printed::murphy_koop_enhancement, t));
    case Enhancement::buck_1996: {
        const auto& c = ice ? printed::buck_ice : printed::buck_liquid;
        return ln_es + log(1.0 + 1e-4 * (c.a + p / 100 * (c.b + c.c * celsius * celsius)));
    }
    case Enhancement::hardy_1998: {
        // 273.15 as a float is 0 °C too.
        const bool warm = std::real(celsius) >= 0 || std::real(t) == static_cast<float>(physics::zero_celsius);
        const auto& c = ice ? printed::hardy_ice : warm ? printed::hardy_warm : printed::hardy_supercooled;
        const Number es = exp(ln_es - ln_particle(t));
        return ln_es + power_series(c.a, t) * (1.0 - es / p) + exp(power_series(c.ln_b, t)) * (p / es - 1.0);
    }
    }
    return ln_es;
}

void Curve::find_branch() {
    const auto rises = [&](double t) {
        return std::isfinite(ln_corrected(t)) && ln_corrected(Complex(t, imaginary_step)).imag() > 0;
    };
    const auto end_towards = [&](double limit, int stride) {
        for (int kelvin = static_cast<int>(physics::branch_temperature); kelvin != static_cast<int>(limit);
             kelvin += stride) {
            if (!rises(kelvin + stride)) {
                return edge_between(rises, kelvin, kelvin + stride);
            }
        }
        return limit;
    };
    branch_low_ = end_towards(physics::lowest_temperature, -5);
    branch_high_ = end_towards(physics::highest_temperature, 5);
}

double Curve::ln_uncorrected(double t) const { return ln_formulation(t); }
double Curve::ln_without_air(double t) const { return ln_corrected(t); }
double Curve::particle_factor(double t) const { return exp(ln_particle(t)); }
double Curve::ln_slope(double t, double p) const {
    return std::isnan(t) ? missing : ln_in_air(Complex(t, imaginary_step), p).imag() / imaginary_step;
}

double Curve::ln_pressure(double t, double p) const {
    if (!(t >= branch_low_ && t <= branch_high_)) {
        return missing;
    }
    const double result = ln_in_air(t, p);
    return std::isfinite(result) && (enhancement() == Enhancement::none || ln_slope(t, p) > 0) ? result : missing;
}

double Curve::temperature_at(double e, double p) const {
    const double ln_target = log(e);
    // Enhancement can bend the curve back; short strides do not step over that.
    const double stride = enhancement() == Enhancement::none ? 50 : 5;
    return root_from([&](double t) { return ln_pressure(t, p) - ln_target; }, physics::branch_temperature, branch_low_,
                     branch_high_, stride);
}

} // namespace frostgrid::reference
