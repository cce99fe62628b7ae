// Which dates a cut keeps.
#pragma once

#include "io/find/choose/dates.hpp"
#include "io/find/cut/what.hpp"

namespace frostgrid::io {

/// Throws `UsageError` if the cut holds neither dates nor bare numbers.
Picked pick_dates(const Cut& cut, const Dates& dates);

/// Whether it has only dates of ISO 8601. Four digits are a year.
bool is_in_dates(const Cut& cut);

} // namespace frostgrid::io
