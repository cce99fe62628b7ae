// A saturation curve as printed, in double, with libm.
#pragma once

#include "kernels/tables/conventions.hpp"
#include "kernels/tables/formulations.hpp"

#include <frostgrid/request.hpp>

#include <complex>

namespace frostgrid::reference {

inline constexpr double tt = physics::triple_point_temperature;

class Curve {
  public:
    /// The formulation alone.
    Curve(Phase phase, std::string_view name);
    explicit Curve(const CurveChoice& choice);

    [[nodiscard]] const FormulationInfo& info() const { return formulation_->info; }
    [[nodiscard]] const CurveChoice& choice() const { return choice_; }
    [[nodiscard]] Enhancement enhancement() const { return choice_.corrections.enhancement; }
    /// Where the curve, without air, is finite and rising [K].
    [[nodiscard]] double branch_low() const { return branch_low_; }
    [[nodiscard]] double branch_high() const { return branch_high_; }

    /// ln of the pressure [Pa] at `t` [K], with no correction but that of the scale, and on any branch.
    [[nodiscard]] double ln_uncorrected(double t) const;
    /// The same with cubic ice and curvature.
    [[nodiscard]] double ln_without_air(double t) const;
    /// What those two multiply the pressure by.
    [[nodiscard]] double particle_factor(double t) const;
    /// ln of the pressure in air at `p` [Pa]; missing off the rising branch.
    [[nodiscard]] double ln_pressure(double t, double p) const;
    /// d ln e/dT [1/K]
    [[nodiscard]] double ln_slope(double t, double p) const;
    /// The temperature [K] at which the curve equals `e` [Pa]; missing if there is none.
    [[nodiscard]] double temperature_at(double e, double p) const;

  private:
    template <class Number> Number ln_formulation(Number t) const;
    template <class Number> Number ln_particle(Number t) const;
    template <class Number> Number ln_corrected(Number t) const;
    template <class Number> Number ln_in_air(Number t, double p) const;
    void find_branch();

    const printed::Formulation* formulation_;
    CurveChoice choice_;
    double branch_low_ = 0;
    double branch_high_ = 0;
};

} // namespace frostgrid::reference
