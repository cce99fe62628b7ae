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

inline constexpr double epsilon = physics::molar_mass_ratio;
inline double specific_humidity(double e, double p) { return epsilon * e / (p - (1 - epsilon) * e); }

inline double largest(bool single) {
    return single ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
}

class Cell {
  public:
    Cell(const Model& model, const Perturbation& perturbation, const Air& air);
    Result finish();

  private:
    // cell.cpp
    void flag(EdgeCase which, bool met = true);
    bool begin(unsigned step);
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
    double vapor_below_pressure();
    Value value_of(Output output);

    // humidity.cpp
    [[nodiscard]] double liquid_weight(const printed::LiquidWeight& weight, double* slope = nullptr) const;
    double model_saturation(const printed::Convention& rule, const CurvePair& curves, double* ln_slope = nullptr);
    Value model_humidity(std::size_t model);
    void read_relative_humidity(double percent, const printed::Convention& rule);
    void read_humidity(double raw);
    void scale_humidity(double raw_latitude);
    void drop_abnormal_vapor();

    // derived.cpp
    [[nodiscard]] double formulation_uncertainty(double t) const;
    [[nodiscard]] double net_uncertainty(double t) const;
    double subgrid_bias();
    [[nodiscard]] double mixing_slope() const;
    [[nodiscard]] double tangent_temperature() const;
    Value contrail_temperature();
    [[nodiscard]] Value zero_if_read(bool lacks_other_input) const;
    Value contrail();
    Value nat_temperature();
    Value never_extrapolated(double argument, double low, double high, double value);
    Value melting_temperature();
    Value derived_value_of(Output output);

    const Model& model_;
    const Perturbation& perturbation_;
    Result result_;
    double any_temperature_ = missing;
    double t_ = missing;
    double p_ = missing;
    double engine_efficiency_;
    double e_slope_ = 0;             ///< d ln e/dT [1/K] with the humidity input held fixed.
    double on_chosen_ice_ = missing; ///< The temperature at which the input was decoded on that curve alone, if it was.
    bool warm_ = false;              ///< From the triple point up.
    bool heeded_ = true;             ///< Some output looks at the present step.
    bool unread_ = false;            ///< The humidity or the latitude is missing or impossible.
    bool moist_ = false;
    Value e_;
    Value ei_;
    Value ew_;
    Value frost_point_;
};

} // namespace frostgrid::reference
