#include "host/evaluator/device_choice.hpp"

#include "host/evaluator/arrays.hpp"
#include "host/evaluator/costs.hpp"
#include "host/evaluator/device_name.hpp"
#include "host/evaluator/tolerance.hpp"
#include "kernels/setup/setup.hpp"
#include "kernels/simd/targets.hpp"
#include "kernels/tables/needs.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace frostgrid {
namespace {

constexpr std::size_t default_budget = std::size_t{256} << 20;
constexpr std::size_t trial_cells = 2048;

struct Known {
    std::optional<GpuSurvey> survey;
    /// By GPU, outputs and stages; empty if it passed.
    std::map<std::tuple<int, physics::OutputSet, unsigned>, std::string> misses;
};
Known& known() {
    static Known instance;
    return instance;
}

/// How the GPU misses the reference; empty if it does not. A corner that the CPU misses too is no fault of the GPU's.
template <class Real> std::string check_against_reference(cuda::Gpu& gpu, const Prepared<Real>& prepared) {
    const Request& request = prepared.model.request;
    const Sweep<Real> sweep(request, trial_cells);
    std::vector<Real> values(2 * request.outputs.size() * trial_cells);
    std::vector<physics::Arrays<Real>> arrays;
    for (Real* next = values.data(); arrays.size() < 2;) {
        std::vector<std::span<Real>> outputs;
        for (; outputs.size() < request.outputs.size(); next += trial_cells) {
            outputs.emplace_back(next, trial_cells);
        }
        arrays.push_back(checked_arrays<Real>(request, sweep.inputs(), outputs));
    }
    cuda::Progress progress;
    gpu.evaluate(prepared.cells, arrays[0], trial_cells, progress);
    simd::Tally tally{};
    simd::target_named("auto").run(simd::Work<Real>{prepared.cells, arrays[1], 0, trial_cells, false}, tally);
    const auto both = deviations<Real>(prepared.model, arrays, 0, trial_cells);
    const std::vector<Deviation>& worst = both[0];
    for (std::size_t i = 0; i < worst.size(); ++i) {
        if (worst[i].failures > both[1][i].failures) {
            return fmt::format(
                "its {} is {} where the reference has {}; run `frostgrid validate`, and use --device cpu",
                name_of(request.outputs[i]), worst[i].value, worst[i].expected);
        }
    }
    return "";
}

std::unique_ptr<cuda::Gpu> open_checked(const GpuInfo& info, const Request& request, const BothPrecisions& prepared) {
    if (!info.problem.empty()) {
        throw DeviceError(info.problem);
    }
    const int inputs = needs_engine_efficiency(request) ? 5 : 4; // With T, the humidity, p and the latitude.
    auto gpu = cuda::open_gpu(info.index, inputs + static_cast<int>(request.outputs.size()),
                              request.memory > 0 ? request.memory : default_budget);
    if (!request.check_gpu) {
        return gpu;
    }
    const std::lock_guard lock(mutex_across_forks<Known>());
    const std::tuple key(info.index, output_set(request), stages_for(request).all);
    if (!known().misses.contains(key)) {
        const bool fits_single = !(std::abs(request.fill_value) > std::numeric_limits<float>::max());
        const std::string miss = fits_single ? check_against_reference(*gpu, prepared.get<float>()) : "";
        known().misses.emplace(key, miss.empty() ? check_against_reference(*gpu, prepared.get<double>()) : miss);
    }
    if (!known().misses[key].empty()) {
        throw DeviceError(known().misses[key]);
    }
    return gpu;
}

/// The GPU with this index, or the first in turn that works.
DeviceChoice choose_gpu(const Request& request, const BothPrecisions& prepared, std::optional<int> index) {
    const GpuSurvey survey = known_gpus();
    const auto count = static_cast<int>(survey.gpus.size());
    if (count == 0 || index >= count) {
        throw DeviceError(
            "no usable GPU: " +
            (count == 0
                 ? survey.problem
                 : fmt::format("there is no cuda:{}; the GPUs that CUDA_VISIBLE_DEVICES leaves are numbered 0 to {}",
                               *index, count - 1)));
    }
    const std::size_t first = index ? *index : request.first_gpu ? *request.first_gpu : cuda::current_device();
    std::vector<std::string> problems;
    for (int turn = 0; turn < (index ? 1 : count); ++turn) {
        const GpuInfo& info = survey.gpus[(first + turn) % survey.gpus.size()];
        try {
            const std::string device = fmt::format("cuda:{}", info.index);
            const char* checked = request.check_gpu ? ", checked against the reference" : "";
            auto gpu = open_checked(info, request, prepared);
            return {{device, fmt::format("{} ({}){}", device, info.name, checked)}, std::move(gpu)};
        } catch (const DeviceError& error) {
            problems.push_back(fmt::format("GPU {} ({}): {}", info.index, info.name, error.what()));
        }
    }
    throw DeviceError(fmt::format("no usable GPU: {}", fmt::join(problems, ". ")));
}

BackendName cpu(const Request& request, const std::string& reason) {
    return {"cpu",
            fmt::format("cpu ({}){}{}", simd::target_named(request.simd).name, reason.empty() ? "" : "; ", reason)};
}

} // namespace

template <class Real>
Prepared<Real>::Prepared(const Request& request)
    : model(request, reference::precision_of<Real>), cells(setup::make_cell_plan<Real>(model)) {}

template struct Prepared<float>;
template struct Prepared<double>;

GpuSurvey known_gpus() {
    const std::lock_guard lock(mutex_across_forks<Known>());
    if (!known().survey) {
        known().survey = survey_gpus();
    }
    return *known().survey;
}

void forget_gpus() {
    const std::lock_guard lock(mutex_across_forks<Known>());
    known().survey.reset();
    known().misses.clear();
}

BackendName cpu_in_place_of_gpu(const Request& request, const std::string& reason) {
    return {"cpu", cpu(request, reason).description, fallback_note(reason)};
}

DeviceChoice choose_device(const Request& request, const BothPrecisions& prepared) {
    const std::optional<int> index = gpu_index(request.device);
    if (request.device == "reference") {
        return {{"reference", "reference (scalar, double)"}};
    }
    if (request.device.starts_with("cuda")) {
        return choose_gpu(request, prepared, index);
    }
    if (request.device == "cpu" || request.expected_cells == 0) {
        return {cpu(request, "")};
    }
    if (const std::string reason = why_a_gpu_is_slower(request); !reason.empty()) {
        return {cpu(request, reason)};
    }
    try {
        return choose_gpu(request, prepared, index);
    } catch (const DeviceError& error) {
        return {known_gpus().gpus.empty() ? cpu(request, error.what()) : cpu_in_place_of_gpu(request, error.what())};
    }
}

} // namespace frostgrid
