#include "kernels/setup/setup.hpp"
#include "kernels/tables/coefficients.hpp"
#include "kernels/tables/outputs.hpp"

namespace frostgrid::setup {
namespace {

namespace need = physics::need;
using physics::CellPlan;
using physics::Range;

template <class Real> void split_constant(double value, Real& rounded, Real& residual) {
    rounded = static_cast<Real>(value);
    residual = static_cast<Real>(value - rounded);
}

template <class Real> void plan_models(CellPlan<Real>& plan, const reference::Model& source) {
    for (std::size_t i = 0; i < printed::model_conventions.size(); ++i) {
        const auto convention = static_cast<RhConvention>(static_cast<std::size_t>(RhConvention::ifs) + i);
        if (!plan.wants(static_cast<Output>(static_cast<std::size_t>(Output::rh_ifs) + i)) &&
            !(plan.humidity == Humidity::relative_humidity && plan.rh_over == convention)) {
            continue;
        }
        const auto& rule = printed::model_conventions[i];
        auto& model = plan.models[i];
        model.ice = make_curve<Real>(source.model_curves[2 * i], nullptr);
        model.liquid = make_curve<Real>(source.model_curves[2 * i + 1], nullptr);
        split_constant(rule.all_ice, model.all_ice, model.all_ice_residual);
        model.inverse_span = static_cast<Real>(1 / rule.span);
        model.quadratic = rule.quadratic;
        model.by_mass = rule.by_mass;
    }
}

template <class Real> void plan_melting(physics::DerivedPlan<Real>& derived) {
    for (std::size_t i = 0; i < printed::melting.size(); ++i) {
        const auto& source = printed::melting[i];
        auto& curve = derived.melting[i];
        split_constant(source.temperature, curve.temperature, curve.temperature_residual);
        curve.pressure = static_cast<Real>(source.pressure);
        std::copy(source.a.begin(), source.a.end(), curve.a);
        std::copy(source.b.begin(), source.b.end(), curve.b);
        curve.logarithmic = source.logarithmic;
        curve.temperatures = range_of<Real>(source.low, source.high);
        const bool last = i + 1 == printed::melting.size();
        curve.pressures = range_of<Real>(source.pressure, last ? reference::melting_pressure(i, source.high)
                                                               : printed::melting[i + 1].pressure);
    }
}

template <class Real> void plan_derived(CellPlan<Real>& plan, const reference::Model& source) {
    using physics::UncertaintySource;
    const Request& request = source.request;
    auto& derived = plan.derived;
    derived.uncertainty_source = request.ice == "iapws-2011"              ? UncertaintySource::iapws
                                 : request.ice.starts_with("wexler-1977") ? UncertaintySource::wexler
                                                                          : UncertaintySource::distance_from_iapws;
    if (plan.wants(Output::svp_ice_uncertainty, Output::rh_ice_uncertainty, Output::frost_point_uncertainty)) {
        derived.iapws = make_curve<Real>(source.iapws, nullptr);
    }
    for (std::size_t i = 0; i < printed::wexler_maximum_error.size(); ++i) {
        derived.wexler_uncertainty[i] = static_cast<Real>(1e-6 * printed::wexler_maximum_error[i]);
    }
    derived.temperature_uncertainty = static_cast<Real>(request.temperature_uncertainty);
    derived.humidity_uncertainty = static_cast<Real>(request.humidity_uncertainty);
    for (std::size_t i = 0; i < printed::hermite_nodes.size(); ++i) {
        derived.subgrid_offsets[i] = static_cast<Real>(printed::hermite_nodes[i] * request.subgrid_sd);
        derived.subgrid_weights[i] = static_cast<Real>(printed::hermite_weights[i]);
    }
    recenter(printed::nucleation, 0.3L, 1, derived.nucleation);
    derived.freezing_excess = static_cast<Real>(source.freezing_threshold);
    const auto& fuel = printed::fuels.at(static_cast<std::size_t>(request.fuel));
    derived.contrail_slope = static_cast<Real>(fuel.emission_index * printed::air_heat_capacity /
                                               physics::molar_mass_ratio / fuel.heat / (1 - request.engine_efficiency));
    recenter(printed::liquid_heat_capacity, 200, 32, derived.liquid_heat_capacity);
    plan_melting(derived);
}

template <class Real> void narrow(Range<Real>& range, const Range<Real>& other) {
    range = {std::max(range.low, other.low), std::min(range.high, other.high)};
}

template <class Real> void plan_ordinary_cells(CellPlan<Real>& plan) {
    auto& cells = plan.ordinary;
    cells.temperature = range_of<Real>(physics::fit_low_temperature, physics::fit_high_temperature);
    cells.pressure = range_of<Real>(1e-10, 1e7);
    cells.vapor_pressure = range_of<Real>(1e-20, 1e7);
    cells.humidity = range_of<Real>(1e-30, 0.999);
    const auto include = [&](const auto& curve, const auto& inverse, unsigned forward, unsigned backward) {
        if (plan.has_need(forward)) {
            narrow(cells.temperature, curve.fitted);
            narrow(cells.temperature, plan.drop_out_of_range ? curve.stated : curve.fitted);
        }
        if (plan.has_need(backward)) {
            narrow(cells.vapor_pressure, inverse.fitted);
            narrow(cells.vapor_pressure, plan.drop_out_of_range ? inverse.surely_in_range : inverse.fitted);
        }
    };
    include(plan.ice, plan.ice_inverse, need::ice, need::frost_point);
    include(plan.liquid, plan.liquid_inverse, need::liquid, need::dew_point);
    cells.possible = plan.basic && !(plan.fill_value > 0 && plan.fill_value <= cells.pressure.high);
}

} // namespace

template <class Real> CellPlan<Real> make_cell_plan(const reference::Model& model) {
    const Request& request = model.request;
    CellPlan<Real> plan{};
    plan.outputs = model.outputs;
    plan.needs = model.needs;
    plan.humidity = request.humidity;
    plan.rh_over = request.rh_over.value_or(RhConvention::liquid);
    plan.drop_out_of_range = request.out_of_range == OutOfRange::missing;
    plan.fill_value = static_cast<Real>(request.fill_value);
    plan.basic = (plan.outputs & ~physics::basic_outputs) == 0 && request.enhancement == Enhancement::none &&
                 (!plan.has_need(need::humidity) || request.humidity <= Humidity::vapor_pressure);
    if (uses_curve(request, Phase::ice)) {
        plan.ice = make_curve<Real>(model.ice, &request);
    }
    if (uses_curve(request, Phase::liquid)) {
        plan.liquid = make_curve<Real>(model.liquid, &request);
    }
    if (plan.has_need(need::frost_point)) {
        plan.ice_inverse = make_inverse<Real>(model.ice, request);
    }
    if (plan.has_need(need::dew_point)) {
        plan.liquid_inverse = make_inverse<Real>(model.liquid, request);
    }
    plan_models(plan, model);
    plan_derived(plan, model);
    plan_ordinary_cells(plan);
    return plan;
}

template CellPlan<float> make_cell_plan(const reference::Model&);
template CellPlan<double> make_cell_plan(const reference::Model&);

} // namespace frostgrid::setup
