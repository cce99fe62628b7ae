// Everything that a kernel needs to know, as plain data: a GPU launch takes it by value.
#pragma once

#include <frostgrid/physics/curve.hpp>
#include <frostgrid/vocabulary.hpp>

#include <cstdint>

namespace frostgrid::physics {

using OutputSet = std::uint64_t;

template <class... Outputs> FROSTGRID_INLINE constexpr OutputSet set_of(Outputs... outputs) {
    return (OutputSet{0} | ... | (OutputSet{1} << static_cast<int>(outputs)));
}

/// The outputs of the common jobs, which have a short path for ordinary cells and a lean GPU kernel.
inline constexpr OutputSet basic_outputs =
    set_of(Output::rh_ice, Output::rh_liquid, Output::frost_point, Output::dew_point, Output::vapor_pressure,
           Output::svp_ice, Output::svp_liquid);

/// What must be read or worked out for a set of outputs.
namespace need {
inline constexpr unsigned temperature = 1U << 0;
inline constexpr unsigned pressure = 1U << 1;
inline constexpr unsigned humidity = 1U << 2;
inline constexpr unsigned saturation = 1U << 3; ///< Some curve is evaluated at the temperature.
inline constexpr unsigned ice = 1U << 4;        ///< The chosen ice curve is evaluated at the temperature.
inline constexpr unsigned liquid = 1U << 5;
inline constexpr unsigned frost_point = 1U << 6;
inline constexpr unsigned dew_point = 1U << 7;
inline constexpr unsigned slopes = 1U << 8;
inline constexpr unsigned mass = 1U << 9; ///< The vapor pressure is turned into a share of the air.
} // namespace need

/// A model's own saturation pressure: its two curves, blended over a span of temperature.
template <class Real> struct ModelSaturation {
    Curve<Real> ice;
    Curve<Real> liquid;
    Real all_ice;          ///< K
    Real all_ice_residual; ///< What rounding `all_ice` lost.
    Real inverse_span;     ///< 1/K
    bool quadratic;        ///< The liquid's weight is the square of the position in the span.
    bool by_mass;          ///< RH is q/qs, not e/es.
};

/// π = 1 + Σ a_i (1 - θ^b_i), or the same for ln π.
template <class Real> struct MeltingCurve {
    Real temperature; ///< T* [K]
    Real temperature_residual;
    Real pressure; ///< p* [Pa]
    Real a[3];
    Real b[3];
    bool logarithmic;
    Range<Real> temperatures;
    Range<Real> pressures;
};

enum class UncertaintySource : unsigned char { iapws, wexler, distance_from_iapws };

template <class Real> struct DerivedPlan {
    UncertaintySource uncertainty_source;
    Curve<Real> iapws;
    Real wexler_uncertainty[11]; ///< At 0, -10, ... -100 °C.
    Real temperature_uncertainty;
    Real humidity_uncertainty;
    Real subgrid_offsets[8]; ///< K, each used with both signs.
    Real subgrid_weights[8];
    Real nucleation[4];           ///< log10 J as a polynomial in Δa - 0.3.
    Real freezing_excess;         ///< The Δa at which J reaches the chosen rate.
    Real contrail_slope;          ///< G/p [1/K]
    Real liquid_heat_capacity[8]; ///< A polynomial in (T - 200 K)/32.
    MeltingCurve<Real> melting[5];
};

/// The cells that meet no edge case but a range or a low pressure, and lie within every fit that the plan uses.
template <class Real> struct OrdinaryCells {
    bool possible; ///< The plan is basic, and its fill value lies outside these ranges.
    Range<Real> temperature;
    Range<Real> pressure;
    Range<Real> humidity;
    Range<Real> vapor_pressure;
};

template <class Real> struct CellPlan {
    OutputSet outputs;
    unsigned needs;
    bool basic; ///< Only `basic_outputs`, from a humidity that needs no curve, without enhancement.
    Humidity humidity;
    RhConvention rh_over;
    bool drop_out_of_range;
    Real fill_value;
    OrdinaryCells<Real> ordinary;
    Curve<Real> ice;
    Inverse<Real> ice_inverse;
    Curve<Real> liquid;
    Inverse<Real> liquid_inverse;
    ModelSaturation<Real> models[3]; ///< ifs, gfs, cam
    DerivedPlan<Real> derived;

    template <class... Outputs> [[nodiscard]] FROSTGRID_INLINE bool wants(Outputs... any_of) const {
        return (outputs & set_of(any_of...)) != 0;
    }
    [[nodiscard]] FROSTGRID_INLINE bool has_need(unsigned any_of) const { return (needs & any_of) != 0; }
};

} // namespace frostgrid::physics
