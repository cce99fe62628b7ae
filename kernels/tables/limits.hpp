#pragma once

#include <frostgrid/request.hpp>

namespace frostgrid {

/// Throws `UsageError` unless every value is one that the physics can use.
void check_request(const Request& request);
void check_corrections(const Corrections& corrections);

} // namespace frostgrid
