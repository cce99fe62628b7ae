#include "tests/gpu/fake_runtime.hpp"

#include <algorithm>
#include <cstring>
#include <mutex>
#include <set>
#include <sstream>

struct CUstream_st {
    int device;
    std::vector<std::function<void()>> waiting;
};

namespace fake_cuda {
namespace {

constexpr int pinned = -1;

struct Allocation {
    std::size_t bytes;
    int device;
};

Settings settings_from_environment() {
    Settings settings;
    const std::map<std::string, int*> fields = {
        {"devices", &settings.devices}, {"driver", &settings.driver}, {"architecture", &settings.architecture},
        {"fail_at", &settings.fail_at}, {"error", &settings.error},   {"miscompute", &settings.miscompute}};
    const char* text = std::getenv("FAKE_CUDA");
    std::istringstream words(text != nullptr ? text : "");
    for (std::string word; words >> word;) {
        *fields.at(word.substr(0, word.find('='))) = std::stoi(word.substr(word.find('=') + 1));
    }
    return settings;
}

struct Runtime {
    std::mutex mutex;
    Settings settings = settings_from_environment();
    Usage usage;
    int calls = 0;
    cudaError_t lasting_error = cudaSuccess;
    std::map<const std::byte*, Allocation> allocations;
    std::set<cudaStream_t> streams;
};

Runtime& runtime() {
    static Runtime instance;
    return instance;
}
thread_local int current_device = 0;

/// What a real GPU would answer with wrong values or a fault.
void require(bool holds, const char* rule) {
    if (!holds) {
        std::fprintf(stderr, "[  FAILED  ] fake CUDA: %s\n", rule);
        std::abort();
    }
}

bool lies_in(const void* address, std::size_t bytes, int device) {
    const auto* first = static_cast<const std::byte*>(address);
    auto found = runtime().allocations.upper_bound(first);
    return found != runtime().allocations.begin() && (--found)->second.device == device &&
           first + bytes <= found->first + found->second.bytes;
}

template <class Body> cudaError_t call(const char* name, const Body& body) {
    Runtime& r = runtime();
    const std::lock_guard lock(r.mutex);
    ++r.usage.calls[name];
    if (++r.calls == r.settings.fail_at) {
        const auto error = static_cast<cudaError_t>(r.settings.error);
        r.lasting_error = error == cudaErrorMemoryAllocation ? cudaSuccess : error;
        return error;
    }
    if (r.lasting_error == cudaSuccess) {
        body(r);
    }
    return r.lasting_error;
}

void put_on(Runtime& r, cudaStream_t stream, std::function<void()> work) {
    require(r.streams.contains(stream) && stream->device == current_device,
            "work must go on a stream of the current device, and not on the default one");
    stream->waiting.push_back(std::move(work));
    const auto busy = std::ranges::count_if(r.streams, [](cudaStream_t s) { return !s->waiting.empty(); });
    r.usage.most_busy_streams = std::max(r.usage.most_busy_streams, static_cast<int>(busy));
}

cudaError_t allocate(const char* name, void** address, std::size_t bytes, int device) {
    return call(name, [&](Runtime& r) {
        *address = operator new (bytes, std::align_val_t{256});
        std::memset(*address, 0xa5, bytes);
        r.allocations[static_cast<std::byte*>(*address)] = {bytes, device};
        (device == pinned ? r.usage.pinned_bytes : r.usage.device_bytes) += bytes;
        r.usage.most_pinned_bytes = std::max(r.usage.most_pinned_bytes, r.usage.pinned_bytes);
        r.usage.most_device_bytes = std::max(r.usage.most_device_bytes, r.usage.device_bytes);
    });
}

cudaError_t release(void* address, bool on_host) {
    Runtime& r = runtime();
    const std::lock_guard lock(r.mutex);
    const auto entry = r.allocations.extract(static_cast<std::byte*>(address));
    require(entry && (entry.mapped().device == pinned) == on_host,
            "memory must be freed once, by the call that matches its allocation");
    (on_host ? r.usage.pinned_bytes : r.usage.device_bytes) -= entry.mapped().bytes;
    operator delete (address, std::align_val_t{256});
    return r.lasting_error;
}

} // namespace

void reset(const Settings& settings) {
    Runtime& r = runtime();
    r.settings = settings;
    r.usage = {{}, {}, r.usage.device_bytes, r.usage.pinned_bytes, 0, 0, r.usage.streams, 0};
    r.calls = 0;
    r.lasting_error = cudaSuccess;
}

Settings settings() { return runtime().settings; }
Usage usage() { return runtime().usage; }

cudaError_t launch(cudaStream_t stream, const std::vector<std::pair<const void*, std::size_t>>& arrays,
                   std::function<void()> kernel) {
    return call("launch", [&](Runtime& r) {
        for (const auto& [address, bytes] : arrays) {
            require(address == nullptr || lies_in(address, bytes, current_device),
                    "a kernel may touch only its own device's memory");
        }
        ++r.usage.launches[current_device];
        put_on(r, stream, std::move(kernel));
    });
}

} // namespace fake_cuda

using namespace fake_cuda;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

cudaError_t cudaDriverGetVersion(int* version) {
    *version = settings().driver;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    if (settings().driver / 1000 < CUDART_VERSION / 1000) {
        return cudaErrorInsufficientDriver; // The real one leaves the count unwritten too.
    }
    *count = settings().devices;
    return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
}

const char* cudaGetErrorString(cudaError_t error) {
    return error == cudaErrorMemoryAllocation ? "out of memory" : "an injected failure";
}
cudaError_t cudaGetLastError() { return cudaSuccess; }

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
    *properties = {};
    std::string_view("Fake GPU").copy(properties->name, sizeof(properties->name));
    properties->major = settings().architecture / 10;
    properties->minor = settings().architecture % 10;
    properties->totalGlobalMem = std::size_t{40} << 30;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
    *value = attribute == cudaDevAttrMemoryClockRate        ? 1215000
             : attribute == cudaDevAttrGlobalMemoryBusWidth ? 5120
                                                            : 0;
    return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
    return call("cudaGetDevice", [&](Runtime&) { *device = current_device; });
}

cudaError_t cudaSetDevice(int device) {
    return call("cudaSetDevice", [&](Runtime& r) {
        require(device >= 0 && device < r.settings.devices, "there is no such device");
        current_device = device;
    });
}

cudaError_t cudaMalloc(void** address, std::size_t bytes) {
    return allocate("cudaMalloc", address, bytes, current_device);
}
cudaError_t cudaMallocHost(void** address, std::size_t bytes) {
    return allocate("cudaMallocHost", address, bytes, pinned);
}
cudaError_t cudaFree(void* address) { return release(address, false); }
cudaError_t cudaFreeHost(void* address) { return release(address, true); }

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
    return call("cudaStreamCreateWithFlags", [&](Runtime& r) {
        require(flags == cudaStreamNonBlocking, "a stream must not wait for the default one");
        r.streams.insert(*stream = new CUstream_st{current_device, {}});
        ++r.usage.streams;
    });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    Runtime& r = runtime();
    const std::lock_guard lock(r.mutex);
    require(r.streams.erase(stream) == 1, "a stream must be destroyed once");
    require(stream->waiting.empty() || r.settings.fail_at > 0, "a stream must be synchronized before its buffers go");
    --r.usage.streams;
    delete stream;
    return r.lasting_error;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    std::vector<std::function<void()>> due;
    const cudaError_t status = call("cudaStreamSynchronize", [&](Runtime&) { due.swap(stream->waiting); });
    for (const auto& work : due) {
        work();
    }
    return status;
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
    return call("cudaMemcpyAsync", [&](Runtime& r) {
        const bool up = kind == cudaMemcpyHostToDevice;
        require(lies_in(up ? to : from, bytes, current_device) && lies_in(up ? from : to, bytes, pinned),
                "a copy must be between pinned memory and the current device's");
        put_on(r, stream, [=] { std::memcpy(to, from, bytes); });
    });
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    return call("cudaMemcpy", [&](Runtime&) {
        require(lies_in(kind == cudaMemcpyHostToDevice ? to : from, bytes, current_device),
                "a copy must stay within the device's memory");
        std::memcpy(to, from, bytes);
    });
}

cudaError_t cudaDeviceSynchronize() {
    return call("cudaDeviceSynchronize", [](Runtime&) {});
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
