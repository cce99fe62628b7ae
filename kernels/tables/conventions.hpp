// What each producer means by relative humidity, and so which curves an input is decoded on.
#pragma once

#include <frostgrid/physics/pack.hpp>
#include <frostgrid/request.hpp>

#include <array>
#include <cmath>

namespace frostgrid {
namespace printed {

enum class Ratio : unsigned char {
    pressures,           ///< e/es
    specific_humidities, ///< q/qs, with es at most p
    mixing_ratios,       ///< w/ws, with es at most 0.15 p
    linearized,          ///< q p/(0.622 es)
};
inline constexpr double most_saturation_in_mixing_ratio = 0.15;
inline constexpr double linearized_mass_ratio = 0.622;

/// α in es = α ew + (1 - α) ei.
struct LiquidWeight {
    enum Shape : unsigned char {
        one,
        zero,
        from,      ///< 1 from the temperature up, else 0.
        above,     ///< 1 above the temperature, else 0.
        linear,    ///< (T - temperature)/span, within 0 and 1.
        quadratic, ///< The square of that.
    };
    Shape shape = one;
    double temperature = 0; ///< K
    double span = 0;        ///< K
};

struct Convention {
    std::string_view name;
    Ratio ratio = Ratio::pressures;
    std::string_view curves{};                   ///< Empty for the chosen ones.
    bool stand_in = false;                       ///< The producer's own curves are within 0.25 % of these.
    bool measured = false;                       ///< They are an instrument's, and so take its corrections.
    physics::Range<double> held = {0, HUGE_VAL}; ///< Where the producer's table ends [K].
    LiquidWeight weight{};
    std::array<double, 2> in_air{}; ///< es is multiplied by 1 + p (in_air[0] + in_air[1] t²), with t in °C.
    std::string_view used_by;

    [[nodiscard]] bool is_of_a_model() const { return !curves.empty() && !measured; }
    [[nodiscard]] bool needs_pressure() const { return ratio != Ratio::pressures; }
    [[nodiscard]] bool has(Phase phase) const {
        return weight.shape != (phase == Phase::ice ? LiquidWeight::one : LiquidWeight::zero);
    }
};

const Convention& convention(RhConvention which);

/// The conventions that are outputs on curves of their own, in the order of `CellPlan::models`.
inline constexpr std::array output_models = {RhConvention::ifs, RhConvention::gfs, RhConvention::cam};

} // namespace printed

/// A formulation as one part of a request uses it.
struct CurveChoice {
    Phase phase = Phase::ice;
    std::string_view name{};
    Corrections corrections{};
    bool fixed = false; ///< It is a definition, and so has no range.

    bool operator==(const CurveChoice&) const = default;
};

Corrections corrections_of(const Request& request);
CurveChoice chosen_curve(const Request& request, Phase phase);

/// The convention of an input RH; null for any other input.
const printed::Convention* input_convention(const Request& request);

/// The curve of this phase that the humidity input is decoded on, if it has one.
std::optional<CurveChoice> input_curve(const Request& request, Phase phase);

} // namespace frostgrid
