// What one variable is, taken alone, and the evidence for each part of that.
#pragma once

#include "io/find/describe/axes.hpp"
#include "io/find/describe/place.hpp"
#include "io/find/role.hpp"

#include <frostgrid/vocabulary.hpp>

namespace frostgrid::io {

/// For the role, strongest first. A mention is the quantity among words that are not understood. A resemblance is
/// shown to the user, and never acted on.
enum class Evidence : std::uint8_t { flag, standard_name, code, name, description, mention, resemblance };

/// What the quantity is of. `other` is another substance, or a relative such as the virtual temperature.
enum class Medium : std::uint8_t { air, skin, soil, water, instrument, other };
std::string_view name_of(Medium medium);

/// A `time_mean` is one that the file declares over time; `reference` is a base state or a target.
enum class Statistic : std::uint8_t { instant, mean, time_mean, extreme, perturbation, reference, spread, change };
std::string_view name_of(Statistic statistic);

template <class Value> struct Stated {
    Value value{};
    std::string evidence; ///< Empty where nothing in the file states it.
};

struct Fact;
struct Producer;

struct Candidate {
    const Variable* variable = nullptr;
    Role role = Role::temperature;
    Evidence evidence = Evidence::flag;
    std::string reason; ///< The evidence in words.

    Stated<Medium> medium;
    Stated<Statistic> statistic;
    Stated<std::optional<RhConvention>> convention; ///< Of an RH, or of a dew point that shares its curve.
    const Fact* convention_fact = nullptr;          ///< The producer's, where nothing else settles the convention.
    Place place;
    std::vector<Axis> axes;

    std::string label;    ///< What its name has beside the quantity and the place: "u" in `t_u`.
    std::string position; ///< Of a sensor among its siblings, such as "upper".
    bool half_levels = false;
    bool plain_name = false;  ///< Its name is a well-known one, with nothing added.
    bool preferred = false;   ///< By its producer.
    bool said_static = false; ///< As an aircraft's pressure is, beside the total one.
    bool units_suit = true;
    std::vector<std::string> doubts; ///< Warnings, should it be used.

    double offset = 0;              ///< Added to the values, in SI units.
    const Variable* base = nullptr; ///< A field to add, where this one is a perturbation of it.
    std::vector<const Producer*> producers;
    std::shared_ptr<const Variable> derived; ///< Owns `variable`, where that is worked out from another.

    /// The axis that has its levels, or its one level; null if it has none.
    [[nodiscard]] const Axis* vertical() const;
};

} // namespace frostgrid::io
