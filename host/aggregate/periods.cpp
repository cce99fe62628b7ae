#include "host/aggregate/periods.hpp"

#include "io/values/calendar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace frostgrid::aggregation {
namespace {

constexpr double hour = 3600;
constexpr double day = 86400;

double floor_to(double time, double unit) { return std::floor(time / unit) * unit; }

/// It orders the groups.
double key_of(By by, double time, const std::string& calendar) {
    switch (by) {
    case By::all: return 0;
    case By::time: return time;
    case By::day: return floor_to(time, day);
    case By::hour_of_day: return floor_to(time - floor_to(time, day), hour);
    default: break;
    }
    const io::Date date = io::date_of(time, calendar);
    const int season = date.month % 12 / 3;
    return by == By::season          ? season
           : by == By::month_of_year ? date.month
                                     : io::seconds_of({date.year, by == By::year ? 1 : date.month}, calendar);
}

/// The start of the month that lies so many after that of `time`.
double month_from(double time, int months, const std::string& calendar) {
    io::Date date = io::date_of(time, calendar);
    for (; months < 0; ++months) {
        date = io::date_of(io::seconds_of({date.year, date.month}, calendar) - day, calendar);
    }
    for (; months > 0; --months) {
        date = io::date_of(io::seconds_of({date.year, date.month + 1}, calendar), calendar);
    }
    return io::seconds_of({date.year, date.month}, calendar);
}

/// The season, month or hour around a time.
Interval turn_around(By by, double time, const std::string& calendar) {
    if (by == By::hour_of_day) {
        return {floor_to(time, hour), floor_to(time, hour) + hour};
    }
    const int before = by == By::season ? io::date_of(time, calendar).month % 3 : 0;
    return {month_from(time, -before, calendar), month_from(time, (by == By::season ? 3 : 1) - before, calendar)};
}

/// A climatology's times must rise, so all lie in one year or day: the first in which every group has begun.
Periods climatology_of(By by, const std::string& calendar, const std::vector<Interval>& spans) {
    Periods periods;
    double latest = -HUGE_VAL;
    for (const auto& [first, last] : spans) {
        const Interval turn = turn_around(by, first, calendar);
        periods.bounds.push_back({turn[0], turn_around(by, last, calendar)[1]});
        periods.times.push_back(by == By::hour_of_day ? first : (turn[0] + turn[1]) / 2);
        latest = std::max(latest, periods.times.back());
    }
    const std::int64_t year = io::date_of(latest, calendar).year;
    for (double& time : periods.times) {
        time = by == By::hour_of_day ? floor_to(latest, day) + time - floor_to(time, day)
                                     : io::seconds_of({year, io::date_of(time, calendar).month, 16}, calendar);
    }
    return periods;
}

std::string step_text(double seconds) {
    const auto [unit, name] = seconds >= day    ? std::pair(day, "days")
                              : seconds >= hour ? std::pair(hour, "h")
                              : seconds >= 60   ? std::pair(60.0, "min")
                                                : std::pair(1.0, "s");
    return fmt::format("{:.4g} {}", seconds / unit, seconds == day ? "day" : name);
}

} // namespace

Periods group_by(By by, const std::string& calendar, std::span<Moment> moments) {
    std::vector<double> keys(moments.size());
    std::ranges::transform(moments, keys.begin(), [&](const Moment& m) { return key_of(by, m.time, calendar); });
    std::vector<double> known = keys;
    std::ranges::sort(known);
    known.erase(std::unique(known.begin(), known.end()), known.end());

    std::vector<Interval> spans(known.size(), {HUGE_VAL, -HUGE_VAL});
    Periods periods = {{}, spans};
    const auto widen = [](Interval& span, const Interval& more) {
        span = {std::min(span[0], more[0]), std::max(span[1], more[1])};
    };
    for (std::size_t i = 0; i < moments.size(); ++i) {
        Moment& moment = moments[i];
        moment.group = static_cast<std::uint32_t>(std::ranges::lower_bound(known, keys[i]) - known.begin());
        widen(spans[moment.group], {moment.time, moment.time});
        widen(periods.bounds[moment.group], moment.bounds);
    }
    for (const auto& [first, last] : spans) {
        periods.times.push_back((first + last) / 2);
    }
    return is_climatology(by) ? climatology_of(by, calendar, spans) : periods;
}

std::string unevenness_of(std::span<const Moment> moments, const std::string& calendar, double slack) {
    const auto step_before = [&](std::size_t i) { return moments[i].time - moments[i - 1].time; };
    std::vector<double> steps;
    for (std::size_t i = 1; i < moments.size(); ++i) {
        steps.insert(steps.end(), step_before(i) > 0 ? 1 : 0, step_before(i));
    }
    if (steps.size() < 2) {
        return {};
    }
    std::ranges::sort(steps);
    const double usual = steps[(steps.size() - 1) / 2];
    // Months and years are even steps too.
    const double tolerance = usual >= 28 * day ? 3 * day : std::min(2 * slack, usual / 4);
    std::size_t odd = 0;
    std::size_t worst = 0;
    for (std::size_t i = 1; i < moments.size(); ++i) {
        if (step_before(i) > 0 && std::abs(step_before(i) - usual) > tolerance) {
            worst = odd++ == 0 || step_before(i) > step_before(worst) ? i : worst;
        }
    }
    return odd == 0
               ? ""
               : fmt::format("the times are uneven, or have gaps, and still weigh equally: the usual step is {}, but "
                             "{} of {} are not, such as that of {} from {} to {}",
                             step_text(usual), odd, steps.size(), step_text(step_before(worst)),
                             io::date_text(moments[worst - 1].time, calendar),
                             io::date_text(moments[worst].time, calendar));
}

} // namespace frostgrid::aggregation
