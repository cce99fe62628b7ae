// What AXIS means in a file, and how that lies on the temperature's grid.
#pragma once

#include "io/find/selection.hpp"

namespace frostgrid::io {

struct Target {
    /// Its kind and units. The coordinate may have any rank, or be null; the dimension is that of the first.
    Axis axis;
    Shape shape; ///< Of its values; empty for a single one.
    /// For each dimension of `shape`, by the temperature's own indices.
    std::vector<Placement> placements{};
    std::optional<Dates> dates{};
    std::optional<double> stated{}; ///< Its one value, where only words give it.
    std::string label{};            ///< The same for a name.
    bool counts_its_own = false;    ///< It is a dimension of a ragged array's stations or profiles.

    /// The grid's axes that it spans. A grid that moves is not cut in time for that.
    [[nodiscard]] std::vector<std::size_t> axes(const Selection& selection) const;
    /// Whether it is the coordinate variable of one of the grid's axes.
    [[nodiscard]] bool is_dimension(const Selection& selection) const;
};

std::optional<Target> find_target(const Selection& selection, std::string_view name, const UnitOverrides& overrides);

/// Says that there is no such axis, and lists those that there are.
std::string no_such_axis(const Selection& selection, std::string_view name);

} // namespace frostgrid::io
