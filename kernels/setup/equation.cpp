#include "kernels/setup/setup.hpp"

namespace frostgrid::setup {
namespace {

using physics::Form;
using physics::ln_10;
using physics::PrintedSeries;
using std::log;
constexpr double tt = physics::triple_point_temperature;

struct Rearranged {
    PrintedSeries series{};
    Form form = Form::series;
    std::array<double, 6> a{};
    std::array<double, 3> b{};
    PrintedSeries second{};
};

PrintedSeries constant(double value) { return {.constant = value}; }

Rearranged rearrange(const printed::Series& f) {
    PrintedSeries series = f.ln_e;
    series.constant += log(f.unit);
    return {series};
}

Rearranged rearrange(const printed::DecimalSeries& f) {
    return {{.over_t = ln_10 * f.over_t,
             .constant = ln_10 * f.constant + log(f.unit),
             .t = ln_10 * f.t,
             .t2 = ln_10 * f.t2,
             .ln_t = f.log_t}};
}

Rearranged rearrange(const printed::ChemicalPotential& f) {
    constexpr double r = physics::gas_constant;
    PrintedSeries series = physics::murphy_koop_ice();
    series.over_t2 -= f.over_t / r;
    series.over_t -=
        static_cast<double>(f.constant + f.ln_t * log(static_cast<long double>(physics::series_origin))) / r;
    series.constant -= f.t / r;
    return {series, Form::log_over_t, {-f.ln_t / r}};
}

Rearranged rearrange(const printed::RankineKirchhoff& f) {
    const double exponent = f.delta_c / f.rv;
    const double heat_at_zero = (f.l0 + f.delta_c * tt) / f.rv;
    return {
        {.over_t = -heat_at_zero, .constant = log(f.e0) + exponent * log(tt) + heat_at_zero / tt, .ln_t = -exponent}};
}

Rearranged rearrange(const printed::Magnus& f) {
    return {constant(log(f.a)), Form::magnus, {f.b, f.d == 0 ? 0 : 1 / f.d, f.c}, {f.t0}};
}

Rearranged rearrange(const printed::GoffIce& f) {
    return {{.over_t = -ln_10 * f.a * tt,
             .constant = log(f.e0) + ln_10 * (f.a + f.c) - f.b * log(tt),
             .t = -ln_10 * f.c / tt,
             .ln_t = f.b}};
}

Rearranged rearrange(const printed::GoffLiquid& f) {
    return {{.over_t = -ln_10 * f.a * f.t0,
             .constant = log(f.e0) + ln_10 * (f.a + f.c - f.f) + f.b * log(f.t0),
             .ln_t = -f.b},
            Form::exponentials,
            {-ln_10 * f.c, ln_10 * f.d, -ln_10 * f.d / f.t0},
            {ln_10 * f.f, ln_10 * f.g, -ln_10 * f.g * f.t0}};
}

Rearranged rearrange(const printed::Iapws& f) {
    // The first power is nearly 1/θ, and the largest by far in the cold: the series takes that part.
    return {{.over_t = f.a[0] * tt, .constant = log(physics::triple_point_pressure) + f.a[1] + f.a[2]},
            Form::triple_powers_over_theta,
            {f.a[0], f.a[1], f.a[2]},
            {f.b[0], f.b[1] - 1, f.b[2] - 1}};
}

Rearranged rearrange(const printed::Wagner& f) {
    return {constant(log(physics::triple_point_pressure)), Form::triple_powers, {-f.a[0], -f.a[1]}, {f.b[0], f.b[1]}};
}

Rearranged rearrange(const printed::WagnerPruss& f) { return {constant(log(f.pc)), Form::critical_powers, f.a}; }

Rearranged rearrange(const physics::MurphyKoopLiquid& f) {
    return {f.base, Form::tanh_blend, {f.steepness, f.center}, {}, f.blended};
}

} // namespace

template <class Real> physics::Equation<Real> make_equation(const printed::Form& form) {
    const Rearranged parts = std::visit([](const auto& printed_form) { return rearrange(printed_form); }, form);
    physics::Equation<Real> equation = {
        parts.form, false, physics::expand<Real>(parts.series), physics::expand<Real>(parts.second), {}, {}, 0};
    std::copy(parts.a.begin(), parts.a.end(), equation.a);
    std::copy(parts.b.begin(), parts.b.end(), equation.b);
    return equation;
}

template physics::Equation<float> make_equation(const printed::Form&);
template physics::Equation<double> make_equation(const printed::Form&);

} // namespace frostgrid::setup
