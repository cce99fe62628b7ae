#pragma once

#include "kernels/cuda/handles.hpp"

#include <span>
#include <vector>

namespace frostgrid::testing {

/// Values on the current device, `offset` of them past an aligned address, and with nothing after them.
template <class T> class DeviceArray {
  public:
    explicit DeviceArray(const std::vector<T>& values, std::size_t offset = 0)
        : memory_(cuda::allocate_on_device((values.size() + offset) * sizeof(T))),
          span_(reinterpret_cast<T*>(memory_.get()) + offset, values.size()) {
        cuda::check(cudaMemcpy(span_.data(), values.data(), span_.size_bytes(), cudaMemcpyHostToDevice), "upload");
        cuda::check(cudaDeviceSynchronize(), "upload");
    }

    [[nodiscard]] std::span<T> span() const { return span_; }
    [[nodiscard]] std::vector<T> download() const {
        std::vector<T> values(span_.size());
        cuda::check(cudaMemcpy(values.data(), span_.data(), span_.size_bytes(), cudaMemcpyDeviceToHost), "download");
        return values;
    }

  private:
    cuda::DeviceMemory memory_;
    std::span<T> span_;
};

} // namespace frostgrid::testing
