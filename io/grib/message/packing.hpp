// How a map's values are packed, and whether its sections bear that out.
#pragma once

#include "io/grib/message/sections.hpp"

namespace frostgrid::io::grib {

struct Packing {
    enum class Kind : std::uint8_t { simple, ccsds, complex, jpeg, png, other };

    Kind kind = Kind::other;
    int bits = 0;
    /// A value is (X `binary` + `reference`) `decimal`.
    double reference = 0, binary = 1, decimal = 1;
    Extent values; ///< The data section without its head.

    /// Between two values; 0 if they are all the same, or it is not known.
    [[nodiscard]] double step() const { return bits > 0 ? binary * decimal : 0; }
};

/// Never refuses a packing, as the map may not be needed.
Packing read_packing(Window& file, const Sections& sections);

/// One bit for each point, or none if all have values. Throws `Fault` if it is too short.
std::string read_bitmap(Window& file, const Sections& sections, std::size_t points);

/// How many of the points have values.
std::size_t count_values(std::string_view bitmap, std::size_t points);

/// From the headers alone. Throws `Fault` unless the map has that many points and values.
void check_counts(Window& file, const Sections& sections, const Packing& packing, std::size_t points,
                  std::size_t values);

/// ecCodes trusts the sizes that the packed values state of themselves, and lets libpng print. Throws `Fault` for those
/// that it must not be given. Returns false if they hold nothing, so that each value is the reference.
bool check_packed_values(Window& file, const Sections& sections, const Packing& packing, std::size_t values);

} // namespace frostgrid::io::grib
