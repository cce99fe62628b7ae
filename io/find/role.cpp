#include "io/find/role.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numbers>

namespace frostgrid::io {

std::string_view name_of(Role role) {
    constexpr std::array<std::string_view, 17> names = {
        "specific humidity",  "mixing ratio",     "mole fraction",
        "vapor pressure",     "frost point",      "dew point",
        "relative humidity",  "temperature",      "potential temperature",
        "pressure",           "Exner function",   "interface pressure",
        "pressure thickness", "surface pressure", "logarithm of surface pressure",
        "latitude",           "engine efficiency"};
    return names.at(static_cast<std::size_t>(role));
}

std::string flag_of(Role role) {
    std::string flag(name_of(is_humidity(role) || role == Role::latitude ? role
                             : is_temperature(role)                      ? Role::temperature
                             : is_surface_pressure(role)                 ? Role::surface_pressure
                                                                         : Role::pressure));
    std::ranges::replace(flag, ' ', '-');
    return "--" + flag;
}

bool suits(Quantity quantity, Role role) {
    if (quantity == Quantity::unstated || role == Role::log_surface_pressure) {
        return true;
    }
    switch (role) {
    case Role::specific_humidity:
    case Role::mixing_ratio: return quantity == Quantity::ratio || quantity == Quantity::mass_ratio;
    case Role::mole_fraction: return quantity == Quantity::ratio || quantity == Quantity::volume_ratio;
    case Role::engine_efficiency:
    case Role::relative_humidity: return quantity == Quantity::ratio || quantity == Quantity::percent;
    case Role::exner: return quantity == Quantity::ratio;
    case Role::frost_point:
    case Role::dew_point:
    case Role::temperature:
    case Role::potential_temperature: return quantity == Quantity::temperature;
    default: return quantity == Quantity::pressure;
    }
}

std::optional<double> degrees_in(std::string_view units) {
    std::string key = lowercase(units);
    std::erase_if(key, [](char c) { return c == ' ' || c == '_' || c == '.'; });
    if (listed("rad|radian|radians", key)) {
        return 180 / std::numbers::pi;
    }
    for (const std::string_view word : items_of("decimaldegrees|arcdegree|degrees|degree|deg|°")) {
        key.erase(0, key.starts_with(word) ? word.size() : 0);
    }
    return listed("s|south", key) ? -1 : key.empty() || listed("n|north|latitude", key) ? 1 : std::optional<double>();
}

Linear conversion_from(std::string_view text, Role role) {
    if (trimmed(text).empty()) {
        return {};
    }
    if (const auto degrees = role == Role::latitude ? degrees_in(text) : std::nullopt) {
        return {*degrees, 0};
    }
    const Units units = parse_units(text);
    if (role == Role::latitude || units.quantity == Quantity::unstated || !suits(units.quantity, role)) {
        throw UsageError(fmt::format("'{}' are no units of {}", printable(text), name_of(role)));
    }
    return {units.to_si.scale * (role == Role::relative_humidity ? 100 : 1), units.to_si.offset};
}

} // namespace frostgrid::io
