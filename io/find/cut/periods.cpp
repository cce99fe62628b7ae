#include "io/find/cut/periods.hpp"

#include "io/find/choose/times.hpp"
#include "io/find/cut/numbers.hpp"
#include "io/find/selection.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr double rounding_of_seconds = 5e-5; // Of a double that counts them from the year 1.
constexpr double rounding_of_days = 0.05;    // Seconds: days are often written with six decimals.

/// A date as far as it is written.
struct Stamp {
    Date date;
    int fields = 1;    ///< 1 for a year, up to 6 with seconds.
    double length = 0; ///< Seconds, from a day down.
};

/// Takes a separator and two digits.
std::optional<int> take_pair(std::string_view& text, std::string_view separators) {
    if (text.size() < 3 || separators.find(text[0]) == std::string_view::npos ||
        text.substr(1, 2).find_first_not_of("0123456789") != std::string_view::npos) {
        return std::nullopt;
    }
    const int value = 10 * (text[1] - '0') + (text[2] - '0');
    text.remove_prefix(3);
    return value;
}

std::optional<Stamp> parse_stamp(std::string_view text) {
    const auto digits_from = [&](std::size_t at) {
        return std::min(text.size(), text.find_first_not_of("0123456789", at));
    };
    const std::size_t sign = text.starts_with('-') ? 1 : 0;
    const std::size_t end = digits_from(sign);
    if (end - sign < 4 || end - sign > (end == text.size() ? 4 : 7)) {
        return std::nullopt;
    }
    Stamp stamp = {{static_cast<std::int64_t>(whole_number(text.substr(0, end)).value_or(0))}};
    text.remove_prefix(end);
    std::array<int, 5> parts = {1, 1, 0, 0, 0};
    for (const std::string_view separators : {"-", "-", "Tt ", ":", ":"}) {
        const auto part = take_pair(text, separators);
        if (!part) {
            break;
        }
        parts.at(static_cast<std::size_t>(stamp.fields++ - 1)) = *part;
    }
    const auto [month, day, hour, minute, second] = parts;
    stamp.date = {stamp.date.year, month, day, 3600.0 * hour + 60 * minute + second};
    stamp.length = stamp.fields == 6 ? 1 : stamp.fields == 5 ? 60 : stamp.fields == 4 ? 3600 : 86400;
    if (const std::size_t length = digits_from(1); stamp.fields == 6 && text.starts_with('.') && length > 1) {
        stamp.date.seconds += whole_number(text.substr(0, length)).value_or(0);
        stamp.length = std::pow(0.1, static_cast<double>(length - 1));
        text.remove_prefix(length);
    }
    const double east = text.starts_with('-') ? -1 : 1;
    if (const auto hours = stamp.fields > 3 ? take_pair(text, "+-") : std::nullopt) {
        stamp.date.seconds -= east * (3600 * *hours + 60 * take_pair(text, ":").value_or(0));
    }
    const bool is_sound = month >= 1 && month <= 12 && day >= 1 && day <= 31 && hour < 24 && minute < 60 && second < 60;
    return is_sound && is_any(text, {"", "Z", "z"}) ? std::optional(stamp) : std::nullopt;
}

/// From `start` up to, but without, `end`.
struct Period {
    double start;
    double end;
    bool is_fine = false; ///< So short that rounding may have moved a time out of it.
};

/// A day that the calendar lacks is an empty period where it would lie, so that it can still end a range.
Period period_of(const Stamp& stamp, const std::string& calendar) {
    const Date& date = stamp.date;
    const Date found = date_of(seconds_of({date.year, date.month, date.day}, calendar), calendar);
    if (found.year != date.year || found.day != date.day) {
        const double place = seconds_of(found.day == date.day       ? Date{1}
                                        : found.month == date.month ? Date{1582, 10, 15}
                                                                    : Date{date.year, date.month + 1},
                                        calendar);
        return {place, place};
    }
    const double start = seconds_of(date, calendar);
    return {start,
            stamp.fields > 2 ? start + stamp.length
                             : seconds_of({date.year, stamp.fields == 1 ? 13 : date.month + 1}, calendar),
            stamp.fields > 4};
}

Period period_of_number(const Cut& cut, const std::string& text, const Dates& dates) {
    const auto number = whole_number(text);
    if (!number || !std::isfinite(*number)) {
        throw UsageError(fmt::format("{}: '{}' is no date; write dates like 2020, 2020-02, 2020-02-29 or "
                                     "2020-02-29T06:00, with four digits for the year",
                                     cut.text(), printable(text)));
    }
    const auto seconds = seconds_in_units(dates.units, dates.calendar, {*number});
    if (!seconds) {
        throw UsageError(cut.text() + ": the files have no one unit of time for a bare number; write dates like "
                                      "2020-02-29T06:00");
    }
    return {(*seconds)[0], (*seconds)[0], true};
}

bool is_of_these_dates(const Cut& cut, const Dates& dates) {
    return !cut.by_index && (cut.axis == "time" || cut.axis == dates.name ||
                             (dates.coordinate != nullptr && cut.axis == dates.coordinate->name));
}

} // namespace

bool is_in_dates(const Cut& cut) {
    const auto is_date = [](const std::string& end) { return end.empty() || parse_stamp(end); };
    return std::ranges::all_of(cut.items, [&](const Wanted& item) { return is_date(item.from) && is_date(item.to); });
}

Picked pick_dates(const Cut& cut, const Dates& dates) {
    const ValueIndex index(dates.seconds);
    const double reach = std::min(dates.slack > 0.5 ? dates.slack : rounding_of_days, index.widest_tolerance());
    const bool in_dates = is_in_dates(cut);
    const auto period_at = [&](const std::string& end, double otherwise) {
        const auto stamp = parse_stamp(end);
        return end.empty()                                 ? Period{otherwise, otherwise}
               : stamp && (in_dates || !whole_number(end)) ? period_of(*stamp, dates.calendar)
                                                           : period_of_number(cut, end, dates);
    };
    const auto spell = [&](double seconds) { return date_text(seconds, dates.calendar); };
    Picked picked = {std::vector<bool>(dates.seconds.size()), {}, extent_of(dates.seconds, spell)};
    picked.extent += is_any(dates.calendar, {"", "standard", "gregorian", "proleptic_gregorian"})
                         ? ""
                         : fmt::format(" in the {} calendar", dates.calendar);
    for (const Wanted& item : cut.items) {
        const Period a = period_at(item.from, -HUGE_VAL);
        const Period b = period_at(item.to, HUGE_VAL);
        const double start = std::min(a.start, b.start);
        const double end = std::max(a.end, b.end);
        bool found = false;
        for (const auto& [time, position] : index.all()) {
            const auto is_at = [&, t = time](const Period& p) { return p.is_fine && std::abs(t - p.start) <= reach; };
            if ((time + rounding_of_seconds >= start && time + rounding_of_seconds < end) || is_at(a) || is_at(b)) {
                picked.inside[position] = found = true;
            }
        }
        if (!found) {
            picked.misses.push_back({item.text(), nearest_to(std::isinf(start) ? end : start, dates.seconds, spell)});
        }
    }
    return picked;
}

std::vector<bool> times_selected(const Choices& choices, const Dates& dates) {
    std::vector<bool> kept(dates.seconds.size(), true);
    for (const Cut& cut : choices.cuts) {
        if (is_of_these_dates(cut, dates)) {
            const Picked picked = pick_dates(cut, dates);
            std::transform(kept.begin(), kept.end(), picked.inside.begin(), kept.begin(), std::logical_and());
        }
    }
    return kept;
}

void require_times_named(const Choices& choices, const Dates& dates) {
    for (const Cut& cut : choices.cuts) {
        // Bare numbers mean another date in each file, unless all have the same units.
        if (is_of_these_dates(cut, dates) && (is_in_dates(cut) || !dates.units.empty())) {
            if (const Picked picked = pick_dates(cut, dates); !picked.misses.empty()) {
                throw Error(picked.complaint(cut, "the files' time"));
            }
        }
    }
}

} // namespace frostgrid::io
