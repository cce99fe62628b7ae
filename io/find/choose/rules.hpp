// The second step of finding fields: the rules by which they are chosen, in their order.
#pragma once

#include "io/find/choose/matching.hpp"
#include "io/find/choose/ranking.hpp"

namespace frostgrid::io {

/// A humidity or a pressure, as it lies on a temperature's grid.
struct Partner {
    const Candidate* anchor = nullptr;
    const Candidate* field = nullptr;
    std::shared_ptr<const Candidate> averaged; ///< Whichever of the two had to be brought to the other's levels.
    Match match;
    Closeness closeness = Closeness::same;
    bool other_sensor = false;         ///< Its name ties it to another temperature.
    bool anchor_has_siblings = false;  ///< Other temperatures lie on the same grid, under other labels.
    bool spread = false;               ///< It lacks the anchor's levels.
    std::optional<RhConvention> asked; ///< `--rh-over`
    std::vector<std::string> doubts;
};

/// A temperature, with the humidities that lie on its grid, best first.
struct Pairing {
    const Candidate* anchor = nullptr;
    std::vector<Partner> partners;
};

/// Why a variable is not considered unless a flag names it.
struct Exclusion {
    const RuleText* rule = nullptr; ///< Null if it is considered.
    std::string evidence;
    [[nodiscard]] std::string reason() const { return std::string(rule->sentence) + " (" + evidence + ")"; }
};
Exclusion exclusion_of(const Candidate& candidate);

/// Those that exclude, and then those by which two fields may pair at all.
std::span<const RuleText> conditions();
const RuleText& condition(std::string_view name);

std::span<const Rule<Pairing>> temperature_rules();
std::span<const Rule<Partner>> humidity_rules();
/// Among pressure fields, and among surface pressures.
std::span<const Rule<Partner>> pressure_rules();

} // namespace frostgrid::io
