#include "host/evaluator/device_choice.hpp"

#include "host/evaluator/arrays.hpp"
#include "host/evaluator/device_name.hpp"
#include "host/evaluator/tolerance.hpp"
#include "kernels/setup/setup.hpp"
#include "kernels/simd/targets.hpp"

#include <fmt/format.h>

namespace frostgrid {
namespace {

constexpr std::size_t default_budget = std::size_t{256} << 20;
constexpr std::size_t check_cells = 2048;

template <class Real> void check_against_reference(cuda::Gpu& gpu, const Prepared<Real>& prepared) {
    const Request& request = prepared.model.request;
    const Sweep<Real> sweep(request, check_cells);
    std::vector<std::vector<Real>> values(request.outputs.size(), std::vector<Real>(check_cells));
    const std::vector<std::span<Real>> outputs(values.begin(), values.end());
    const auto arrays = checked_arrays<Real>(
        request, {sweep.temperature, sweep.humidity, Pressure<Real>::field(sweep.pressure)}, outputs);
    gpu.evaluate(prepared.cells, arrays, 0, check_cells);
    const std::vector<Deviation> worst = deviations<Real>(prepared.model, {arrays}, 0, check_cells)[0];
    for (std::size_t i = 0; i < worst.size(); ++i) {
        if (worst[i].failures > 0) {
            throw DeviceError(
                fmt::format("its {} is {} where the reference has {}; run `frostgrid validate`, and use --device cpu",
                            name_of(request.outputs[i]), worst[i].value, worst[i].expected));
        }
    }
}

/// The GPU with this index, or the first that works.
DeviceChoice open_checked_gpu(const Request& request, const BothPrecisions& prepared, std::optional<int> index) {
    const GpuSurvey survey = survey_gpus();
    std::string problem = survey.gpus.empty() ? survey.problem
                                              : fmt::format("there is no cuda:{}; the GPUs are numbered 0 to {}",
                                                            index.value_or(0), survey.gpus.size() - 1);
    for (const GpuInfo& info : survey.gpus) {
        if (index && info.index != *index) {
            continue;
        }
        try {
            if (!info.problem.empty()) {
                throw DeviceError(info.problem);
            }
            auto gpu = cuda::open_gpu(info.index, static_cast<int>(request.outputs.size()),
                                      request.memory > 0 ? request.memory : default_budget);
            if (request.check_gpu && !(std::abs(request.fill_value) > std::numeric_limits<float>::max())) {
                check_against_reference(*gpu, prepared.get<float>());
            }
            if (request.check_gpu) {
                check_against_reference(*gpu, prepared.get<double>());
            }
            return {fmt::format("cuda:{}", info.index),
                    fmt::format("cuda:{} ({}){}", info.index, info.name,
                                request.check_gpu ? ", checked against the reference" : ""),
                    std::move(gpu)};
        } catch (const DeviceError& error) {
            problem = fmt::format("GPU {} ({}): {}", info.index, info.name, error.what());
        }
    }
    throw DeviceError("no usable GPU: " + problem);
}

} // namespace

template <class Real>
Prepared<Real>::Prepared(const Request& request)
    : model(request, reference::precision_of<Real>), cells(setup::make_cell_plan<Real>(model)) {}

template struct Prepared<float>;
template struct Prepared<double>;

DeviceChoice choose_device(const Request& request, const BothPrecisions& prepared) {
    const std::optional<int> index = gpu_index(request.device);
    if (request.device == "reference") {
        return {"reference", "reference (scalar, double)", nullptr};
    }
    if (request.device.starts_with("cuda")) {
        return open_checked_gpu(request, prepared, index);
    }
    std::string description = fmt::format("cpu ({})", simd::target_named(request.simd).name);
    if (request.device != "cpu" && repays_gpu(request)) {
        try {
            return open_checked_gpu(request, prepared, index);
        } catch (const DeviceError& error) {
            description += fmt::format("; {}", error.what());
        }
    } else if (request.device != "cpu" && request.expected_cells > 0) {
        description += "; too little work to repay a GPU's start-up";
    }
    return {"cpu", description, nullptr};
}

} // namespace frostgrid
