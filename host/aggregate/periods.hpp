// The groups of times. All times are seconds, as `io::seconds_of` counts them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace frostgrid::aggregation {

enum class By : std::uint8_t { all, year, month, day, season, month_of_year, hour_of_day, time };

/// Its groups come round again.
inline bool is_climatology(By by) { return by >= By::season && by <= By::hour_of_day; }

using Interval = std::array<double, 2>;

/// One time of one job.
struct Moment {
    double time = 0;
    Interval bounds{}; ///< The time itself, if the file gives none.
    std::uint32_t job = 0;
    std::uint32_t index = 0; ///< Among the job's times.
    std::uint32_t group = 0;
};

/// The output's time axis.
struct Periods {
    std::vector<double> times;
    std::vector<Interval> bounds;
};

/// Sets the group of each moment, which are in order of time.
Periods group_by(By by, const std::string& calendar, std::span<Moment> moments);

/// Says so if the steps between the moments are uneven; else empty.
std::string unevenness_of(std::span<const Moment> moments, const std::string& calendar, double slack);

} // namespace frostgrid::aggregation
