#include "io/find/describe/place.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <cmath>

namespace frostgrid::io {
namespace {

constexpr double highest_screen = 3;       // m
constexpr double same_height_within = 0.5; // m; screens stand at 1.5 or 2 m.

} // namespace

bool Place::near_ground() const {
    return kind == Kind::surface || kind == Kind::near_surface ||
           (kind == Kind::height && std::abs(value) <= highest_near_ground);
}

bool Place::screen_level() const { return near_ground() && value <= highest_screen; }

std::string Place::text() const {
    switch (kind) {
    case Kind::unstated: return "at no stated level";
    case Kind::levels: return "on levels";
    case Kind::surface: return "at the surface";
    case Kind::near_surface: return "near the surface";
    case Kind::height: return fmt::format("at {:g} m", value);
    case Kind::pressure: return fmt::format("at {:g} hPa", value / 100);
    default: return fmt::format("at '{}'", printable(name));
    }
}

Closeness compare(const Place& a, const Place& b) {
    if (!a.stated() || !b.stated()) {
        return a.kind == b.kind ? Closeness::same : Closeness::unknown;
    }
    if (a.kind == Place::Kind::levels || b.kind == Place::Kind::levels) {
        return a.on_axis && b.on_axis ? Closeness::same : Closeness::apart;
    }
    const double within = a.kind == Place::Kind::height ? same_height_within : 1e-5 * std::abs(a.value);
    if (a.kind == b.kind && std::abs(a.value - b.value) <= within && a.name == b.name) {
        return Closeness::same;
    }
    if (!a.near_ground() || !b.near_ground()) {
        return Closeness::apart;
    }
    const bool one_is_loose = a.kind == Place::Kind::near_surface || b.kind == Place::Kind::near_surface;
    const bool one_is_ground = a.kind == Place::Kind::surface || b.kind == Place::Kind::surface;
    return one_is_loose && !one_is_ground && a.screen_level() && b.screen_level() ? Closeness::same : Closeness::near;
}

} // namespace frostgrid::io
