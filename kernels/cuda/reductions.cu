// Counts, ranges and errors by Thrust. The tests also compile this file as C++, for Thrust's CPP system.
#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/reductions.hpp"

#include <frostgrid/error.hpp>

#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system_error.h>
#include <thrust/transform_reduce.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace frostgrid {
namespace cuda {
namespace {

constexpr double infinity = HUGE_VAL;

/// `reduction(cell)` gives one cell's value, and `reduction(a, b)` joins two.
template <class Reduction, class Value>
Value reduce(std::size_t cells, const Reduction& reduction, const Value& initial, Scratch& scratch, Stream stream) {
#ifdef __CUDACC__
    const auto policy = thrust::cuda::par(scratch).on(stream);
#else
    static_cast<void>(scratch);
    check(cudaStreamSynchronize(stream), "finish a reduction");
    const auto policy = thrust::device;
#endif
    try {
        const thrust::counting_iterator<std::size_t> first(0);
        return thrust::transform_reduce(policy, first, first + static_cast<std::ptrdiff_t>(cells), reduction, initial,
                                        reduction);
    } catch (const thrust::system_error& error) {
        check(static_cast<cudaError_t>(error.code().value()), "finish a reduction");
        throw DeviceError(error.what());
    }
}

constexpr int bits_per_pass = 12; // The default job has 11 counters.

struct BitCounts {
    std::uint64_t counts[bits_per_pass];
};

struct CountBits {
    const CellFlags* flags;
    int bits[bits_per_pass]; ///< Of the two words together.

    FROSTGRID_INLINE BitCounts operator()(std::size_t cell) const {
        const CellFlags both = flags[cell];
        BitCounts result{};
        for (int i = 0; i < bits_per_pass; ++i) {
            result.counts[i] = ((bits[i] < 64 ? both.words[0] : both.words[1]) >> (bits[i] % 64)) & 1U;
        }
        return result;
    }
    FROSTGRID_INLINE BitCounts operator()(BitCounts a, const BitCounts& b) const {
        for (int i = 0; i < bits_per_pass; ++i) {
            a.counts[i] += b.counts[i];
        }
        return a;
    }
};

template <class Real> struct FindRange {
    const Real* values;
    Real fill_value;

    FROSTGRID_INLINE ValueRange operator()(std::size_t cell) const {
        const Real value = values[cell];
        return std::isnan(value) || value == fill_value ? ValueRange{infinity, -infinity} : ValueRange{value, value};
    }
    FROSTGRID_INLINE ValueRange operator()(const ValueRange& a, const ValueRange& b) const {
        return {a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
    }
};

template <class Real> struct FindLargestError {
    const Real* values;
    const Real* expected;
    bool relative;

    FROSTGRID_INLINE LargestError operator()(std::size_t cell) const {
        const double a = values[cell];
        const double b = expected[cell];
        if (a == b || (std::isnan(a) && std::isnan(b))) {
            return {0, cell};
        }
        const double error = std::fabs(a - b) / (relative ? std::fabs(b) : 1.0);
        return {std::isnan(error) ? double{infinity} : error, cell};
    }
    FROSTGRID_INLINE LargestError operator()(const LargestError& a, const LargestError& b) const {
        return a.error > b.error || (a.error == b.error && a.cell < b.cell) ? a : b;
    }
};

template <class Real> ValueRange range_of(std::span<const Real> values, double fill_value, Stream stream) {
    Scratch scratch;
    return reduce(values.size(), FindRange<Real>{values.data(), static_cast<Real>(fill_value)},
                  ValueRange{infinity, -infinity}, scratch, stream);
}

template <class Real>
LargestError largest_error(std::span<const Real> values, std::span<const Real> expected, bool relative, Stream stream) {
    if (values.size() != expected.size()) {
        throw UsageError("the values and the expected values differ in length");
    }
    Scratch scratch;
    return reduce(values.size(), FindLargestError<Real>{values.data(), expected.data(), relative}, LargestError{},
                  scratch, stream);
}

} // namespace

Counts count_flags(std::span<const CellFlags> flags, physics::OutputSet outputs, Scratch& scratch, Stream stream) {
    std::vector<int> bits;
    for (int bit = 0; bit < 64; ++bit) {
        if (bit >= first_edge_case_bit && bit < first_edge_case_bit + edge_case_count) {
            bits.push_back(64 * marks_word + bit);
        } else if (((outputs >> bit) & 1U) != 0) {
            bits.insert(bits.end(), {64 * marks_word + bit, 64 * missing_word + bit});
        }
    }
    Counts counts;
    counts.add_cells(flags.size());
    for (std::size_t first = 0; first < bits.size(); first += bits_per_pass) {
        const std::size_t used = std::min<std::size_t>(bits_per_pass, bits.size() - first);
        CountBits pass = {flags.data(), {}};
        std::copy_n(bits.data() + first, used, pass.bits);
        const BitCounts found = reduce(flags.size(), pass, BitCounts{}, scratch, stream);
        for (std::size_t i = 0; i < used; ++i) {
            const int bit = pass.bits[i] % 64;
            if (pass.bits[i] / 64 == missing_word) {
                counts.add_missing(static_cast<Output>(bit), found.counts[i]);
            } else if (bit < first_edge_case_bit) {
                counts.add_out_of_range(static_cast<Output>(bit), found.counts[i]);
            } else {
                counts.add_edge_case(static_cast<EdgeCase>(bit - first_edge_case_bit), found.counts[i]);
            }
        }
    }
    return counts;
}

Counts count_flags(std::span<const CellFlags> flags, physics::OutputSet outputs, Stream stream) {
    Scratch scratch;
    return count_flags(flags, outputs, scratch, stream);
}

} // namespace cuda

ValueRange range_on_device(std::span<const float> values, double fill_value, Stream stream) {
    return cuda::range_of(values, fill_value, stream);
}
ValueRange range_on_device(std::span<const double> values, double fill_value, Stream stream) {
    return cuda::range_of(values, fill_value, stream);
}

LargestError largest_error_on_device(std::span<const float> values, std::span<const float> expected, bool relative,
                                     Stream stream) {
    return cuda::largest_error(values, expected, relative, stream);
}
LargestError largest_error_on_device(std::span<const double> values, std::span<const double> expected, bool relative,
                                     Stream stream) {
    return cuda::largest_error(values, expected, relative, stream);
}

} // namespace frostgrid
