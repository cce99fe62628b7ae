// The conversions that some models' state variables need, in double, before they are rounded to the working precision.
#pragma once

#include <span>

namespace frostgrid {

/// θ [K] becomes T = θ (p/1e5 Pa)^(2/7); missing where `pressure` is not a positive number.
void potential_to_actual_temperature(std::span<double> theta, std::span<const double> pressure);

/// The Exner function Π becomes p = 1e5 Pa Π^(7/2).
void exner_to_pressure(std::span<double> values);

/// ln ps becomes ps.
void exponentiate(std::span<double> values);

} // namespace frostgrid
