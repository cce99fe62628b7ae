// The quantities that a job can read.
#pragma once

#include "io/values/units.hpp"

namespace frostgrid::io {

/// The humidities come first, in the order of `Humidity`.
enum class Role : std::uint8_t {
    specific_humidity,
    mixing_ratio,
    mole_fraction,
    vapor_pressure,
    frost_point,
    dew_point,
    relative_humidity,
    temperature,
    potential_temperature,
    pressure,
    exner,
    interface_pressure,
    pressure_thickness,
    surface_pressure,
    log_surface_pressure,
    latitude,
    engine_efficiency, ///< Only arrays have it.
};
inline bool is_ratio(Role role) { return role <= Role::mole_fraction; }
inline bool is_humidity(Role role) { return role <= Role::relative_humidity; }
inline bool is_temperature(Role role) { return role == Role::temperature || role == Role::potential_temperature; }
inline bool is_surface_pressure(Role role) {
    return role == Role::surface_pressure || role == Role::log_surface_pressure;
}

std::string_view name_of(Role role);
/// The flag that names a variable in this role.
std::string flag_of(Role role);
/// Whether naming a variable in one role rules out those in the other.
inline bool are_rivals(Role a, Role b) { return is_humidity(a) ? is_humidity(b) : flag_of(a) == flag_of(b); }

/// Whether units of this quantity can belong to the role.
bool suits(Quantity quantity, Role role);
/// The degrees in a unit of latitude; null if the text is none.
std::optional<double> degrees_in(std::string_view units);
/// To SI units, percent or degrees, from units that a user wrote; no text means those already. Throws `UsageError`.
Linear conversion_from(std::string_view text, Role role);

} // namespace frostgrid::io
