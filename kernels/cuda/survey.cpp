// Which GPUs can be used, and if none, why. No context is created.
#include "kernels/cuda/handles.hpp"

#include <frostgrid/device.hpp>
#include <frostgrid/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid {
namespace {

std::string version_text(int version) { return fmt::format("{}.{}", version / 1000, version % 1000 / 10); }

std::string why_no_device(cudaError_t status) {
    int driver = 0;
    if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) {
        return "no NVIDIA driver is installed (in a container, pass the GPUs in)";
    }
    if (status == cudaErrorInsufficientDriver) {
        return fmt::format("the NVIDIA driver is too old: it serves CUDA {}, and this build needs {}; update it, or "
                           "build with an older toolkit",
                           version_text(driver), version_text(CUDART_VERSION));
    }
    if (status == cudaErrorNoDevice || status == cudaSuccess) {
        return "the NVIDIA driver finds no device; check nvidia-smi, CUDA_VISIBLE_DEVICES and the job's allocation";
    }
    return fmt::format("CUDA does not start: {}", cudaGetErrorString(status));
}

/// Machine code serves later minor versions of its architecture; PTX serves every later one.
bool is_built_for(int architecture, const std::vector<int>& built) {
    return architecture >= built.back() || std::any_of(built.begin(), built.end(), [&](int b) {
               return b / 10 == architecture / 10 && b <= architecture;
           });
}

GpuInfo describe_gpu(int index, const std::vector<int>& built) {
    GpuInfo gpu;
    gpu.index = index;
    try {
        const auto attribute = [&](cudaDeviceAttr which) {
            int value = 0;
            cuda::check(cudaDeviceGetAttribute(&value, which, index), "read a GPU's attributes");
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
        if (!is_built_for(gpu.architecture, built)) {
            gpu.problem =
                fmt::format("its architecture sm_{0} was not built; configure with -DCMAKE_CUDA_ARCHITECTURES={0}",
                            gpu.architecture);
        } else if (attribute(cudaDevAttrComputeMode) == cudaComputeModeProhibited) {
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
