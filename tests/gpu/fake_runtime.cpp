#include "tests/gpu/fake_runtime.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <fstream>
#include <mutex>
#include <thread>
#include <utility>

namespace fake_cuda {
/// A stream's work. An event may outlast the stream.
struct Queue {
    std::deque<std::function<void()>> waiting;
    std::size_t put = 0;
    std::size_t done = 0;

    [[nodiscard]] bool is_running() const { return done + waiting.size() < put; }
};
} // namespace fake_cuda

struct CUstream_st {
    int device;
    std::shared_ptr<fake_cuda::Queue> queue = std::make_shared<fake_cuda::Queue>();
};

/// It has happened once a queue has done so much.
struct CUevent_st {
    int device;
    std::shared_ptr<fake_cuda::Queue> queue = std::make_shared<fake_cuda::Queue>();
    std::size_t after = 0;
};

namespace fake_cuda {
namespace {

constexpr int pinned = -1;
constexpr std::align_val_t alignment{256};

Settings settings_from_environment() {
    const auto text = [](const std::string& name) {
        const char* value = std::getenv(("PTXRUN_" + name).c_str());
        return std::string(value != nullptr ? value : "");
    };
    Settings s = {.exclusive = text("EXCLUSIVE"), .log = text("LOG")};
    const std::map<std::string, int*> numbers = {
        {"DEVICES", &s.devices},       {"DRIVER", &s.driver},     {"ARCHITECTURE", &s.architecture},
        {"MEGABYTES", &s.megabytes},   {"FAIL_AT", &s.fail_at},   {"ERROR", &s.error},
        {"MISCOMPUTE", &s.miscompute}, {"STALL_AT", &s.stall_at}, {"IGNORE_EVENTS", &s.ignore_events}};
    for (const auto& [name, number] : numbers) {
        *number = text(name).empty() ? *number : std::stoi(text(name));
    }
    return s;
}

struct Runtime {
    std::mutex mutex;
    std::condition_variable work_done;
    Settings settings = settings_from_environment();
    Usage usage;
    int calls = 0;
    cudaError_t lasting_error = cudaSuccess;
    pid_t process = 0;
    std::vector<int> locks;
    Memory memory;
    std::set<cudaStream_t> streams;
};

Runtime& runtime() {
    static Runtime& instance = *new Runtime; // It outlives the program's static objects.
    return instance;
}
thread_local int current_device = 0;
thread_local cudaError_t last_error = cudaSuccess;

void require(bool holds, const char* rule) {
    if (!holds) {
        trap(rule);
    }
}

Allocation* find(const void* address, std::size_t bytes, int device) {
    const auto found = std::ranges::find_if(
        runtime().memory, [&](const auto& some) { return some->device == device && some->holds(address, bytes); });
    return found != runtime().memory.end() ? found->get() : nullptr;
}

cudaError_t make_context(Runtime& r, int device) {
    if (r.usage.contexts.contains(device)) {
        return cudaSuccess;
    }
    if (!r.settings.exclusive.empty()) {
        const int file = open((r.settings.exclusive + "/" + std::to_string(device)).c_str(), O_RDWR | O_CREAT, 0644);
        if (flock(file, LOCK_EX | LOCK_NB) != 0) {
            close(file);
            return cudaErrorDevicesUnavailable;
        }
        r.locks.push_back(file);
    }
    r.usage.contexts.insert(device);
    log("context " + std::to_string(device) + " " + std::to_string(getpid()));
    return cudaSuccess;
}

/// A call that needs only the driver, and that no injected failure meets.
template <class Body> cudaError_t ask(const std::string& name, const Body& body) {
    Runtime& r = runtime();
    const std::lock_guard lock(r.mutex);
    ++r.usage.calls[name];
    log("call " + name);
    r.process = r.process != 0 ? r.process : getpid();
    cudaError_t status = cudaErrorInitializationError;
    if (r.process == getpid()) {
        if constexpr (std::is_void_v<decltype(body(r))>) {
            body(r);
            status = cudaSuccess;
        } else {
            status = body(r);
        }
    }
    last_error = status != cudaSuccess ? status : last_error;
    return status;
}

/// A call that needs the context of a device.
template <class Body> cudaError_t call(const char* name, const Body& body, int device = current_device) {
    return ask(name, [&](Runtime& r) {
        if (++r.calls == r.settings.stall_at) {
            std::this_thread::sleep_for(std::chrono::milliseconds(250));
        }
        if (r.calls == r.settings.fail_at) {
            log("failure");
            const auto error = static_cast<cudaError_t>(r.settings.error);
            r.lasting_error = error == cudaErrorMemoryAllocation ? cudaSuccess : error;
            return error;
        }
        const cudaError_t status = r.lasting_error != cudaSuccess ? r.lasting_error : make_context(r, device);
        return status != cudaSuccess ? status : body(r);
    });
}

cudaError_t put_on(Runtime& r, cudaStream_t stream, std::function<void()> work) {
    require(r.streams.contains(stream) && stream->device == current_device,
            "work must go on a stream of the current device, and not on the default one");
    stream->queue->waiting.push_back(std::move(work));
    ++stream->queue->put;
    const auto busy = std::ranges::count_if(r.streams, [](cudaStream_t s) { return !s->queue->waiting.empty(); });
    r.usage.most_busy_streams = std::max(r.usage.most_busy_streams, static_cast<int>(busy));
    return cudaSuccess;
}

/// Does the first `count` pieces of a queue's work and no more, in order, also if other threads wait for it too.
void work_off(Queue& queue, std::size_t count) {
    Runtime& r = runtime();
    std::unique_lock lock(r.mutex);
    while (queue.done < count) {
        if (queue.is_running()) {
            r.work_done.wait(lock);
            continue;
        }
        const std::function<void()> work = std::move(queue.waiting.front());
        queue.waiting.pop_front();
        lock.unlock();
        work();
        lock.lock();
        ++queue.done;
        r.work_done.notify_all();
    }
}

cudaError_t allocate(const char* name, void** address, std::size_t bytes, int device) {
    return call(name, [&](Runtime& r) {
        if (device != pinned && r.usage.device_bytes + bytes > static_cast<std::size_t>(r.settings.megabytes) << 20) {
            return cudaErrorMemoryAllocation;
        }
        *address = r.memory.emplace_back(std::make_shared<Allocation>(bytes, device))->begin;
        (device == pinned ? r.usage.pinned_bytes : r.usage.device_bytes) += bytes;
        log((device == pinned ? "pinned " : "on_device ") +
            std::to_string(device == pinned ? r.usage.pinned_bytes : r.usage.device_bytes));
        r.usage.most_pinned_bytes = std::max(r.usage.most_pinned_bytes, r.usage.pinned_bytes);
        r.usage.most_device_bytes = std::max(r.usage.most_device_bytes, r.usage.device_bytes);
        return cudaSuccess;
    });
}

/// Like the real ones, it makes a context on the current device, whichever device the memory is on.
cudaError_t release(const char* name, void* address, bool on_host) {
    return ask(name, [&](Runtime& r) {
        const auto found = std::ranges::find_if(r.memory, [&](const auto& some) { return some->begin == address; });
        require(found != r.memory.end() && ((*found)->device == pinned) == on_host,
                "memory must be freed once, by the call that matches its allocation");
        (on_host ? r.usage.pinned_bytes : r.usage.device_bytes) -= (*found)->bytes;
        r.memory.erase(found);
        return r.lasting_error != cudaSuccess ? r.lasting_error : make_context(r, current_device);
    });
}

std::function<void()> copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    const bool up = kind == cudaMemcpyHostToDevice;
    Allocation* on_device = find(up ? to : from, bytes, current_device);
    require(on_device != nullptr, "a copy must stay within the current device's memory");
    log((up ? "upload " : "download ") + std::to_string(bytes));
    return [=] {
        std::memcpy(to, from, bytes);
        if (up) {
            std::fill_n(on_device->written_at(to), bytes, 1);
        }
    };
}

} // namespace

Allocation::Allocation(std::size_t size, int owner)
    : begin(static_cast<std::byte*>(std::memset(operator new(size, alignment), 0xa5, size))), bytes(size),
      device(owner), written(owner != pinned ? size : 0) {}
Allocation::~Allocation() { operator delete(begin, alignment); }

bool Allocation::holds(const void* address, std::size_t size) const {
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(begin);
    return offset <= bytes && size <= bytes - offset;
}
char* Allocation::written_at(const void* address) {
    return written.data() + (static_cast<const std::byte*>(address) - begin);
}

void reset(const Settings& settings) {
    Runtime& r = runtime();
    r.settings = settings;
    r.usage = {.device_bytes = r.usage.device_bytes, .pinned_bytes = r.usage.pinned_bytes, .streams = r.usage.streams};
    r.calls = 0;
    r.lasting_error = last_error = cudaSuccess;
    current_device = 0;
    for (const int file : std::exchange(r.locks, {})) {
        close(file);
    }
}

Settings settings() { return runtime().settings; }
Usage usage() { return runtime().usage; }

void log(const std::string& line) {
    if (!runtime().settings.log.empty()) {
        std::ofstream(runtime().settings.log, std::ios::app) << line + "\n";
    }
}

void trap(const std::string& fault) {
    std::fprintf(stderr, "[  FAILED  ] fake CUDA: %s\n", fault.c_str());
    _exit(70);
}

cudaError_t launch(cudaStream_t stream, std::function<void(const Memory&)> kernel) {
    return call("launch", [&](Runtime& r) {
        ++r.usage.launches[current_device];
        return put_on(r, stream, [kernel = std::move(kernel), device = current_device] {
            Memory own;
            {
                const std::lock_guard lock(runtime().mutex);
                std::ranges::copy_if(runtime().memory, std::back_inserter(own),
                                     [&](const auto& some) { return some->device == device; });
            }
            kernel(own);
        });
    });
}

} // namespace fake_cuda

using namespace fake_cuda;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

/// The product looks this up in the driver, so the stand-in is built under the driver's name.
extern "C" int cuDevicePrimaryCtxGetState(int device, unsigned* flags, int* active) {
    *flags = 0;
    return ask(__func__, [&](Runtime& r) { *active = r.usage.contexts.contains(device) ? 1 : 0; });
}

cudaError_t cudaDriverGetVersion(int* version) {
    *version = settings().driver;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    return ask(__func__, [&](Runtime& r) {
        if (r.settings.driver / 1000 < CUDART_VERSION / 1000) {
            return cudaErrorInsufficientDriver; // The real one leaves the count unwritten too.
        }
        *count = r.settings.devices;
        return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
    });
}

const char* cudaGetErrorString(cudaError_t error) {
    return error == cudaErrorMemoryAllocation     ? "out of memory"
           : error == cudaErrorDevicesUnavailable ? "the device is busy or unavailable"
                                                  : "an injected failure";
}
const char* cudaGetErrorName(cudaError_t error) { return cudaGetErrorString(error); }
cudaError_t cudaPeekAtLastError() { return last_error; }
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
    return ask("cudaGetDeviceProperties", [&](Runtime& r) {
        *properties = {};
        std::string_view("Fake GPU").copy(properties->name, sizeof(properties->name));
        properties->major = r.settings.architecture / 10;
        properties->minor = r.settings.architecture % 10;
        properties->totalGlobalMem = std::size_t{40} << 30;
    });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
    return ask(__func__, [&](Runtime& r) {
        const std::map<cudaDeviceAttr, int> known = {{cudaDevAttrMultiProcessorCount, 1},
                                                     {cudaDevAttrComputeCapabilityMajor, r.settings.architecture / 10},
                                                     {cudaDevAttrComputeCapabilityMinor, r.settings.architecture % 10},
                                                     {cudaDevAttrMemoryClockRate, 1215000},
                                                     {cudaDevAttrGlobalMemoryBusWidth, 5120},
                                                     {cudaDevAttrComputeMode, r.settings.exclusive.empty()
                                                                                  ? cudaComputeModeDefault
                                                                                  : cudaComputeModeExclusiveProcess}};
        require(known.contains(attribute), "this attribute of a device is not modelled");
        *value = known.at(attribute);
    });
}

cudaError_t cudaGetDevice(int* device) {
    return ask(__func__, [&](Runtime&) { *device = current_device; });
}

cudaError_t cudaSetDevice(int device) {
    require(device >= 0 && device < settings().devices, "there is no such device");
    const auto select = [&](Runtime&) {
        current_device = device;
        return cudaSuccess;
    };
    return call(__func__, select, device);
}

cudaError_t cudaMalloc(void** address, std::size_t bytes) { return allocate(__func__, address, bytes, current_device); }
cudaError_t cudaMallocHost(void** address, std::size_t bytes) { return allocate(__func__, address, bytes, pinned); }
cudaError_t cudaFree(void* address) { return release(__func__, address, false); }
cudaError_t cudaFreeHost(void* address) { return release(__func__, address, true); }

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
    return call(__func__, [&](Runtime& r) {
        require(flags == cudaStreamNonBlocking, "a stream must not wait for the default one");
        r.streams.insert(*stream = new CUstream_st{current_device});
        ++r.usage.streams;
        return cudaSuccess;
    });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    return ask(__func__, [&](Runtime& r) {
        require(r.streams.erase(stream) == 1, "a stream must be destroyed once");
        require(stream->queue->waiting.empty() || r.settings.fail_at > 0,
                "a stream must be synchronized before its buffers go");
        --r.usage.streams;
        delete stream;
        return r.lasting_error;
    });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    std::size_t due = 0;
    const cudaError_t status = call(__func__, [&](Runtime&) {
        due = stream->queue->put;
        return cudaSuccess;
    });
    work_off(*stream->queue, due);
    return status;
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
    return call(__func__, [&](Runtime&) {
        *event = new CUevent_st{current_device};
        return cudaSuccess;
    });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return ask(__func__, [&](Runtime& r) {
        delete event;
        return r.lasting_error;
    });
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    return call(__func__, [&](Runtime& r) {
        require(r.streams.contains(stream) && stream->device == event->device,
                "an event must be recorded on a stream of its own device");
        *event = {event->device, stream->queue, stream->queue->put};
        return cudaSuccess;
    });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
    return call(__func__, [&](Runtime& r) {
        const std::size_t due = r.settings.ignore_events != 0 ? 0 : event->after;
        return put_on(r, stream, [queue = std::weak_ptr(event->queue), due] {
            if (const std::shared_ptr<Queue> other = queue.lock()) {
                work_off(*other, due);
            }
        });
    });
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
    return call(__func__, [&](Runtime& r) {
        Allocation* on_device = find(to, bytes, current_device);
        require(on_device != nullptr, "what is cleared must lie within the current device's memory");
        return put_on(r, stream, [=] {
            std::memset(to, value, bytes);
            std::fill_n(on_device->written_at(to), bytes, 1);
        });
    });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
    return call(__func__, [&](Runtime& r) {
        constexpr std::size_t a_result = 4096; // Bytes
        const bool up = kind == cudaMemcpyHostToDevice;
        require(find(up ? from : to, bytes, pinned) != nullptr || (!up && bytes <= a_result),
                "only a copy from or to pinned memory overlaps other work");
        return put_on(r, stream, copy(to, from, bytes, kind));
    });
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    return call(__func__, [&](Runtime&) {
        copy(to, from, bytes, kind)();
        return cudaSuccess;
    });
}

cudaError_t cudaDeviceSynchronize() {
    return call(__func__, [](Runtime&) { return cudaSuccess; });
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
