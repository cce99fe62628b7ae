#pragma once

#include "kernels/cell/arrays.hpp"

#include <frostgrid/plan.hpp>

namespace frostgrid {

/// The caller's arrays as a kernel takes them. Throws `UsageError` if they do not fit the request or each other.
template <class Real>
physics::Arrays<Real> checked_arrays(const Request& request, const Inputs<Real>& inputs, Outputs<Real> outputs);

} // namespace frostgrid
