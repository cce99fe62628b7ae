// The loops that add values to sums, in vectors.
#pragma once

#include "kernels/sums/planes.hpp"

namespace frostgrid::sums {

/// Its terms stay in the first-level cache.
inline constexpr std::size_t longest_run = 1024;

template <class Real> struct Run {
    const Real* values;
    std::size_t value_step;
    const double* weights; ///< Null in an unweighted sum.
    std::size_t weight_step;
    std::size_t count;
};

/// Value i goes to `cell` + i.
template <class Real> void add_to_each_cell(const Run<Real>& run, const Planes& planes, std::size_t cell);
template <class Real> void add_to_one_cell(const Run<Real>& run, const Planes& planes, std::size_t cell);

} // namespace frostgrid::sums
