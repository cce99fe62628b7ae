// Where a map's points lie, and the order in which they are stored.
#pragma once

#include "io/grib/geometry/projection.hpp"

namespace frostgrid::io::grib {

struct Grid {
    enum class Kind : std::uint8_t {
        rectangle, ///< `y` by `x`, in the directions in which they are stored.
        rings,     ///< Whole circles at the latitudes `y`, of `row_lengths` points from longitude 0.
        cells,     ///< Any other.
        unusable,
    };

    Kind kind = Kind::unusable;
    std::size_t points = 0;
    std::vector<double> x, y;
    Mapping mapping;
    std::vector<double> latitudes, longitudes; ///< Of `cells`, if the message gives them.

    /// Of a mesh that another file describes.
    struct Mesh {
        long number = 0, position = 0;
        std::string uuid;
        bool operator==(const Mesh&) const = default;
    };
    std::optional<Mesh> mesh;

    std::vector<std::size_t> row_lengths; ///< As stored: they are columns if `by_columns`. Empty if it has no rows.
    bool by_columns = false;
    bool alternating = false;

    std::string problem; ///< Why it is `unusable`, as a `Fault` says it.
    std::string doubt;   ///< A warning, in the same form.

    [[nodiscard]] Shape shape() const { return kind == Kind::rectangle ? Shape{y.size(), x.size()} : Shape{points}; }
    [[nodiscard]] bool has_positions() const { return kind <= Kind::rings || !latitudes.empty(); }
    /// Degrees, of a run of its cells.
    void locate(bool longitude, std::size_t first, std::span<double> degrees) const;
};

/// From a message that has it. What cannot be read is `unusable`.
Grid read_grid(std::string message);

/// Whether the two have the same points, in whichever order.
bool lie_alike(const Grid& a, const Grid& b);

/// For each cell of `wanted`, its position among the values of a map on `stored`; empty if that is its own. The two
/// must lie alike.
std::vector<std::uint32_t> positions_in(const Grid& stored, const Grid& wanted);

} // namespace frostgrid::io::grib
