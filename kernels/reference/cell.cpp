// Inputs, edge cases, and the conversions between measures of humidity.
#include "kernels/reference/cell.hpp"

#include "kernels/tables/coefficients.hpp"

#include <algorithm>

namespace frostgrid::reference {
namespace {

namespace need = physics::need;
using std::isnan;
constexpr double epsilon = physics::molar_mass_ratio;

double specific_humidity(double e, double p) { return epsilon * e / (p - (1 - epsilon) * e); }
double vapor_pressure(double q, double p) { return q * p / (epsilon + (1 - epsilon) * q); }

double largest(bool single) { return single ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max(); }
double smallest(bool single) { return single ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min(); }

} // namespace

Cell::Cell(const Model& model, const Perturbation& perturbation, double temperature, double humidity, double pressure)
    : model_(model), perturbation_(perturbation) {
    if (needs(need::temperature)) {
        const double t = read(temperature);
        any_temperature_ = reject(t, t <= 0);
        if (needs(need::saturation)) {
            t_ = reject(t, beyond(t, physics::lowest_temperature, physics::highest_temperature));
        }
    }
    if (needs(need::pressure)) {
        const double p = read(pressure);
        p_ = reject(p, p <= 0);
    }
    if (needs(need::humidity)) {
        read_humidity(humidity);
    }
    if (needs(need::ice)) {
        ei_ = saturation_of_air(model.ice);
    }
    if (needs(need::liquid)) {
        ew_ = saturation_of_air(model.liquid);
    }
    if (needs(need::frost_point)) {
        frost_point_ = saturation_point(model.ice);
    }
}

double Cell::reject(double value, bool impossible) {
    flag(EdgeCase::impossible_input, impossible);
    return impossible ? missing : value;
}

double Cell::read(double raw) {
    if (isnan(raw) || raw == model_.rounded(model_.request.fill_value)) {
        flag(EdgeCase::missing_input);
        return missing;
    }
    return reject(raw, std::isinf(raw));
}

Value Cell::ranged(double value, bool outside) {
    flag(EdgeCase::out_of_range, outside);
    return {outside && model_.request.out_of_range == OutOfRange::missing ? missing : value, outside};
}

bool Cell::has_inputs(const Curve& curve, double argument) const {
    return !isnan(argument) && (curve.enhancement() == Enhancement::none || !isnan(p_));
}

bool Cell::outside_range(const Curve& curve, double t) const {
    if (!has_inputs(curve, t)) {
        return false;
    }
    return beyond(t, curve.info().min_temperature, curve.info().max_temperature) ||
           (curve.enhancement() == Enhancement::murphy_koop_2005 &&
            beyond(t, printed::murphy_koop_enhancement_low, printed::murphy_koop_enhancement_high)) ||
           (curve.enhancement() == Enhancement::hardy_1998 &&
            (beyond(t, printed::hardy_lowest_temperature, printed::hardy_highest_temperature) ||
             p_ < printed::hardy_lowest_pressure));
}

double Cell::pressure_of(const Curve& curve, double t) const {
    return std::exp(curve.ln_pressure(t, p_)) *
           (1 + (curve.info().phase == Phase::ice ? perturbation_.ice : perturbation_.liquid));
}

Value Cell::saturation_at(const Curve& curve, double t) {
    const double es = pressure_of(curve, t);
    flag(EdgeCase::undefined, has_inputs(curve, t) && isnan(es));
    return ranged(es, outside_range(curve, t));
}

Value Cell::saturation_of_air(const Curve& curve) {
    const Value es = saturation_at(curve, t_);
    flag(EdgeCase::saturation_above_pressure, es.value >= p_);
    return es;
}

Value Cell::saturation_point(const Curve& curve) {
    if (!(e_.value > 0) || !has_inputs(curve, e_.value)) {
        return {missing, e_.outside};
    }
    const double point = model_.rounded(curve.temperature_at(e_.value, p_) + perturbation_.kelvin);
    flag(EdgeCase::undefined, isnan(point));
    const Value result = ranged(point, outside_range(curve, point));
    return {result.value, result.outside || e_.outside};
}

const Curve& Cell::chosen_curve(RhConvention convention) const {
    const bool liquid = convention == RhConvention::cmip ? t_ >= model_.rounded(physics::zero_celsius)
                                                         : convention == RhConvention::liquid;
    return liquid ? model_.liquid : model_.ice;
}

/// es [Pa], or qs [kg/kg] for a convention by mass.
double Cell::model_saturation(RhConvention convention, double* ln_slope) {
    const auto index = static_cast<std::size_t>(convention) - static_cast<std::size_t>(RhConvention::ifs);
    const auto& rule = printed::model_conventions[index];
    const Curve& ice = model_.model_curves[2 * index];
    const Curve& liquid = model_.model_curves[2 * index + 1];
    const double position = std::clamp((t_ - rule.all_ice) / rule.span, 0.0, 1.0);
    const double alpha = rule.quadratic ? position * position : position;
    const double ei = alpha < 1 ? pressure_of(ice, t_) : 0;
    const double ew = alpha > 0 ? pressure_of(liquid, t_) : 0;
    const double es = alpha * ew + (1 - alpha) * ei;
    if (!(es >= smallest(model_.single))) {
        flag(EdgeCase::undefined, !isnan(t_));
        return missing;
    }
    flag(EdgeCase::saturation_above_pressure, es >= p_);
    if (ln_slope != nullptr) {
        const double alpha_slope = alpha > 0 && alpha < 1 ? (rule.quadratic ? 2 * position : 1) / rule.span : 0;
        *ln_slope =
            (alpha * ew * liquid.ln_slope(t_, p_) + (1 - alpha) * ei * ice.ln_slope(t_, p_) + alpha_slope * (ew - ei)) /
            es;
        if (rule.by_mass) {
            *ln_slope *= es >= p_ ? 0 : p_ / (p_ - (1 - epsilon) * es);
        }
    }
    return rule.by_mass ? specific_humidity(std::min(es, p_), p_) : es;
}

void Cell::read_relative_humidity(double percent) {
    const RhConvention convention = model_.request.rh_over.value_or(RhConvention::liquid);
    if (convention < RhConvention::ifs) {
        const Value es = saturation_of_air(chosen_curve(convention));
        e_ = {percent / 100 * es.value, es.outside};
        e_slope_ = needs(need::uncertainty) ? chosen_curve(convention).ln_slope(t_, p_) : 0;
        return;
    }
    const double amount = percent / 100 * model_saturation(convention, needs(need::uncertainty) ? &e_slope_ : nullptr);
    e_.value = amount;
    if (convention != RhConvention::ifs) {
        e_.value = vapor_pressure(reject(amount, amount >= 1), p_);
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
        value = value <= 0 ? 0 : value;
    }
    switch (measure) {
    case Humidity::specific_humidity: e_.value = vapor_pressure(reject(value, value >= 1), p_); break;
    case Humidity::mixing_ratio: e_.value = value / (epsilon + value) * p_; break;
    case Humidity::mole_fraction: e_.value = reject(value, value >= 1) * p_; break;
    case Humidity::vapor_pressure: e_.value = value; break;
    case Humidity::frost_point: e_ = saturation_at(model_.ice, value); break;
    case Humidity::dew_point: e_ = saturation_at(model_.liquid, value); break;
    case Humidity::relative_humidity: read_relative_humidity(value); break;
    }
    e_.value *= 1 + perturbation_.e;
    if (value > 0 && (e_.value < smallest(model_.single) || e_.value > largest(model_.single))) {
        flag(EdgeCase::undefined);
        e_.value = missing;
    }
}

double Cell::vapor_below_pressure() { return reject(e_.value, e_.value >= p_); }

Value Cell::value_of(Output output) {
    const double e = e_.value;
    const auto relative_to = [&](const Value& es) { return Value{100 * e / es.value, es.outside || e_.outside}; };
    const auto qsat = [&](const Value& es) {
        return Value{es.value < p_ ? specific_humidity(es.value, p_) : missing, es.outside};
    };
    switch (output) {
    case Output::rh_ice: return relative_to(ei_);
    case Output::rh_liquid: return relative_to(ew_);
    case Output::rh_cmip: return relative_to(saturation_of_air(chosen_curve(RhConvention::cmip)));
    case Output::rh_ifs: return relative_to({model_saturation(RhConvention::ifs)});
    case Output::rh_gfs:
    case Output::rh_cam: {
        const double qs = model_saturation(output == Output::rh_gfs ? RhConvention::gfs : RhConvention::cam);
        return {100 * specific_humidity(vapor_below_pressure(), p_) / qs, e_.outside};
    }
    case Output::frost_point: return frost_point_;
    case Output::dew_point: return saturation_point(model_.liquid);
    case Output::frost_point_fit: {
        const double fit = (1.814625 * std::log(e) + 6190.134) / (29.120 - std::log(e)) + perturbation_.kelvin;
        flag(EdgeCase::undefined, e > 0 && !(fit > 0));
        const Value point =
            ranged(fit > 0 ? fit : missing, fit > 0 && beyond(fit, 115, physics::triple_point_temperature));
        return {point.value, point.outside || e_.outside};
    }
    case Output::vapor_pressure: return e_;
    case Output::specific_humidity: return {specific_humidity(vapor_below_pressure(), p_), e_.outside};
    case Output::mixing_ratio: return {epsilon * vapor_below_pressure() / (p_ - e), e_.outside};
    case Output::mole_fraction: return {vapor_below_pressure() / p_, e_.outside};
    case Output::temperature: return {any_temperature_};
    case Output::pressure: return {p_};
    case Output::svp_ice: return ei_;
    case Output::svp_liquid: return ew_;
    case Output::svp_difference: return {ew_.value - ei_.value, ei_.outside || ew_.outside};
    case Output::svp_ice_slope: return {ei_.value * model_.ice.ln_slope(t_, p_), ei_.outside};
    case Output::svp_liquid_slope:
        // A slope is a sum of terms the size of L/(Rv T²), which cancel where wmo-2000 turns.
        return {ew_.value * (model_.liquid.ln_slope(t_, p_) + perturbation_.liquid * 6000 / (t_ * t_)), ew_.outside};
    case Output::qsat_ice: return qsat(ei_);
    case Output::qsat_liquid: return qsat(ew_);
    case Output::status: return {0};
    default: return derived_value_of(output);
    }
}

Result Cell::finish() {
    for (const Output output : model_.request.outputs) {
        const Value found = value_of(output);
        const bool overflows = std::abs(found.value) > largest(model_.single);
        flag(EdgeCase::undefined, overflows);
        result_.values[static_cast<std::size_t>(output)] = overflows ? missing : found.value;
        result_.out_of_range |= found.outside ? physics::set_of(output) : 0;
    }
    result_.values[static_cast<std::size_t>(Output::status)] = result_.status;
    result_.frost_point = frost_point_.value;
    return result_;
}

} // namespace frostgrid::reference
