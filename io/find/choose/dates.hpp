// The dates at which a field holds, whichever way its file gives them.
#pragma once

#include "io/find/choose/matching.hpp"

namespace frostgrid::io {

struct Dates {
    std::size_t axis = absent; ///< The dimension that they run along; absent for one date of the whole field.
    const Variable* coordinate = nullptr; ///< It has their units and calendar.
    std::string calendar;                 ///< In lower case.
    /// For each index of the dimension, as `seconds_of` counts; NaN where one is missing. One that rounding has moved
    /// off a whole minute is put back on it.
    std::vector<double> seconds;
    double slack = 0;        ///< How far rounding may have moved one [s].
    std::string name{};      ///< Of their time axis or else their coordinate, by which a cut may name them too.
    std::string units{};     ///< Of the coordinate, in which a cut may give them too.
    bool are_starts = false; ///< Of forecasts whose steps hold at other times.
};

/// Null if the field has none that can be read. For forecasts with several starts and steps, they are the starts.
std::optional<Dates> dates_of(const Candidate& field);

/// Those of a coordinate of any rank, with no `axis`.
std::optional<Dates> dates_in(const Variable& coordinate);

/// Values in a time coordinate's units, such as its bounds, as seconds; null if the units are no dates.
std::optional<std::vector<double>> seconds_in_units_of(const Variable& coordinate, std::vector<double> values);
std::optional<std::vector<double>> seconds_in_units(const std::string& units, const std::string& calendar,
                                                    std::vector<double> values);

} // namespace frostgrid::io
