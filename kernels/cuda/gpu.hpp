// All that the rest of frostgrid sees of the GPU path. Without the CUDA Toolkit, absent.cpp stands behind it.
#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/cell/plan.hpp"

#include <frostgrid/device.hpp>

#include <functional>
#include <memory>

namespace frostgrid::cuda {

/// Where on the device a kernel records the edge cases. Either may be null.
struct Tallies {
    CellFlags* flags = nullptr;
    DeviceCounts* counts = nullptr;
};

/// A kernel indexes in 32 bits.
inline constexpr std::size_t most_cells_in_a_launch = std::size_t{1} << 31;

/// Enqueues the kernel for arrays on the current device, once for each `most_cells`, and nothing else.
template <class Real>
void enqueue(const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& arrays, Tallies tallies, Stream stream,
             std::size_t most_cells = most_cells_in_a_launch);

/// Waits for the stream and fetches the totals.
Counts fetch_counts(const DeviceCounts* counts, Stream stream);

/// Waits for the stream and sums the flags that a kernel left on the device.
Counts count_flags(std::span<const CellFlags> flags, physics::OutputSet outputs, Stream stream);

/// That of the calling thread. No context is made.
int current_device();

/// Calls `body` with this device current, and puts the former one back.
void with_device(int device, const std::function<void()>& body);

/// The cells before `next` are done and counted. Nothing else has been written, so after a failure another backend can
/// go on from there, even in place.
struct Progress {
    std::size_t next = 0;
    Counts counts{};
};

/// Evaluates arrays that are in host memory, for any number of threads at once.
class Gpu {
  public:
    Gpu() = default;
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    virtual ~Gpu() = default;

    virtual void evaluate(const physics::CellPlan<float>&, const physics::Arrays<float>&, std::size_t end,
                          Progress&) = 0;
    virtual void evaluate(const physics::CellPlan<double>&, const physics::Arrays<double>&, std::size_t end,
                          Progress&) = 0;
};

/// For plans with at most `array_count` inputs and outputs. `budget` bounds the bytes of pinned memory, and of device
/// memory. Throws `DeviceError`, as for a GPU that is busy or full.
std::unique_ptr<Gpu> open_gpu(int device, int array_count, std::size_t budget);

} // namespace frostgrid::cuda
