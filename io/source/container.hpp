// A file's format, by its content.
#pragma once

#include "io/source/local_file.hpp"

namespace frostgrid::io {

enum class Container : std::uint8_t { classic, hdf5, grib };

/// Throws `Error` for anything else, saying what it is and how to convert it.
Container identify(const LocalFile& file);

/// With a message, or with a bulletin's heading and then one. False also if it cannot be read.
bool begins_as_grib(const std::string& path);

} // namespace frostgrid::io
