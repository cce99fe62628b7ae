// What a map is of, where and when, by the numbers that every centre writes alike.
#pragma once

#include "io/grib/message/sections.hpp"

#include <compare>

namespace frostgrid::io::grib {

inline constexpr int ecmwf_centre = 98;

struct ParameterCode {
    int edition = 0;
    int table = 0; ///< Edition 2 has 256 times the discipline, and the category.
    int number = 0;
    int centre = 0; ///< Whose table it is; 0 for the WMO's.

    auto operator<=>(const ParameterCode&) const = default; // NOLINT(modernize-use-nullptr): a false alarm
};

/// In the order in which they are preferred.
enum class LevelKind : std::uint8_t { hybrid, general_layer, general_level, isobaric, height, surface, other };

struct Level {
    LevelKind kind = LevelKind::other;
    int type = 0;     ///< Tells the `other` kinds apart.
    double value = 0; ///< Pa, m, or a number.
};

/// Those up to `ensemble_mean` are a state of the air.
enum class Processing : std::uint8_t { instant, time_mean, ensemble_mean, maximum, minimum, spread, other };

/// Seconds since 1970.
struct When {
    std::int64_t valid = 0;
    std::int64_t start = 0; ///< Of the forecast.

    auto operator<=>(const When&) const = default; // NOLINT(modernize-use-nullptr)
};

struct Product {
    ParameterCode parameter;
    int centre = 0;
    int process = 0; ///< The centre's number for its model.
    Level level;
    Processing processing = Processing::instant;
    std::optional<When> when;            ///< Null if the date or the step is impossible.
    std::optional<long> member;          ///< Null if only the centre's own definitions tell.
    std::optional<int> unknown_template; ///< With it, only the parameter is known.
};

Product read_product(Window& file, const Sections& sections);

/// `pv`, which for hybrid levels is all of a [Pa] and then all of b. Empty if there is no room for it.
std::vector<double> read_coefficients(Window& file, const Sections& sections);

/// All that the grid depends on.
std::string grid_bytes(Window& file, const Sections& sections);

} // namespace frostgrid::io::grib
