// Each available backend against the reference.
#include "host/analysis/analysis.hpp"
#include "host/evaluator/arrays.hpp"
#include "host/evaluator/device_choice.hpp"
#include "host/evaluator/tolerance.hpp"
#include "host/files/description.hpp"
#include "host/files/pipeline.hpp"
#include "kernels/tables/outputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace frostgrid {
namespace {

using Deviations = std::vector<std::vector<Deviation>>;

struct Backend {
    std::string name;
    std::string device;
    std::string simd;
};

/// `passed_over` gets the GPUs that cannot be had now, with the reasons.
std::vector<Backend> backends_for(const Request& request, const GpuSurvey& survey,
                                  std::vector<std::string>& passed_over) {
    const bool every = request.device == "auto" || request.device == "reference";
    std::vector<Backend> backends;
    for (const std::string_view target : simd_targets()) {
        if ((every || request.device == "cpu") && (request.simd == "auto" || request.simd == target)) {
            backends.push_back({fmt::format("cpu/{}", target), "cpu", std::string(target)});
        }
    }
    for (const GpuInfo& gpu : survey.gpus) {
        const std::string device = fmt::format("cuda:{}", gpu.index);
        if (gpu.problem.empty() && (every || request.device == "cuda" || request.device == device)) {
            try {
                const Plan trial({.device = device, .memory = 1, .check_gpu = false});
                backends.push_back({device, device, "auto"});
            } catch (const DeviceError& error) {
                passed_over.push_back(fmt::format("with --device {}, {}", device, error.what()));
            }
        }
    }
    if (backends.empty()) {
        backends.push_back({request.device, request.device, "auto"}); // Its plan will say what is wrong.
    }
    return backends;
}

std::vector<Plan> plans_for(Request request, const std::vector<Backend>& backends) {
    std::vector<Plan> plans;
    request.threads = 1;
    request.check_gpu = false; // A faulty one is to be measured, not refused.
    for (const Backend& backend : backends) {
        request.device = backend.device;
        request.simd = backend.simd;
        plans.emplace_back(request);
    }
    return plans;
}

template <class Real>
Deviations check_cells(const reference::Model& model, const std::vector<Plan>& plans, const Inputs<Real>& inputs,
                       std::size_t cells) {
    std::vector<std::vector<Real>> storage(plans.size() * model.request.outputs.size(), std::vector<Real>(cells));
    std::vector<physics::Arrays<Real>> results;
    for (std::size_t i = 0; i < plans.size(); ++i) {
        const auto first = storage.begin() + static_cast<std::ptrdiff_t>(i * model.request.outputs.size());
        const std::vector<std::span<Real>> outputs(first,
                                                   first + static_cast<std::ptrdiff_t>(model.request.outputs.size()));
        plans[i].evaluate<Real>(inputs, outputs);
        results.push_back(checked_arrays<Real>(model.request, inputs, outputs));
    }
    return deviations(model, results, 0, cells);
}

/// The worst cell so far for each precision, backend and output.
class Findings {
  public:
    explicit Findings(std::vector<Backend> backends) : backends_(std::move(backends)) {}

    void add(const Request& request, Precision precision, const Deviations& found,
             const std::function<Json(std::size_t cell)>& locate) {
        for (std::size_t backend = 0; backend < found.size(); ++backend) {
            for (std::size_t i = 0; i < request.outputs.size(); ++i) {
                auto& [worst, where] = worst_[{backend, precision, request.outputs[i]}];
                Deviation deviation = found[backend][i];
                deviation.failures += worst.failures;
                worst.failures = deviation.failures;
                if (deviation.share > worst.share) {
                    worst = deviation;
                    where = {{"temperature", worst.temperature},
                             {"humidity", worst.humidity},
                             {"pressure", worst.pressure},
                             {"measure", name_of(request.humidity)},
                             {"rh_over", request.rh_over ? Json(name_of(*request.rh_over)) : Json()},
                             {"ice", request.ice},
                             {"liquid", request.liquid},
                             {"index", locate(worst.cell)}};
                }
            }
        }
    }

    void report(Json& json) const {
        json["passed"] = true;
        for (const auto& [key, entry] : worst_) {
            const auto& [backend, precision, output] = key;
            const Deviation& worst = entry.first;
            json["results"].push_back({{"backend", backends_[backend].name},
                                       {"precision", name_of(precision)},
                                       {"output", name_of(output)},
                                       {"largest_error", worst.error},
                                       {"error_is", measure_of(output) == Measure::temperature ? "K" : "relative"},
                                       {"share_of_tolerance", worst.share},
                                       {"failures", worst.failures},
                                       {"value", worst.value},
                                       {"reference", worst.expected},
                                       {"where", entry.second}});
            json["passed"] = json["passed"] && worst.failures == 0;
        }
    }

  private:
    std::vector<Backend> backends_;
    std::map<std::tuple<std::size_t, Precision, Output>, std::pair<Deviation, Json>> worst_;
};

template <class Real>
io::Remarks validate_job(const Job& job, const std::vector<Backend>& backends, Findings& findings) {
    Request request = job.request;
    request.out_of_range = request.out_of_range == OutOfRange::error ? OutOfRange::extrapolate : request.out_of_range;
    const reference::Model model(request, job.precision);
    const std::vector<Plan> plans = plans_for(request, backends);
    std::vector<Deviations> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t slot) {
        slots[slot] = check_cells(model, plans, block.inputs, block.cells);
    };
    const auto finish = [&](const io::Box& box, std::size_t slot) {
        findings.add(request, job.precision, slots[slot], [&](std::size_t cell) {
            io::Shape index = box.start;
            for (std::size_t d = index.size(); d-- > 0; cell /= box.count[d]) {
                index[d] += cell % box.count[d];
            }
            return Json(index);
        });
    };
    return stream_blocks<Real>(job, {work, finish});
}

std::uint64_t validate_sweeps(const FileRequest& options, const std::vector<Request>& requests,
                              const std::vector<Backend>& backends, Findings& findings) {
    std::uint64_t total = 0;
    for (const Precision precision : {Precision::float32, Precision::float64}) {
        if (options.precision.value_or(precision) != precision) {
            continue;
        }
        std::vector<Deviations> found(requests.size());
        const auto cells_for = [&](const Request& request) -> std::size_t {
            return requests.size() == 1 ? 100000 : request.outputs.size() > 8 ? 1000 : 4000;
        };
        const auto sweep_one = [&](std::size_t i) {
            with_precision(precision, [&]<class Real>(Real) {
                const Sweep<Real> sweep(requests[i], cells_for(requests[i]));
                found[i] = check_cells<Real>(reference::Model(requests[i], precision), plans_for(requests[i], backends),
                                             sweep.inputs(), sweep.pressure.size());
            });
        };
        tbb::task_arena(Resources(options.request).threads).execute([&] {
            tbb::parallel_for(std::size_t{0}, requests.size(), sweep_one);
        });
        for (std::size_t i = 0; i < requests.size(); ++i) {
            findings.add(requests[i], precision, found[i], [](std::size_t) { return Json(); });
            total += cells_for(requests[i]);
        }
    }
    return total;
}

} // namespace

Json validate_backends(const std::vector<std::string>& inputs, const FileRequest& request, bool only_request) {
    check_before_reading(request);
    const GpuSurvey survey = request.request.device == "cpu" ? GpuSurvey{{}, {}, "--device cpu"} : known_gpus();
    std::vector<std::string> passed_over(survey.problem.empty() ? 0 : 1, survey.problem);
    const std::vector<Backend> backends = backends_for(request.request, survey, passed_over);
    Findings findings(backends);
    Json report = {
        {"passed", false},
        {"gpu_not_checked", passed_over.empty() ? Json() : Json(fmt::format("{}", fmt::join(passed_over, ". ")))},
        {"choices", Json::array()}};
    if (inputs.empty()) {
        std::vector<Request> requests = {request.request};
        requests[0].out_of_range =
            requests[0].out_of_range == OutOfRange::error ? OutOfRange::extrapolate : requests[0].out_of_range;
        if (!only_request) {
            requests = requests_for_each_formulation();
            std::ranges::move(requests_for_every_output(), std::back_inserter(requests));
        }
        report["cells"] = validate_sweeps(request, requests, backends, findings);
    } else {
        const Job job(inputs, request);
        report["choices"] = describe_choices(job);
        report["cells"] = job.cells();
        const io::Remarks remarks = with_precision(
            job.precision, [&]<class Real>(Real) { return validate_job<Real>(job, backends, findings); });
        report["notes"] = remarks.notes;
        report["warnings"] = remarks.warnings;
    }
    findings.report(report);
    return report;
}

} // namespace frostgrid
