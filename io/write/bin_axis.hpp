// The last dimension of a histogram.
#pragma once

#include "io/write/format.hpp"

namespace frostgrid::io {

struct BinAxis {
    std::string name;
    std::string units;
    std::string long_name;
    std::vector<double> edges; ///< An open bin lies below the first, and one from the last up.

    [[nodiscard]] std::size_t length() const { return edges.size() + 1; }

    // The caller holds the library's lock.

    /// Defines the dimension, which it returns, its coordinate and the bounds.
    [[nodiscard]] int define(const Destination& output) const;
    void write(const Destination& output) const;
};

} // namespace frostgrid::io
