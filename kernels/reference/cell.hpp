// The working of one cell on the reference path.
#pragma once

#include "kernels/reference/model.hpp"
#include "kernels/reference/roots.hpp"

namespace frostgrid::reference {

/// A value, and whether it rests on a formulation outside its range.
struct Value {
    double value = missing;
    bool outside = false;
};

class Cell {
  public:
    Cell(const Model& model, const Perturbation& perturbation, double temperature, double humidity, double pressure);
    Result finish();

  private:
    // cell.cpp
    void flag(EdgeCase which, bool met = true) { result_.status |= met ? 1U << static_cast<unsigned>(which) : 0U; }
    [[nodiscard]] bool needs(unsigned any_of) const { return (model_.needs & any_of) != 0; }
    [[nodiscard]] bool beyond(double value, double low, double high) const {
        return value < model_.rounded(low) || value > model_.rounded(high);
    }
    double reject(double value, bool impossible);
    double read(double raw);
    Value ranged(double value, bool outside);
    [[nodiscard]] bool outside_range(const Curve& curve, double t) const;
    [[nodiscard]] bool has_inputs(const Curve& curve, double argument) const;
    [[nodiscard]] double pressure_of(const Curve& curve, double t) const;
    Value saturation_at(const Curve& curve, double t);
    Value saturation_of_air(const Curve& curve);
    Value saturation_point(const Curve& curve);
    [[nodiscard]] const Curve& chosen_curve(RhConvention convention) const;
    double model_saturation(RhConvention convention, double* ln_slope = nullptr);
    void read_relative_humidity(double percent);
    void read_humidity(double raw);
    double vapor_below_pressure();
    Value value_of(Output output);

    // derived.cpp
    [[nodiscard]] double formulation_uncertainty(double t) const;
    double subgrid_bias();
    Value contrail_temperature();
    Value never_extrapolated(double argument, double low, double high, double value);
    Value melting_temperature();
    Value derived_value_of(Output output);

    const Model& model_;
    const Perturbation& perturbation_;
    Result result_;
    double any_temperature_ = missing;
    double t_ = missing;
    double p_ = missing;
    double e_slope_ = 0; ///< d ln e/dT [1/K] with the humidity input held fixed.
    Value e_;
    Value ei_;
    Value ew_;
    Value frost_point_;
};

} // namespace frostgrid::reference
