// Everything that a kernel needs to know, as plain data: a GPU launch takes it by value.
#pragma once

#include <frostgrid/physics/blend.hpp>
#include <frostgrid/physics/contrail.hpp>
#include <frostgrid/physics/melting.hpp>
#include <frostgrid/physics/scaling.hpp>
#include <frostgrid/physics/uncertainty.hpp>

#include <cstdint>

namespace frostgrid::physics {

using OutputSet = std::uint64_t;

template <class... Outputs> FROSTGRID_INLINE constexpr OutputSet set_of(Outputs... outputs) {
    return (OutputSet{0} | ... | (OutputSet{1} << static_cast<int>(outputs)));
}

/// What must be worked out for a set of outputs. The first are the stages that outputs share, in their order.
namespace need {
inline constexpr unsigned any_temperature = 1U << 0; ///< Also beyond the limits for saturation.
inline constexpr unsigned saturation = 1U << 1;      ///< A temperature at which curves can be evaluated.
inline constexpr unsigned pressure = 1U << 2;
inline constexpr unsigned ice = 1U << 3; ///< The chosen ice curve at the temperature.
inline constexpr unsigned liquid = 1U << 4;
inline constexpr unsigned humidity = 1U << 5;
inline constexpr unsigned scaling = 1U << 6;
inline constexpr unsigned frost_point = 1U << 7;
inline constexpr unsigned dew_point = 1U << 8;
inline constexpr unsigned mixing_line = 1U << 9;
inline constexpr int stage_count = 10;

inline constexpr unsigned temperature = any_temperature | saturation; ///< Either reads that input.
inline constexpr unsigned ice_slope = 1U << 16;
inline constexpr unsigned liquid_slope = 1U << 17;
inline constexpr unsigned uncertainty = 1U << 18;
inline constexpr unsigned enhancement = 1U << 19;
inline constexpr unsigned input_curve = 1U << 20; ///< The humidity is an RH, a dew point or a frost point.
inline constexpr unsigned warm = 1U << 21;        ///< Which cells are at the triple point or above.
inline constexpr unsigned latitude = 1U << 22;
inline constexpr unsigned engine_efficiency = 1U << 23; ///< Each cell has its own.
} // namespace need

/// What is tallied for all outputs together: the edge cases, and then the cells that the scaling capped.
inline constexpr auto capped_cell = static_cast<EdgeCase>(edge_case_count);
inline constexpr int mark_count = edge_case_count + 1;

/// The curves on which an RH, a dew point or a frost point is decoded.
enum class Decoding : unsigned char {
    ice,
    liquid,
    by_phase, ///< Liquid from 0 °C up, else ice.
    blend,
};

template <class Real> struct InputCurves {
    Decoding decoding;
    bool from_stage; ///< An RH whose curve is that of the stage `ice` or `liquid`.
    AirCurve<Real> ice;
    AirCurve<Real> liquid;
    BlendRule<Real> rule;
    /// The temperatures [K] at which the input rests on the chosen ice alone, whose error then cancels.
    Range<Real> on_chosen_ice;

    [[nodiscard]] FROSTGRID_INLINE Blend<Real> blend() const { return {rule, ice.pure, liquid.pure}; }
};

/// The curves of an output that is a model's RH.
template <class Real> struct ModelCurves {
    BlendRule<Real> rule;
    PureCurve<Real> ice;
    PureCurve<Real> liquid;
};

template <class Real> struct CellPlan {
    OutputSet outputs;
    unsigned needs;
    unsigned cold_stages;           ///< Those that no output looks at from the triple point up.
    bool liquid_for_cap_alone;      ///< No output looks at that stage, but the scaling's cap does.
    bool saturation_needs_pressure; ///< `ice_supersaturated` has the pressure among its inputs.
    Humidity humidity;
    bool drop_out_of_range;
    Real fill_value;
    Curve<Real> ice;
    Curve<Real> liquid;
    InputCurves<Real> input;
    Scaling<Real> scaling;
    ModelCurves<Real> models[3]; ///< ifs, gfs, cam
    IceUncertainty<Real> ice_uncertainty;
    Real temperature_uncertainty;
    Real humidity_uncertainty;
    Subgrid<Real> subgrid;
    Real nucleation[4];   ///< log10 J as a polynomial in Δa - 0.3.
    Real freezing_excess; ///< The Δa at which J reaches the chosen rate.
    Exhaust<Real> exhaust;
    Real liquid_heat_capacity[8]; ///< A polynomial in (T - 200 K)/32.
    Melting<Real> melting;
    Real log_hno3; ///< log10 of its mole fraction.

    [[nodiscard]] FROSTGRID_INLINE Blend<Real> model(RhConvention convention) const {
        const auto& curves = models[static_cast<int>(convention) - static_cast<int>(RhConvention::ifs)];
        return {curves.rule, curves.ice, curves.liquid};
    }
};

} // namespace frostgrid::physics
