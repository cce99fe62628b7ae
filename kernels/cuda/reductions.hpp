#pragma once

#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/handles.hpp"

namespace frostgrid::cuda {

/// Thrust's temporary storage, kept from call to call: cudaFree would stall every stream of the device.
class Scratch {
  public:
    using value_type = char;

    char* allocate(std::ptrdiff_t bytes) {
        const auto size = static_cast<std::size_t>(bytes);
        if (lent_) {
            return reinterpret_cast<char*>(allocate_on_device(size).release());
        }
        if (size > size_) {
            memory_ = allocate_on_device(size);
            size_ = size;
        }
        lent_ = true;
        return reinterpret_cast<char*>(memory_.get());
    }
    void deallocate(char* memory, std::size_t /*bytes*/) {
        if (memory == reinterpret_cast<char*>(memory_.get())) {
            lent_ = false;
        } else {
            Release<cudaFree>()(memory);
        }
    }

  private:
    DeviceMemory memory_;
    std::size_t size_ = 0;
    bool lent_ = false;
};

Counts count_flags(std::span<const CellFlags> flags, physics::OutputSet outputs, Scratch& scratch, Stream stream);

} // namespace frostgrid::cuda
