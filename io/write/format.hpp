// An output that NetCDF has open, and what its format can hold.
#pragma once

#include "io/netcdf/library.hpp"

namespace frostgrid::io {

enum class Format : std::uint8_t { nc4, nc4c, nc2, nc5 };

/// Throws `Error` for a failed write, with the system's reason where there is one.
void check_written(int status, const std::string& label);

struct Destination {
    int id;
    Format format;
    std::string label;

    void check(int status) const { check_written(status, label); }
    /// The type itself if the format has it, or else the nearest.
    [[nodiscard]] nc_type writable(nc_type type) const;
};

inline nc_type stored_type(Type type, bool strings) { return strings ? NC_STRING : netcdf_type(type); }

/// As NetCDF takes strings.
std::vector<const char*> pointers_to(const std::vector<std::string>& strings);

} // namespace frostgrid::io
