// Lays one field on another's axes, by the values of their coordinates.
#pragma once

#include "io/find/describe/candidate.hpp"

namespace frostgrid::io {

inline constexpr std::size_t absent = SIZE_MAX;

/// Where one dimension of a field lies on the grid.
struct Placement {
    std::size_t axis = absent; ///< Of the grid; if absent, only index `first` of this dimension is used.
    std::size_t first = 0;
    std::vector<std::size_t> indices; ///< For each index of the axis; if empty, they count up from `first`.

    [[nodiscard]] std::size_t at(std::size_t index) const { return indices.empty() ? first + index : indices[index]; }
};

/// With no list where the indices count up.
Placement placement_at(std::size_t axis, const std::vector<std::size_t>& indices);

struct Match {
    std::vector<Placement> placements; ///< For each dimension of the field; an index is `absent` where it has none.
    /// The same for its scalar coordinates that lie on an axis.
    std::vector<Placement> scalars;
    std::string problem; ///< Why it does not lie on the grid; empty if it does.

    [[nodiscard]] bool spans(std::size_t axis) const;
    [[nodiscard]] std::size_t axes_spanned() const;
};

/// Lays `field` on the axes of `anchor`. Their places are not compared here. `part` may give for each axis the anchor's
/// indices to which the field has been cut.
Match match_field(const Candidate& anchor, const Candidate& field, const std::vector<Shape>& part = {});
/// A variable on its own axes.
Match identity_of(const Variable& variable);

} // namespace frostgrid::io
