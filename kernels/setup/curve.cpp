// Fits a curve and its inverse, and checks both against the reference.
#include "kernels/reference/roots.hpp"
#include "kernels/setup/setup.hpp"
#include "kernels/tables/coefficients.hpp"

#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid::setup {
namespace {

using physics::ln_2;
using physics::Single;

/// What the polynomial may miss by, and what the check allows with rounding: about half of the published tolerances.
template <class Real> struct Budget {
    static constexpr bool single = sizeof(Real) == sizeof(float);
    static constexpr double log2_fit = single ? 1.2e-6 : 3e-13;
    static constexpr double log2_check = single ? 3.2e-6 : 7e-13;
    static constexpr double kelvin_fit = single ? 2.5e-5 : 2.5e-11;
    static constexpr double kelvin_check = single ? 7e-5 : 5e-11;
};

template <class Real> physics::Equation<Real> corrected_equation(const FormulationInfo& info, const Request* request) {
    auto equation = make_equation<Real>(printed::formulation(info.phase, info.name).form);
    if (request != nullptr) {
        const bool ice = info.phase == Phase::ice;
        const auto& surface = ice ? printed::ice_surface : printed::liquid_surface;
        const double curvature = request->particle_diameter > 0 ? 4 * surface.tension * physics::molar_mass_water /
                                                                      (surface.density * request->particle_diameter)
                                                                : 0;
        equation.to_ipts68 = request->convert_scale && info.ipts68;
        equation.kelvin = static_cast<Real>(((ice ? request->cubic_ice : 0) + curvature) / physics::gas_constant);
    }
    return equation;
}

template <class Real> physics::EnhancementFactor<Real> make_enhancement(Enhancement kind, bool ice) {
    physics::EnhancementFactor<Real> factor{};
    factor.kind = kind;
    factor.temperatures = range_of<Real>(0, HUGE_VAL);
    if (kind == Enhancement::murphy_koop_2005) {
        const auto& c = printed::murphy_koop_enhancement;
        recenter(std::array{1e-7 * c[0], 1e-7 * c[1], 1e-7 * c[2]}, physics::zero_celsius, 1, factor.per_pascal);
        factor.temperatures =
            range_of<Real>(printed::murphy_koop_enhancement_low, printed::murphy_koop_enhancement_high);
    } else if (kind == Enhancement::buck_1996) {
        const auto& c = ice ? printed::buck_ice : printed::buck_liquid;
        factor.offset = static_cast<Real>(1e-4 * c.a);
        recenter(std::array{1e-6 * c.b, 0.0, 1e-6 * c.c}, 0, 1, factor.per_pascal);
    } else if (kind == Enhancement::hardy_1998) {
        const auto copy = [](const printed::HardyEnhancement& from, auto& to) {
            recenter(from.a, physics::zero_celsius, 1, to.a);
            recenter(from.ln_b, physics::zero_celsius, 1, to.ln_b);
        };
        copy(ice ? printed::hardy_ice : printed::hardy_supercooled, factor.cold);
        copy(ice ? printed::hardy_ice : printed::hardy_warm, factor.warm);
        factor.temperatures = range_of<Real>(printed::hardy_lowest_temperature, printed::hardy_highest_temperature);
        factor.lowest_pressure = printed::hardy_lowest_pressure;
    }
    return factor;
}

physics::Dual<Single<double>> ln_direct(const physics::Equation<double>& equation, double t) {
    return physics::ln_saturation(equation, Single<double>(t));
}

template <class Real, class Check> bool holds_throughout(double low, double high, const Check& check) {
    constexpr int points = 96;
    for (int i = 0; i <= points; ++i) {
        if (!check(static_cast<Real>(low + (high - low) * i / points))) {
            return false;
        }
    }
    return true;
}

} // namespace

template <class Real> physics::Curve<Real> make_curve(const reference::Curve& source, const Request* corrections) {
    const FormulationInfo& info = source.info();
    physics::Curve<Real> curve{};
    curve.equation = corrected_equation<Real>(info, corrections);
    curve.enhancement = make_enhancement<Real>(source.enhancement(), info.phase == Phase::ice);
    curve.stated = range_of<Real>(info.min_temperature, info.max_temperature);
    curve.branch = range_of<Real>(source.branch_low(), source.branch_high());
    curve.fitted = no_range<Real>();

    const auto equation = corrected_equation<double>(info, corrections);
    const auto log2_e = [&](double x) {
        return ln_direct(equation, physics::fit_origin / (1 + x)).value.part[0] / ln_2;
    };
    const double low = std::max(physics::fit_low_temperature, source.branch_low());
    const double high = std::min(physics::fit_high_temperature, source.branch_high());
    const double x_low = physics::fit_origin / high - 1;
    const double x_high = physics::fit_origin / low - 1;
    const double tilt = std::round((log2_e(x_high) - log2_e(x_low)) / (x_high - x_low));
    const auto fit =
        make_fit<Real>([&](double x) { return log2_e(x) - tilt * x; }, x_low, x_high, Budget<Real>::log2_fit);
    if (!fit) {
        return curve;
    }
    curve.tilt = static_cast<Real>(tilt);
    curve.rest = *fit;
    const auto agrees = [&](Real t) {
        const auto found = physics::fitted_log2_saturation(curve, physics::fit_variable(Single<Real>(t)));
        return std::abs(found.whole.part[0] - source.ln_without_air(t) / ln_2 + found.fraction.part[0]) <=
               Budget<Real>::log2_check;
    };
    if (holds_throughout<Real>(low, high, agrees)) {
        curve.fitted = range_of<Real>(low, high);
    }
    return curve;
}

template <class Real> physics::Inverse<Real> make_inverse(const reference::Curve& source, const Request& corrections) {
    using V = Single<double>;
    const auto equation = corrected_equation<double>(source.info(), &corrections);
    const auto temperature_at = [&](double log2_e) {
        const auto residual = [&](const V& t) { return ln_direct(equation, t.part[0]) - V(log2_e * ln_2); };
        return physics::solve_rising<V>(residual, source.branch_low(), source.branch_high(),
                                        physics::frost_point_fit(V(log2_e * ln_2)), physics::branch_temperature)
            .part[0];
    };
    const double high = std::min(physics::fit_high_temperature, source.branch_high());
    constexpr double margin = 0.01; // K
    const auto surely_in_range =
        range_of<Real>(std::exp(source.ln_without_air(source.info().min_temperature + margin)),
                       std::exp(source.ln_without_air(source.info().max_temperature - margin)));
    // Where a curve flattens in the cold, its inverse is no polynomial: the fit then starts higher.
    for (int attempt = 0; attempt < 6; ++attempt) {
        const double low = std::max(physics::fit_low_temperature, source.branch_low()) + 10 * attempt;
        const double ln_low = source.ln_without_air(low);
        const double ln_high = source.ln_without_air(high);
        const auto fit = make_fit<Real>(temperature_at, ln_low / ln_2, ln_high / ln_2, Budget<Real>::kelvin_fit);
        const auto agrees = [&](Real t) {
            const Single<Real> e = std::exp(source.ln_without_air(t));
            return std::abs(physics::evaluate_fit(*fit, physics::log2_normal(e)).part[0] - t) <=
                   Budget<Real>::kelvin_check;
        };
        if (fit && holds_throughout<Real>(low, high, agrees)) {
            return {range_of<Real>(std::exp(ln_low), std::exp(ln_high)), surely_in_range, *fit};
        }
    }
    return {no_range<Real>(), surely_in_range, {}};
}

template physics::Curve<float> make_curve(const reference::Curve&, const Request*);
template physics::Curve<double> make_curve(const reference::Curve&, const Request*);
template physics::Inverse<float> make_inverse(const reference::Curve&, const Request&);
template physics::Inverse<double> make_inverse(const reference::Curve&, const Request&);

} // namespace frostgrid::setup
