#include "host/evaluator/air_check.hpp"

#include "kernels/tables/conventions.hpp"
#include "kernels/tables/needs.hpp"

#include <frostgrid/scalar.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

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
    Humidity measure;
    double humidity; ///< As given.
    double engine_efficiency;
};

/// Whether the cell breaks the bound; null if the bound says nothing of it.
using Verdict = std::optional<bool>;
Verdict judged_if(bool applies, bool broken) { return applies ? Verdict(broken) : std::nullopt; }

bool within(double value, double low, double high) { return value > low && value <= high; }
bool is_a_point(Humidity measure) { return measure == Humidity::frost_point || measure == Humidity::dew_point; }

Verdict is_impossible(const Air& air) { return !air.possible; }

/// The summer mesopause, the coldest air, stays above 100 K.
Verdict is_celsius(const Air& air) {
    return within(air.t, -150, 100) || (is_a_point(air.measure) && within(air.humidity, -150, 100));
}

/// 273.15 too high. The thermosphere passes through these temperatures, but does not keep to them.
Verdict is_kelvin_twice(const Air& air) { return judged_if(!(air.p < 1) && air.t > 0, within(air.t, 440, 610)); }

/// Beyond any air, by no more than a wrong unit explains. Fill values are mostly larger, or negative.
Verdict is_too_large(const Air& air) {
    return within(air.p, 1.2e5, 1.2e7) || (air.measure <= Humidity::mixing_ratio && within(air.humidity, 0.2, 50)) ||
           (air.measure == Humidity::relative_humidity && air.t > 190 && within(air.humidity, 1000, 2e4));
}

/// Models and sensors give small negative values, but none like -9 kg/kg or -99 %.
Verdict is_a_fill_value(const Air& air) {
    return !is_a_point(air.measure) && air.humidity <= (air.measure <= Humidity::mole_fraction ? -9 : -99);
}

/// Deserts and dry intrusions have about 1 %, the lowest stratosphere 0.4 %, and the driest stratosphere 1.3 ppmv.
/// The Antarctic plateau in winter has less.
Verdict is_too_dry(const Air& air) {
    if (air.tropospheric && air.saturation > 0) {
        return air.saturation < (air.p < 4e4 ? 0.002 : 0.004);
    }
    return judged_if(air.p >= 100 && air.mole_fraction > 0,
                     air.mole_fraction < (within(air.p, 999, 5e4) ? 4e-7 : 5e-8));
}

/// Such air occurs, but does not fill a file.
Verdict is_parched(const Air& air) { return judged_if(air.p >= 6e4 && air.saturation > 0, air.saturation < 0.02); }

/// A fraction for percent, or hPa for Pa. The stratosphere has such an RH, but 2.5 to 10 ppmv with it, and under 0.2
/// Pa.
Verdict is_a_hundredth(const Air& air) {
    const bool may_be_stratosphere =
        std::isnan(air.p) ? air.e < 0.2 : air.p < 1e4 || (air.p < 3.5e4 && within(air.mole_fraction, 2.5e-6, 1e-5));
    const bool may_be_mistaken = air.measure == Humidity::relative_humidity || air.measure == Humidity::vapor_pressure;
    return judged_if(may_be_mistaken && air.saturation > 0 && !may_be_stratosphere, air.saturation <= 0.02);
}

/// Without a pressure, fractions at cruise levels look like percent at 30 hPa. They are far more common.
Verdict looks_like_a_fraction(const Air& air) {
    return judged_if(air.measure == Humidity::relative_humidity && std::isnan(air.p) && air.humidity > 0,
                     within(air.humidity, 0.3, 2));
}

Verdict is_without_vapor(const Air& air) { return judged_if(air.tropospheric && !std::isnan(air.e), air.e <= 0); }

/// The summer mesopause is supersaturated a hundredfold, but has under 15 ppmv; a volcano's plume has up to 300.
/// An RH or a ratio may be noisy, but a dew point over a kelvin above the temperature is a fault.
/// Without a temperature, the limit is about three times the moistest tropical air at that pressure.
Verdict is_too_moist(const Air& air) {
    if (std::isnan(air.t) && air.p >= 3000) {
        const double bars = air.p / 1e5;
        return judged_if(air.mole_fraction >= 0, air.mole_fraction > 5e-4 + 0.4 * bars * bars * bars);
    }
    return air.p < 3000 ? judged_if(air.mole_fraction >= 0, air.mole_fraction > 5e-4)
                        : judged_if(air.over_liquid >= 0 && (air.p >= 3000 || air.t > 190),
                                    air.over_liquid > (air.measure == Humidity::dew_point ? 1.1 : 3));
}

/// One higher pressure shows that they are in Pa; a sonde's sensor reads far too moist near the top of its flight.
Verdict may_be_hectopascals(const Air& air) { return judged_if(air.p > 0, air.p <= 1100); }

/// In Pa, such pressures lie above 30 km, where air has under 15 ppmv but in a plume, and is under 265 K but near the
/// stratopause and in a sudden warming.
Verdict is_in_hectopascals(const Air& air) {
    return std::isnan(air.humidity) ? judged_if(within(air.p, 650, 1100) && air.t > 0, air.t > 265)
                                    : judged_if(within(air.p, 90, 1100) && air.e >= 0,
                                                air.mole_fraction > 2e-5 * std::max(1.0, air.p * air.p / 1e5));
}

/// In fog the two differ by their errors, either way.
Verdict is_above_dry_bulb(const Air& air) {
    return judged_if(air.measure == Humidity::dew_point && air.over_liquid > 0, air.over_liquid > 1.005);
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

Verdict is_efficiency_in_percent(const Air& air) {
    return judged_if(air.engine_efficiency > 0, air.engine_efficiency >= 1);
}

struct Bound {
    Verdict (*judge)(const Air&);
    double share;                  ///< Of the cells judged, that must break it.
    const char* finding = nullptr; ///< Null where it is only a condition of the next bound.
    const char* in_a_file = "";    ///< The likely cause, and the remedy.
    const char* in_arrays = "";    ///< The likely cause.
    bool only_alone = false;       ///< A milder form of the bounds before it, and silent if one of them speaks.
    std::uint64_t fewest_judged = 1;
    double least_share_judged = 0; ///< Of the sample; for a bound that picks out some cells.
};

constexpr std::size_t bounds_for_all_cells = 5; // The others judge only the possible ones.
constexpr std::array<Bound, 18> bounds = {{
    {is_celsius, 0.5, "are colder than any air", "They may be in Celsius or Fahrenheit; give the units with --units",
     "They may be in Celsius or Fahrenheit"},
    {is_kelvin_twice, 0.9, "are warmer than any air below the thermosphere",
     "Kelvin may have been taken for Celsius; give the units with --units", "273.15 may have been added twice", true},
    {is_impossible, 0.9, "hold values that no air has",
     "A scale_factor or a _FillValue may be absent; mend it with `ncatted`, or give the units with --units",
     "An input may be in g/kg or ppmv, converted twice, or filled with a value that the option "
     "fill_value does not name",
     true},
    {is_too_large, 0.25, "have a pressure or a humidity that no air has",
     "Its units may be wrong by a factor such as 100; give them with --units",
     "The humidity may be in g/kg, or an input may have been multiplied by 100 twice", true},
    {is_a_fill_value, 0.05, "have a humidity far below zero, which counts as dry air",
     "It may be a fill value; add a _FillValue with `ncatted`",
     "It may be a fill value, which the option fill_value names", true},
    {is_too_dry, 0.7, "are far drier than any air at their pressure",
     "The humidity's units may be wrong by a factor such as 1000; give them with --units",
     "The humidity may be a fraction or in hPa, or have been divided by 1000 twice"},
    {is_parched, 0.999, "below the 600 hPa level have an RH under 2 %",
     "The humidity may be too low by a factor such as 100; give its units with --units",
     "The humidity may be too low by a factor such as 100, as a fraction for percent is", true, 20},
    {is_a_hundredth, 0.9, "in the troposphere have an RH under 2 %",
     "The humidity may be a fraction, or in hPa; give its units with --units",
     "The humidity may be a fraction, or in hPa", true, 1, 0.1},
    {looks_like_a_fraction, 0.7, "have an RH from 0.3 to 2 %",
     "Unless they lie in the stratosphere, it is a fraction; give its units with --units",
     "Unless they lie in the stratosphere, which a pressure would show, it is a fraction", true},
    {is_without_vapor, 0.999, "in the troposphere hold no vapor at all", "The humidity may never have been filled in",
     "The humidity may never have been filled in"},
    {is_too_moist, 0.25, "are far moister than any air at their pressure",
     "The humidity or its units may be wrong, or the levels upside down or of another model; see --units, --pressure "
     "and --levels, or name another humidity",
     "The pressure may be in hPa, the humidity in g/kg, or the levels upside down"},
    {may_be_hectopascals, 0.999, nullptr, "", "", true},
    {is_in_hectopascals, 0.25, "above the 11 hPa level are moister or warmer than the air there",
     "The pressure may be in hPa; give its units with --units", "The pressure may be in hPa", true},
    {is_above_dry_bulb, 0.75, "have a dew point above their temperature",
     "One of the two may be faulty; name another humidity if there is one", "The two may be swapped", true, 20},
    {is_wrong_temperature, 0.25, "have a temperature that no air has at their pressure",
     "It may be a potential temperature, or the pressure may be wrong; see --temperature, --pressure and --units",
     "It may be in Fahrenheit or a potential temperature, or the pressure may be wrong"},
    {is_cold_below, 0.7},
    {is_warm_aloft, 0.7, "from 250 to 50 hPa are warmer than most of those below the 600 hPa level",
     "The levels may be upside down; see --pressure and --levels", "The pressures may be in the reverse order"},
    {is_efficiency_in_percent, 0.5, "have an engine efficiency of 1 or more, and so no result for contrails",
     "It may be in percent; give a fraction", "It may be in percent"},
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

std::string_view units_of(Humidity measure) {
    return measure == Humidity::relative_humidity ? "%" : describe(output_named(name_of(measure))).units;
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

AirCheck::AirCheck(const Request& request, AirSource source)
    : measure_(request.humidity), source_(source), over_ice_(input_curve(request, Phase::ice).has_value()),
      of_water_alone_(source == AirSource::arrays &&
                      (work_for(request) & (physics::need::saturation | physics::need::humidity)) == 0) {
    static_assert(bounds.size() == std::tuple_size_v<decltype(tallies_)>);
}

void AirCheck::add(const AirSample& sample) {
    const double t = sample.temperature;
    const double p = sample.pressure;
    if (std::isnan(t) && std::isnan(sample.humidity)) {
        return;
    }
    for (Extent* extent = extents_.data(); const double value : {t, sample.humidity, p}) {
        *extent = {std::min(extent->low, value), std::max(extent->high, value)}; // Both pass over a NaN.
        ++extent;
    }
    const auto count = [](Tally& tally, Verdict broken) {
        tally.judged += broken ? 1 : 0;
        tally.broken += broken.value_or(false) ? 1 : 0;
    };
    if (of_water_alone_) {
        return count(tallies_[0], t < 20); // No property of water holds below that.
    }
    const double e = vapor_pressure_of(sample, measure_, over_ice_ && t < 273.16);
    const double liquid = scalar::svp_liquid(t);
    const Air air = {t,
                     p,
                     e,
                     e / p,
                     e / std::min(liquid, scalar::svp_ice(t)),
                     e / liquid,
                     is_possible(sample, measure_),
                     std::isnan(p) ? source_ == AirSource::file_near_ground && t > 250 : p >= 2e4,
                     measure_,
                     sample.humidity,
                     sample.engine_efficiency};
    // Unrolled, so that the judges are inlined: a short call on arrays feels every nanosecond.
    [&]<std::size_t... I>(std::index_sequence<I...>) {
        (count(tallies_[I], I < bounds_for_all_cells || air.possible ? bounds[I].judge(air) : std::nullopt), ...);
    }
    (std::make_index_sequence<bounds.size()>());
}

void AirCheck::merge(const AirCheck& other) {
    for (std::size_t i = 0; i < tallies_.size(); ++i) {
        tallies_[i].judged += other.tallies_[i].judged;
        tallies_[i].broken += other.tallies_[i].broken;
    }
    for (std::size_t i = 0; i < extents_.size(); ++i) {
        extents_[i] = {std::min(extents_[i].low, other.extents_[i].low),
                       std::max(extents_[i].high, other.extents_[i].high)};
    }
}

bool AirCheck::has_doubts() const {
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        const auto [judged, broken] = tallies_[i];
        if (bounds[i].finding != nullptr &&
            static_cast<double>(broken) > bounds[i].share / 3 * static_cast<double>(judged)) {
            return true;
        }
    }
    return tallies_[0].judged == 0; // It met only missing cells.
}

std::string AirCheck::extents_text() const {
    const std::array<std::string_view, 3> names = {"temperature", name_of(measure_), "pressure"};
    const std::array<std::string_view, 3> units = {"K", units_of(measure_), "Pa"};
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < extents_.size(); ++i) {
        if (const auto [low, high] = extents_[i]; low <= high) {
            parts.push_back(low == high ? fmt::format("{} {:.6g} {}", names[i], low, units[i])
                                        : fmt::format("{} {:.6g} to {:.6g} {}", names[i], low, high, units[i]));
        }
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::vector<std::string> AirCheck::warnings() const {
    std::vector<std::string> found;
    bool condition_holds = true;
    bool kind_is_told = false;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        const Bound& bound = bounds[i];
        const auto [judged, broken] = tallies_[i];
        const bool too_many =
            judged >= bound.fewest_judged &&
            static_cast<double>(judged) >= bound.least_share_judged * static_cast<double>(tallies_[0].judged) &&
            broken >= std::min(fewest_cells, judged) &&
            static_cast<double>(broken) > bound.share * static_cast<double>(judged);
        kind_is_told = kind_is_told && bound.only_alone;
        if (too_many && condition_holds && bound.finding != nullptr && !kind_is_told) {
            kind_is_told = true;
            const std::string advice = source_ == AirSource::arrays
                                           ? fmt::format("{}. They were taken as: {}; convert what is in other units",
                                                         bound.in_arrays, extents_text())
                                           : bound.in_a_file;
            found.push_back(fmt::format("{} of {} sampled cells {}. {}", broken, judged, bound.finding, advice));
        }
        condition_holds = too_many || bound.finding != nullptr;
    }
    return found;
}

template <class Real>
std::vector<std::string> check_arrays(const AirCheck& fresh, const Inputs<Real>& inputs, std::size_t cells,
                                      Real fill_value) {
    const auto of_a_sample = [&](std::size_t wanted) {
        AirCheck check = fresh;
        sample_cells(inputs, cells, wanted, fill_value, [&](std::size_t, const AirSample& air) { check.add(air); });
        return check;
    };
    // A cell costs as much here as a hundred do in the kernel, so a few come first, and the rest only in doubt.
    const AirCheck glance = of_a_sample(std::clamp<std::size_t>(cells / 2048, 12, sampled_cells));
    return glance.has_doubts() ? of_a_sample(sampled_cells).warnings() : std::vector<std::string>();
}

template std::vector<std::string> check_arrays(const AirCheck&, const Inputs<float>&, std::size_t, float);
template std::vector<std::string> check_arrays(const AirCheck&, const Inputs<double>&, std::size_t, double);

} // namespace frostgrid
