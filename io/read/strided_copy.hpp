#pragma once

#include "io/values/encoding.hpp"

namespace frostgrid::io {

/// One loop of a copy; the strides are in values, and that of the source may be zero or negative.
struct CopyLoop {
    std::size_t count;
    std::ptrdiff_t from;
    std::ptrdiff_t to;
};

/// Decodes stored values into `to`, by nested loops, outermost first. Returns how many the valid range removed.
template <class Real>
std::size_t decode_strided(const Encoding& encoding, const std::byte* from, Real* to,
                           const std::vector<CopyLoop>& loops);

/// Writes NaN wherever `decode_strided` would write.
template <class Real> void fill_missing(Real* to, const std::vector<CopyLoop>& loops);

} // namespace frostgrid::io
