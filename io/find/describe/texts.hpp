// All that a variable says of itself in words, read once.
#pragma once

#include "io/find/describe/wording.hpp"

#include <array>

namespace frostgrid::io {

struct Text : Wording {
    std::string source; ///< For messages, such as "its description 'Temperature'".
};

struct Texts {
    explicit Texts(const Variable& variable);
    [[nodiscard]] std::array<const Text*, 3> all() const { return {&standard, &description, &name}; }

    Text standard;
    Text description;
    Text name;
    std::optional<Coded> code;
};

/// The role, its evidence, and any doubt about it. False if there is no evidence at all.
bool find_role(const Texts& texts, const UnitOverrides& overrides, Candidate& candidate);

/// Sets the place. Scalar coordinates that the variable's own words contradict are taken out of its axes.
void find_place(const Texts& texts, Candidate& candidate);

} // namespace frostgrid::io
