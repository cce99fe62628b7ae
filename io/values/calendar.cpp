// Instants in CF's calendars, of which UDUNITS knows only one.
#include "io/values/units.hpp"
#include "kernels/tables/options.hpp"

#include <algorithm>
#include <array>

namespace frostgrid::io {
namespace {

std::optional<double> seconds_in(std::string unit) {
    if (unit.size() > 2 && unit.ends_with('s')) {
        unit.pop_back();
    }
    const std::pair<std::string_view, double> table[] = {{"nanosecond", 1e-9},
                                                         {"microsecond", 1e-6},
                                                         {"millisecond", 1e-3},
                                                         {"ms", 1e-3},
                                                         {"second", 1},
                                                         {"sec", 1},
                                                         {"s", 1},
                                                         {"minute", 60},
                                                         {"min", 60},
                                                         {"hour", 3600},
                                                         {"hr", 3600},
                                                         {"h", 3600},
                                                         {"day", 86400},
                                                         {"d", 86400}};
    for (const auto& [name, seconds] : table) {
        if (name == unit) {
            return seconds;
        }
    }
    return std::nullopt;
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
    const double leap_year = month > 2 ? year : year - 1;
    const double julian = 365 * (year - 1) + in_year + std::floor(leap_year / 4);
    const bool before_reform = year * 10000 + static_cast<double>(month) * 100 + day < 15821015;
    if (calendar == "julian" || (before_reform && calendar != "proleptic_gregorian")) {
        return julian - 2;
    }
    return julian - std::floor(leap_year / 100) + std::floor(leap_year / 400);
}

/// Up to `most` unsigned numbers with `separator` between them.
std::vector<double> take_fields(std::string_view& text, char separator, std::size_t most) {
    std::vector<double> fields;
    while (fields.size() < most && !text.empty() && text[0] >= '0' && text[0] <= '9') {
        const std::size_t length = std::min(text.size(), text.find_first_not_of("0123456789."));
        fields.push_back(whole_number(text.substr(0, length)).value_or(NAN));
        text.remove_prefix(length);
        if (fields.size() == most || !text.starts_with(separator)) {
            break;
        }
        text.remove_prefix(1);
    }
    return fields;
}

} // namespace

std::string calendar_family(std::string_view calendar) {
    std::string name = lowercase(calendar);
    if (is_any(name, {"", "standard", "gregorian", "proleptic_gregorian", "julian"})) {
        return "standard";
    }
    return name == "365_day" ? "noleap" : name == "366_day" ? "all_leap" : name;
}

std::optional<Linear> parse_time_units(std::string_view text, std::string_view calendar) {
    const std::string lower = lowercase(text);
    const std::size_t since = lower.find(" since ");
    const auto unit = seconds_in(std::string(trimmed(std::string_view(lower).substr(0, since))));
    if (since == std::string::npos || !unit ||
        !is_any(calendar_family(calendar), {"standard", "noleap", "all_leap", "360_day"})) {
        return std::nullopt;
    }
    std::string_view rest = trimmed(std::string_view(lower).substr(since + 7));
    std::vector<double> date = take_fields(rest, '-', 3);
    if (date.empty() || !(date[0] < 1e6)) {
        return std::nullopt;
    }
    date.resize(3, 1);
    rest = trimmed(rest.substr(rest.starts_with('t') || rest.starts_with('_') ? 1 : 0));
    std::vector<double> clock = take_fields(rest, ':', 3);
    clock.resize(3, 0);
    rest = trimmed(rest);
    const double sign = rest.starts_with('-') ? -1 : 1;
    rest.remove_prefix(rest.starts_with('-') || rest.starts_with('+') ? 1 : 0);
    std::vector<double> zone = take_fields(rest, ':', 2);
    zone.resize(2, 0);
    if (zone[0] >= 100) {
        zone = {std::floor(zone[0] / 100), std::fmod(zone[0], 100)};
    }
    if (!(date[1] >= 1 && date[1] <= 12 && date[2] >= 1 && date[2] <= 31) ||
        !is_any(trimmed(rest), {"", "z", "utc", "gmt"})) {
        return std::nullopt;
    }
    const double origin = 86400 * day_number(date[0], static_cast<std::size_t>(date[1]), date[2], lowercase(calendar)) +
                          3600 * clock[0] + 60 * clock[1] + clock[2] - sign * (3600 * zone[0] + 60 * zone[1]);
    return std::isfinite(origin) ? std::optional(Linear{*unit, origin}) : std::nullopt;
}

} // namespace frostgrid::io
