// Whether a sample of the inputs can be air. Files and arrays get the same check.
#pragma once

#include <frostgrid/plan.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace frostgrid {

/// One cell's inputs, in SI units with RH in percent. NaN is missing, or not read.
struct AirSample {
    double temperature = NAN;
    double humidity = NAN;
    double pressure = NAN;
    double engine_efficiency = NAN;
};

inline constexpr std::size_t sampled_cells = 1024;

/// Where the cells come from. It sets the remedies that the warnings name.
enum class AirSource : std::uint8_t {
    file_near_ground, ///< Cells without a pressure cannot lie in the upper atmosphere, as at a station.
    file_aloft,
    arrays,
};

class AirCheck {
  public:
    AirCheck(const Request& request, AirSource source);

    void add(const AirSample& sample);
    /// The order of cells and of merges does not matter.
    void merge(const AirCheck& other);
    /// Whether a larger sample might give a warning.
    [[nodiscard]] bool has_doubts() const;
    /// One for each bound that too many cells break.
    [[nodiscard]] std::vector<std::string> warnings() const;

  private:
    struct Tally {
        std::uint64_t judged = 0;
        std::uint64_t broken = 0;
    };
    struct Extent {
        double low = HUGE_VAL;
        double high = -HUGE_VAL;
    };
    [[nodiscard]] std::string extents_text() const;

    Humidity measure_;
    AirSource source_;
    bool over_ice_;
    bool of_water_alone_; ///< Arrays for a property of water, such as a melting curve, need not be air.
    std::array<Tally, 18> tallies_{};
    std::array<Extent, 3> extents_{}; ///< Of the temperature, the humidity and the pressure.
};

template <class Real> double pressure_at(const Pressure<Real>& pressure, std::size_t cell) {
    using Layout = typename Pressure<Real>::Layout;
    const std::size_t per_level = pressure.cells_per_level();
    const std::size_t levels = pressure.a().size();
    switch (pressure.layout()) {
    case Layout::constant: return pressure.value();
    case Layout::field: return pressure.values()[cell];
    case Layout::levels: return pressure.a()[cell / per_level % levels];
    case Layout::hybrid:
        return pressure.a()[cell / per_level % levels] +
               double{pressure.b()[cell / per_level % levels]} *
                   pressure.values()[cell / per_level / levels * per_level + cell % per_level];
    default: return NAN;
    }
}

/// Calls `visit(cell, sample)` for up to `wanted` of the `cells`, from all over, that have their temperature and
/// humidity.
template <class Real, class Visit>
void sample_cells(const Inputs<Real>& inputs, std::size_t cells, std::size_t wanted, Real fill_value,
                  const Visit& visit) {
    constexpr std::size_t tries_per_cell = 8; // To find one that is not missing.
    const std::size_t tries = std::min(cells, tries_per_cell * wanted);
    const std::span<const Real> efficiencies = inputs.engine_efficiency.values;
    const std::size_t per_efficiency = std::max<std::size_t>(inputs.engine_efficiency.cells_per_value, 1);
    const auto known = [&](double value) { return value == fill_value ? NAN : value; };
    for (std::size_t i = 0, taken = 0; taken < wanted && i < tries; ++i) {
        // Steps of the golden ratio spread evenly along every axis.
        const double turns = (static_cast<double>(i) + 0.5) * 0.6180339887498949;
        const double share = turns - static_cast<double>(static_cast<std::int64_t>(turns));
        const std::size_t cell = cells <= wanted ? i : static_cast<std::size_t>(share * static_cast<double>(cells));
        const AirSample sample = {
            inputs.temperature.empty() ? NAN : known(inputs.temperature[cell]),
            inputs.humidity.empty() ? NAN : known(inputs.humidity[cell]), known(pressure_at(inputs.pressure, cell)),
            efficiencies.empty() ? NAN : known(efficiencies[cell / per_efficiency % efficiencies.size()])};
        if ((inputs.temperature.empty() || !std::isnan(sample.temperature)) &&
            (inputs.humidity.empty() || !std::isnan(sample.humidity))) {
            visit(cell, sample);
            ++taken;
        }
    }
}

/// The warnings on whole arrays, whose lengths have been checked. `fresh` has seen no cell.
template <class Real>
std::vector<std::string> check_arrays(const AirCheck& fresh, const Inputs<Real>& inputs, std::size_t cells,
                                      Real fill_value);

} // namespace frostgrid
