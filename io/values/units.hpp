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

/// A table of the field's own spellings, and then UDUNITS-2.
Units parse_units(std::string_view text);

/// The `units` attribute, which some files give as a number.
std::string units_text(const Variable& variable);

/// To seconds since the year 1 of the calendar, from units such as "hours since 1900-01-01 00:00:0.0". Null for other
/// text, and for months and years, whose length is not defined.
std::optional<Linear> parse_time_units(std::string_view text, std::string_view calendar);

/// One name for each family of calendars whose dates can be compared.
std::string calendar_family(std::string_view calendar);

} // namespace frostgrid::io
