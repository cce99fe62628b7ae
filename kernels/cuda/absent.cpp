// The GPU path of a build without the CUDA Toolkit.
#include "kernels/cuda/device_table.hpp"
#include "kernels/cuda/gpu.hpp"

#include <frostgrid/error.hpp>

namespace frostgrid {
namespace {
constexpr const char* reason =
    "this frostgrid was built without CUDA; build it again, as `./dev build` does, where the "
    "CUDA Toolkit (12.1 or later) is installed";
} // namespace

GpuSurvey survey_gpus() { return {{}, {}, reason}; }

ValueRange range_on_device(std::span<const float>, double, Stream) { throw DeviceError(reason); }
ValueRange range_on_device(std::span<const double>, double, Stream) { throw DeviceError(reason); }
LargestError largest_error_on_device(std::span<const float>, std::span<const float>, bool, Stream) {
    throw DeviceError(reason);
}
LargestError largest_error_on_device(std::span<const double>, std::span<const double>, bool, Stream) {
    throw DeviceError(reason);
}

namespace cuda {

template <class Real>
void enqueue(const physics::CellPlan<Real>&, const physics::Arrays<Real>&, Tallies, Stream, std::size_t) {
    throw DeviceError(reason);
}
template void enqueue(const physics::CellPlan<float>&, const physics::Arrays<float>&, Tallies, Stream, std::size_t);
template void enqueue(const physics::CellPlan<double>&, const physics::Arrays<double>&, Tallies, Stream, std::size_t);

Counts fetch_counts(const DeviceCounts*, Stream) { throw DeviceError(reason); }
int current_device() { throw DeviceError(reason); }
Counts count_flags(std::span<const CellFlags>, physics::OutputSet, Stream) { throw DeviceError(reason); }
void with_device(int, const std::function<void()>&) { throw DeviceError(reason); }
std::unique_ptr<Gpu> open_gpu(int, int, std::size_t) { throw DeviceError(reason); }
void check_sums(int, std::span<const sums::Recipe>) { throw DeviceError(reason); }
std::unique_ptr<DeviceTable> open_table(int, std::span<const Output>, std::span<const sums::Recipe>, std::size_t,
                                        std::span<const std::byte>) {
    throw DeviceError(reason);
}

} // namespace cuda
} // namespace frostgrid
