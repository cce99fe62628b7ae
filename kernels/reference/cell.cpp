// Inputs, edge cases, the chosen curves, and the measures of humidity as outputs.
#include "kernels/reference/cell.hpp"

#include "kernels/tables/coefficients.hpp"

namespace frostgrid::reference {
namespace {

namespace need = physics::need;
using std::isnan;

} // namespace

Cell::Cell(const Model& model, const Perturbation& perturbation, const Air& air)
    : model_(model), perturbation_(perturbation), engine_efficiency_(model.request.engine_efficiency) {
    if (needs(need::temperature)) {
        const double t = read(air.temperature);
        any_temperature_ = reject(t, t <= 0);
        if (needs(need::saturation)) {
            t_ = reject(t, beyond(t, physics::lowest_temperature, physics::highest_temperature));
        }
    }
    if (needs(need::pressure)) {
        const double p = read(air.pressure);
        p_ = reject(p, p <= 0);
    }
    if (needs(need::engine_efficiency)) {
        const double efficiency = read(air.engine_efficiency);
        engine_efficiency_ = reject(efficiency, efficiency < 0 || efficiency >= 1);
    }
    warm_ = t_ >= model.rounded(physics::triple_point_temperature);
    if (begin(need::humidity)) {
        read_humidity(air.humidity);
        if (needs(need::scaling)) {
            scale_humidity(air.latitude);
        }
    }
    if (begin(need::ice)) {
        ei_ = saturation_of_air(model.ice);
    }
    if (begin(need::liquid)) {
        ew_ = saturation_of_air(model.liquid);
    }
    if (begin(need::frost_point)) {
        frost_point_ = saturation_point(model.ice);
    }
    heeded_ = true;
}

/// Whether the step is needed.
bool Cell::begin(unsigned step) {
    heeded_ = !warm_ || (model_.warm_needs & step) != 0;
    return needs(step);
}

void Cell::flag(EdgeCase which, bool met) {
    if (met && (heeded_ || which < EdgeCase::saturation_above_pressure)) {
        result_.status |= 1U << static_cast<unsigned>(which);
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
    if (!has_inputs(curve, t) || curve.choice().fixed) {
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
    case Output::rh_cmip: {
        const bool liquid = liquid_weight(printed::convention(RhConvention::cmip).weight) == 1;
        return relative_to(saturation_of_air(liquid ? model_.liquid : model_.ice));
    }
    case Output::rh_ifs:
    case Output::rh_gfs:
    case Output::rh_cam:
        return model_humidity(static_cast<std::size_t>(output) - static_cast<std::size_t>(Output::rh_ifs));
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
    case Output::vpd_liquid: return {ew_.value - e, ew_.outside || e_.outside};
    case Output::vpd_ice: return {ei_.value - e, ei_.outside || e_.outside};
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
