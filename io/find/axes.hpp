// What a field's dimensions are, and how another field lies on them.
#pragma once

#include "io/find/recognition.hpp"

namespace frostgrid::io {

enum class AxisKind : std::uint8_t { other, time, member, latitude, longitude, pressure, height, level };
inline bool is_vertical(AxisKind kind) { return kind >= AxisKind::pressure; }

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
};

/// `--units`, by variable.
using UnitOverrides = std::map<std::string, std::string>;
std::optional<std::string> override_for(const UnitOverrides& overrides, const Variable& variable);

/// The dimensions in their order, and then the scalar coordinates.
std::vector<Axis> axes_of(const Variable& variable, const UnitOverrides& overrides);

/// The coordinate's values if they are all level numbers, 1 and up.
std::optional<std::vector<std::size_t>> level_numbers(const Axis& axis);

inline constexpr std::size_t absent = SIZE_MAX;

/// Where one dimension of a field lies on the grid.
struct Placement {
    std::size_t axis = absent; ///< Of the grid; if absent, only index `first` of this dimension is used.
    std::size_t first = 0;
    std::vector<std::size_t> indices; ///< For each index of the axis; if empty, they count up from `first`.

    [[nodiscard]] std::size_t at(std::size_t index) const { return indices.empty() ? first + index : indices[index]; }
};

struct Match {
    std::vector<Placement> placements; ///< For each dimension of the field; an index is `absent` where it has none.
    /// The same for its scalar coordinates that lie on an axis.
    std::vector<Placement> scalars;
    bool exact = true;   ///< No nominal level had to be overlooked.
    std::string problem; ///< Why it does not lie on the grid; empty if it does.

    [[nodiscard]] bool spans(std::size_t axis) const;
};

/// By its height coordinate or, where it has none, by its name.
bool lies_near_surface(const Candidate& field, const UnitOverrides& overrides);

/// Lays `field` on the axes of `anchor`.
Match match_field(const Candidate& anchor, const Candidate& field, const UnitOverrides& overrides);

/// For each index of `axis`, the index of `other` that has the same coordinate. Throws `Error` if they cannot be
/// compared.
std::vector<std::size_t> match_values(const Axis& axis, const Axis& other);

/// The times of an axis in seconds, or as stored if its units are not understood.
std::vector<double> instants_of(const Axis& axis);

} // namespace frostgrid::io
