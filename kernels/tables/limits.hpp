#pragma once

#include <frostgrid/request.hpp>

namespace frostgrid {

/// Throws `UsageError` unless every value is one that the physics can use.
void check_request(const Request& request);
void check_corrections(const Corrections& corrections);

/// Throws `UsageError` if a parameter is to come as an array, which only a caller of `Plan` can give.
void refuse_arrays_of_parameters(const Request& request);

} // namespace frostgrid
