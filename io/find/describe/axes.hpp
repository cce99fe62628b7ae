// What a field's dimensions are.
#pragma once

#include "io/values/units.hpp"

namespace frostgrid::io {

/// A `step` is the time from a forecast's start.
enum class AxisKind : std::uint8_t { other, time, step, member, latitude, longitude, pressure, height, level };
inline bool is_vertical(AxisKind kind) { return kind >= AxisKind::pressure; }

/// For a point of an axis along which fields may differ.
inline const char* noun_of(AxisKind kind) {
    return is_vertical(kind) ? "level" : kind == AxisKind::member ? "member" : "time";
}

/// A dimension of a field, or one of its scalar coordinates.
struct Axis {
    const Source* source = nullptr;
    Dimension dimension;
    const Variable* coordinate = nullptr;
    AxisKind kind = AxisKind::other;
    bool scalar = false;
    bool half_levels = false;
    Linear to_si; ///< Of a pressure or a height.
    bool units_inferred = false;
    const Variable* labels = nullptr; ///< What names its points, as a coordinate or beside one.
    /// On a selection's grid, what the output adds to each longitude that is kept, in its units; empty for nothing.
    std::vector<double> shifts{};

    [[nodiscard]] bool has_values() const { return coordinate != nullptr && is_numeric(coordinate->type); }
    /// Its name, and its coordinate's standard name and description, in lower case.
    [[nodiscard]] std::string wording() const;
    /// Its coordinate's `positive` attribute, in lower case; empty if there is none.
    [[nodiscard]] std::string positive() const;
};

inline bool same_dimension(const Axis& a, const Axis& b) {
    return a.source == b.source && a.dimension.id == b.dimension.id;
}

/// The coordinates that say when a field holds. Each may be absent, and may have any of the field's dimensions.
struct Timing {
    const Variable* valid = nullptr;
    const Variable* start = nullptr; ///< Of the forecast.
    const Variable* step = nullptr;

    bool operator==(const Timing&) const = default;
};
Timing timing_of(const Variable& field);

/// A field's only step. It is not among its axes, as it matters only against an axis of steps.
std::optional<Axis> scalar_step_of(const Variable& field);

/// Those of its dimensions, and then those that it lists.
std::vector<const Variable*> coordinates_of(const Variable& field);

/// `--units`, by variable.
using UnitOverrides = std::map<std::string, std::string>;
std::optional<std::string> override_for(const UnitOverrides& overrides, const Variable& variable);
/// Its own, unless they are overridden.
Units units_of(const Variable& variable, const UnitOverrides& overrides);

/// The dimensions in their order, and then the scalar coordinates.
std::vector<Axis> axes_of(const Variable& variable, const UnitOverrides& overrides);

/// Whether they run in steps of 1 without a gap, in any order.
bool counts_by_one(std::vector<double> values);

/// The coordinate's values if they are all level numbers, 1 and up.
std::optional<std::vector<std::size_t>> level_numbers(const Axis& axis);

} // namespace frostgrid::io
