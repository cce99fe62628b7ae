// Instants and durations in CF's calendars, of which UDUNITS knows only one.
#pragma once

#include "io/values/encoding.hpp"

namespace frostgrid::io {

/// Whether the text has the form of "hours since 1900-01-01", whatever follows the "since".
bool counts_from_a_date(std::string_view units);

/// To seconds since the year 1 of the calendar, from such units as UDUNITS spells them. Null for other text, and for
/// months and years where their length is not fixed.
std::optional<Linear> parse_time_units(std::string_view text, std::string_view calendar);

/// To months since the year 1, from months or years since a date; the fraction stands for the day and the hour.
std::optional<Linear> parse_month_units(std::string_view text);

/// The length of a unit such as "hours" or "3 min"; null for months, years and what is no time.
std::optional<double> seconds_in(std::string_view unit);

struct Date {
    std::int64_t year = 1; ///< As the calendar numbers it: the standard and the Julian one have no year 0.
    int month = 1;
    int day = 1;
    double seconds = 0; ///< Of that day.
};

/// Between a date and the seconds of `parse_time_units`. A month may be 13, for the next year's first; a day past
/// the month's end runs on into the next.
double seconds_of(Date date, std::string_view calendar);
Date date_of(double seconds, std::string_view calendar);

/// ISO 8601, to the minute, or to the second if it has any.
std::string date_text(double seconds, std::string_view calendar);

/// One name for each family of calendars whose dates can be compared.
std::string calendar_family(std::string_view calendar);

} // namespace frostgrid::io
