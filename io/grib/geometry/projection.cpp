#include "io/grib/geometry/projection.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace frostgrid::io::grib {
namespace {

constexpr double radians = std::numbers::pi / 180;

/// The unit vector of a rotated point, with the first axis towards the pole's meridian and the last to the north.
std::array<double, 3> unrotated(double x, double y, double south_pole) {
    const double tilt = (90 + south_pole) * radians;
    const double along = std::cos(x * radians) * std::cos(y * radians);
    const double up = std::sin(y * radians);
    return {std::cos(tilt) * along - std::sin(tilt) * up, std::sin(x * radians) * std::cos(y * radians),
            std::sin(tilt) * along + std::cos(tilt) * up};
}

} // namespace

bool Mapping::is_like(const Mapping& other) const {
    const auto near = [](double a, double b) { return std::abs(std::remainder(a - b, 360)) < 1.1e-3; };
    return kind == other.kind && near(latitude, other.latitude) && near(longitude, other.longitude) &&
           near(parallel, other.parallel) && near(second_parallel, other.second_parallel) &&
           std::abs(major_axis - other.major_axis) < 100 && std::abs(minor_axis - other.minor_axis) < 100;
}

Attributes Mapping::attributes() const {
    Attributes all;
    const auto add = [&](const char* name, std::vector<double> numbers) {
        all[name] = {Type::f64, "", std::move(numbers), all.size()};
    };
    std::string& name = all["grid_mapping_name"].text;
    if (kind == Kind::rotated_pole) {
        name = "rotated_latitude_longitude";
        add("grid_north_pole_latitude", {0 - latitude});
        add("grid_north_pole_longitude", {std::remainder(longitude + 180, 360)});
        return all;
    }
    name = kind == Kind::lambert    ? "lambert_conformal_conic"
           : kind == Kind::mercator ? "mercator"
                                    : "polar_stereographic";
    add("standard_parallel",
        second_parallel != parallel ? std::vector{parallel, second_parallel} : std::vector{parallel});
    add(kind == Kind::lambert    ? "longitude_of_central_meridian"
        : kind == Kind::mercator ? "longitude_of_projection_origin"
                                 : "straight_vertical_longitude_from_pole",
        {std::remainder(longitude, 360)});
    if (kind != Kind::mercator) {
        add("latitude_of_projection_origin", {latitude});
    }
    add("false_easting", {0});
    add("false_northing", {0});
    add(major_axis == minor_axis ? "earth_radius" : "semi_major_axis", {major_axis});
    if (major_axis != minor_axis) {
        add("semi_minor_axis", {minor_axis});
    }
    return all;
}

Projection::Projection(const Mapping& mapping) : mapping_(mapping) {
    if (!mapping.is_in_metres()) {
        return;
    }
    eccentricity_ = std::sqrt(1 - std::pow(mapping.minor_axis / mapping.major_axis, 2));
    const double first = mapping.parallel;
    const double second = mapping.second_parallel;
    cone_ = mapping.kind == Mapping::Kind::mercator              ? 0
            : mapping.kind == Mapping::Kind::polar_stereographic ? std::copysign(1, mapping.latitude)
            : std::abs(first - second) < 1e-6
                ? std::sin(first * radians)
                : std::log(parallel_radius(first) / parallel_radius(second)) / (isometric(second) - isometric(first));
    scale_ = cone_ == 0 ? parallel_radius(first) : parallel_radius(first) * std::exp(cone_ * isometric(first)) / cone_;
    origin_ =
        cone_ == 0 || std::abs(mapping.latitude) == 90 ? 0 : scale_ * std::exp(-cone_ * isometric(mapping.latitude));
}

double Projection::isometric(double latitude) const {
    return std::asinh(std::tan(latitude * radians)) -
           eccentricity_ * std::atanh(eccentricity_ * std::sin(latitude * radians));
}

double Projection::parallel_radius(double latitude) const {
    return mapping_.major_axis * std::cos(latitude * radians) /
           std::sqrt(1 - std::pow(eccentricity_ * std::sin(latitude * radians), 2));
}

std::pair<double, double> Projection::place_of(double latitude, double longitude) const {
    const double east = std::remainder(longitude - mapping_.longitude, 360) * radians;
    if (cone_ == 0) {
        return {scale_ * east, scale_ * isometric(latitude)};
    }
    const double distance = scale_ * std::exp(-cone_ * isometric(latitude));
    return {distance * std::sin(cone_ * east), origin_ - distance * std::cos(cone_ * east)};
}

double Projection::latitude_at(double x, double y) const {
    if (!mapping_.is_in_metres()) {
        const auto [along, across, up] = unrotated(x, y, mapping_.latitude);
        return std::atan2(up, std::sqrt(along * along + across * across)) / radians;
    }
    const double squared = (x * x + (origin_ - y) * (origin_ - y)) / (scale_ * scale_);
    const double wanted = cone_ == 0 ? y / scale_ : -std::log(squared) / (2 * cone_);
    double on_sphere = wanted;
    for (int i = 0; i < 5 && eccentricity_ > 0; ++i) { // Each round gains two digits.
        on_sphere = wanted + eccentricity_ * std::atanh(eccentricity_ * std::tanh(on_sphere));
    }
    return 2 * std::atan(std::exp(on_sphere)) / radians - 90;
}

double Projection::longitude_at(double x, double y) const {
    double east = 0;
    if (!mapping_.is_in_metres()) {
        const auto [along, across, up] = unrotated(x, y, mapping_.latitude);
        east = std::atan2(across, along);
    } else {
        const double sign = std::copysign(1, cone_);
        east = cone_ == 0 ? x / scale_ : std::atan2(sign * x, sign * (origin_ - y)) / cone_;
    }
    return std::remainder(mapping_.longitude + east / radians, 360);
}

} // namespace frostgrid::io::grib
