// The names shared by the command line, the output file and every binding. Enumerators are only ever appended.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace frostgrid {

enum class Output : std::uint8_t {
    rh_ice,
    rh_liquid,
    rh_ifs,
    rh_gfs,
    rh_cam,
    rh_cmip,
    frost_point,
    frost_point_fit,
    dew_point,
    vapor_pressure,
    specific_humidity,
    mixing_ratio,
    mole_fraction,
    temperature,
    pressure,
    svp_ice,
    svp_liquid,
    svp_difference,
    svp_ice_slope,
    svp_liquid_slope,
    qsat_ice,
    qsat_liquid,
    svp_ice_uncertainty,
    subgrid_bias,
    rh_ice_uncertainty,
    frost_point_uncertainty,
    water_activity,
    water_activity_excess,
    log10_nucleation_rate,
    rh_ice_freezing,
    contrail_temperature,
    ice_supersaturated,
    persistent_contrail,
    latent_heat_ice,
    latent_heat_liquid,
    heat_capacity_ice,
    heat_capacity_liquid,
    melting_pressure_ih,
    melting_pressure_iii,
    melting_pressure_v,
    melting_pressure_vi,
    melting_pressure_vii,
    melting_temperature,
    status,
    contrail,
    vpd_liquid,
    vpd_ice,
    nat_temperature,
};
inline constexpr int output_count = static_cast<int>(Output::nat_temperature) + 1;

/// What the humidity input holds, in the order in which a file's fields are preferred.
enum class Humidity : std::uint8_t {
    specific_humidity, ///< kg/kg
    mixing_ratio,      ///< kg/kg
    mole_fraction,     ///< mol/mol
    vapor_pressure,    ///< Pa
    frost_point,       ///< K
    dew_point,         ///< K
    relative_humidity, ///< %
};
inline constexpr int humidity_count = 7;

/// What a relative humidity is relative to. docs/relative-humidity.md defines each.
enum class RhConvention : std::uint8_t {
    liquid,
    ice,
    cmip,
    ifs,
    gfs,
    cam,
    gfs_17,
    sonde,
    wrf,
    geos,
    um,
    um_liquid,
    mpas,
    icon,
    icon_ifs,
    jra_3q,
};
inline constexpr int convention_count = static_cast<int>(RhConvention::jra_3q) + 1;

/// A correction of ERA5's dry bias at cruise levels.
enum class HumidityScaling : std::uint8_t { none, constant, teoh_2022, teoh_2024, teoh_2024_model, custom };

enum class Phase : std::uint8_t { ice, liquid };
enum class Enhancement : std::uint8_t { none, murphy_koop_2005, buck_1996, hardy_1998 };
enum class OutOfRange : std::uint8_t { extrapolate, missing, error };
enum class Fuel : std::uint8_t { kerosene, hydrogen, custom };
enum class Precision : std::uint8_t { float32, float64 };

/// The cells at the edge. Case `n` is the bit `1 << n` of the `status` output.
enum class EdgeCase : std::uint8_t {
    missing_input,
    impossible_input,
    negative_humidity,
    zero_humidity,
    saturation_above_pressure,
    out_of_range,
    undefined,
};
inline constexpr int edge_case_count = 7;

/// How many cells met each edge case.
class Counts {
  public:
    /// Cells evaluated.
    [[nodiscard]] std::uint64_t cells() const { return cells_; }
    [[nodiscard]] std::uint64_t edge_case(EdgeCase which) const { return edge_cases_[slot(which)]; }
    /// Cells in which this output is missing.
    [[nodiscard]] std::uint64_t missing(Output output) const { return missing_[slot(output)]; }
    /// Cells in which this output rests on a formulation outside its range.
    [[nodiscard]] std::uint64_t out_of_range(Output output) const { return out_of_range_[slot(output)]; }
    /// Cells that the humidity scaling held to its cap.
    [[nodiscard]] std::uint64_t capped() const { return edge_cases_.back(); }

    void add_cells(std::uint64_t n) { cells_ += n; }
    void add_edge_case(EdgeCase which, std::uint64_t n) { edge_cases_[slot(which)] += n; }
    void add_missing(Output output, std::uint64_t n) { missing_[slot(output)] += n; }
    void add_out_of_range(Output output, std::uint64_t n) { out_of_range_[slot(output)] += n; }
    void add_capped(std::uint64_t n) { edge_cases_.back() += n; }

    Counts& operator+=(const Counts& other) {
        cells_ += other.cells_;
        for (std::size_t i = 0; i < edge_cases_.size(); ++i) {
            edge_cases_[i] += other.edge_cases_[i];
        }
        for (std::size_t i = 0; i < missing_.size(); ++i) {
            missing_[i] += other.missing_[i];
            out_of_range_[i] += other.out_of_range_[i];
        }
        return *this;
    }
    bool operator==(const Counts&) const = default;

  private:
    template <class Enum> static constexpr std::size_t slot(Enum value) { return static_cast<std::size_t>(value); }

    // Sized with room to spare, so that new cases and outputs do not change the layout.
    std::uint64_t cells_ = 0;
    std::array<std::uint64_t, 16> edge_cases_{};
    std::array<std::uint64_t, 64> missing_{};
    std::array<std::uint64_t, 64> out_of_range_{};
};

} // namespace frostgrid
