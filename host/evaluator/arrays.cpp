#include "host/evaluator/arrays.hpp"

#include <fmt/format.h>

#include <cmath>

namespace frostgrid {
namespace {

void check_length(std::string_view name, std::size_t found, std::size_t expected) {
    if (found != expected) {
        throw UsageError(found == 0 ? fmt::format("these outputs need the {}, which was not given", name)
                                    : fmt::format("the {} has {} values, where {} are needed", name, found, expected));
    }
}

/// Cell by cell, an output may replace an input; any other overlap would give wrong values.
template <class Real> void check_overlap(std::span<const Real> a, std::span<const Real> b, bool may_coincide) {
    const std::less<const Real*> before;
    const bool overlap = before(a.data(), b.data() + b.size()) && before(b.data(), a.data() + a.size());
    if (overlap && !(may_coincide && a.data() == b.data())) {
        throw UsageError("an output overlaps another array; give it memory of its own");
    }
}

template <class Real>
physics::PressureArrays<Real> checked_pressure(const Pressure<Real>& pressure, std::size_t cells) {
    using Layout = typename Pressure<Real>::Layout;
    using physics::PressureLayout;
    switch (pressure.layout()) {
    case Layout::none: check_length("pressure", 0, cells); return {};
    case Layout::constant: return {PressureLayout::constant, pressure.value()};
    case Layout::field:
        check_length("pressure", pressure.values().size(), cells);
        return {PressureLayout::field, 0, pressure.values().data()};
    default: break;
    }
    const std::size_t levels = pressure.a().size();
    const std::size_t per_level = pressure.cells_per_level();
    if (cells == 0) {
        return {};
    }
    if (levels == 0 || per_level == 0 || cells % per_level != 0 || cells / per_level % levels != 0) {
        throw UsageError(
            fmt::format("{} cells are no whole number of times {} levels of {} cells", cells, levels, per_level));
    }
    if (pressure.layout() == Layout::levels) {
        return {PressureLayout::levels, 0, nullptr, pressure.a().data(), nullptr, levels, per_level};
    }
    check_length("hybrid coefficient b", pressure.b().size(), levels);
    check_length("surface pressure", pressure.values().size(), cells / levels);
    return {PressureLayout::hybrid,
            0,
            pressure.values().data(),
            pressure.a().data(),
            pressure.b().data(),
            levels,
            per_level};
}

/// `need` says who needs what, and `plural` names the values.
template <class Real>
physics::BroadcastArray<Real> checked_broadcast(const Broadcast<Real>& input, std::size_t cells, std::string_view need,
                                                std::string_view plural) {
    const auto& [values, per_value] = input;
    if (cells == 0) {
        return {};
    }
    if (values.empty()) {
        throw UsageError(fmt::format("{}, which was not given", need));
    }
    if (per_value == 0 || cells % per_value != 0 || cells / per_value % values.size() != 0) {
        throw UsageError(fmt::format("{} cells are no whole number of times {} {} of {} cells each", cells,
                                     values.size(), plural, per_value));
    }
    return {values.data(), values.size(), per_value};
}

} // namespace

template <class Real>
physics::Arrays<Real> checked_inputs(const Request& request, unsigned work, const Inputs<Real>& inputs,
                                     std::size_t cells) {
    if (std::abs(request.fill_value) > std::numeric_limits<Real>::max()) {
        throw UsageError(fmt::format("the fill value {} is too large for this precision", request.fill_value));
    }
    if (request.latitude && !inputs.latitude.values.empty()) {
        throw UsageError("the latitude is given twice, as an option and as an array; give one");
    }
    const auto needs = [work](unsigned which) { return (work & which) != 0; };
    physics::Arrays<Real> arrays;
    arrays.cells = cells;
    if (needs(physics::need::temperature)) {
        check_length("temperature", inputs.temperature.size(), arrays.cells);
        arrays.temperature = inputs.temperature.data();
    }
    if (needs(physics::need::humidity)) {
        check_length("humidity", inputs.humidity.size(), arrays.cells);
        arrays.humidity = inputs.humidity.data();
    }
    if (needs(physics::need::pressure)) {
        arrays.pressure = checked_pressure(inputs.pressure, arrays.cells);
    }
    if (needs(physics::need::latitude)) {
        arrays.latitude =
            checked_broadcast(inputs.latitude, arrays.cells, "this humidity scaling needs the latitude", "latitudes");
    }
    if (needs(physics::need::engine_efficiency)) {
        arrays.engine_efficiency =
            checked_broadcast(inputs.engine_efficiency, arrays.cells,
                              "engine_efficiency=input needs an array of efficiencies", "engine efficiencies");
    } else if (needs(physics::need::mixing_line) && !inputs.engine_efficiency.values.empty()) {
        throw UsageError(fmt::format("an array of engine efficiencies is given, but the plan was made for {} in every "
                                     "cell; set the option engine_efficiency=input, or leave the array out",
                                     request.engine_efficiency));
    }
    return arrays;
}

template <class Real>
physics::Arrays<Real> checked_arrays(const Request& request, unsigned work, const Inputs<Real>& inputs,
                                     Outputs<Real> outputs) {
    if (outputs.size() != request.outputs.size()) {
        throw UsageError(
            fmt::format("the plan has {} outputs, but {} arrays were given", request.outputs.size(), outputs.size()));
    }
    physics::Arrays<Real> arrays = checked_inputs(request, work, inputs, outputs[0].size());
    for (std::size_t i = 0; i < outputs.size(); ++i) {
        if (outputs[i].size() != arrays.cells) {
            throw UsageError(fmt::format("the array for {} has {} cells, and that for {} has {}",
                                         name_of(request.outputs[i]), outputs[i].size(), name_of(request.outputs[0]),
                                         arrays.cells));
        }
        arrays.outputs[static_cast<int>(request.outputs[i])] = outputs[i].data();
        check_overlap<Real>(outputs[i], inputs.temperature, true);
        check_overlap<Real>(outputs[i], inputs.humidity, true);
        check_overlap<Real>(outputs[i], inputs.pressure.values(),
                            inputs.pressure.layout() == Pressure<Real>::Layout::field);
        check_overlap<Real>(outputs[i], inputs.pressure.a(), false);
        check_overlap<Real>(outputs[i], inputs.pressure.b(), false);
        check_overlap<Real>(outputs[i], inputs.latitude.values, false);
        check_overlap<Real>(outputs[i], inputs.engine_efficiency.values, false);
        for (std::size_t j = 0; j < i; ++j) {
            check_overlap<Real>(outputs[i], outputs[j], false);
        }
    }
    return arrays;
}

template <class Real> std::size_t checked_cells(unsigned work, const Inputs<Real>& inputs) {
    const bool has_pressure = inputs.pressure.layout() != Pressure<Real>::Layout::none;
    const std::size_t cells = std::max(inputs.temperature.size(), inputs.humidity.size());
    if (!inputs.temperature.empty() || (work & physics::need::temperature) != 0) {
        check_length("temperature", inputs.temperature.size(), cells);
    }
    if (!inputs.humidity.empty() || (work & physics::need::humidity) != 0) {
        check_length("humidity", inputs.humidity.size(), cells);
    }
    if (cells > 0 && (has_pressure || (work & physics::need::pressure) != 0)) {
        checked_pressure(inputs.pressure, cells);
    }
    return cells;
}

template std::size_t checked_cells(unsigned, const Inputs<float>&);
template std::size_t checked_cells(unsigned, const Inputs<double>&);
template physics::Arrays<float> checked_inputs(const Request&, unsigned, const Inputs<float>&, std::size_t);
template physics::Arrays<double> checked_inputs(const Request&, unsigned, const Inputs<double>&, std::size_t);
template physics::Arrays<float> checked_arrays(const Request&, unsigned, const Inputs<float>&, Outputs<float>);
template physics::Arrays<double> checked_arrays(const Request&, unsigned, const Inputs<double>&, Outputs<double>);

} // namespace frostgrid
