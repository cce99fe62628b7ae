#include "host/files/air_check.hpp"

#include "kernels/tables/conventions.hpp"

#include <frostgrid/scalar.hpp>

#include <fmt/format.h>

namespace frostgrid {
namespace {

/// NaN where it is not known, so that no comparison holds.
struct Air {
    double t;             ///< K
    double p;             ///< Pa
    double e;             ///< Pa
    double mole_fraction; ///< mol/mol
    double saturation;    ///< e/es: over ice below freezing where dryness is judged, so the larger of the two.
    double over_liquid;
    bool possible;
    bool tropospheric;
    bool from_dew_point;
};

/// Whether the cell breaks the bound; null if the bound says nothing of it.
using Verdict = std::optional<bool>;
Verdict judged_if(bool applies, bool broken) { return applies ? Verdict(broken) : std::nullopt; }

Verdict is_impossible(const Air& air) { return !air.possible; }

/// Deserts and dry intrusions have about 1 %, the lowest stratosphere 0.4 %, and the driest stratosphere 1.3 ppmv.
Verdict is_too_dry(const Air& air) {
    if (air.tropospheric && air.saturation > 0) {
        return air.saturation < (air.p < 4e4 ? 0.002 : 0.004);
    }
    return judged_if(air.p >= 100 && air.mole_fraction > 0, air.mole_fraction < (air.p >= 1000 ? 4e-7 : 5e-8));
}

/// Such air occurs, but does not fill a file.
Verdict is_parched(const Air& air) { return judged_if(air.p >= 6e4 && air.saturation > 0, air.saturation < 0.02); }

Verdict is_without_vapor(const Air& air) { return judged_if(air.tropospheric && !std::isnan(air.e), air.e <= 0); }

/// The summer mesopause is supersaturated a hundredfold, but has under 15 ppmv; a volcano's plume has up to 300.
/// An RH or a ratio may be noisy, but a dew point over a kelvin above the temperature is a fault.
Verdict is_too_moist(const Air& air) {
    return air.p < 3000 ? judged_if(air.mole_fraction >= 0, air.mole_fraction > 5e-4)
                        : judged_if(air.over_liquid >= 0 && (air.p >= 3000 || air.t > 190),
                                    air.over_liquid > (air.from_dew_point ? 1.1 : 3));
}

/// In fog the two differ by their errors, either way.
Verdict is_above_dry_bulb(const Air& air) {
    return judged_if(air.from_dew_point && air.over_liquid > 0, air.over_liquid > 1.005);
}

/// A sudden warming takes 10 hPa to 290 K, and the Antarctic plateau falls to 178 K. The thermosphere has no bound.
Verdict is_wrong_temperature(const Air& air) {
    const double highest = air.p > 4e4 || std::isnan(air.p) ? 335 : air.p > 1000 ? 295 : 350;
    const double lowest = air.p > 4e4 ? 175 : air.p > 100 ? 160 : 0;
    return judged_if(!std::isnan(air.t) && (air.p >= 1 || air.tropospheric), air.t > highest || air.t < lowest);
}

/// Either alone may be real or idealized air; both at once are a column upside down.
Verdict is_warm_aloft(const Air& air) { return judged_if(air.p >= 5000 && air.p <= 2.5e4 && air.t > 0, air.t > 250); }
Verdict is_cold_below(const Air& air) { return judged_if(air.p >= 6e4 && air.t > 0, air.t < 250); }

struct Bound {
    Verdict (*judge)(const Air&);
    double share;        ///< Of the cells judged, that must break it.
    const char* finding; ///< Null where it is only a condition of the next bound.
    std::uint64_t fewest_judged = 1;
    bool only_alone = false; ///< A milder form of the bound before it, and silent if that one speaks.
};

constexpr std::array<Bound, 9> bounds = {{
    {is_impossible, 0.9,
     "hold values that no air has. A scale_factor or a _FillValue may be absent; mend it with `ncatted`, or give the "
     "units with --units"},
    {is_too_dry, 0.7,
     "are far drier than any air at their pressure. The humidity's units may be wrong by a factor such as 1000; give "
     "them with --units"},
    {is_parched, 0.999,
     "below the 600 hPa level have an RH under 2 %. The humidity may be too low by a factor such as 100; give its "
     "units with --units",
     20, true},
    {is_without_vapor, 0.999, "in the troposphere hold no vapor at all. The humidity may never have been filled in"},
    {is_too_moist, 0.25,
     "are far moister than any air at their pressure. The humidity or its units may be wrong, or the levels upside "
     "down or of another model; see --units, --pressure and --levels, or name another humidity"},
    {is_above_dry_bulb, 0.75,
     "have a dew point above their temperature. One of the two may be faulty; name another humidity if there is one",
     20, true},
    {is_wrong_temperature, 0.25,
     "have a temperature that no air has at their pressure. It may be a potential temperature, or the pressure may be "
     "wrong; see --temperature, --pressure and --units"},
    {is_cold_below, 0.7, nullptr},
    {is_warm_aloft, 0.7,
     "from 250 to 50 hPa are warmer than most of those below the 600 hPa level. The levels may be upside down; see "
     "--pressure and --levels"},
}};
constexpr std::uint64_t fewest_cells = 2;

double vapor_pressure_of(const AirSample& sample, Humidity measure, bool over_ice) {
    const double value = sample.humidity;
    switch (measure) {
    case Humidity::specific_humidity:
        return physics::vapor_pressure_from_specific_humidity<physics::Single<double>>(value, sample.pressure).part[0];
    case Humidity::mixing_ratio: return physics::vapor_pressure_from_mixing_ratio(value, sample.pressure);
    case Humidity::mole_fraction: return value * sample.pressure;
    case Humidity::vapor_pressure: return value;
    case Humidity::frost_point: return scalar::svp_ice(value);
    case Humidity::dew_point: return scalar::svp_liquid(value);
    default:
        return value / 100 * (over_ice ? scalar::svp_ice(sample.temperature) : scalar::svp_liquid(sample.temperature));
    }
}

bool is_possible(const AirSample& sample, Humidity measure) {
    const auto outside = [](double value, double low, double high) { return value < low || value > high; };
    const bool humidity_outside = measure <= Humidity::mole_fraction    ? outside(sample.humidity, -0.01, 0.2)
                                  : measure == Humidity::vapor_pressure ? outside(sample.humidity, -100, 2e4)
                                  : measure == Humidity::relative_humidity
                                      ? outside(sample.humidity, -50, sample.temperature < 190 ? 1e7 : 1000)
                                      : outside(sample.humidity, 80, 340);
    // The thermosphere reaches 2500 K.
    return !outside(sample.temperature, 80, sample.pressure >= 1 ? 450 : 2500) && !(sample.pressure <= 0) &&
           !(sample.pressure > 1.2e5) && !humidity_outside;
}

} // namespace

AirCheck::AirCheck(const Request& request, bool may_be_aloft)
    : measure_(request.humidity), over_ice_(input_curve(request, Phase::ice).has_value()), may_be_aloft_(may_be_aloft) {
}

void AirCheck::add(const AirSample& sample) {
    const double t = sample.temperature;
    const double p = sample.pressure;
    if (std::isnan(t) && std::isnan(sample.humidity)) {
        return;
    }
    const double e = vapor_pressure_of(sample, measure_, over_ice_ && t < 273.16);
    const double liquid = scalar::svp_liquid(t);
    const Air air = {t,
                     p,
                     e,
                     e / p,
                     e / std::fmin(liquid, scalar::svp_ice(t)),
                     e / liquid,
                     is_possible(sample, measure_),
                     std::isnan(p) ? !may_be_aloft_ && t > 250 : p >= 2e4,
                     measure_ == Humidity::dew_point};
    for (std::size_t i = 0; i < (air.possible ? bounds.size() : 1); ++i) {
        const Verdict broken = bounds[i].judge(air);
        tallies_[i].judged += broken ? 1 : 0;
        tallies_[i].broken += broken.value_or(false) ? 1 : 0;
    }
}

void AirCheck::merge(const AirCheck& other) {
    for (std::size_t i = 0; i < tallies_.size(); ++i) {
        tallies_[i].judged += other.tallies_[i].judged;
        tallies_[i].broken += other.tallies_[i].broken;
    }
}

std::vector<std::string> AirCheck::warnings() const {
    std::vector<std::string> found;
    bool condition_holds = true;
    bool last_spoke = false;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        const auto [judged, broken] = tallies_[i];
        const bool too_many = judged >= bounds[i].fewest_judged && broken >= std::min(fewest_cells, judged) &&
                              static_cast<double>(broken) > bounds[i].share * static_cast<double>(judged);
        last_spoke =
            too_many && condition_holds && bounds[i].finding != nullptr && !(bounds[i].only_alone && last_spoke);
        if (last_spoke) {
            found.push_back(fmt::format("{} of {} sampled cells {}", broken, judged, bounds[i].finding));
        }
        condition_holds = too_many || bounds[i].finding != nullptr;
    }
    return found;
}

} // namespace frostgrid
