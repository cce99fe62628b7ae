// The reference path: one cell at a time, as the papers print it. It shares only coefficients with the kernels.
#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/cell/plan.hpp"
#include "kernels/reference/curve.hpp"

#include <optional>
#include <vector>

namespace frostgrid::reference {

/// Errors put in on purpose, to learn how far the tolerances would move an output.
struct Perturbation {
    double e = 0;      ///< relative
    double ice = 0;    ///< relative
    double liquid = 0; ///< relative
    double kelvin = 0; ///< Of temperatures that are solved for.
};

struct Result {
    std::array<double, output_count> values; ///< NaN where missing; unset where not asked for.
    physics::OutputSet out_of_range = 0;
    unsigned status = 0;
    bool capped = false;
    double frost_point = 0; ///< Also where it is only a step towards another output.
};

template <class Real>
inline constexpr Precision precision_of = sizeof(Real) == sizeof(float) ? Precision::float32 : Precision::float64;

/// The inputs of one cell.
struct Air {
    double temperature;
    double humidity;
    double pressure;
    double latitude;
    double engine_efficiency;
};

/// The curves of a convention, or of a frost or dew point. One that it never uses is absent.
struct CurvePair {
    std::optional<Curve> ice;
    std::optional<Curve> liquid;
};

struct Model {
    /// The arithmetic is double in any case; `working` decides how limits are compared and what overflows.
    Model(const Request& chosen, Precision working);

    [[nodiscard]] Result evaluate(const Air& air, const Perturbation& perturbation = {}) const;
    template <class Real>
    void evaluate(const physics::Arrays<Real>& arrays, std::size_t begin, std::size_t end, Counts& counts) const;

    [[nodiscard]] double rounded(double limit) const { return single ? static_cast<float>(limit) : limit; }

    Request request;
    bool single;
    physics::OutputSet outputs;
    unsigned needs;
    unsigned warm_needs;
    bool saturation_needs_pressure; ///< `ice_supersaturated` has the pressure among its inputs.
    Curve ice;
    Curve liquid;
    Curve iapws;
    double freezing_threshold; ///< Δa
    CurvePair input;
    std::array<CurvePair, printed::output_models.size()> models; ///< Those that an output uses.
};

/// The pressure of one cell, in double.
template <class Real>
double pressure_at(const physics::PressureArrays<Real>& pressure, std::size_t cell, double fill_value);

template <class Real> Air air_at(const physics::Arrays<Real>& arrays, std::size_t cell, double fill_value);

double sigmoid_at(const physics::Sigmoid<double>& sigmoid, double latitude);

/// The Δa at which the nucleation rate is `rate` [1/(cm³ s)].
double freezing_excess(double rate);

/// Pa, at any `t` [K]; `ice` counts Ih, III, V, VI, VII from 0.
double melting_pressure(std::size_t ice, double t);

} // namespace frostgrid::reference
