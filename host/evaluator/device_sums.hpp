// Sums of a plan's outputs that stay on its GPU. It is exported for frostgrid::files, and is no public interface.
#pragma once

#include "kernels/cuda/device_table.hpp"

#include <frostgrid/plan.hpp>

namespace frostgrid::detail {

/// As `cuda::DeviceTable`, for plans with the outputs of the first. It leaves `out_of_range = error` to its caller.
class DeviceSums {
  public:
    DeviceSums() = default;
    DeviceSums(const DeviceSums&) = delete;
    DeviceSums& operator=(const DeviceSums&) = delete;
    virtual ~DeviceSums() = default;

    virtual Counts add(const Plan&, const Inputs<float>&, std::size_t cells, const cuda::Summing&) = 0;
    virtual Counts add(const Plan&, const Inputs<double>&, std::size_t cells, const cuda::Summing&) = 0;
    virtual Counts download(std::span<std::byte> to) = 0;
};

/// `plan` is on a GPU, whose sums are first checked if its request says so. The rest is as for `cuda::open_table`.
FROSTGRID_API std::unique_ptr<DeviceSums> open_device_sums(const Plan& plan, std::span<const sums::Recipe> recipes,
                                                           std::size_t cells, std::span<const std::byte> start);

} // namespace frostgrid::detail
