// All that the rest of frostgrid sees of the GPU path. Without the CUDA Toolkit, absent.cpp stands behind it.
#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/cell/plan.hpp"

#include <frostgrid/device.hpp>

#include <functional>
#include <memory>

namespace frostgrid::cuda {

/// Enqueues the kernel for arrays on the current device, and nothing else. `flags` may be null.
template <class Real>
void enqueue(const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& arrays, CellFlags* flags, Stream stream);

/// Waits for the stream and sums the flags that a kernel left on the device.
Counts count_flags(std::span<const CellFlags> flags, physics::OutputSet outputs, Stream stream);

/// Calls `body` with this device current, and puts the former one back.
void with_device(int device, const std::function<void()>& body);

/// Evaluates arrays that are in host memory, for any number of threads at once.
class Gpu {
  public:
    Gpu() = default;
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    virtual ~Gpu() = default;

    virtual Counts evaluate(const physics::CellPlan<float>&, const physics::Arrays<float>&, std::size_t begin,
                            std::size_t end) = 0;
    virtual Counts evaluate(const physics::CellPlan<double>&, const physics::Arrays<double>&, std::size_t begin,
                            std::size_t end) = 0;
};

/// `budget` bounds the bytes of pinned memory, and of device memory. Throws `DeviceError`.
std::unique_ptr<Gpu> open_gpu(int device, int output_count, std::size_t budget);

} // namespace frostgrid::cuda
