#include "io/grib/geometry/grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace frostgrid::io::grib {
namespace {

// Edition 1 has its angles to a thousandth of a degree.
constexpr double same_degrees = 1.1e-3;
constexpr double same_metres = 200;

/// For each point of one even axis, its index along another; empty unless each has one.
Shape indices_along(const std::vector<double>& wanted, const std::vector<double>& stored, double tolerance,
                    bool is_circular) {
    const std::size_t count = stored.size();
    tolerance = count > 1 ? std::min(tolerance, std::abs(stored[1] - stored[0]) / 2.5) : tolerance;
    const auto same = [&](double a, double b) {
        return std::abs(is_circular ? std::remainder(a - b, 360) : a - b) <= tolerance;
    };
    for (std::size_t first = 0; first < count && wanted.size() == count; ++first) {
        for (const std::size_t step : {std::size_t{1}, count - 1}) {
            Shape indices;
            for (std::size_t at = first; indices.size() < count && same(wanted[indices.size()], stored[at]);
                 at = (at + step) % count) {
                indices.push_back(at);
            }
            if (indices.size() == count) {
                return indices;
            }
        }
    }
    return {};
}

std::pair<Shape, Shape> rows_and_columns(const Grid& stored, const Grid& wanted) {
    const bool in_metres = stored.mapping.is_in_metres();
    const double tolerance = in_metres ? same_metres : same_degrees;
    return {indices_along(wanted.y, stored.y, tolerance, false),
            indices_along(wanted.x, stored.x, tolerance, !in_metres)};
}

bool have_the_same_positions(const Grid& a, const Grid& b) {
    std::vector<double> ours(a.points);
    std::vector<double> theirs(a.points);
    return std::ranges::all_of(std::array{false, true}, [&](bool longitude) {
        a.locate(longitude, 0, ours);
        b.locate(longitude, 0, theirs);
        return std::ranges::equal(
            ours, theirs, [](double x, double y) { return std::abs(std::remainder(x - y, 360)) <= same_degrees; });
    });
}

} // namespace

void Grid::locate(bool longitude, std::size_t first, std::span<double> degrees) const {
    if (kind == Kind::cells) {
        std::copy_n((longitude ? longitudes : latitudes).data() + first, degrees.size(), degrees.data());
        return;
    }
    if (kind == Kind::rings) {
        std::size_t row = 0;
        for (double& value : degrees) {
            for (; first >= row_lengths[row]; ++row) {
                first -= row_lengths[row];
            }
            value = longitude ? 360 * static_cast<double>(first) / static_cast<double>(row_lengths[row]) : y[row];
            ++first;
        }
        return;
    }
    const Projection projection(mapping);
    for (double& value : degrees) {
        const double at_x = x[first % x.size()];
        const double at_y = y[first++ / x.size()];
        value = mapping.kind == Mapping::Kind::none ? (longitude ? at_x : at_y)
                : longitude                         ? projection.longitude_at(at_x, at_y)
                                                    : projection.latitude_at(at_x, at_y);
    }
}

bool lie_alike(const Grid& a, const Grid& b) {
    if (a.kind == Grid::Kind::unusable || a.shape() != b.shape() || &a == &b) {
        return &a == &b;
    }
    if (a.kind == Grid::Kind::rectangle) {
        const auto [rows, columns] = rows_and_columns(a, b);
        return a.mapping.is_like(b.mapping) && !rows.empty() && !columns.empty();
    }
    if (a.kind == Grid::Kind::rings && b.kind == Grid::Kind::rings) {
        return a.y == b.y && a.row_lengths == b.row_lengths;
    }
    return a.has_positions() && b.has_positions() ? have_the_same_positions(a, b) : a.mesh && a.mesh == b.mesh;
}

std::vector<std::uint32_t> positions_in(const Grid& stored, const Grid& wanted) {
    const bool is_rectangle = stored.kind == Grid::Kind::rectangle;
    const bool transposed = is_rectangle && stored.by_columns;
    const auto [rows, columns] = is_rectangle ? rows_and_columns(stored, wanted) : std::pair<Shape, Shape>();
    if (!transposed && !stored.alternating && std::ranges::is_sorted(rows) && std::ranges::is_sorted(columns)) {
        return {};
    }
    std::vector<std::uint32_t> straightened(stored.points);
    std::iota(straightened.begin(), straightened.end(), 0);
    std::size_t first = 0;
    for (std::size_t row = 0; stored.alternating && row < stored.row_lengths.size();
         first += stored.row_lengths[row++]) {
        std::ranges::reverse(std::span(straightened).subspan(first, row % 2 == 1 ? stored.row_lengths[row] : 0));
    }
    if (!is_rectangle) {
        return straightened;
    }
    std::vector<std::uint32_t> positions;
    positions.reserve(stored.points);
    for (const std::size_t row : rows) {
        for (const std::size_t column : columns) {
            positions.push_back(straightened[transposed ? column * rows.size() + row : row * columns.size() + column]);
        }
    }
    return positions;
}

} // namespace frostgrid::io::grib
