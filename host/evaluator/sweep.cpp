#include "host/evaluator/tolerance.hpp"

#include <algorithm>
#include <cmath>

namespace frostgrid {
namespace {

/// Fills [0, 1) evenly for any number of cells, the same on every machine.
double spread(std::size_t cell, double irrational) { return std::fmod(static_cast<double>(cell + 1) * irrational, 1.0); }

double humidity_input(Humidity measure, double e, double p, double point, double percent) {
    constexpr double epsilon = physics::molar_mass_ratio;
    switch (measure) {
    case Humidity::specific_humidity: return epsilon * e / (p - (1 - epsilon) * e);
    case Humidity::mixing_ratio: return epsilon * e / (p - e);
    case Humidity::mole_fraction: return e / p;
    case Humidity::vapor_pressure: return e;
    case Humidity::relative_humidity: return percent;
    default: return point;
    }
}

} // namespace

template <class Real> Sweep<Real>::Sweep(const Request& request, std::size_t cells) {
    const reference::Curve ice(Phase::ice, "murphy-koop-2005");
    const double coldest = std::min({physics::fit_low_temperature, describe(Phase::ice, request.ice).min_temperature,
                                     describe(Phase::liquid, request.liquid).min_temperature});
    const double warmest = std::max(physics::fit_high_temperature, describe(Phase::liquid, request.liquid).max_temperature);
    for (std::size_t i = 0; i < cells; ++i) {
        // The last quarter spans the whole of the ranges.
        const double low = i < cells / 4 * 3 ? physics::fit_low_temperature : coldest;
        const double high = i < cells / 4 * 3 ? physics::fit_high_temperature : warmest;
        const double t = std::lerp(low, high, spread(i, 0.6180339887498949));
        const double point = std::max(low + 0.5, t + std::lerp(-25.0, 5.0, spread(i, 0.4142135623730951)));
        const double e = std::exp(ice.ln_without_air(point));
        const double p = std::max(std::exp(std::lerp(std::log(100.0), std::log(1.1e5), spread(i, 0.7320508075688772))), 3 * e);
        temperature.push_back(static_cast<Real>(t));
        humidity.push_back(static_cast<Real>(humidity_input(request.humidity, e, p, point, 160 * spread(i, 0.2360679774997897))));
        pressure.push_back(static_cast<Real>(p));
    }
    const std::array<double, 8> odd = {NAN, HUGE_VAL, -HUGE_VAL, 0, -1e-7, 49, 651, request.fill_value};
    const std::array<std::vector<Real>*, 3> inputs = {&temperature, &humidity, &pressure};
    for (std::size_t i = 0; i < odd.size() * inputs.size() && 7 * i < cells / 4; ++i) {
        (*inputs[i % inputs.size()])[cells - 1 - 7 * i] = static_cast<Real>(odd[i / inputs.size()]);
    }
}

template struct Sweep<float>;
template struct Sweep<double>;

} // namespace frostgrid
