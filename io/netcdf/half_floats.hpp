// 16-bit floats. Where HDF5 has a native type for them, as it may from 1.14.4 on, NetCDF drops such attributes and
// takes such variables for strings. With any other HDF5, it reads them as floats.
#pragma once

#include "io/netcdf/library.hpp"

namespace frostgrid::io {

#ifdef H5_HAVE__FLOAT16
inline constexpr bool netcdf_misses_half_floats = true;
#else
inline constexpr bool netcdf_misses_half_floats = false;
#endif

// The caller holds the library's lock.

/// Adds those of an object's attributes, as floats.
void add_half_float_attributes(const Hdf5Id& object, Attributes& attributes);
/// Adds the attributes too, and makes a variable of them one of floats, which HDF5 then converts.
void mend_half_floats(const Hdf5Id& dataset, Variable& variable, NetcdfId& file);

} // namespace frostgrid::io
