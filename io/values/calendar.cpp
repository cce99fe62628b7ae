#include "io/values/calendar.hpp"

#include "io/values/udunits.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace frostgrid::io {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::size_t longest_unit = 40;

/// The unit and the date on either side of UDUNITS' word for a shift.
struct Shifted {
    std::string_view unit;
    std::string date; ///< In lower case.
    bool says_since;
};

std::optional<Shifted> split_at_shift(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('(') && text.find(')') == text.size() - 1) {
        text = text.substr(1, text.size() - 2);
    }
    const std::string lower = lowercase(text);
    for (const std::string_view word : {" since", "\tsince", "@", " after", " from", " ref"}) {
        if (const std::size_t at = lower.find(word); at != std::string::npos) {
            return Shifted{trimmed(text.substr(0, at)), std::string(trimmed(lower.substr(at + word.size()))),
                           word.ends_with("since")};
        }
    }
    return std::nullopt;
}

/// Months and years as people count them, which are not those of UDUNITS.
std::optional<double> months_in(std::string_view unit) {
    const std::string name = lowercase(unit);
    return listed("month|months|mon", name)    ? std::optional(1.0)
           : listed("year|years|yr|yrs", name) ? std::optional(12.0)
                                               : std::nullopt;
}

bool lacks_year_zero(const std::string& calendar) {
    return calendar != "proleptic_gregorian" && calendar_family(calendar) == "standard";
}

double day_number(double year, std::size_t month, double day, const std::string& calendar) {
    constexpr std::array<double, 12> days_before = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    const std::string family = calendar_family(calendar);
    const double in_year = days_before[month - 1] + day - 1;
    if (family == "360_day") {
        return 360 * (year - 1) + 30 * static_cast<double>(month - 1) + day - 1;
    }
    if (family != "standard") {
        return family == "all_leap" ? 366 * (year - 1) + in_year + (month > 2 ? 1 : 0) : 365 * (year - 1) + in_year;
    }
    if (year <= 0 && lacks_year_zero(calendar)) {
        ++year; // UDUNITS reads 0 as 1.
    }
    const double leap_year = month > 2 ? year : year - 1;
    const double julian = 365 * (year - 1) + in_year + std::floor(leap_year / 4);
    const bool before_reform = year * 10000 + static_cast<double>(month) * 100 + day < 15821015;
    if (calendar == "julian" || (before_reform && calendar != "proleptic_gregorian")) {
        return julian - 2;
    }
    return julian - std::floor(leap_year / 100) + std::floor(leap_year / 400);
}

bool take(std::string_view& text, std::string_view characters) {
    const bool found = !text.empty() && characters.find(text[0]) != std::string_view::npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
}

double take_sign(std::string_view& text) { return take(text, "-") ? -1 : (take(text, "+"), 1); }

/// Up to three unsigned numbers: with `separator` between them, or else packed, the first being `first_width` digits
/// wide and the others two. Only a third may have a fraction.
std::vector<double> take_fields(std::string_view& text, std::string_view separator, std::size_t first_width) {
    const auto run = [&] { return std::min(text.size(), text.find_first_not_of(decimal_digits)); };
    const bool packed = !text.substr(run()).starts_with(separator);
    std::vector<double> fields;
    while (fields.size() < 3 && run() > 0) {
        std::size_t length = packed ? std::min(run(), fields.empty() ? first_width : 2) : run();
        if (fields.size() == 2 && text.substr(length).starts_with('.')) {
            length = std::min(text.size(), text.find_first_not_of(decimal_digits, length + 1));
        }
        fields.push_back(whole_number(text.substr(0, length)).value_or(NAN));
        text.remove_prefix(length);
        if (!packed && (fields.size() == 3 || !take(text, separator))) {
            break;
        }
    }
    return fields;
}

struct Timestamp {
    double year;
    std::size_t month;
    double day;
    double seconds; ///< Of that day, in UTC.
};

/// Null also where UDUNITS and other readers disagree, as on an offset with no time before it.
std::optional<Timestamp> parse_timestamp(std::string_view text) {
    const double era = take_sign(text);
    std::vector<double> date = take_fields(text, "-", 4);
    const bool has_date = !date.empty() && (text.empty() || decimal_digits.find(text[0]) == std::string_view::npos);
    date.resize(3, 1);
    take(text, "t_");
    text = trimmed(text);
    std::vector<double> clock = take_fields(text, ":", 2);
    const bool has_clock = !clock.empty();
    clock.resize(3, 0);
    text = trimmed(text);
    const double east = take_sign(text);
    std::vector<double> zone = take_fields(text, ":", text.size() == 3 ? 1 : 2);
    zone.resize(2, 0);
    const double offset = east * (3600 * zone[0] + 60 * zone[1]);
    if (!has_date || !(date[0] < 1e7 && date[1] >= 1 && date[1] <= 12 && date[2] >= 1 && date[2] <= 31) ||
        !(clock[0] <= 24 && clock[1] < 60 && clock[2] < 61 && zone[0] <= 24) || (!has_clock && offset != 0) ||
        !is_any(trimmed(text), {"", "z", "utc", "gmt"})) {
        return std::nullopt;
    }
    return Timestamp{era * date[0], static_cast<std::size_t>(date[1]), date[2],
                     3600 * clock[0] + 60 * clock[1] + clock[2] - offset};
}

} // namespace

std::optional<double> seconds_in(std::string_view unit) {
    // The usual ones spare loading UDUNITS, and are taken in any case. "Ms" is no millisecond.
    constexpr std::pair<std::string_view, double> usual[] = {{"nanosecond|nanoseconds", 1e-9},
                                                             {"microsecond|microseconds", 1e-6},
                                                             {"millisecond|milliseconds", 1e-3},
                                                             {"second|seconds|sec|secs|s", 1},
                                                             {"minute|minutes|min|mins", 60},
                                                             {"hour|hours|hr|hrs|h", 3600},
                                                             {"day|days|d", 86400}};
    unit = trimmed(unit);
    const std::string name = lowercase(unit);
    for (const auto& [names, seconds] : usual) {
        if (listed(names, name)) {
            return seconds;
        }
    }
    const bool fixed_year = mentions(name, "common_year|leap_year|julian_year");
    if (unit.empty() || unit.size() > longest_unit || (mentions(name, "mon|year|yr") && !fixed_year)) {
        return std::nullopt;
    }
    const auto linear = udunits_conversion(std::string(unit), "s");
    return linear && linear->offset == 0 ? std::optional(linear->scale) : std::nullopt;
}

bool counts_from_a_date(std::string_view units) {
    const auto parts = split_at_shift(units);
    return parts &&
           (parts->says_since || (parse_timestamp(parts->date) && (months_in(parts->unit) || seconds_in(parts->unit))));
}

std::string calendar_family(std::string_view calendar) {
    std::string name = lowercase(calendar);
    if (is_any(name, {"", "standard", "gregorian", "proleptic_gregorian", "julian"})) {
        return "standard";
    }
    return name == "365_day" ? "noleap" : name == "366_day" ? "all_leap" : name;
}

std::optional<Linear> parse_time_units(std::string_view text, std::string_view calendar) {
    const std::string family = calendar_family(calendar);
    const auto parts = split_at_shift(text);
    const auto origin = parts ? parse_timestamp(parts->date) : std::nullopt;
    if (!origin || !is_any(family, {"standard", "noleap", "all_leap", "360_day"})) {
        return std::nullopt;
    }
    const auto months = family == "360_day" ? months_in(parts->unit) : std::nullopt;
    const auto unit = months ? *months * 30 * 86400 : seconds_in(parts->unit);
    const double days = day_number(origin->year, origin->month, origin->day, lowercase(calendar));
    return unit ? std::optional(Linear{*unit, 86400 * days + origin->seconds}) : std::nullopt;
}

double seconds_of(Date date, std::string_view calendar) {
    const std::string name = lowercase(calendar);
    if (date.month == 13) {
        date.year += date.year == -1 && lacks_year_zero(name) ? 2 : 1;
        date.month = 1;
    }
    return 86400 * day_number(static_cast<double>(date.year), static_cast<std::size_t>(date.month), date.day, name) +
           date.seconds;
}

Date date_of(double seconds, std::string_view calendar) {
    const std::string name = lowercase(calendar);
    const std::string family = calendar_family(name);
    const double day = std::floor(seconds / 86400);
    const double days_in_a_year = family == "360_day"    ? 360
                                  : family == "noleap"   ? 365
                                  : family == "all_leap" ? 366
                                                         : 365.25;
    const auto numbered = [&](double year) { return year <= 0 && lacks_year_zero(name) ? year - 1 : year; };
    double year = std::floor(day / days_in_a_year) + 1;
    while (day_number(numbered(year), 1, 1, name) > day) {
        --year;
    }
    while (day_number(numbered(year + 1), 1, 1, name) <= day) {
        ++year;
    }
    year = numbered(year);
    auto month = static_cast<std::size_t>(std::min(12.0, (day - day_number(year, 1, 1, name)) / 28 + 2));
    while (day_number(year, month, 1, name) > day) {
        --month;
    }
    double in_month = day - day_number(year, month, 1, name) + 1;
    if (year == 1582 && month == 10 && in_month > 4 && lacks_year_zero(name) && name != "julian") {
        in_month += 10; // The days that the reform left out.
    }
    return {static_cast<std::int64_t>(year), static_cast<int>(month), static_cast<int>(in_month),
            seconds - 86400 * day};
}

std::string date_text(double seconds, std::string_view calendar) {
    const Date date = date_of(std::round(seconds), calendar);
    const auto whole = static_cast<int>(date.seconds);
    return fmt::format("{}{:04}-{:02}-{:02}T{:02}:{:02}{}", date.year < 0 ? "-" : "", std::abs(date.year), date.month,
                       date.day, whole / 3600, whole / 60 % 60,
                       whole % 60 == 0 ? "" : fmt::format(":{:02}", whole % 60));
}

std::optional<Linear> parse_month_units(std::string_view text) {
    const auto parts = split_at_shift(text);
    const auto origin = parts ? parse_timestamp(parts->date) : std::nullopt;
    const auto months = origin ? months_in(parts->unit) : std::nullopt;
    if (!months) {
        return std::nullopt;
    }
    const double within = (origin->day - 1 + origin->seconds / 86400) / 31;
    return Linear{*months, 12 * (origin->year - 1) + static_cast<double>(origin->month - 1) + within};
}

} // namespace frostgrid::io
