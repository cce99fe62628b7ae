#include "kernels/cuda/handles.hpp"

#include "kernels/cuda/gpu.hpp"

#include <frostgrid/error.hpp>

#include <dlfcn.h>
#include <fmt/format.h>

namespace frostgrid::cuda {

namespace {

/// The runtime cannot tell; its driver can. If that fails, the safe answer is yes.
bool has_context(int device) {
    using GetState = int (*)(int, unsigned*, int*);
    void* driver = dlopen("libcuda.so.1", RTLD_NOW | RTLD_NOLOAD);
    if (driver == nullptr) {
        return true;
    }
    const auto get_state = reinterpret_cast<GetState>(dlsym(driver, "cuDevicePrimaryCtxGetState"));
    unsigned flags = 0;
    int active = 1;
    const bool answered = get_state != nullptr && get_state(device, &flags, &active) == 0;
    dlclose(driver);
    return !answered || active != 0;
}

} // namespace

void check(cudaError_t status, const char* action) {
    if (status == cudaSuccess) {
        return;
    }
    static_cast<void>(cudaGetLastError()); // It is reported here; a later launch, or Thrust, should not inherit it.
    const char* remedy = "The GPU may be lost: check it with nvidia-smi, or use --device cpu";
    if (status == cudaErrorMemoryAllocation) {
        remedy = "Lower --memory, free the GPU of other work, or use --device cpu";
    } else if (status == cudaErrorDevicesUnavailable) {
        remedy = "Another process holds or fills this GPU: wait for it, choose another, or use --device cpu";
    } else if (status == cudaErrorInitializationError) {
        remedy = "A process that was forked after CUDA started cannot use it: spawn it instead, or use --device cpu";
    } else if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorUnsupportedPtxVersion) {
        remedy = "Build again with this GPU's architecture in CMAKE_CUDA_ARCHITECTURES, or use --device cpu";
    } else if (status == cudaErrorInsufficientDriver || status == cudaErrorNoDevice) {
        remedy = "`frostgrid devices` says why no GPU is usable";
    }
    throw DeviceError(fmt::format("CUDA could not {}: {}. {}", action, cudaGetErrorString(status), remedy));
}

DeviceMemory allocate_on_device(std::size_t bytes) {
    void* memory = nullptr;
    check(cudaMalloc(&memory, bytes), "allocate GPU memory");
    return DeviceMemory(static_cast<std::byte*>(memory));
}

PinnedMemory allocate_pinned(std::size_t bytes) {
    void* memory = nullptr;
    check(cudaMallocHost(&memory, bytes), "allocate pinned memory");
    return PinnedMemory(static_cast<std::byte*>(memory));
}

OwnedStream create_stream() {
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
    return OwnedStream(stream);
}

OwnedEvent create_event() {
    cudaEvent_t event = nullptr;
    check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "create an event");
    return OwnedEvent(event);
}

int current_device() {
    int device = 0;
    check(cudaGetDevice(&device), "ask for the current GPU");
    return device;
}

void with_device(int device, const std::function<void()>& body) {
    const CurrentDevice current(device);
    body();
}

CurrentDevice::CurrentDevice(int device) : former_(current_device()), changed_(former_ != device) {
    if (changed_) {
        check(cudaSetDevice(device), "select the GPU");
    }
}

// cudaSetDevice would create a context on the former device: on a shared node, on another rank's GPU. A thread that
// never chose a device reports device 0, so that one is put back only if this process already uses it.
CurrentDevice::~CurrentDevice() {
    if (changed_ && (former_ != 0 || has_context(0))) {
        static_cast<void>(cudaSetDevice(former_));
    }
}

} // namespace frostgrid::cuda
