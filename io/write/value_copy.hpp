// Copies a variable's values to the output, cut to the times and levels that are used.
#pragma once

#include "io/find/choose/matching.hpp"
#include "io/write/format.hpp"

namespace frostgrid::io {

/// The indices of a dimension that the output has, in its order.
struct Kept {
    Placement placement;
    std::size_t count;

    /// How many of them are below `index`, where they rise.
    [[nodiscard]] std::size_t below(std::size_t index) const;
};

struct ValueCopy {
    const Variable* variable;
    std::vector<Kept> kept; ///< For each dimension.
    int id = 0;
    nc_type type = NC_NAT;         ///< In the output.
    std::size_t string_length = 0; ///< Where strings have to become characters.
    std::optional<Kept> counted{}; ///< Where its values count the cells of a dimension that is cut.
    std::vector<double> shifts{};  ///< Added along the first dimension, to longitudes. They are then written unpacked.

    [[nodiscard]] Shape shape() const;
    /// What is copied at one time, and the output's chunk: a multiple of the input's.
    [[nodiscard]] Shape tile() const;
    /// What is kept, unpacked and shifted. For a small variable.
    [[nodiscard]] std::vector<double> values() const;
    /// `poll` is called often, and may throw. The caller holds the library's lock.
    void run(const Destination& output, const std::function<void()>& poll) const;
    /// The same, several times faster, for numbers that keep their type in a dataset that is shuffled and deflated.
    void run_raw(const Destination& output, const Hdf5Id& dataset, int deflate_level,
                 const std::function<void()>& poll) const;
};

} // namespace frostgrid::io
