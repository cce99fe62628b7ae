// A curve's equation, corrections and ranges.
#include "kernels/setup/setup.hpp"
#include "kernels/tables/coefficients.hpp"

namespace frostgrid::setup {
namespace {

template <class Real> physics::Equation<Real> corrected_equation(const CurveChoice& choice) {
    const Corrections& corrections = choice.corrections;
    const auto& surface = choice.phase == Phase::ice ? printed::ice_surface : printed::liquid_surface;
    const double curvature = corrections.particle_diameter > 0 ? 4 * surface.tension * physics::molar_mass_water /
                                                                     (surface.density * corrections.particle_diameter)
                                                               : 0;
    auto equation = make_equation<Real>(printed::formulation(choice.phase, choice.name).form);
    equation.to_ipts68 = corrections.convert_scale;
    equation.kelvin = static_cast<Real>((corrections.cubic_ice + curvature) / physics::gas_constant);
    return equation;
}

template <class Real> physics::EnhancementFactor<Real> make_enhancement(Enhancement kind, bool ice) {
    physics::EnhancementFactor<Real> factor{};
    factor.kind = kind;
    if (kind == Enhancement::murphy_koop_2005) {
        const auto& c = printed::murphy_koop_enhancement;
        recenter(std::array{1e-7 * c[0], 1e-7 * c[1], 1e-7 * c[2]}, physics::zero_celsius, 1, factor.per_pascal);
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
        copy(printed::hardy_warm, factor.warm);
        factor.seam = static_cast<Real>(ice ? HUGE_VAL : physics::zero_celsius);
        factor.lowest_pressure = printed::hardy_lowest_pressure;
    }
    return factor;
}

physics::Range<double> temperatures_of(Enhancement kind) {
    switch (kind) {
    case Enhancement::murphy_koop_2005:
        return {printed::murphy_koop_enhancement_low, printed::murphy_koop_enhancement_high};
    case Enhancement::hardy_1998: return {printed::hardy_lowest_temperature, printed::hardy_highest_temperature};
    default: return {0, HUGE_VAL};
    }
}

} // namespace

template <class Real> physics::AirCurve<Real> make_curve(const reference::Curve& source) {
    const FormulationInfo& info = source.info();
    const physics::Range<double> enhanced = temperatures_of(source.enhancement());
    physics::AirCurve<Real> curve = {.pure = {.equation = corrected_equation<Real>(source.choice()),
                                              .branch = range_within<Real>(source.branch_low(), source.branch_high())},
                                     .enhancement =
                                         make_enhancement<Real>(source.enhancement(), info.phase == Phase::ice),
                                     .stated = range_of<Real>(std::max(info.min_temperature, enhanced.low),
                                                              std::min(info.max_temperature, enhanced.high))};
    curve.enhancement.kelvin = curve.pure.equation.kelvin;
    if (source.choice().fixed) {
        curve.stated = range_of<Real>(0, HUGE_VAL);
        curve.enhancement.lowest_pressure = 0;
    }
    return curve;
}

template physics::AirCurve<float> make_curve(const reference::Curve&);
template physics::AirCurve<double> make_curve(const reference::Curve&);

} // namespace frostgrid::setup
