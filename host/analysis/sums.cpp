#include "host/analysis/sums.hpp"

#include "io/vectorize.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

namespace frostgrid {
namespace {

constexpr std::size_t lanes = 16;
template <class Value> using Lanes = std::array<Value, lanes>;

template <class Value> Lanes<Value> all(Value value) {
    Lanes<Value> result;
    result.fill(value);
    return result;
}
template <class Total, class Value> Total total(const Lanes<Value>& parts) {
    return std::accumulate(parts.begin(), parts.end(), Total{0});
}

/// Calls `add(lane, value, weight)` for each cell, in loops that a compiler can turn into vectors.
template <class Real, class Add>
__attribute__((always_inline)) inline void by_lanes(std::span<const Real> values, const double* weights,
                                                    const Add& add) {
    const Real* cells = values.data();
    std::size_t first = 0;
    for (; first + lanes <= values.size(); first += lanes) {
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            add(lane, cells[first + lane], weights[first + lane]);
        }
    }
    for (std::size_t lane = 0; lane < values.size() % lanes; ++lane) {
        add(lane, cells[first + lane], weights[first + lane]);
    }
}

template <class Real> FROSTGRID_VECTORIZED Sums vector_sums(std::span<const Real> values, const double* weights) {
    Lanes<double> weight{};
    Lanes<double> sum{};
    Lanes<std::uint32_t> cells{};
    Lanes<Real> lowest = all(std::numeric_limits<Real>::infinity());
    Lanes<Real> highest = all(-std::numeric_limits<Real>::infinity());
    by_lanes(values, weights, [&](std::size_t lane, Real value, double cell_weight) {
        const double wide = value;
        cells[lane] += std::isnan(value) ? 0 : 1;
        weight[lane] += std::isnan(wide) ? 0 : cell_weight;
        sum[lane] += std::isnan(wide) ? 0 : cell_weight * wide;
        lowest[lane] = value < lowest[lane] ? value : lowest[lane];
        highest[lane] = value > highest[lane] ? value : highest[lane];
    });
    return {total<std::uint64_t>(cells), total<double>(weight), total<double>(sum), std::ranges::min(lowest),
            std::ranges::max(highest)};
}

template <class Real>
FROSTGRID_VECTORIZED Excess vector_excess(Real limit, std::span<const Real> values, const double* weights) {
    Lanes<double> weight{};
    Lanes<std::uint32_t> cells{};
    by_lanes(values, weights, [&](std::size_t lane, Real value, double cell_weight) {
        cells[lane] += value > limit ? 1 : 0;
        weight[lane] += double{value} > limit ? cell_weight : 0;
    });
    return {total<std::uint64_t>(cells), total<double>(weight)};
}

template <class Real>
FROSTGRID_VECTORIZED std::uint32_t vector_outside(Real low, Real high, const Real* values, const Real* witness,
                                                  std::size_t count) {
    std::uint32_t cells = 0;
    for (std::size_t i = 0; i < count; ++i) {
        cells += (((values[i] < low) | (values[i] > high)) & !std::isnan(witness[i])) ? 1 : 0;
    }
    return cells;
}

template <class Real>
FROSTGRID_VECTORIZED void vector_subtract(Real* __restrict a, const Real* __restrict b, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        a[i] -= b[i];
    }
}

} // namespace

void Sums::merge(const Sums& other) {
    cells += other.cells;
    weight += other.weight;
    weighted_sum += other.weighted_sum;
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
}

void Excess::merge(const Excess& other) {
    cells += other.cells;
    weight += other.weight;
}

template <class Real> Sums sums_of(std::span<const Real> values, const double* weights) {
    return vector_sums(values, weights);
}
template <class Real> Excess excess_over(Real limit, std::span<const Real> values, const double* weights) {
    return vector_excess(limit, values, weights);
}
template <class Real>
std::uint64_t count_outside(Real low, Real high, std::span<const Real> values, const Real* witness) {
    return vector_outside(low, high, values.data(), witness, values.size());
}
template <class Real> void subtract(std::span<Real> a, const Real* b) { vector_subtract(a.data(), b, a.size()); }

template Sums sums_of(std::span<const float>, const double*);
template Sums sums_of(std::span<const double>, const double*);
template Excess excess_over(float, std::span<const float>, const double*);
template Excess excess_over(double, std::span<const double>, const double*);
template std::uint64_t count_outside(float, float, std::span<const float>, const float*);
template std::uint64_t count_outside(double, double, std::span<const double>, const double*);
template void subtract(std::span<float>, const float*);
template void subtract(std::span<double>, const double*);

} // namespace frostgrid
