// Uncertainties, freezing, contrails, nitric acid trihydrate, heats and melting.
#include "kernels/reference/cell.hpp"
#include "kernels/tables/coefficients.hpp"

#include <frostgrid/physics/heat.hpp>
#include <frostgrid/physics/nat.hpp>

#include <algorithm>

namespace frostgrid::reference {
namespace {

using physics::molar_mass_water;
using std::isnan;

template <std::size_t N, class Coefficient> double power_sum(const std::array<Coefficient, N>& c, long double x) {
    long double sum = 0;
    for (std::size_t k = 0; k < N; ++k) {
        sum += c[k] * std::pow(x, static_cast<int>(k));
    }
    return static_cast<double>(sum);
}

double ice_heat(const physics::IceHeat& h, double t) {
    return (h.c0 + h.c1 * t + h.c2 * t * t + (h.bump + h.bump_per_kelvin * t) * std::exp(-std::pow(t / h.width, 2))) /
           molar_mass_water;
}

double zero_or_one(bool holds, double known) { return isnan(known) ? missing : holds ? 1 : 0; }

} // namespace

double freezing_excess(double rate) {
    return root_between([&](double excess) { return power_sum(printed::nucleation, excess) - std::log10(rate); },
                        printed::nucleation_low, printed::nucleation_high);
}

double melting_pressure(std::size_t ice, double t) {
    const auto& curve = printed::melting.at(ice);
    double sum = 0;
    for (std::size_t i = 0; i < curve.a.size(); ++i) {
        sum -= curve.a[i] *
               std::expm1(curve.b[i] * std::log1p((t - curve.temperature) / curve.temperature)); // a (1 - θ^b)
    }
    return curve.pressure * (curve.logarithmic ? std::exp(sum) : 1 + sum);
}

double Cell::formulation_uncertainty(double t) const {
    if (!(t <= model_.rounded(tt))) {
        return missing;
    }
    const std::string_view name = model_.ice.info().name;
    if (name.starts_with("wexler-1977")) {
        if (t < model_.rounded(173.15)) {
            return missing;
        }
        const double row = std::clamp((physics::zero_celsius - t) / 10, 0.0, 10.0);
        const auto above = static_cast<std::size_t>(std::min(row, 9.0));
        return 1e-6 * std::lerp(printed::wexler_maximum_error[above], printed::wexler_maximum_error[above + 1],
                                row - static_cast<double>(above));
    }
    const double x = tt / t;
    const double y = 130 / t;
    const double z = t >= 130 ? 4e-4 * (x - 1 - std::log(x)) : 1.4e-4 + 0.04 * (y - 1 - std::log(y));
    const double distance = name == "iapws-2011"
                                ? 0
                                : std::expm1(model_.ice.ln_uncorrected(t) - model_.iapws.ln_uncorrected(t) +
                                             perturbation_.ice - perturbation_.liquid);
    return std::hypot(std::hypot(1.1e-5, 0.01 * (x - 1), z), distance);
}

/// The same, less what cancels because the input was decoded on that curve.
double Cell::net_uncertainty(double t) const {
    return formulation_uncertainty(t) -
           (isnan(on_chosen_ice_) ? 0 : formulation_uncertainty(on_chosen_ice_) + perturbation_.e);
}

double Cell::subgrid_bias() {
    if (isnan(ei_.value)) {
        return missing;
    }
    const double center = model_.ice.ln_pressure(t_, p_);
    double bias = perturbation_.ice;
    for (std::size_t i = 0; i < printed::hermite_nodes.size(); ++i) {
        for (const double sign : {-1.0, 1.0}) {
            const double t = t_ + sign * printed::hermite_nodes[i] * model_.request.subgrid_sd;
            bias += printed::hermite_weights[i] * std::expm1(model_.ice.ln_pressure(t, p_) - center);
        }
    }
    flag(EdgeCase::undefined, isnan(bias));
    return bias;
}

/// G [Pa/K]
double Cell::mixing_slope() const {
    const printed::FuelProperties fuel = printed::fuel_of(model_.request);
    return fuel.emission_index * printed::air_heat_capacity * p_ / (epsilon * fuel.heat * (1 - engine_efficiency_));
}

double Cell::tangent_temperature() const {
    const Curve& liquid = model_.liquid;
    const double g = mixing_slope();
    return root_from([&](double t) { return std::log(pressure_of(liquid, t) * liquid.ln_slope(t, p_) / g); },
                     physics::branch_temperature, liquid.branch_low(), liquid.branch_high(), 10);
}

Value Cell::contrail_temperature() {
    const Curve& liquid = model_.liquid;
    const double g = mixing_slope();
    const bool inputs_outside = e_.outside || ew_.outside;
    const double humidity = std::min(e_.value / ew_.value, 1.0);
    if (isnan(g + humidity)) {
        return {missing, inputs_outside};
    }
    const double tangent = tangent_temperature();
    const double top = pressure_of(liquid, tangent);
    const auto residual = [&](double t) { return t - tangent + (top - humidity * pressure_of(liquid, t)) / g; };
    double threshold = tangent;
    if (humidity < 1) {
        threshold = root_between(residual, tangent - top / g - 1e-3, tangent);
    }
    threshold += perturbation_.kelvin;
    flag(EdgeCase::undefined, isnan(threshold));
    const Value result = ranged(threshold, outside_range(liquid, tangent) || outside_range(liquid, threshold));
    return {result.value, result.outside || inputs_outside};
}

/// A flag of a warm cell, which consults no curve.
Value Cell::zero_if_read(bool lacks_other_input) const { return {unread_ || lacks_other_input ? missing : 0}; }

Value Cell::contrail() {
    if (warm_ && !(t_ <= tangent_temperature() + perturbation_.kelvin)) {
        return zero_if_read(isnan(mixing_slope()));
    }
    begin(physics::need::mixing_line);
    const Value threshold = contrail_temperature();
    heeded_ = true;
    flag(EdgeCase::out_of_range, threshold.outside);
    return {zero_or_one(t_ <= threshold.value, threshold.value), threshold.outside};
}

Value Cell::nat_temperature() {
    if (!(e_.value > 0) || isnan(p_)) {
        return {missing, e_.outside};
    }
    constexpr physics::NatEquilibrium c;
    const double log_e = std::log10(e_.value / c.torr);
    const double a = c.t + c.t_log_e * log_e;
    const double b = c.constant + c.log_e * log_e - std::log10(model_.request.hno3 * p_ / c.torr);
    const double t = -2 * c.over_t / (b + std::sqrt(b * b - 4 * a * c.over_t));
    flag(EdgeCase::undefined, isnan(t));
    return {t, e_.outside};
}

Value Cell::never_extrapolated(double argument, double low, double high, double value) {
    const bool outside = beyond(argument, low, high);
    flag(EdgeCase::out_of_range, outside);
    return {outside ? missing : value, outside};
}

Value Cell::melting_temperature() {
    std::size_t ice = 0;
    while (ice + 1 < printed::melting.size() && p_ > model_.rounded(printed::melting[ice + 1].pressure)) {
        ++ice;
    }
    const double sign = ice == 0 ? -1 : 1;
    const double p = p_ * (1 + perturbation_.e);
    const double t = root_between([&](double x) { return sign * (melting_pressure(ice, x) - p); },
                                  printed::melting[ice].low - 1, printed::melting[ice].high + 1);
    return never_extrapolated(p_, physics::triple_point_pressure, melting_pressure(4, printed::melting[4].high), t);
}

Value Cell::derived_value_of(Output output) {
    const double e = e_.value;
    const double ei = ei_.value;
    const double ew = ew_.value;
    const double t = any_temperature_;
    const double of_temperature = model_.request.temperature_uncertainty;
    const double of_humidity = model_.request.humidity_uncertainty;
    const bool any_outside = e_.outside || ei_.outside || ew_.outside;
    const double at_ice = ei / model_.ice.particle_factor(t_) / (ew / model_.liquid.particle_factor(t_));
    const double excess = e / ew - at_ice;
    switch (output) {
    case Output::svp_ice_uncertainty:
        return {isnan(ei) ? missing
                          : std::hypot(formulation_uncertainty(t_), model_.ice.ln_slope(t_, p_) * of_temperature),
                ei_.outside};
    case Output::rh_ice_uncertainty: {
        const double through_temperature = (model_.ice.ln_slope(t_, p_) - e_slope_) * of_temperature;
        return {100 * e / ei * std::hypot(std::hypot(net_uncertainty(t_), through_temperature), of_humidity),
                e_.outside || ei_.outside};
    }
    case Output::frost_point_uncertainty: {
        const double relative =
            std::hypot(std::hypot(net_uncertainty(frost_point_.value), e_slope_ * of_temperature), of_humidity);
        return {relative / model_.ice.ln_slope(frost_point_.value, p_), frost_point_.outside};
    }
    case Output::subgrid_bias: return {subgrid_bias(), ei_.outside};
    case Output::water_activity: return {e / ew, e_.outside || ew_.outside};
    case Output::water_activity_excess: return {excess, any_outside};
    case Output::log10_nucleation_rate:
        return {excess > printed::nucleation_low && excess < printed::nucleation_high
                    ? power_sum(printed::nucleation, excess)
                    : missing,
                any_outside};
    case Output::rh_ice_freezing: {
        const double activity = at_ice + model_.freezing_threshold;
        return {activity <= 1 ? 100 * activity * ew / ei : missing, ei_.outside || ew_.outside};
    }
    case Output::contrail_temperature: return contrail_temperature();
    case Output::ice_supersaturated:
        return warm_ ? zero_if_read(model_.saturation_needs_pressure && isnan(p_))
                     : Value{zero_or_one(e > ei, e + ei), e_.outside || ei_.outside};
    case Output::contrail: return contrail();
    case Output::nat_temperature: return nat_temperature();
    case Output::persistent_contrail: {
        if (warm_) {
            return zero_if_read(isnan(mixing_slope()));
        }
        const Value threshold = contrail_temperature();
        return {zero_or_one(t_ <= threshold.value && e >= ei, threshold.value + ei), threshold.outside || ei_.outside};
    }
    case Output::latent_heat_ice:
        return never_extrapolated(t, physics::sublimation_heat.low, tt, ice_heat(physics::sublimation_heat, t));
    case Output::heat_capacity_ice:
        return never_extrapolated(t, physics::ice_heat_capacity.low, tt, ice_heat(physics::ice_heat_capacity, t));
    case Output::latent_heat_liquid: {
        const auto& h = physics::vaporization_heat;
        return never_extrapolated(t, h.low, tt,
                                  (h.c0 + h.c1 * t + std::exp(h.rate * (h.center - t))) / molar_mass_water);
    }
    case Output::heat_capacity_liquid:
        return never_extrapolated(t, physics::liquid_heat_capacity_low, physics::liquid_heat_capacity_high,
                                  power_sum(printed::liquid_heat_capacity, t) / molar_mass_water);
    case Output::melting_temperature: return melting_temperature();
    default: {
        const auto ice = static_cast<std::size_t>(output) - static_cast<std::size_t>(Output::melting_pressure_ih);
        const auto& curve = printed::melting.at(ice);
        // 273.16 as a float lies above the triple point, where Ih's steep curve is already lower by 50 Pa.
        const double within = t == model_.rounded(curve.temperature) ? curve.temperature : t;
        return never_extrapolated(t, curve.low, curve.high, melting_pressure(ice, within));
    }
    }
}

} // namespace frostgrid::reference
