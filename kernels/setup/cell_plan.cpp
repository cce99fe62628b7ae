#include "kernels/setup/setup.hpp"
#include "kernels/tables/coefficients.hpp"
#include "kernels/tables/needs.hpp"

namespace frostgrid::setup {
namespace {

using physics::CellPlan;

template <class Real> void plan_models(CellPlan<Real>& plan, const reference::Model& source) {
    for (std::size_t i = 0; i < source.models.size(); ++i) {
        if (const auto& [ice, liquid] = source.models[i]; ice && liquid) {
            plan.models[i] = {make_blend_rule<Real>(printed::convention(printed::output_models[i])),
                              make_curve<Real>(*ice).pure, make_curve<Real>(*liquid).pure};
        }
    }
}

/// One latitude for all cells is worked in here.
template <class Real> physics::Scaling<Real> plan_scaling(const Request& request) {
    const auto rounded = [&](const physics::Sigmoid<double>& s) {
        return request.latitude ? physics::Sigmoid<Real>{.base = Real(reference::sigmoid_at(s, *request.latitude))}
                                : physics::Sigmoid<Real>{Real(s.step), Real(s.base), Real(s.rate), Real(s.center)};
    };
    const physics::Scaling<double> scaling = printed::scaling_of(request);
    const bool capped = scaling.cap <= physics::Format<Real>::largest;
    return {rounded(scaling.divisor), rounded(scaling.exponent), scaling.physical_cap,
            capped ? Real(scaling.cap) : physics::Format<Real>::infinity};
}

template <class Real> void plan_melting(physics::Melting<Real>& melting) {
    for (std::size_t i = 0; i < printed::melting.size(); ++i) {
        const auto& source = printed::melting[i];
        auto& curve = melting.ices[i];
        split_constant(source.temperature, curve.temperature, curve.temperature_residual);
        curve.pressure = static_cast<Real>(source.pressure);
        curve.terms =
            static_cast<int>(source.a.size()) - static_cast<int>(std::count(source.a.begin(), source.a.end(), 0));
        std::copy(source.a.begin(), source.a.end(), curve.a);
        std::copy(source.b.begin(), source.b.end(), curve.b);
        curve.logarithmic = source.logarithmic;
        curve.temperatures = range_of<Real>(source.low, source.high);
        const bool last = i + 1 == printed::melting.size();
        curve.pressures = range_of<Real>(source.pressure, last ? reference::melting_pressure(i, source.high)
                                                               : printed::melting[i + 1].pressure);
    }
}

template <class Real> void plan_uncertainties(CellPlan<Real>& plan, const Request& request) {
    using physics::UncertaintySource;
    auto& of_ice = plan.ice_uncertainty;
    of_ice.source = request.ice == "iapws-2011"              ? UncertaintySource::iapws
                    : request.ice.starts_with("wexler-1977") ? UncertaintySource::wexler
                                                             : UncertaintySource::distance_from_iapws;
    of_ice.iapws = make_equation<Real>(printed::formulation(Phase::ice, "iapws-2011").form);
    for (std::size_t i = 0; i < printed::wexler_maximum_error.size(); ++i) {
        of_ice.wexler[i] = static_cast<Real>(1e-6 * printed::wexler_maximum_error[i]);
    }
    plan.temperature_uncertainty = static_cast<Real>(request.temperature_uncertainty);
    plan.humidity_uncertainty = static_cast<Real>(request.humidity_uncertainty);
    for (std::size_t i = 0; i < printed::hermite_nodes.size(); ++i) {
        plan.subgrid.offsets[i] = static_cast<Real>(printed::hermite_nodes[i] * request.subgrid_sd);
        plan.subgrid.weights[i] = static_cast<Real>(printed::hermite_weights[i]);
    }
}

template <class Real> CellPlan<Real> plan_without_fits(const reference::Model& model) {
    const Request& request = model.request;
    CellPlan<Real> plan{};
    plan.outputs = model.outputs;
    const PlannedStages stages = stages_for(request);
    plan.needs = stages.all;
    plan.cold_stages = stages.cold;
    plan.liquid_for_cap_alone = stages.liquid_for_cap_alone;
    plan.saturation_needs_pressure = model.saturation_needs_pressure;
    plan.humidity = request.humidity;
    plan.drop_out_of_range = request.out_of_range == OutOfRange::missing;
    plan.fill_value = static_cast<Real>(request.fill_value);
    plan.ice = {make_curve<Real>(model.ice)};
    plan.liquid = {make_curve<Real>(model.liquid)};
    plan_input(plan.input, model);
    plan.scaling = plan_scaling<Real>(request);
    plan_models(plan, model);
    plan_uncertainties(plan, request);
    recenter(printed::nucleation, 0.3L, 1, plan.nucleation);
    plan.freezing_excess = static_cast<Real>(model.freezing_threshold);
    const printed::FuelProperties fuel = printed::fuel_of(request);
    const double efficiency =
        request.engine_efficiency_is_input ? physics::nominal_efficiency : request.engine_efficiency;
    plan.exhaust.slope = static_cast<Real>(fuel.emission_index * printed::air_heat_capacity /
                                           physics::molar_mass_ratio / fuel.heat / (1 - efficiency));
    recenter(printed::liquid_heat_capacity, 200, 32, plan.liquid_heat_capacity);
    plan_melting(plan.melting);
    plan.log_hno3 = static_cast<Real>(std::log10(request.hno3));
    return plan;
}

} // namespace

template <class Real> CellPlan<Real> make_cell_plan(const reference::Model& model) {
    CellPlan<Real> plan = plan_without_fits<Real>(model);
    add_fits(plan, plan_without_fits<double>(model), model);
    return plan;
}

template CellPlan<float> make_cell_plan(const reference::Model&);
template CellPlan<double> make_cell_plan(const reference::Model&);

} // namespace frostgrid::setup
