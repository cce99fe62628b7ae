// Checked calls and move-only owners for the CUDA runtime.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>

namespace frostgrid::cuda {

/// Throws `DeviceError` unless `status` is success. `action` completes "could not ...".
void check(cudaError_t status, const char* action);

// A release can fail only after an error that was already reported, or at the end of the process.
template <auto Function> struct Release {
    template <class Handle> void operator()(Handle handle) const { static_cast<void>(Function(handle)); }
};
using DeviceMemory = std::unique_ptr<std::byte, Release<cudaFree>>;
using PinnedMemory = std::unique_ptr<std::byte, Release<cudaFreeHost>>;
using OwnedStream = std::unique_ptr<CUstream_st, Release<cudaStreamDestroy>>;
using OwnedEvent = std::unique_ptr<CUevent_st, Release<cudaEventDestroy>>;

DeviceMemory allocate_on_device(std::size_t bytes);
PinnedMemory allocate_pinned(std::size_t bytes);
OwnedStream create_stream();
/// It orders streams, and keeps no time.
OwnedEvent create_event();

/// A stream whose work ends before it does: after a failure, copies may still be in flight. Declare it after the
/// buffers that it uses.
class DrainedStream {
  public:
    DrainedStream() : stream_(create_stream()) {}
    DrainedStream(const DrainedStream&) = delete;
    DrainedStream& operator=(const DrainedStream&) = delete;
    ~DrainedStream() { static_cast<void>(cudaStreamSynchronize(get())); }

    [[nodiscard]] cudaStream_t get() const { return stream_.get(); }
    void wait() const { check(cudaStreamSynchronize(get()), "finish its work"); }

  private:
    OwnedStream stream_;
};

/// Makes a device current on this thread, and puts the former one back.
class CurrentDevice {
  public:
    explicit CurrentDevice(int device);
    CurrentDevice(const CurrentDevice&) = delete;
    CurrentDevice& operator=(const CurrentDevice&) = delete;
    ~CurrentDevice();

  private:
    int former_;
    bool changed_;
};

} // namespace frostgrid::cuda
