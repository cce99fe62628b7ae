// Units as atmospheric files spell them.
#pragma once

#include "io/values/encoding.hpp"

namespace frostgrid::io {

enum class Quantity : std::uint8_t {
    unstated, ///< No units, or a word for none.
    unknown,  ///< Of something else, or unreadable.
    temperature,
    pressure,
    length,
    ratio, ///< Of no stated kind, such as "1".
    percent,
    mass_ratio,
    volume_ratio,
};

struct Units {
    Quantity quantity = Quantity::unstated;
    Linear to_si; ///< To K, Pa, m or a plain ratio.
};

/// No air is at more hPa than this, so a pressure up to it that has no units may be in either hPa or Pa.
inline constexpr double most_hectopascals = 1100;

/// A table of the field's own spellings, and then UDUNITS-2.
Units parse_units(std::string_view text);

/// The `units` attribute, which some files give as a number.
std::string units_text(const Variable& variable);

} // namespace frostgrid::io
