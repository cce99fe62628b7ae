// Variables that are worked out from another, column by column, as they are read.
#pragma once

#include "io/values/encoding.hpp"

namespace frostgrid::io {

struct Derivation {
    enum class Kind : std::uint8_t {
        midpoints, ///< The mean of each two neighbors along the dimension, which is then shorter by one.
        summed,    ///< `top` and the values above, and half of its own.
    };
    Kind kind;
    const Variable* from;
    std::size_t dimension;
    double top = 0;        ///< In the units of `from`.
    bool top_first = true; ///< Along the dimension.
};

/// Of doubles, unpacked, with the name and the units of the original.
Variable derived_variable(const Derivation& derivation);

/// The variable itself, or that from which it is worked out.
const Variable& original_of(const Variable& variable);

} // namespace frostgrid::io
