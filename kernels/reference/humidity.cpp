// From any humidity to a vapor pressure: the producers' conventions, and the scaling.
#include "kernels/reference/cell.hpp"
#include "kernels/tables/coefficients.hpp"

#include <algorithm>

namespace frostgrid::reference {
namespace {

namespace need = physics::need;
using printed::LiquidWeight;
using printed::Ratio;
using std::isnan;

double from_specific_humidity(double q, double p) { return q * p / (epsilon + (1 - epsilon) * q); }
double from_mixing_ratio(double w, double p) { return w / (epsilon + w) * p; }

double smallest(bool single) { return single ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min(); }

} // namespace

double sigmoid_at(const physics::Sigmoid<double>& sigmoid, double latitude) {
    return sigmoid.step / (1 + std::exp(sigmoid.rate * (std::abs(latitude) - sigmoid.center))) + sigmoid.base;
}

/// α, and its `slope` [1/K].
double Cell::liquid_weight(const LiquidWeight& weight, double* slope) const {
    switch (weight.shape) {
    case LiquidWeight::one: return 1;
    case LiquidWeight::zero: return 0;
    case LiquidWeight::from: return t_ >= model_.rounded(weight.temperature) ? 1 : 0;
    case LiquidWeight::above: return t_ > model_.rounded(weight.temperature) ? 1 : 0;
    default: break;
    }
    const double position = std::clamp((t_ - weight.temperature) / weight.span, 0.0, 1.0);
    const bool quadratic = weight.shape == LiquidWeight::quadratic;
    if (slope != nullptr && position > 0 && position < 1) {
        *slope = (quadratic ? 2 * position : 1) / weight.span;
    }
    return quadratic ? position * position : position;
}

/// What the convention divides by: es [Pa], or the amount of vapor at saturation [kg/kg].
double Cell::model_saturation(const printed::Convention& rule, const CurvePair& curves, double* ln_slope) {
    double alpha_slope = 0;
    const double alpha = liquid_weight(rule.weight, &alpha_slope);
    const double held = std::clamp(t_, model_.rounded(rule.held.low), model_.rounded(rule.held.high));
    const auto pressure = [&](const std::optional<Curve>& curve, double weight) {
        return curve && weight > 0 ? pressure_of(*curve, held) : 0;
    };
    const auto slope_of = [&](const std::optional<Curve>& curve, double weight) {
        return curve && weight > 0 && held == t_ ? curve->ln_slope(held, p_) : 0;
    };
    const double ei = pressure(curves.ice, 1 - alpha);
    const double ew = pressure(curves.liquid, alpha);
    const double pure = alpha * ew + (1 - alpha) * ei;
    const double celsius = t_ - physics::zero_celsius;
    const double p = rule.in_air[0] != 0 ? p_ : 0;
    const double factor = 1 + p * (rule.in_air[0] + rule.in_air[1] * celsius * celsius);
    const double es = pure * factor;
    if (!(es >= smallest(model_.single))) {
        flag(EdgeCase::undefined, !isnan(factor));
        return missing;
    }
    flag(EdgeCase::saturation_above_pressure, es >= p_);

    double amount = es;
    double sensitivity = 1; // d ln amount/d ln es
    if (rule.ratio == Ratio::specific_humidities) {
        amount = es >= p_ ? 1 : specific_humidity(es, p_);
        sensitivity = es >= p_ ? 0 : p_ / (p_ - (1 - epsilon) * es);
    } else if (rule.ratio == Ratio::mixing_ratios) {
        const double most = printed::most_saturation_in_mixing_ratio * p_;
        amount = epsilon * std::min(es, most) / (p_ - std::min(es, most));
        sensitivity = es >= most ? 0 : p_ / (p_ - es);
    } else if (rule.ratio == Ratio::linearized) {
        amount = printed::linearized_mass_ratio * es / p_;
    }
    if (ln_slope != nullptr) {
        const double of_curves = alpha * ew * slope_of(curves.liquid, alpha) +
                                 (1 - alpha) * ei * slope_of(curves.ice, 1 - alpha) + alpha_slope * (ew - ei);
        *ln_slope = sensitivity * (of_curves / pure + 2 * p * rule.in_air[1] * celsius / factor);
    }
    return amount;
}

Value Cell::model_humidity(std::size_t model) {
    const printed::Convention& rule = printed::convention(printed::output_models.at(model));
    const double saturated = model_saturation(rule, model_.models.at(model));
    const double amount = rule.ratio == Ratio::pressures ? e_.value : specific_humidity(vapor_below_pressure(), p_);
    return {100 * amount / saturated, e_.outside};
}

void Cell::read_relative_humidity(double percent, const printed::Convention& rule) {
    const bool all_ice = liquid_weight(rule.weight) == 0;
    if (all_ice && !beyond(t_, rule.held.low, rule.held.high)) {
        on_chosen_ice_ = t_;
    }
    if (const auto& curve = all_ice ? model_.input.ice : model_.input.liquid; curve && !rule.is_of_a_model()) {
        const Value es = saturation_of_air(*curve);
        e_ = {percent / 100 * es.value, es.outside};
        e_slope_ = needs(need::uncertainty) ? curve->ln_slope(t_, p_) : 0;
        return;
    }
    const double amount =
        percent / 100 * model_saturation(rule, model_.input, needs(need::uncertainty) ? &e_slope_ : nullptr);
    if (rule.ratio == Ratio::pressures) {
        e_.value = amount;
    } else if (rule.ratio == Ratio::mixing_ratios) {
        e_.value = from_mixing_ratio(amount, p_);
        e_slope_ *= epsilon / (epsilon + amount);
    } else {
        e_.value = from_specific_humidity(reject(amount, amount >= 1), p_);
        e_slope_ *= epsilon / (epsilon + (1 - epsilon) * amount);
    }
}

void Cell::read_humidity(double raw) {
    const Humidity measure = model_.request.humidity;
    double value = read(raw);
    if (measure == Humidity::frost_point || measure == Humidity::dew_point) {
        value = reject(value, beyond(value, physics::lowest_temperature, physics::highest_temperature));
    } else {
        flag(EdgeCase::negative_humidity, value < 0);
        flag(EdgeCase::zero_humidity, value == 0);
        const bool share = measure == Humidity::specific_humidity || measure == Humidity::mole_fraction;
        value = reject(value <= 0 ? 0 : value, share && value >= 1);
    }
    unread_ = isnan(value);
    moist_ = value > 0;
    if (const printed::Convention* rule = input_convention(model_.request); rule != nullptr) {
        read_relative_humidity(value, *rule);
    } else if (model_.input.ice) {
        e_ = saturation_at(*model_.input.ice, value);
        on_chosen_ice_ = value;
    } else if (model_.input.liquid) {
        e_ = saturation_at(*model_.input.liquid, value);
    } else {
        e_.value = measure == Humidity::specific_humidity ? from_specific_humidity(value, p_)
                   : measure == Humidity::mixing_ratio    ? from_mixing_ratio(value, p_)
                   : measure == Humidity::mole_fraction   ? value * p_
                                                          : value;
    }
    if (!model_.input.ice || model_.input.ice->info().name != model_.ice.info().name) {
        on_chosen_ice_ = missing;
    }
    e_.value *= 1 + perturbation_.e;
    e_slope_ *= 1 + perturbation_.e;
    drop_abnormal_vapor();
}

void Cell::scale_humidity(double raw_latitude) {
    const double latitude = needs(need::latitude) ? raw_latitude : model_.request.latitude.value_or(0);
    if (needs(need::latitude) &&
        (!(std::abs(latitude) <= 90) || latitude == model_.rounded(model_.request.fill_value))) {
        flag(EdgeCase::missing_input);
        unread_ = true;
        e_.value = missing;
    }
    if (warm_) {
        return;
    }
    const auto flat = [&](const Curve& curve) {
        const Value es = saturation_of_air(curve);
        e_.outside = e_.outside || es.outside;
        return es.value / curve.particle_factor(t_);
    };
    const physics::Scaling<double> scaling = printed::scaling_of(model_.request);
    const double ei = flat(model_.ice);
    const double cap = !scaling.physical_cap                  ? scaling.cap
                       : t_ < physics::liquid_cap_temperature ? 1.67 - 0.22 * (t_ - 190) / 45
                                                              : flat(model_.liquid) / ei;
    const double r = e_.value / (sigmoid_at(scaling.divisor, latitude) * ei);
    const double raised = r > 1 ? std::pow(r, sigmoid_at(scaling.exponent, latitude)) : r;
    result_.capped = raised > cap;
    e_.value = isnan(cap) ? missing : ei * (result_.capped ? cap : raised);
    drop_abnormal_vapor();
}

void Cell::drop_abnormal_vapor() {
    if (moist_ && (e_.value < smallest(model_.single) || e_.value > largest(model_.single))) {
        flag(EdgeCase::undefined);
        e_.value = missing;
    }
}

} // namespace frostgrid::reference
