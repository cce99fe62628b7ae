// What a variable is, going by its name and attributes.
#pragma once

#include "io/values/units.hpp"

#include <frostgrid/vocabulary.hpp>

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
    interface_pressure,
    surface_pressure,
    log_surface_pressure,
};
inline bool is_humidity(Role role) { return role <= Role::relative_humidity; }
inline bool is_temperature(Role role) { return role == Role::temperature || role == Role::potential_temperature; }
std::string_view name_of(Role role);

/// Strongest first. A resemblance is shown to the user, and never acted on.
enum class Evidence : std::uint8_t { flag, standard_name, code, name, description, resemblance };

struct Candidate {
    const Variable* variable = nullptr;
    Role role = Role::temperature;
    Evidence evidence = Evidence::flag;
    std::string reason;
    bool plain_name = false; ///< Its name is a well-known one, with nothing added.
    bool near_surface = false;
    double offset = 0;              ///< Added to the values, in SI units: WRF stores θ - 300 K.
    const Variable* base = nullptr; ///< A field to add, where this one is a perturbation of it.
};

/// `units`, if given, replace the variable's own.
std::optional<Candidate> recognize(const Variable& variable, const std::optional<std::string>& units = {});

/// Whether units of this quantity can belong to the role.
bool suits(Quantity quantity, Role role);

/// `long_name` and its kin, joined and in lower case.
std::string description_of(const Variable& variable);

/// Without the suffix that CAM's regional output adds; in lower case.
std::string base_name(const Variable& variable);

/// The variable with one of these base names, looked for beside `near` first and then in the other sources.
const Variable* find_named(const Variable& near, const Sources& sources, std::initializer_list<std::string_view> names);

} // namespace frostgrid::io
