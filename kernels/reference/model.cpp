#include "kernels/reference/model.hpp"

#include "kernels/reference/cell.hpp"
#include "kernels/tables/coefficients.hpp"
#include "kernels/tables/needs.hpp"

namespace frostgrid::reference {

namespace {

bool needs_pressure_for(Request request, Output output) {
    request.outputs = {output};
    return needs_of(request).pressure;
}

} // namespace

Model::Model(const Request& chosen, Precision working)
    : request(chosen), single(working == Precision::float32), outputs(output_set(chosen)), needs(work_for(chosen)),
      warm_needs(warm_work_for(chosen)),
      saturation_needs_pressure(needs_pressure_for(chosen, Output::ice_supersaturated)),
      ice(chosen_curve(chosen, Phase::ice)), liquid(chosen_curve(chosen, Phase::liquid)),
      iapws(Phase::ice, "iapws-2011"), freezing_threshold(freezing_excess(chosen.nucleation_rate)) {
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (const auto choice = input_curve(chosen, phase); choice && (needs & physics::need::humidity) != 0) {
            (phase == Phase::ice ? input.ice : input.liquid).emplace(*choice);
        }
    }
    for (std::size_t i = 0; i < models.size(); ++i) {
        if ((outputs & (physics::set_of(Output::rh_ifs) << i)) != 0) {
            const std::string_view name = printed::convention(printed::output_models[i]).curves;
            models[i] = {Curve(Phase::ice, name), Curve(Phase::liquid, name)};
        }
    }
}

Result Model::evaluate(const Air& air, const Perturbation& perturbation) const {
    return Cell(*this, perturbation, air).finish();
}

template <class Real>
double pressure_at(const physics::PressureArrays<Real>& pressure, std::size_t cell, double fill_value) {
    using physics::PressureLayout;
    if (pressure.layout == PressureLayout::constant || pressure.layout == PressureLayout::field) {
        return pressure.layout == PressureLayout::field ? pressure.values[cell] : pressure.constant;
    }
    const std::size_t map = cell / pressure.cells_per_level;
    const std::size_t level = map % pressure.level_count;
    if (pressure.layout == PressureLayout::levels) {
        return pressure.a[level];
    }
    const double surface =
        pressure.values[map / pressure.level_count * pressure.cells_per_level + cell % pressure.cells_per_level];
    const bool usable = surface > 0 && std::isfinite(surface) && surface != static_cast<Real>(fill_value);
    return usable ? pressure.a[level] + pressure.b[level] * surface : surface;
}

template <class Real> Air air_at(const physics::Arrays<Real>& arrays, std::size_t cell, double fill_value) {
    const auto at = [](const Real* array, std::size_t i) { return array != nullptr ? array[i] : missing; };
    const auto of_cell = [&](const physics::BroadcastArray<Real>& array) {
        return at(array.values, (array.skip + cell) / array.cells_per_value % array.count);
    };
    return {at(arrays.temperature, cell), at(arrays.humidity, cell), pressure_at(arrays.pressure, cell, fill_value),
            of_cell(arrays.latitude), of_cell(arrays.engine_efficiency)};
}

template <class Real>
void Model::evaluate(const physics::Arrays<Real>& arrays, std::size_t begin, std::size_t end, Counts& counts) const {
    for (std::size_t i = begin; i < end; ++i) {
        const Result result = evaluate(air_at(arrays, i, request.fill_value));
        counts.add_capped(result.capped ? 1 : 0);
        for (const Output output : request.outputs) {
            const double value = result.values[static_cast<std::size_t>(output)];
            arrays.outputs[static_cast<int>(output)][i] =
                static_cast<Real>(std::isnan(value) ? request.fill_value : value);
            counts.add_missing(output, std::isnan(value) ? 1 : 0);
            counts.add_out_of_range(output, (result.out_of_range & physics::set_of(output)) != 0 ? 1 : 0);
        }
        for (int bit = 0; bit < edge_case_count; ++bit) {
            counts.add_edge_case(static_cast<EdgeCase>(bit), (result.status >> bit) & 1U);
        }
    }
    counts.add_cells(end - begin);
}

template double pressure_at(const physics::PressureArrays<float>&, std::size_t, double);
template double pressure_at(const physics::PressureArrays<double>&, std::size_t, double);
template Air air_at(const physics::Arrays<float>&, std::size_t, double);
template Air air_at(const physics::Arrays<double>&, std::size_t, double);
template void Model::evaluate(const physics::Arrays<float>&, std::size_t, std::size_t, Counts&) const;
template void Model::evaluate(const physics::Arrays<double>&, std::size_t, std::size_t, Counts&) const;

} // namespace frostgrid::reference
