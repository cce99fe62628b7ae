// A stand-in for the CUDA runtime, for tests only. Work on a stream waits until something synchronizes it, device
// memory is kept apart from the host's and from the other device's, and any call can be made to fail.
#pragma once

#include <cuda_runtime_api.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace fake_cuda {

/// A program reads these from FAKE_CUDA, as in "devices=1 architecture=70 fail_at=40 error=700".
struct Settings {
    int devices = 2;
    int driver = CUDART_VERSION;
    int architecture = 80;
    int fail_at =
        0; ///< The number of the call that fails. Any error but that of memory then stays, as a lost device's does.
    int error = cudaErrorMemoryAllocation;
    int miscompute = 0; ///< If set, each kernel spoils its first value.
    int most_blocks = 1 << 30;
};

struct Usage {
    std::map<std::string, int> calls;
    std::map<int, int> launches; ///< By device.
    std::size_t device_bytes = 0;
    std::size_t pinned_bytes = 0;
    std::size_t most_device_bytes = 0;
    std::size_t most_pinned_bytes = 0;
    int streams = 0;
    int most_busy_streams = 0;
};

void reset(const Settings& settings = {});
Settings settings();
Usage usage();

/// Puts a kernel on a stream. `arrays` are the addresses and sizes that it touches.
cudaError_t launch(cudaStream_t stream, const std::vector<std::pair<const void*, std::size_t>>& arrays,
                   std::function<void()> kernel);

} // namespace fake_cuda
