// The words and codes by which files say what a variable is.
#pragma once

#include "io/find/describe/candidate.hpp"

namespace frostgrid::io {

/// What a word, or a few words run together, does to the meaning of a name or a description.
enum class Sense : std::uint8_t {
    quantity,
    abbreviation,         ///< Of a quantity.
    surface_abbreviation, ///< One that also means "near the surface".
    weak_abbreviation,    ///< One that counts only beside units that suit it.
    frost_or_fahrenheit,  ///< One whose F is for frost, unless it is for the units.
    pressure_level,       ///< The quantity if there is no other, and else a place that says nothing.
    either_point,         ///< A dew point or a frost point, by the temperature.
    air,
    undisturbed, ///< The air's, as opposed to what an aircraft's motion adds.
    vapor,
    h2o, ///< Vapor, as chemists write it.
    water,
    ice,
    potential,
    by_mass,
    by_volume,
    half_levels,
    full_levels,
    surface,
    near_surface,
    other_place,
    position,
    medium,
    statistic,
    unit,     ///< As in `temp_C`.
    link,     ///< A preposition, which sets no name apart from another.
    stand_in, ///< Perhaps not the best that the file has, such as a first guess.
    neutral,  ///< Says how it was made, and leaves it the same quantity.
    treated,  ///< The word before it names what was done, as in "sonic-corrected".
    aside,    ///< What follows is a remark, in which only places and phases count.
};

struct Word {
    Sense sense;
    Role role{};
    Medium medium{};
    Statistic statistic{};
    std::string_view name{};   ///< Of a position or a place, the same for all its spellings.
    bool senses_vapor = false; ///< A part of a hygrometer, whose humidity is the air's though its temperature is not.
};

/// Keys are in lower case, without separators. Null if there is none.
const Word* find_word(const std::string& key);
const Word* find_abbreviation(const std::string& key);

/// What a number is, by the word after it.
struct NumberUnit {
    std::string_view words;
    Place::Kind kind; ///< `unstated` for a span of time.
    double to_si = 0;
    bool underground = false;
};
const NumberUnit* find_number_unit(std::string_view key);

/// The attributes that may describe a variable, best first.
inline constexpr std::string_view description_attributes =
    "long_name|longname|description|var_desc|GRIB_name|title|desc|fieldnam|catdesc|var_description";

/// What the first of those says, in lower case.
std::string description_of(const Variable& variable);

/// Whether its units or its words say that a ratio by volume is counted per mole of dry air.
bool is_per_dry_air(const Variable& variable);

/// Its paramId, GRIB2's discipline.category.number or STASH code, and what gives it; empty if it has none.
std::pair<std::string, std::string> code_of(const Variable& variable);

/// The quantity, and perhaps the place, that a parameter's code stands for.
struct Coded {
    Role role;
    bool near_surface;
    std::string evidence;
};
std::optional<Coded> find_code(const Variable& variable);

/// The place that attributes give as a type of level, by name or by GRIB's number, and a value.
Place find_level_type(const Variable& variable);

} // namespace frostgrid::io
