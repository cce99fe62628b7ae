// Physical constants, in SI units. "MK" is Murphy and Koop (2005) throughout the physics.
#pragma once

namespace frostgrid::physics {

inline constexpr double triple_point_temperature = 273.16;
inline constexpr double triple_point_pressure = 611.657;
inline constexpr double zero_celsius = 273.15;
inline constexpr double gas_constant = 8.31447;
inline constexpr double molar_mass_water = 18.015268e-3;
inline constexpr double molar_mass_ratio = 18.015268 / 28.96546;

/// No saturation pressure is computed outside these temperatures.
inline constexpr double lowest_temperature = 50;
inline constexpr double highest_temperature = 650;
/// A curve is used on the branch that rises through this temperature.
inline constexpr double branch_temperature = 250;

inline constexpr double ln_2 = 0.693147180559945309417;
inline constexpr double ln_10 = 2.302585092994045684018;

} // namespace frostgrid::physics
