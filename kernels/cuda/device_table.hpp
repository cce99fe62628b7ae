// Sums that stay on a GPU. Without the CUDA Toolkit, absent.cpp stands behind this.
#pragma once

#include "kernels/cuda/gpu.hpp"
#include "kernels/sums/fold.hpp"
#include "kernels/sums/planes.hpp"

namespace frostgrid::cuda {

/// What becomes of the outputs of a block.
struct Summing {
    std::span<const double> weights;
    std::span<const sums::Fold> folds;
    bool counts_now = false; ///< Wait for the block's counts, in place of leaving them on the device.
};

/// It is laid out as `sums::lay_out` has it. After a `DeviceError` its sums are lost.
class DeviceTable {
  public:
    DeviceTable() = default;
    DeviceTable(const DeviceTable&) = delete;
    DeviceTable& operator=(const DeviceTable&) = delete;
    virtual ~DeviceTable() = default;

    /// Evaluates a block, whose inputs are in host memory, and adds its outputs. The caller's arrays are free on
    /// return. Any number of threads may call it at once. The counts are empty unless they are wanted now.
    virtual Counts add(const physics::CellPlan<float>&, const physics::Arrays<float>& inputs, const Summing&) = 0;
    virtual Counts add(const physics::CellPlan<double>&, const physics::Arrays<double>& inputs, const Summing&) = 0;

    /// Waits for all blocks, and copies the table. Returns the counts that `add` has not.
    virtual Counts download(std::span<std::byte> to) = 0;
};

/// Throws `DeviceError` unless the GPU gives the CPU's sums of some made-up values.
void check_sums(int device, std::span<const sums::Recipe> recipes);

/// With a recipe for each output. It starts as a copy of `start`, or empty if that is. Throws `DeviceError`.
std::unique_ptr<DeviceTable> open_table(int device, std::span<const Output> outputs,
                                        std::span<const sums::Recipe> recipes, std::size_t cells,
                                        std::span<const std::byte> start);

} // namespace frostgrid::cuda
