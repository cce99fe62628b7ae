// The HDF5 dataset behind a NetCDF-4 variable, and the list of layouts that may be read without the library.
#pragma once

#include "io/netcdf/filters.hpp"

namespace frostgrid::io {

/// The caller holds the library's lock.
struct Dataset {
    /// Each way but the first is taken only where every property of the dataset is on its list.
    enum class Access : std::uint8_t {
        library,         ///< HDF5 decodes the values.
        raw_chunks,      ///< HDF5 finds and reads a chunk, and `filters` decode it.
        chunk_addresses, ///< HDF5 only finds it.
        contiguous,      ///< From `address`.
    };

    /// Null if the variable has no dataset of its own rank. Throws `Error` if it cannot be read.
    static std::optional<Dataset> open(const Hdf5Id& file, const Variable& variable);

    /// The bytes that the chunk at `start` takes in the file: 0 if it was never written, null if the index is damaged.
    [[nodiscard]] std::optional<std::size_t> stored_bytes(const Shape& start) const;
    /// Whether every cell of `shape` has its place in the file.
    [[nodiscard]] bool covers(const Shape& shape) const;

    Hdf5Id id;
    Shape extent; ///< It may end before an unlimited dimension does.
    Shape chunk;
    Filters filters;
    Access access = Access::library;
    bool allocated = true; ///< False for a contiguous one that was never written.
    bool big_endian = false;
    bool customary = true; ///< Laid out as NetCDF itself would: in this file, with its chunk index and options.
    std::uint64_t address = 0;
};

hid_t native_type(Type type);

} // namespace frostgrid::io
