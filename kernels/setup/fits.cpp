// Which functions are fitted, where, and how well.
#include "kernels/setup/setup.hpp"
#include "kernels/tables/needs.hpp"

#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid::setup {
namespace {

using namespace physics;
using Exact = Single<double>;
using Function = std::function<double(double)>;

/// What the polynomial may miss by, and what the check allows with rounding: about half of the published tolerances.
struct Budget {
    double fit;
    double check;
};
template <class Real> constexpr Budget either(Budget single, Budget twice) {
    return sizeof(Real) == 4 ? single : twice;
}
template <class Real> constexpr Budget of_log2 = either<Real>({1.2e-6, 3.2e-6}, {3e-13, 7e-13});
template <class Real> constexpr Budget of_kelvin = either<Real>({2.5e-5, 7e-5}, {2.5e-11, 5e-11});
template <class Real> constexpr Budget of_ratio = either<Real>({5e-7, 1.5e-6}, {2e-13, 5e-13});

double x_of(double t) { return fit_origin / t - 1; }
double w_of(double p) { return std::log2(p) / (log2_pole - std::log2(p)); }

bool holds_throughout(double low, double high, const std::function<bool(double)>& check) {
    constexpr int points = 96;
    for (int i = 0; i <= points; ++i) {
        if (!check(std::lerp(low, high, static_cast<double>(i) / points))) {
            return false;
        }
    }
    return true;
}

/// Fits `exact`, a function of T, in x. The check is relative to `scale(T)`, which is least at the warm end.
template <class Real>
Fit<Real> fit_in_temperature(const Function& exact, Range<double> domain, Budget budget,
                             const std::function<double(double value)>& scale) {
    const double least = scale(exact(domain.high));
    auto fit = make_fit<Real>([&](double x) { return exact(temperature_of(x)); }, x_of(domain.high), x_of(domain.low),
                              budget.fit * least);
    const auto agrees = [&](double point) {
        const auto t = static_cast<Real>(point);
        const double expected = exact(t);
        return std::abs(evaluate_fit(*fit, fit_variable(Single<Real>(t))).part[0] - expected) <=
               budget.check * scale(expected);
    };
    if (!fit || !holds_throughout(domain.low, domain.high, agrees)) {
        return {};
    }
    fit->domain = range_within<Real>(domain.low, domain.high);
    return *fit;
}

Range<double> core_of(const PureCurve<double>& curve) {
    return {std::max(fit_low_temperature, curve.branch.low), std::min(fit_high_temperature, curve.branch.high)};
}

/// Where a curve flattens in the cold, what is made of its slope or inverse is no polynomial: the fit then starts
/// higher.
template <class Real>
Fit<Real> from_as_cold_as_possible(double coldest, const std::function<Fit<Real>(double)>& fit_from) {
    for (int attempt = 0; attempt < 6; ++attempt) {
        if (const Fit<Real> fit = fit_from(coldest + 10 * attempt); fit.domain.low < fit.domain.high) {
            return fit;
        }
    }
    return {};
}

template <class Real>
void fit_curve(PureCurve<Real>& curve, const PureCurve<double>& exact, const reference::Curve& source,
               Range<double> domain) {
    const auto log2_e = [&](double d) {
        return ln_saturation(exact.equation, Exact(fit_origin - d)).value.part[0] / ln_2;
    };
    const auto x = [](double d) { return x_of(fit_origin - d); };
    const double low = fit_origin - domain.high;
    const double high = fit_origin - domain.low;
    // The secant leaves the smallest rest, and so the least rounding. A tilt near it may save two terms.
    const double secant = (log2_e(high) - log2_e(low)) / (x(high) - x(low));
    const double shortest = best_multiple(log2_e, x, low, high, usual_curve_terms<Real>);
    const auto agrees = [&](double point) {
        const auto t = static_cast<Real>(point);
        return std::abs(fitted_log2(curve, Single<Real>(t)).part[0] - source.ln_without_air(t) / ln_2) <=
               of_log2<Real>.check;
    };
    for (const double tilt : {shortest, secant}) {
        if (std::abs(tilt - secant) <= 6) {
            curve.tilt = static_cast<Real>(tilt);
            curve.rest =
                make_fit<Real>([&](double d) { return log2_e(d) - curve.tilt * x(d); }, low, high, of_log2<Real>.fit)
                    .value_or(Fit<Real>());
            if (holds_throughout(domain.low, domain.high, agrees)) {
                curve.rest.domain = range_within<Real>(domain.low, domain.high);
                return;
            }
        }
    }
}

template <class Real> Fit<Real> fit_slope(const PureCurve<double>& exact) {
    const auto slope = [&](double t) { return ln_saturation(exact.equation, Exact(t)).slope.part[0]; };
    return from_as_cold_as_possible<Real>(core_of(exact).low, [&](double low) {
        return fit_in_temperature<Real>(slope, {low, core_of(exact).high}, of_ratio<Real>, std::identity());
    });
}

/// Fits a temperature in w of a pressure. `temperature_at` is exact, and `pressure_at` is its inverse.
template <class Real>
Fit<Real> fit_in_pressure(const Function& temperature_at, const Function& pressure_at, Range<double> temperatures) {
    return from_as_cold_as_possible<Real>(temperatures.low, [&](double low) {
        const Range<double> domain = {pressure_at(low), pressure_at(temperatures.high)};
        auto fit = make_fit<Real>([&](double w) { return temperature_at(pressure_of(w)); }, w_of(domain.low),
                                  w_of(domain.high), of_kelvin<Real>.fit);
        const auto agrees = [&](double point) {
            const auto t = static_cast<Real>(point);
            return std::abs(evaluate_fit(*fit, pressure_variable(Single<Real>(pressure_at(t)))).part[0] - t) <=
                   of_kelvin<Real>.check;
        };
        if (!fit || !holds_throughout(low, temperatures.high, agrees)) {
            return Fit<Real>();
        }
        fit->domain = range_of<Real>(domain.low, domain.high);
        return *fit;
    });
}

template <class Real> Fit<Real> fit_inverse(Curve<double> exact, const reference::Curve& source) {
    exact.enhancement.kind = Enhancement::none;
    return fit_in_pressure<Real>([&](double e) { return solved_point(exact, Exact(e), Exact(0)).part[0]; },
                                 [&](double t) { return std::exp(source.ln_without_air(t)); }, core_of(exact.pure));
}

template <class Real> Fit<Real> fit_tangent(const CellPlan<double>& exact, const reference::Curve& liquid) {
    const auto tangent = [&](double p) {
        return tangent_temperature(Anywhere(), exact.exhaust, exact.liquid, Exact(p), Exact(p)).part[0];
    };
    // G is the curve's slope. An enhancement makes that depend a little on p itself.
    const auto pressure = [&](double t) {
        double p = std::exp(liquid.ln_without_air(t)) * 0.1 / exact.exhaust.slope;
        for (int round = 0; round < (liquid.enhancement() == Enhancement::none ? 1 : 8); ++round) {
            p = std::exp(liquid.ln_pressure(t, p)) * liquid.ln_slope(t, p) / exact.exhaust.slope;
        }
        return p;
    };
    constexpr Range<double> air = {0.5, 1.2e5}; // Pa
    return fit_in_pressure<Real>(tangent, pressure,
                                 {std::fmax(tangent(air.low), core_of(exact.liquid.pure).low), tangent(air.high)});
}

template <class Real> Fit<Real> fit_distance(const CellPlan<double>& exact) {
    if (exact.ice_uncertainty.source != UncertaintySource::distance_from_iapws) {
        return {.domain = range_of<Real>(0, HUGE_VAL)}; // Nothing is needed, at any temperature.
    }
    const auto distance = [&](double t) {
        return distance_from_iapws(Anywhere(), exact.ice_uncertainty, exact.ice.pure, Exact(t)).part[0];
    };
    return fit_in_temperature<Real>(distance, {core_of(exact.ice.pure).low, 274}, of_ratio<Real>,
                                    [](double value) { return 1 + std::abs(value); });
}

template <class Real> Fit<Real> fit_subgrid_bias(const CellPlan<double>& exact) {
    const auto bias = [&](double t) {
        return subgrid_bias(Anywhere(), exact.subgrid, exact.ice, Exact(t), Exact(0)).part[0];
    };
    // The sum over the nodes is itself good only to some 1e-15.
    return fit_in_temperature<Real>(bias, core_of(exact.ice.pure), of_ratio<Real>, [](double value) {
        return (sizeof(Real) == 4 ? 1e-3 : 0.2) + 2 * std::abs(value);
    });
}

template <class Real> Fit<Real> fit_melting(const Melting<double>& exact) {
    constexpr Range<double> domain = {triple_point_pressure, 2e6}; // Pa
    const auto melting = [&](double p) { return melting_temperature(Anywhere(), exact, Exact(p)).part[0]; };
    Melting<Real> fitted{};
    fitted.temperature = make_fit<Real>([&](double bar) { return melting(bar * 1e5); }, domain.low / 1e5,
                                        domain.high / 1e5, of_kelvin<Real>.fit / 10)
                             .value_or(Fit<Real>());
    const auto agrees = [&](double p) {
        return std::abs(melting_temperature(Fitted(), fitted, Single<Real>(p)).part[0] - melting(p)) <=
               of_kelvin<Real>.check;
    };
    if (holds_throughout(domain.low, domain.high, agrees)) {
        fitted.temperature.domain = range_of<Real>(domain.low, domain.high);
    }
    return fitted.temperature;
}

/// Each curve is fitted as far as it has weight.
template <class Real>
void fit_blend(BlendRule<Real>& rule, PureCurve<Real>& ice, PureCurve<Real>& liquid, const Blend<double>& exact,
               const reference::CurvePair& sources) {
    const double all_liquid = exact.rule.all_ice + 1 / exact.rule.inverse_span;
    if (sources.ice) {
        fit_curve(ice, exact.ice, *sources.ice, {core_of(exact.ice).low, all_liquid + 1});
    }
    if (sources.liquid) {
        const Range<double> core = core_of(exact.liquid);
        fit_curve(liquid, exact.liquid, *sources.liquid, {std::max(core.low, exact.rule.all_ice - 1), core.high});
    }
    rule.fitted = {(sources.ice ? ice : liquid).rest.domain.low, liquid.rest.domain.high};
}

template <class Real>
void fit_input(CellPlan<Real>& plan, const InputCurves<double>& exact, const reference::Model& model) {
    InputCurves<Real>& input = plan.input;
    if (input.decoding == Decoding::blend) {
        return fit_blend(input.rule, input.ice.pure, input.liquid.pure, exact.blend(), model.input);
    }
    const bool with_slope = (plan.needs & need::uncertainty) != 0 && plan.humidity == Humidity::relative_humidity;
    const auto fit = [&](AirCurve<Real>& curve, const AirCurve<double>& from, const reference::Curve& source) {
        if (!input.from_stage || with_slope) {
            fit_curve(curve.pure, from.pure, source, core_of(from.pure));
            curve.slope = with_slope ? fit_slope<Real>(from.pure) : Fit<Real>();
        }
    };
    if (model.input.ice) {
        fit(input.ice, exact.ice, *model.input.ice);
    }
    if (model.input.liquid) {
        fit(input.liquid, exact.liquid, *model.input.liquid);
    }
}

} // namespace

template <class Real>
void add_fits(CellPlan<Real>& plan, const CellPlan<double>& exact, const reference::Model& model) {
    const auto needs = [&](unsigned which) { return (plan.needs & which) != 0; };
    const auto fit_chosen = [&](Curve<Real>& curve, const Curve<double>& from, const reference::Curve& source,
                                unsigned slope, unsigned point) {
        const Phase phase = source.info().phase;
        if (evaluates_curve(model.request, phase) || needs(phase == Phase::ice ? need::ice : need::liquid)) {
            fit_curve(curve.pure, from.pure, source, core_of(from.pure));
            curve.slope =
                needs(slope) || (needs(point) && needs(need::enhancement)) ? fit_slope<Real>(from.pure) : Fit<Real>();
            curve.inverse = needs(point) ? fit_inverse<Real>(from, source) : Fit<Real>();
        }
    };
    fit_chosen(plan.ice, exact.ice, model.ice, need::ice_slope, need::frost_point);
    fit_chosen(plan.liquid, exact.liquid, model.liquid, need::liquid_slope, need::dew_point);
    if (needs(need::input_curve)) {
        fit_input(plan, exact.input, model);
    }
    for (std::size_t i = 0; i < model.models.size(); ++i) {
        if (auto& [rule, ice, liquid] = plan.models[i]; model.models[i].ice) {
            fit_blend(rule, ice, liquid, exact.model(printed::output_models[i]), model.models[i]);
        }
    }
    // An enhancement makes T_LM depend on p as well as on G, which are two variables if the engines differ.
    const bool of_one_variable = !needs(need::engine_efficiency) || model.liquid.enhancement() == Enhancement::none;
    if (needs(need::mixing_line) && of_one_variable) {
        plan.exhaust.tangent = fit_tangent<Real>(exact, model.liquid);
    }
    if (needs(need::uncertainty)) {
        plan.ice_uncertainty.distance = fit_distance<Real>(exact);
    }
    if ((plan.outputs & set_of(Output::subgrid_bias)) != 0 && !needs(need::enhancement)) {
        plan.subgrid.bias = fit_subgrid_bias<Real>(exact);
    }
    if ((plan.outputs & set_of(Output::melting_temperature)) != 0) {
        plan.melting.temperature = fit_melting<Real>(exact.melting);
    }
}

template void add_fits(CellPlan<float>&, const CellPlan<double>&, const reference::Model&);
template void add_fits(CellPlan<double>&, const CellPlan<double>&, const reference::Model&);

} // namespace frostgrid::setup
