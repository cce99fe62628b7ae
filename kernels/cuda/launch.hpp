// What the kernels and their launcher agree on.
#pragma once

#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/stage_sets.hpp"

#include <cuda_runtime_api.h>

namespace frostgrid::cuda {

inline constexpr unsigned threads_per_block = 256;

/// The cells of one load or store of 16 bytes.
template <class Real> inline constexpr int vector_cells = 16 / sizeof(Real);

template <class Kernel, class Real>
inline constexpr unsigned cells_per_block = threads_per_block* Kernel::vectors* vector_cells<Real>;

/// Divides numbers below 2^31 by a multiplication (Granlund and Montgomery 1994).
struct Divisor {
    unsigned value = 1;
    unsigned multiplier = 0;
    unsigned shift = 0;

    explicit Divisor(unsigned by) : value(by) {
        while ((std::uint64_t{1} << shift) < by) {
            ++shift;
        }
        multiplier = static_cast<unsigned>(((std::uint64_t{1} << shift) - by) * (std::uint64_t{1} << 32) / by + 1);
    }
    [[nodiscard]] FROSTGRID_INLINE unsigned into(unsigned n) const {
#ifdef __CUDA_ARCH__
        return (__umulhi(n, multiplier) + n) >> shift;
#else
        return (static_cast<unsigned>(std::uint64_t{n} * multiplier >> 32) + n) >> shift;
#endif
    }
};

/// What finds a cell's value in a `BroadcastArray`.
struct BroadcastDivisors {
    Divisor cells_per_value;
    Divisor count;

    template <class Real>
    explicit BroadcastDivisors(const physics::BroadcastArray<Real>& array)
        : cells_per_value(static_cast<unsigned>(array.cells_per_value)), count(static_cast<unsigned>(array.count)) {}
};

/// The arrays of one launch, which has at most `most_cells_in_a_launch`.
template <class Real> struct Launch {
    physics::Arrays<Real> arrays;
    Divisor cells_per_level;
    Divisor level_count;
    BroadcastDivisors latitude;
    BroadcastDivisors engine_efficiency;
    unsigned cells;
    unsigned aligned_cells; ///< All of them if each array of cells starts on a multiple of 16 bytes, or else none.
    Tallies tallies;
    bool in_place; ///< An output is the very array of an input.
};
static_assert(sizeof(physics::CellPlan<double>) + sizeof(Launch<double>) < 32000, "a launch takes 32,764 bytes");

template <class Kernel, class Real>
cudaError_t launch_kernel(unsigned blocks, const physics::CellPlan<Real>& plan, const Launch<Real>& launch,
                          Stream stream);

} // namespace frostgrid::cuda
