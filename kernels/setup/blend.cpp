// From a row of the table of conventions to the rule that the kernels follow.
#include "kernels/setup/setup.hpp"
#include "kernels/tables/needs.hpp"

namespace frostgrid::setup {
namespace {

using printed::LiquidWeight;
using printed::Ratio;

template <class Real> physics::MassRatio<Real> mass_ratio(Ratio ratio) {
    constexpr double epsilon = physics::molar_mass_ratio;
    constexpr double most = printed::most_saturation_in_mixing_ratio;
    constexpr Real none = physics::Format<Real>::infinity;
    if (ratio == Ratio::mixing_ratios) {
        return {.k = Real(epsilon),
                .m = 1,
                .cap = Real(most),
                .at_cap = Real(epsilon * most / (1 - most)),
                .n = 1,
                .impossible = none};
    }
    if (ratio == Ratio::linearized) {
        return {
            .k = Real(printed::linearized_mass_ratio), .m = 0, .cap = none, .n = Real(1 - epsilon), .impossible = 1};
    }
    return {.k = Real(epsilon), .m = Real(1 - epsilon), .cap = 1, .at_cap = 1, .n = Real(1 - epsilon), .impossible = 1};
}

/// The highest temperature at which the liquid has no weight [K].
template <class Real> Real highest_all_ice(const LiquidWeight& weight) {
    const auto limit = static_cast<Real>(weight.shape == LiquidWeight::zero ? HUGE_VAL : weight.temperature);
    const bool excluded = weight.shape == LiquidWeight::from || (weight.span > 0 && limit > weight.temperature);
    return excluded ? std::nextafter(limit, Real(0)) : limit;
}

} // namespace

template <class Real> physics::BlendRule<Real> make_blend_rule(const printed::Convention& convention) {
    const LiquidWeight& weight = convention.weight;
    physics::BlendRule<Real> rule = {.held = range_of<Real>(convention.held.low, convention.held.high),
                                     .quadratic = weight.shape == LiquidWeight::quadratic,
                                     .by_mass = convention.ratio != Ratio::pressures,
                                     .enhanced = convention.in_air[0] != 0,
                                     .in_air = {Real(convention.in_air[0]), Real(convention.in_air[1])},
                                     .mass = mass_ratio<Real>(convention.ratio)};
    if (weight.span > 0) {
        split_constant(weight.temperature, rule.all_ice, rule.all_ice_residual);
        rule.inverse_span = static_cast<Real>(1 / weight.span);
    } else { // A step is a span too short for any temperature to lie in.
        rule.all_ice = highest_all_ice<Real>(weight);
        rule.inverse_span = Real(1e15);
    }
    return rule;
}

template <class Real> void plan_input(physics::InputCurves<Real>& input, const reference::Model& model) {
    using physics::Decoding;
    const auto& [ice, liquid] = model.input;
    const printed::Convention* convention = input_convention(model.request);
    if (ice) {
        input.ice = make_curve<Real>(*ice);
    }
    if (liquid) {
        input.liquid = make_curve<Real>(*liquid);
    }
    input.decoding = !liquid ? Decoding::ice : ice ? Decoding::by_phase : Decoding::liquid;
    if (convention != nullptr && convention->is_of_a_model()) {
        input.decoding = Decoding::blend;
        input.rule = make_blend_rule<Real>(*convention);
    }
    input.from_stage =
        is_decoded_from_stage(model.request, Phase::ice) || is_decoded_from_stage(model.request, Phase::liquid);
    if (ice && ice->info().name == model.ice.info().name) {
        input.on_chosen_ice = convention == nullptr ? range_of<Real>(0, HUGE_VAL)
                                                    : physics::Range<Real>{static_cast<Real>(convention->held.low),
                                                                           highest_all_ice<Real>(convention->weight)};
    }
}

template physics::BlendRule<float> make_blend_rule(const printed::Convention&);
template physics::BlendRule<double> make_blend_rule(const printed::Convention&);
template void plan_input(physics::InputCurves<float>&, const reference::Model&);
template void plan_input(physics::InputCurves<double>&, const reference::Model&);

} // namespace frostgrid::setup
