// Counts, ranges and errors by Thrust. The tests also compile this file as C++, for Thrust's CPP system.
#include "kernels/cuda/counters.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/handles.hpp"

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

/// Thrust's temporary storage, with frostgrid's errors.
struct Scratch {
    using value_type = char;

    static char* allocate(std::ptrdiff_t bytes) {
        return reinterpret_cast<char*>(allocate_on_device(static_cast<std::size_t>(bytes)).release());
    }
    static void deallocate(char* memory, std::size_t /*bytes*/) { Release<cudaFree>()(memory); }
};

/// `reduction(cell)` gives one cell's value, and `reduction(a, b)` joins two.
template <class Reduction, class Value>
Value reduce(std::size_t cells, const Reduction& reduction, const Value& initial, Stream stream) {
#ifdef __CUDACC__
    Scratch scratch;
    const auto policy = thrust::cuda::par(scratch).on(stream);
#else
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

constexpr int bits_per_pass = 12; // The default job has as many counters.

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
    return reduce(values.size(), FindRange<Real>{values.data(), static_cast<Real>(fill_value)},
                  ValueRange{infinity, -infinity}, stream);
}

template <class Real>
LargestError largest_error(std::span<const Real> values, std::span<const Real> expected, bool relative, Stream stream) {
    if (values.size() != expected.size()) {
        throw UsageError("the values and the expected values differ in length");
    }
    return reduce(values.size(), FindLargestError<Real>{values.data(), expected.data(), relative}, LargestError{},
                  stream);
}

} // namespace

Counts count_flags(std::span<const CellFlags> flags, physics::OutputSet outputs, Stream stream) {
    std::vector<int> bits;
    for (int counter = 0; counter < counter_count; ++counter) {
        bits.insert(bits.end(), is_counted(counter, outputs) ? 1 : 0, counter);
    }
    DeviceCounts totals{};
    totals.words[cells_word] = flags.size();
    for (std::size_t first = 0; first < bits.size(); first += bits_per_pass) {
        const std::size_t used = std::min<std::size_t>(bits_per_pass, bits.size() - first);
        CountBits pass = {flags.data(), {}};
        std::copy_n(bits.data() + first, used, pass.bits);
        const BitCounts found = reduce(flags.size(), pass, BitCounts{}, stream);
        for (std::size_t i = 0; i < used; ++i) {
            totals.words[pass.bits[i]] = found.counts[i];
        }
    }
    return counts_of(totals);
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
