// Copies a variable's values to the output, cut to the times and levels that are used.
#pragma once

#include "io/find/choose/matching.hpp"
#include "io/write/format.hpp"

namespace frostgrid::io {

/// The indices of a dimension that the output has. They rise.
struct Kept {
    Placement placement;
    std::size_t count;

    /// How many of them are below `index`.
    [[nodiscard]] std::size_t below(std::size_t index) const;
};

struct ValueCopy {
    const Variable* variable;
    std::vector<Kept> kept; ///< For each dimension.
    int id = 0;
    nc_type type = NC_NAT;         ///< In the output.
    std::size_t string_length = 0; ///< Where strings have to become characters.
    std::optional<Kept> counted{}; ///< Where its values count the cells of a dimension that is cut.

    /// What is copied at one time: whole chunks of the input, so that each is inflated once.
    [[nodiscard]] Shape tile() const;
    /// `poll` is called often, and may throw. The caller holds the library's lock.
    void run(const Destination& output, const std::function<void()>& poll) const;
};

} // namespace frostgrid::io
