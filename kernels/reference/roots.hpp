// Root finding by bracketing alone, so that the reference owes nothing to the kernels' slopes and fits.
#pragma once

#include <cmath>
#include <limits>

namespace frostgrid::reference {

inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// The root of `f` between `low` and `high`, where it rises through zero (Illinois method); missing if it does not.
template <class Function> double root_between(const Function& f, double low, double high) {
    double f_low = f(low);
    double f_high = f(high);
    if (!(f_low <= 0 && f_high >= 0)) {
        return missing;
    }
    int side = 0;
    for (int iteration = 0; iteration < 200 && high - low > 1e-15 * high; ++iteration) {
        if (f_low == 0 || f_high == 0) {
            return f_low == 0 ? low : high;
        }
        const double secant = low - f_low * (high - low) / (f_high - f_low);
        const double x = secant > low && secant < high && iteration < 40 ? secant : (low + high) / 2;
        const double value = f(x);
        if (value < 0) {
            f_high /= side < 0 ? 2 : 1;
            low = x, f_low = value, side = -1;
        } else {
            f_low /= side > 0 ? 2 : 1;
            high = x, f_high = value, side = 1;
        }
    }
    return (low + high) / 2;
}

/// The last point from `good` towards `bad` at which `holds` is true.
template <class Predicate> double edge_between(const Predicate& holds, double good, double bad) {
    for (int iteration = 0; iteration < 60; ++iteration) {
        const double middle = (good + bad) / 2;
        (holds(middle) ? good : bad) = middle;
    }
    return good;
}

/// The root of `f` on the stretch through `start` where it is known, within [low, high]. `f` rises there.
template <class Function> double root_from(const Function& f, double start, double low, double high, double stride) {
    const double at_start = f(start);
    if (std::isnan(at_start)) {
        return missing;
    }
    const bool upwards = at_start < 0;
    const double end = upwards ? high : low;
    for (double near = start; near != end;) {
        double far = upwards ? std::fmin(near + stride, end) : std::fmax(near - stride, end);
        const double value = f(far);
        if (std::isnan(value)) {
            far = edge_between([&](double x) { return !std::isnan(f(x)); }, near, far);
        }
        if (std::isnan(value) || (value < 0) != upwards) {
            return root_between(f, std::fmin(near, far), std::fmax(near, far));
        }
        near = far;
    }
    return missing;
}

} // namespace frostgrid::reference
