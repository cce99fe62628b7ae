// Whether a backend's value agrees with the reference. docs/accuracy.md states the rule.
#pragma once

#include "kernels/reference/model.hpp"

#include <frostgrid/plan.hpp>

namespace frostgrid {

/// The cell of one output that comes nearest to its tolerance, or goes farthest beyond it.
struct Deviation {
    std::uint64_t failures = 0;
    double share = 0; ///< Of the tolerance; above 1 is a failure.
    double error = 0; ///< In K for frost and dew points, else relative.
    double value = 0;
    double expected = 0;
    double temperature = 0;
    double humidity = 0;
    double pressure = 0;
    std::size_t cell = 0;

    void merge(const Deviation& other);
};

/// Compares what some backends made of the same inputs with the reference. The result is [backend][output].
template <class Real>
std::vector<std::vector<Deviation>> deviations(const reference::Model& model,
                                               const std::vector<physics::Arrays<Real>>& results, std::size_t begin,
                                               std::size_t end);

/// Inputs that span 150 to 330 K, the rest of each formulation's range, the ends and kinks of the plan's fits, and
/// the cells at the edge.
template <class Real> struct Sweep {
    Sweep(const Request& request, std::size_t cells);

    [[nodiscard]] Inputs<Real> inputs() const {
        return {temperature, humidity, Pressure<Real>::field(pressure), {latitude}, {engine_efficiency}};
    }

    std::vector<Real> temperature;
    std::vector<Real> humidity;
    std::vector<Real> pressure;
    std::vector<Real> latitude;          ///< Empty unless the request reads it.
    std::vector<Real> engine_efficiency; ///< Likewise.
};

/// For each formulation, a request for its curve and inverse, and one for what else is fitted to it.
std::vector<Request> requests_for_each_formulation();
/// Requests for all the outputs that between them have every kind of input and every correction.
std::vector<Request> requests_for_every_output();

} // namespace frostgrid
