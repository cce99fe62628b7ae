// Which GPUs can be used, and if none, why. No context is created.
#include "kernels/cuda/handles.hpp"

#include <frostgrid/device.hpp>
#include <frostgrid/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace frostgrid {
namespace {

std::string version_text(int version) { return fmt::format("{}.{}", version / 1000, version % 1000 / 10); }

/// A launch takes more than 4,096 bytes of parameters.
constexpr int driver_for_large_parameters = 12010;

/// The CUDA version that it serves; 0 if there is no driver.
int driver_version() {
    int version = 0;
    return cudaDriverGetVersion(&version) == cudaSuccess ? version : 0;
}

std::string too_old(int needed) {
    return fmt::format("the NVIDIA driver is too old: it serves CUDA {}, and this build needs {}; update it",
                       version_text(driver_version()), version_text(needed));
}

std::string why_no_device(cudaError_t status) {
    if (driver_version() == 0) {
        return "no NVIDIA driver is installed (in a container, pass the GPUs in)";
    }
    if (status == cudaErrorInsufficientDriver) {
        return too_old(CUDART_VERSION) + ", or build with an older toolkit";
    }
    if (status == cudaErrorNoDevice || status == cudaSuccess) {
        const char* visible = std::getenv("CUDA_VISIBLE_DEVICES");
        return fmt::format("the NVIDIA driver finds no device; check nvidia-smi, the job's allocation and "
                           "CUDA_VISIBLE_DEVICES, which is {}",
                           visible != nullptr ? fmt::format("'{}'", visible) : "not set");
    }
    return fmt::format("CUDA does not start: {}", cudaGetErrorString(status));
}

/// Why a GPU of this architecture cannot run the kernels; empty if it can. Machine code serves later minor versions of
/// its architecture. PTX serves every later one, but only with a driver that is as new as the toolkit.
std::string code_problem(int architecture, const std::vector<int>& built) {
    const std::vector<int> machine_codes = {FROSTGRID_CUDA_MACHINE_CODES};
    const auto serves = [&](int some) { return some / 10 == architecture / 10 && some <= architecture; };
    const bool has_machine_code = std::any_of(machine_codes.begin(), machine_codes.end(), serves);
    const std::string configure = fmt::format("configure with -DCMAKE_CUDA_ARCHITECTURES={}", architecture);
    if (architecture < built.front()) { // The PTX is of the oldest.
        return fmt::format("its architecture sm_{} was not built; {}", architecture, configure);
    }
    const int needed = has_machine_code ? driver_for_large_parameters : CUDART_VERSION;
    return driver_version() >= needed ? "" : too_old(needed) + (has_machine_code ? "" : ", or " + configure);
}

GpuInfo describe_gpu(int index, const std::vector<int>& built) {
    GpuInfo gpu;
    gpu.index = index;
    try {
        // None of these decides whether the GPU works, so one that a partition or a driver lacks is 0.
        const auto attribute = [&](cudaDeviceAttr which) {
            int value = 0;
            if (cudaDeviceGetAttribute(&value, which, index) != cudaSuccess) {
                static_cast<void>(cudaGetLastError());
                return 0;
            }
            return value;
        };
        cudaDeviceProp properties{};
        cuda::check(cudaGetDeviceProperties(&properties, index), "read a GPU's properties");
        gpu.name = properties.name;
        gpu.architecture = 10 * properties.major + properties.minor;
        gpu.memory = properties.totalGlobalMem;
        // kHz at double data rate, times bits.
        gpu.peak_bandwidth =
            2e3 * attribute(cudaDevAttrMemoryClockRate) * attribute(cudaDevAttrGlobalMemoryBusWidth) / 8;
        gpu.problem = code_problem(gpu.architecture, built);
        if (attribute(cudaDevAttrComputeMode) == cudaComputeModeProhibited) {
            gpu.problem = "its compute mode is 'prohibited'; ask the administrator";
        }
    } catch (const DeviceError& error) {
        gpu.problem = error.what();
    }
    return gpu;
}

} // namespace

GpuSurvey survey_gpus() {
    GpuSurvey survey;
    survey.architectures = {FROSTGRID_CUDA_ARCHITECTURES};
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    if (status != cudaSuccess || count == 0) {
        static_cast<void>(cudaGetLastError());
        survey.problem = why_no_device(status);
        return survey;
    }
    for (int index = 0; index < count; ++index) {
        survey.gpus.push_back(describe_gpu(index, survey.architectures));
    }
    if (std::none_of(survey.gpus.begin(), survey.gpus.end(), [](const GpuInfo& gpu) { return gpu.problem.empty(); })) {
        survey.problem = fmt::format("GPU 0 ({}): {}", survey.gpus[0].name, survey.gpus[0].problem);
    }
    return survey;
}

} // namespace frostgrid
