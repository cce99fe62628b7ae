// A curve's equation, corrections and ranges.
#include "kernels/setup/setup.hpp"
#include "kernels/tables/coefficients.hpp"

namespace frostgrid::setup {
namespace {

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

template <class Real>
physics::PureCurve<Real> make_pure_curve(const reference::Curve& source, const Request* corrections) {
    return {.equation = corrected_equation<Real>(source.info(), corrections),
            .branch = range_within<Real>(source.branch_low(), source.branch_high())};
}

template <class Real> physics::Curve<Real> make_curve(const reference::Curve& source, const Request& corrections) {
    const FormulationInfo& info = source.info();
    const physics::Range<double> enhanced = temperatures_of(source.enhancement());
    return {.pure = make_pure_curve<Real>(source, &corrections),
            .enhancement = make_enhancement<Real>(source.enhancement(), info.phase == Phase::ice),
            .stated = range_of<Real>(std::max(info.min_temperature, enhanced.low),
                                     std::min(info.max_temperature, enhanced.high))};
}

template physics::PureCurve<float> make_pure_curve(const reference::Curve&, const Request*);
template physics::PureCurve<double> make_pure_curve(const reference::Curve&, const Request*);
template physics::Curve<float> make_curve(const reference::Curve&, const Request&);
template physics::Curve<double> make_curve(const reference::Curve&, const Request&);

} // namespace frostgrid::setup
