// A model's whole table of levels, and how it is laid on an axis.
#pragma once

#include "io/find/pressure/column.hpp"

namespace frostgrid::io {

struct LevelTable {
    std::vector<double> a; ///< Pa
    std::vector<double> b;
    bool half = true;              ///< Its rows are the edges of the levels.
    bool may_lack_top = false;     ///< Nothing shows that its first row is the model's top.
    bool numbered_upwards = false; ///< Level 1 lies on the surface, which is still the last row.

    [[nodiscard]] std::size_t levels() const { return a.size() - (half ? 1 : 0); }
    /// Pa, over a surface at 1000 hPa.
    [[nodiscard]] double nominal(std::size_t row) const { return a[row] + 1e5 * b[row]; }
    /// Whether the pressure grows, or falls, from each row to the next, and b lies between 0 and 1.
    [[nodiscard]] bool is_orderly() const;
};

/// The name of a built-in table, or the path of a text file. Top first.
LevelTable load_level_table(const std::string& name);
/// Text as it is copied from a web page or saved by a spreadsheet. Throws `Error` with the line and the cause.
LevelTable parse_level_table(std::string_view bytes);

/// Each level's row: by its number, or else by its position. Null if the table has other levels than the axis.
std::optional<Coefficients> lay_on_axis(const LevelTable& table, const Axis& axis, Remarks& remarks);

} // namespace frostgrid::io
