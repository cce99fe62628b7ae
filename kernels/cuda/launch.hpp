// What the kernel, its launcher and the reductions agree on.
#pragma once

#include "kernels/cuda/gpu.hpp"

#include <cuda_runtime_api.h>

namespace frostgrid::cuda {

inline constexpr unsigned threads_per_block = 256;
template <class Real> inline constexpr int cells_per_thread = 16 / sizeof(Real);

/// The basic kernel has only the stages of the common jobs, and so few registers and no stack.
inline constexpr unsigned basic_needs = physics::need::saturation | physics::need::pressure | physics::need::ice |
                                        physics::need::liquid | physics::need::humidity | physics::need::frost_point |
                                        physics::need::dew_point;
template <class Real> bool is_basic(const physics::CellPlan<Real>& plan) {
    return (plan.outputs & ~physics::basic_outputs) == 0 && (plan.needs & ~basic_needs) == 0;
}

// In `CellFlags`, bit n of either word belongs to output n; the top byte of the marks holds the edge cases.
inline constexpr int marks_word = 0;
inline constexpr int missing_word = 1;
inline constexpr int first_edge_case_bit = 56;
static_assert(output_count <= first_edge_case_bit);
static_assert(sizeof(physics::CellPlan<double>) + sizeof(physics::Arrays<double>) < 32000,
              "a launch takes 32,764 bytes");

template <class Real, bool Basic>
cudaError_t launch(unsigned blocks, const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& arrays,
                   CellFlags* flags, Stream stream);

} // namespace frostgrid::cuda
