// Weighted sums over arrays, in vectors. The order of addition is fixed, so every processor gives the same result.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>

namespace frostgrid {

/// Of the values that are not NaN.
struct Sums {
    std::uint64_t cells = 0;
    double weight = 0;
    double weighted_sum = 0;
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;

    void merge(const Sums& other);
};

/// Of the values above a limit.
struct Excess {
    std::uint64_t cells = 0;
    double weight = 0;

    void merge(const Excess& other);
};

template <class Real> Sums sums_of(std::span<const Real> values, const double* weights);
template <class Real> Excess excess_over(Real limit, std::span<const Real> values, const double* weights);
/// The values outside the limits, among the cells in which `witness` is not NaN.
template <class Real>
std::uint64_t count_outside(Real low, Real high, std::span<const Real> values, const Real* witness);
/// `a` becomes a - b.
template <class Real> void subtract(std::span<Real> a, const Real* b);

} // namespace frostgrid
