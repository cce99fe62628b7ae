#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/tables/needs.hpp"

#include <frostgrid/plan.hpp>

namespace frostgrid {

/// The caller's arrays as a kernel takes them. Throws `UsageError` if they do not fit the request or each other.
/// `work` is `work_for(request)`, which a short call cannot afford to find anew.
template <class Real>
physics::Arrays<Real> checked_arrays(const Request& request, unsigned work, const Inputs<Real>& inputs,
                                     Outputs<Real> outputs);

template <class Real>
physics::Arrays<Real> checked_arrays(const Request& request, const Inputs<Real>& inputs, Outputs<Real> outputs) {
    return checked_arrays(request, work_for(request), inputs, outputs);
}

/// The same without the outputs.
template <class Real>
physics::Arrays<Real> checked_inputs(const Request& request, unsigned work, const Inputs<Real>& inputs,
                                     std::size_t cells);

/// The number of cells in the temperature, the humidity and the pressure. Throws `UsageError` if they do not fit each
/// other, or one that is needed is absent.
template <class Real> std::size_t checked_cells(unsigned work, const Inputs<Real>& inputs);

} // namespace frostgrid
