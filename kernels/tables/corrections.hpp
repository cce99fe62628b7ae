// Corrections as the text that an output's attribute holds, in both directions.
#pragma once

#include <frostgrid/request.hpp>

namespace frostgrid {

/// The attribute `method` of `frost_point_fit`, which no correction touches.
inline constexpr std::string_view frost_point_fit_method = "Murphy and Koop (2005), eq. 8";

/// "enhancement buck-1996; cubic ice 155 J/mol", or "none".
std::string describe_corrections(const Corrections& corrections);

/// Throws `UsageError` for any other text.
Corrections parse_corrections(std::string_view text);

} // namespace frostgrid
