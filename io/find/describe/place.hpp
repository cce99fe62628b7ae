// Where in the vertical a field lies.
#pragma once

#include <cstdint>
#include <string>

namespace frostgrid::io {

struct Place {
    enum class Kind : std::uint8_t {
        unstated,
        levels,       ///< Those of its vertical axis.
        surface,      ///< The ground itself, or loosely the air above it.
        near_surface, ///< The air at screen level, with no height given.
        height,
        pressure,
        other, ///< The tropopause, sea level, a layer and the like.
    };
    Kind kind = Kind::unstated;
    double value = 0; ///< m or Pa
    std::string name; ///< Of `other`.
    std::string evidence;
    bool on_axis = false; ///< A coordinate states it.

    [[nodiscard]] bool stated() const { return kind != Kind::unstated; }
    /// Given as a number or a name, not merely as the surface.
    [[nodiscard]] bool exact() const { return kind >= Kind::height; }
    [[nodiscard]] bool near_ground() const;
    [[nodiscard]] bool screen_level() const;
    /// Such as "at 500 hPa".
    [[nodiscard]] std::string text() const;
};

inline constexpr double highest_near_ground = 20; // m

/// `near` is two heights near the ground. `unknown` is where only one states its place.
enum class Closeness : std::uint8_t { same, near, unknown, apart };

/// Fields that both have a vertical axis may count as `same`: matching their axes decides.
Closeness compare(const Place& a, const Place& b);

} // namespace frostgrid::io
