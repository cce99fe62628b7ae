// A map's values. Simple and CCSDS packing are undone here, to the bits that ecCodes gives and in less time.
#pragma once

#include "io/grib/message/packing.hpp"

namespace frostgrid::io::grib {

/// In the order in which they are stored, with NaN where there is none. Throws `Fault`.
template <class Real>
void unpack_map(const LocalFile& file, const Sections& sections, const Packing& packing, bool library_only,
                std::span<Real> values);

/// Whether any run of its points can be read alone.
bool has_random_access(const Sections& sections, const Packing& packing);

/// From a map that has random access, and that `check_counts` has passed.
template <class Real>
void unpack_run(const LocalFile& file, const Packing& packing, std::size_t first, std::span<Real> values);

} // namespace frostgrid::io::grib
