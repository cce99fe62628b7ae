// What to compute, and how. The members are named after the command line's options; new ones are only appended.
#pragma once

#include <frostgrid/export.hpp>
#include <frostgrid/vocabulary.hpp>

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace frostgrid {

/// What multiplies a saturation curve. The members are those of `Request`.
struct Corrections {
    Enhancement enhancement = Enhancement::none;
    double cubic_ice = 0;
    double particle_diameter = 0;
    bool convert_scale = false;

    bool operator==(const Corrections&) const = default;
};

struct Request {
    std::vector<Output> outputs = {Output::rh_ice, Output::frost_point};
    Humidity humidity = Humidity::specific_humidity; ///< What the humidity input holds.
    std::optional<RhConvention> rh_over{};           ///< Required if that is a relative humidity.

    std::string ice = "murphy-koop-2005";
    std::string liquid = "murphy-koop-2005";
    Enhancement enhancement = Enhancement::none;
    double cubic_ice = 0;         ///< Gibbs energy over hexagonal ice [J/mol].
    double particle_diameter = 0; ///< m; 0 is a flat surface.
    bool convert_scale = false;   ///< Convert T from ITS-90 for the formulations on IPTS-68.
    OutOfRange out_of_range = OutOfRange::extrapolate;

    double temperature_uncertainty = 0; ///< K, k = 2
    double humidity_uncertainty = 0;    ///< Of the vapor pressure, as a fraction; k = 2
    double subgrid_sd = 1;              ///< K
    double nucleation_rate = 1e13;      ///< 1/(cm³ s)
    double engine_efficiency = 0.3;
    Fuel fuel = Fuel::kerosene;

    /// Marks missing outputs. Inputs that equal it, or are NaN, are missing.
    double fill_value = std::numeric_limits<double>::quiet_NaN();

    std::string device = "auto"; ///< auto, cpu, cuda, cuda:N or reference
    int threads = 0;             ///< 0 is every core that the process may use; 1 stays on the calling thread.
    std::size_t memory = 0;      ///< Bytes for buffers; 0 is the default.
    /// The size of the whole job, by which `auto` judges whether a GPU would be quicker. 0 keeps to the CPU.
    std::uint64_t expected_cells = 0;
    std::string simd = "auto"; ///< The instruction set of the CPU path: auto, avx512, avx2, sse4, neon or portable.
    bool check_gpu = true;     ///< Check a GPU against the reference before it is used.
    /// `auto` and `cuda` try the GPUs in turn from this one, modulo their number: give each process its rank on the
    /// machine. Unset, they start from the calling thread's current GPU.
    std::optional<unsigned> first_gpu{};

    /// The formulations that an input RH, frost point or dew point was written on. Empty leaves those of `rh_over`, or
    /// else `ice` and `liquid`.
    std::string input_ice{};
    std::string input_liquid{};
    /// The corrections that it was written with. Unset, it has the request's enhancement and temperature scale.
    std::optional<Corrections> input_corrections{};

    HumidityScaling humidity_scaling = HumidityScaling::none;
    // A custom scaling: with r = e/(divisor ei), e becomes ei min(r^exponent if r > 1, else r; cap).
    double scaling_divisor = 1;
    double scaling_exponent = 1;
    double scaling_cap = std::numeric_limits<double>::infinity();
    std::optional<double> latitude{}; ///< Degrees, of every cell; otherwise it is an input.

    // A custom fuel.
    double fuel_emission_index = 0; ///< kg of water from a kg
    double fuel_heat = 0;           ///< J/kg

    double hno3 = 1e-8; ///< mol/mol

    /// Each cell has its own, in `Inputs`, and `engine_efficiency` is not read. The option's value "input" sets this.
    bool engine_efficiency_is_input = false;
};

struct OptionInfo {
    std::string_view name;  ///< With underscores; the command line writes hyphens.
    std::string_view value; ///< What the value looks like; empty for a switch, which takes "true" or "false".
    std::string_view help;
};

/// The options that `set_option` knows.
FROSTGRID_API std::vector<OptionInfo> options();

/// Sets one option from text, as the command line and the bindings do. Returns a remark for the user, or nothing.
FROSTGRID_API std::string set_option(Request& request, std::string_view name, std::string_view value);

/// The inputs that a request reads.
struct Needs {
    bool temperature = false;
    bool humidity = false;
    bool pressure = false;
};
FROSTGRID_API Needs needs_of(const Request& request);
/// Whether it also reads each cell's latitude.
FROSTGRID_API bool needs_latitude(const Request& request);
/// Whether it reads each cell's engine efficiency: that is an input, and an output rests on the mixing line.
FROSTGRID_API bool needs_engine_efficiency(const Request& request);

} // namespace frostgrid
