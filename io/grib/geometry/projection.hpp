// From a grid's own x and y to the Earth.
#pragma once

#include "io/source/attributes.hpp"

namespace frostgrid::io::grib {

/// Angles are in degrees, and lengths in m.
struct Mapping {
    enum class Kind : std::uint8_t { none, rotated_pole, lambert, polar_stereographic, mercator };

    Kind kind = Kind::none;
    double latitude = 0;                      ///< Of the rotated south pole, or of the origin.
    double longitude = 0;                     ///< The same.
    double parallel = 0, second_parallel = 0; ///< Where the scale is true.
    double major_axis = 0, minor_axis = 0;

    [[nodiscard]] bool is_in_metres() const { return kind > Kind::rotated_pole; }
    /// But for the rounding of edition 1.
    [[nodiscard]] bool is_like(const Mapping& other) const;
    /// Those of a CF grid mapping.
    [[nodiscard]] Attributes attributes() const;
};

/// The three projections are conformal cones, of which the plane and the cylinder are the limits (Snyder 1987, Map
/// Projections: A Working Manual, sections 7, 15 and 21).
class Projection {
  public:
    explicit Projection(const Mapping& mapping);

    /// x and y; only for a mapping in metres.
    [[nodiscard]] std::pair<double, double> place_of(double latitude, double longitude) const;
    [[nodiscard]] double latitude_at(double x, double y) const;
    /// From -180 to 180.
    [[nodiscard]] double longitude_at(double x, double y) const;

  private:
    [[nodiscard]] double isometric(double latitude) const;
    [[nodiscard]] double parallel_radius(double latitude) const;

    Mapping mapping_;
    double eccentricity_ = 0;
    double cone_ = 0;   ///< Snyder's n: 1 or -1 for a plane, and 0 for a cylinder.
    double scale_ = 0;  ///< m: the distance of the equator from the apex, or the cylinder's radius.
    double origin_ = 0; ///< m: that of the origin.
};

} // namespace frostgrid::io::grib
