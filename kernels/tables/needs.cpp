#include "kernels/tables/needs.hpp"

#include "kernels/tables/coefficients.hpp"

namespace frostgrid {
namespace {

namespace need = physics::need;

/// Of the outputs that have none of the needs `without`.
unsigned needs_of_outputs(const Request& request, unsigned without = 0) {
    unsigned all = 0;
    unsigned some = 0;
    for (const Output output : request.outputs) {
        all |= needs_of(output);
        some |= (needs_of(output) & without) == 0 ? needs_of(output) : 0;
    }
    // On its own, `status` describes the default job.
    return all != 0 ? some : needs_of(Output::rh_ice) | needs_of(Output::frost_point);
}

bool has_humidity(const Request& request) { return (needs_of_outputs(request) & need::humidity) != 0; }

unsigned curves_of_scaling(const Request& request) {
    return !is_scaled(request) ? 0 : need::ice | (printed::scaling_of(request).physical_cap ? need::liquid : 0);
}

unsigned curves_of_input(const Request& request, unsigned work) {
    return (work & need::humidity) == 0                    ? 0
           : is_decoded_from_stage(request, Phase::ice)    ? need::ice
           : is_decoded_from_stage(request, Phase::liquid) ? need::liquid
                                                           : 0;
}

unsigned needs_of_humidity(const Request& request) {
    unsigned needs = request.humidity <= Humidity::mole_fraction ? need::pressure : 0;
    needs |= request.humidity > Humidity::vapor_pressure ? need::input_curve : 0;
    needs |= request.humidity == Humidity::relative_humidity ? need::saturation : 0;
    if (const printed::Convention* convention = input_convention(request); convention != nullptr) {
        needs |= convention->needs_pressure() ? need::pressure : 0;
    }
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        const auto curve = input_curve(request, phase);
        needs |= curve && curve->corrections.enhancement != Enhancement::none ? need::pressure | need::enhancement : 0;
    }
    if (request.humidity_scaling != HumidityScaling::none) {
        needs |= need::scaling | need::saturation | need::warm;
        needs |= printed::scaling_of(request).divisor.step != 0 && !request.latitude ? need::latitude : 0;
    }
    return needs;
}

} // namespace

bool is_scaled(const Request& request) {
    return request.humidity_scaling != HumidityScaling::none && has_humidity(request);
}

bool is_decoded_from_stage(const Request& request, Phase phase) {
    const RhConvention plain = phase == Phase::ice ? RhConvention::ice : RhConvention::liquid;
    return request.humidity == Humidity::relative_humidity && request.rh_over == plain &&
           input_curve(request, phase) == chosen_curve(request, phase);
}

bool evaluates_curve(const Request& request, Phase phase) {
    const unsigned stages = phase == Phase::ice ? need::ice | need::frost_point : need::liquid | need::dew_point;
    return ((needs_of_outputs(request) | curves_of_scaling(request)) & stages) != 0 ||
           (output_set(request) & physics::set_of(Output::rh_cmip)) != 0;
}

bool uses_curve(const Request& request, Phase phase) {
    const auto of_input = has_humidity(request) ? input_curve(request, phase) : std::nullopt;
    return evaluates_curve(request, phase) || (of_input && !of_input->fixed);
}

unsigned work_for(const Request& request) {
    unsigned needs = needs_of_outputs(request);
    needs |= (needs & need::humidity) != 0 ? needs_of_humidity(request) : 0;
    needs |= (needs & need::mixing_line) != 0 && request.engine_efficiency_is_input ? need::engine_efficiency : 0;
    if (request.enhancement != Enhancement::none &&
        (evaluates_curve(request, Phase::ice) || evaluates_curve(request, Phase::liquid))) {
        needs |= need::pressure | need::enhancement;
    }
    return needs;
}

unsigned warm_work_for(const Request& request) { return needs_of_outputs(request, need::warm); }

PlannedStages stages_for(const Request& request) {
    const unsigned work = work_for(request);
    const unsigned warm_work = warm_work_for(request);
    const unsigned unscaled = work | curves_of_input(request, work);
    const unsigned all = unscaled | curves_of_scaling(request);
    const unsigned warm = warm_work | curves_of_input(request, warm_work);
    return {all, (work & need::warm) != 0 ? all & ~warm : 0, (all & ~unscaled & need::liquid) != 0};
}

Needs needs_of(const Request& request) {
    const unsigned needs = work_for(request);
    return {(needs & need::temperature) != 0, (needs & need::humidity) != 0, (needs & need::pressure) != 0};
}

bool needs_latitude(const Request& request) { return (work_for(request) & need::latitude) != 0; }

bool needs_engine_efficiency(const Request& request) { return (work_for(request) & need::engine_efficiency) != 0; }

} // namespace frostgrid
