#include "kernels/reference/model.hpp"

#include "kernels/reference/cell.hpp"
#include "kernels/tables/coefficients.hpp"
#include "kernels/tables/outputs.hpp"

namespace frostgrid::reference {

Model::Model(const Request& chosen, Precision working)
    : request(chosen), single(working == Precision::float32), outputs(output_set(chosen)), needs(work_for(chosen)),
      ice(Phase::ice, chosen), liquid(Phase::liquid, chosen), iapws(Phase::ice, "iapws-2011"),
      freezing_threshold(freezing_excess(chosen.nucleation_rate)) {
    for (const auto& convention : printed::model_conventions) {
        model_curves.emplace_back(Phase::ice, convention.curves);
        model_curves.emplace_back(Phase::liquid, convention.curves);
    }
}

Result Model::evaluate(double temperature, double humidity, double pressure, const Perturbation& perturbation) const {
    return Cell(*this, perturbation, temperature, humidity, pressure).finish();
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

template <class Real>
void Model::evaluate(const physics::Arrays<Real>& arrays, std::size_t begin, std::size_t end, Counts& counts) const {
    for (std::size_t i = begin; i < end; ++i) {
        const Result result = evaluate(arrays.temperature != nullptr ? arrays.temperature[i] : missing,
                                       arrays.humidity != nullptr ? arrays.humidity[i] : missing,
                                       pressure_at(arrays.pressure, i, request.fill_value));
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
template void Model::evaluate(const physics::Arrays<float>&, std::size_t, std::size_t, Counts&) const;
template void Model::evaluate(const physics::Arrays<double>&, std::size_t, std::size_t, Counts&) const;

} // namespace frostgrid::reference
