// Reads a name, a standard name or a description, word by word.
#pragma once

#include "io/find/describe/vocabulary.hpp"

#include <bitset>

namespace frostgrid::io {

struct Wording {
    std::optional<Role> role;
    Place place;
    Stated<Medium> medium; ///< The evidence is the word.
    Stated<Statistic> statistic;
    std::string suspicion; ///< A word that casts doubt on it, and does not rule it out.
    std::string position;
    std::string label;        ///< The words that set it apart from its siblings.
    bool abbreviated = false; ///< Its role rests on an abbreviation.
    bool leads = true;        ///< No unknown word comes before the quantity.
    bool understood = true;   ///< Every word is known, or lies in a remark.
    bool plain = true;        ///< It has only the quantity and its place.
    std::bitset<32> senses;

    [[nodiscard]] bool has(Sense sense) const { return senses[static_cast<std::size_t>(sense)]; }
    [[nodiscard]] bool of_air() const { return has(Sense::air) || has(Sense::undisturbed); }
    [[nodiscard]] bool of_vapor() const { return has(Sense::vapor) || has(Sense::h2o); }
};

/// Also knows abbreviations, and levels that are bare numbers, as in `T500`.
Wording read_name(std::string_view name);
Wording read_phrase(std::string_view phrase);

} // namespace frostgrid::io
