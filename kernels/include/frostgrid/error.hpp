#pragma once

#include <frostgrid/export.hpp>

#include <stdexcept>

namespace frostgrid {

/// Any failure that frostgrid reports. The message names the cause and, where there is one, the remedy.
class FROSTGRID_API Error : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// The request itself is wrong: an unknown name, a bad value, a missing input, arrays of unequal length.
class FROSTGRID_API UsageError : public Error {
  public:
    using Error::Error;
};

/// A cell lies outside a formulation's range and the request says `out_of_range = error`.
class FROSTGRID_API RangeError : public Error {
  public:
    using Error::Error;
};

/// The GPU is absent, out of memory or lost.
class FROSTGRID_API DeviceError : public Error {
  public:
    using Error::Error;
};

} // namespace frostgrid
