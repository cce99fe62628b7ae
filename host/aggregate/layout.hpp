// The dimensions and variables of the result. It is settled once, from the first job, and sent to every worker.
#pragma once

#include "host/aggregate/archive.hpp"
#include "host/aggregate/design.hpp"

namespace frostgrid::aggregation {

struct Layout {
    std::vector<std::size_t> axes; ///< As in `io::Reduction`.
    io::Shape shape;
    std::size_t time_dimension = io::absent;
    Precision precision = Precision::float32;
    bool weighted = false;
    bool wide_counts = false; ///< They may pass 2^31, and are doubles.

    bool averages_surface = false;            ///< The surface pressure of hybrid levels.
    std::size_t level_dimension = io::absent; ///< Which that lacks.
    double surface_unit = 1;                  ///< What the reader multiplies it by.

    std::string settings; ///< A digest of all that the values rest on, but for the inputs.

    /// Of the jobs; `absent` if they have one time each.
    [[nodiscard]] std::size_t time_axis() const {
        return time_dimension == io::absent ? io::absent : axes[time_dimension];
    }
};

/// Throws `Error` if the job lacks what the design needs. Adds what it has to say to `remarks`.
Layout layout_of(const Design& design, const Job& first, std::size_t groups, std::size_t times, io::Remarks& remarks);

void to_json(Json& json, const Layout& layout);
void from_json(const Json& json, Layout& layout);

/// One variable of the result.
struct Column {
    Product product;
    io::Type type;
    bool of_surface = false;
    std::size_t bins = 0; ///< The length of a histogram's last dimension.

    /// Its part of a tile, in its own dimensions. A surface pressure has one only in the tiles of the first levels.
    [[nodiscard]] std::optional<io::Box> part_of(io::Box tile, const Layout& layout) const;
};

std::vector<Column> columns_of(const Design& design, const Layout& layout);

sums::Recipe surface_recipe(const Layout& layout);

} // namespace frostgrid::aggregation
