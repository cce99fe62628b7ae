// A stand-in for the CUDA runtime, for tests only. Work on a stream waits until something synchronizes it, device
// memory is kept apart from the host's and from another device's, and any call can be made to fail. As NVIDIA
// documents, a context is made on first use, each thread keeps its last error, and a child forked after the start has
// no CUDA. The kernels are host code (host_kernels.cpp), or the PTX that nvcc made (ptx/).
#pragma once

#include <cuda_runtime_api.h>

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace fake_cuda {

/// A program reads each from the environment, as PTXRUN_DEVICES, PTXRUN_FAIL_AT and so on.
struct Settings {
    int devices = 1;
    int driver = CUDART_VERSION;
    int architecture = 80;
    int megabytes = 4096;                  ///< The free memory of all devices together.
    int fail_at = 0;                       ///< The number of the call that fails.
    int error = cudaErrorMemoryAllocation; ///< Any other then stays, as a lost device's does.
    int stall_at = 0;      ///< The number of a call that takes long enough for `aggregate` to store its sums.
    int miscompute = 0;    ///< If set, each kernel that is host code spoils its first value.
    int ignore_events = 0; ///< If set, no stream waits for an event: a mutant of the code that does.
    /// Exclusive-process mode: the context on device N holds a lock on the file N of this folder.
    std::string exclusive{};
    std::string log{}; ///< A file that gets a line for each call, context, copy, allocation and launch of PTX.
};

struct Usage {
    std::map<std::string, int> calls;
    std::map<int, int> launches; ///< By device.
    std::set<int> contexts;
    std::size_t device_bytes = 0;
    std::size_t pinned_bytes = 0;
    std::size_t most_device_bytes = 0;
    std::size_t most_pinned_bytes = 0;
    int streams = 0;
    int most_busy_streams = 0;
};

/// Starts afresh, with no context, but for the memory and streams that are still held.
void reset(const Settings& settings = {});
Settings settings();
Usage usage();
void log(const std::string& line);

/// Ends the process, for what a real GPU would answer with wrong values or a fault.
[[noreturn]] void trap(const std::string& fault);

struct Allocation {
    Allocation(std::size_t size, int owner);
    Allocation(const Allocation&) = delete;
    Allocation& operator=(const Allocation&) = delete;
    ~Allocation();

    [[nodiscard]] bool holds(const void* address, std::size_t size) const;
    /// For each byte from this address on, whether a copy or PTX has written it.
    [[nodiscard]] char* written_at(const void* address);

    std::byte* begin;
    std::size_t bytes;
    int device;
    std::vector<char> written;
};
using Memory = std::vector<std::shared_ptr<Allocation>>;

/// Puts a kernel on a stream. It is given the memory that its device then has.
cudaError_t launch(cudaStream_t stream, std::function<void(const Memory&)> kernel);

} // namespace fake_cuda
