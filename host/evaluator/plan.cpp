#include "host/evaluator/air_check.hpp"
#include "host/evaluator/arrays.hpp"
#include "host/evaluator/device_choice.hpp"
#include "host/evaluator/environment.hpp"
#include "host/evaluator/plan_access.hpp"
#include "kernels/simd/targets.hpp"
#include "kernels/tables/limits.hpp"
#include "kernels/tables/needs.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include <cmath>
#include <thread>

namespace frostgrid {
namespace {

constexpr std::size_t cells_per_task = std::size_t{1} << 15;
constexpr std::size_t cached_bytes = std::size_t{8} << 20; // Of outputs, beyond which they are streamed past the cache.

const Request& checked(const Request& request) {
    check_request(request);
    return request;
}

template <class Totals> Totals* checked(Totals* counts) {
    if (counts == nullptr) {
        throw UsageError("the counts are null; give a DeviceCounts in device memory, set to zero");
    }
    return counts;
}

std::string ranges_allowed(const Request& request) {
    std::string text;
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (uses_curve(request, phase)) {
            const FormulationInfo& info = describe(phase, phase == Phase::ice ? request.ice : request.liquid);
            text += fmt::format("; {} {} holds from {} to {} K", name_of(phase), info.name, info.min_temperature,
                                info.max_temperature);
        }
    }
    return request.enhancement == Enhancement::none ? text : text + "; the enhancement has a range of its own";
}

[[noreturn]] void throw_range_error(const Request& request, const Counts& counts, const std::string& found) {
    std::vector<std::string_view> names;
    for (const Output output : request.outputs) {
        if (counts.out_of_range(output) > 0 || output == Output::status) {
            names.push_back(name_of(output));
        }
    }
    throw RangeError(
        fmt::format("{}: cells lie outside the range of a formulation{}{}. Use --out-of-range missing or extrapolate",
                    fmt::join(names, ", "), ranges_allowed(request), found));
}

bool breaks_range_policy(const Request& request, const Counts& counts) {
    return request.out_of_range == OutOfRange::error && counts.edge_case(EdgeCase::out_of_range) > 0;
}

template <class Real>
std::string temperatures_found(const physics::Arrays<Real>& arrays, std::size_t begin, std::size_t end,
                               Real fill_value) {
    Real low = std::numeric_limits<Real>::infinity();
    Real high = -low;
    for (std::size_t i = begin; i < end && arrays.temperature != nullptr; ++i) {
        if (arrays.temperature[i] != fill_value) {
            low = std::fmin(low, arrays.temperature[i]);
            high = std::fmax(high, arrays.temperature[i]);
        }
    }
    return low <= high ? fmt::format("; temperatures from {:.6g} to {:.6g} K were found", low, high) : "";
}

} // namespace

struct Plan::State {
    explicit State(const Request& wanted)
        : request(checked(wanted)), work(work_for(request)), target(simd::target_named(request.simd)),
          prepared(request), choice(choose_device(request, prepared)),
          on_reference(choice.backend.device == "reference"), air_check(request, AirSource::arrays) {}

    [[nodiscard]] const BackendName& backend() const { return gpu_failed ? after_failure : choice.backend; }
    [[nodiscard]] bool on_gpu() const { return choice.gpu && !gpu_failed; }

    /// The caller has set the floating-point environment.
    template <class Real> Counts run(const physics::Arrays<Real>& arrays, std::size_t begin, std::size_t end) const {
        if (!on_gpu()) {
            return run_on_cpu(arrays, begin, end);
        }
        cuda::Progress progress = {begin};
        try {
            choice.gpu->evaluate(prepared.get<Real>().cells, arrays, end, progress);
        } catch (const DeviceError& error) {
            const std::string failure = fmt::format("{} failed: {}", choice.backend.device, error.what());
            if (!request.device.starts_with("auto")) {
                throw DeviceError(failure);
            }
            std::call_once(first_failure, [&] {
                after_failure = cpu_in_place_of_gpu(request, failure);
                gpu_failed = true;
            });
            progress.counts += run_on_cpu(arrays, progress.next, end);
        }
        return progress.counts;
    }

    template <class Real>
    Counts run_on_cpu(const physics::Arrays<Real>& arrays, std::size_t begin, std::size_t end) const {
        const auto& [model, cells] = prepared.get<Real>();
        Counts counts;
        if (on_reference) {
            model.evaluate(arrays, begin, end, counts);
            return counts;
        }
        simd::Tally tally{};
        target.run(simd::Work<Real>{cells, arrays, begin, end,
                                    arrays.cells * sizeof(Real) * request.outputs.size() > cached_bytes},
                   tally);
        counts.add_cells(end - begin);
        for (int i = 0; i < edge_case_count; ++i) {
            counts.add_edge_case(static_cast<EdgeCase>(i), tally.marks[i]);
        }
        counts.add_capped(tally.marks[static_cast<int>(physics::capped_cell)]);
        for (const Output output : request.outputs) {
            counts.add_missing(output, tally.missing[static_cast<int>(output)]);
            counts.add_out_of_range(output, tally.out_of_range[static_cast<int>(output)]);
        }
        return counts;
    }

    template <class Real>
    Counts run_on_threads(const physics::Arrays<Real>& arrays, const std::function<void()>& poll) const {
        const std::size_t per_task = on_gpu()       ? 32 * cells_per_task
                                     : on_reference ? cells_per_task / 32
                                                    : cells_per_task;
        const std::size_t tasks = (arrays.cells + per_task - 1) / per_task;
        if (tasks < 2) {
            return run(arrays, 0, arrays.cells);
        }
        using Tasks = tbb::blocked_range<std::size_t>;
        const std::thread::id caller = std::this_thread::get_id();
        const auto run_some = [&](const Tasks& some, Counts sum) {
            const DefaultFloatingPoint environment;
            if (poll && std::this_thread::get_id() == caller) {
                poll();
            }
            return sum += run(arrays, some.begin() * per_task, std::min(some.end() * per_task, arrays.cells));
        };
        const auto threads = static_cast<std::size_t>(Threads::usable(request.threads));
        // No piece is long, so that all threads soon stop if `poll` throws.
        const std::size_t piece = std::clamp<std::size_t>(tasks / (8 * threads), 1, on_reference ? 4 : 16);
        if (threads == 1) {
            Counts sum;
            for (std::size_t first = 0; first < tasks; first += poll ? piece : tasks) {
                sum = run_some({first, first + (poll ? piece : tasks)}, sum);
            }
            return sum;
        }
        return Threads::run(request.threads, [&] {
            return tbb::parallel_reduce(
                Tasks(0, tasks, piece), Counts(), run_some, [](Counts a, const Counts& b) { return a += b; },
                tbb::simple_partitioner());
        });
    }

    /// The arrays, if they are on the host, are for the error's sake.
    template <class Real = double>
    Counts judged(const Counts& counts, const physics::Arrays<Real>& arrays = {}, std::size_t begin = 0,
                  std::size_t end = 0) const {
        if (breaks_range_policy(request, counts)) {
            throw_range_error(request, counts,
                              temperatures_found(arrays, begin, end, static_cast<Real>(request.fill_value)));
        }
        return counts;
    }

    Request request;
    unsigned work;
    const simd::Target& target;
    BothPrecisions prepared;
    DeviceChoice choice;
    bool on_reference;
    AirCheck air_check; ///< It has seen no cell.
    mutable std::once_flag first_failure;
    mutable BackendName after_failure;
    mutable std::atomic<bool> gpu_failed = false;
};

Plan::Plan(const Request& request) {
    const DefaultFloatingPoint environment;
    state_ = std::make_shared<const State>(request);
}

const BothPrecisions& detail::PlanAccess::prepared(const Plan& plan) { return plan.state_->prepared; }

const Request& Plan::request() const { return state_->request; }
const std::string& Plan::device() const { return state_->backend().device; }
const std::string& Plan::backend() const { return state_->backend().description; }
const std::string& Plan::fallback() const { return state_->backend().fallback; }

template <class Real> Counts Plan::evaluate(const Inputs<Real>& inputs, Outputs<Real> outputs) const {
    return evaluate_and_poll(inputs, outputs, {});
}

template <class Real>
Counts Plan::evaluate_and_poll(const Inputs<Real>& inputs, Outputs<Real> outputs,
                               const std::function<void()>& poll) const {
    const DefaultFloatingPoint environment;
    const auto arrays = checked_arrays(request(), state_->work, inputs, outputs);
    return state_->judged(state_->run_on_threads(arrays, poll), arrays, 0, arrays.cells);
}

template <class Real> std::vector<std::string> Plan::check_inputs(const Inputs<Real>& inputs) const {
    const DefaultFloatingPoint environment;
    return check_arrays(state_->air_check, inputs, checked_cells(state_->work, inputs),
                        static_cast<Real>(request().fill_value));
}

template <class Real>
Counts Plan::evaluate_range(const Inputs<Real>& inputs, Outputs<Real> outputs, std::size_t begin,
                            std::size_t end) const {
    const DefaultFloatingPoint environment;
    const auto arrays = checked_arrays(request(), state_->work, inputs, outputs);
    if (begin > end || end > arrays.cells) {
        throw UsageError(fmt::format("the range {} to {} is not within the {} cells", begin, end, arrays.cells));
    }
    return state_->judged(state_->run(arrays, begin, end), arrays, begin, end);
}

template <class Real>
void Plan::evaluate_on_device(const Inputs<Real>& inputs, Outputs<Real> outputs, Stream stream,
                              std::span<CellFlags> flags) const {
    const DefaultFloatingPoint environment;
    const auto arrays = checked_arrays(request(), state_->work, inputs, outputs);
    if (flags.size() != arrays.cells && (!flags.empty() || request().out_of_range == OutOfRange::error)) {
        throw UsageError("on the device, counts and out_of_range = error need flags, one for each cell, and "
                         "count_on_device; or use evaluate_and_count_on_device");
    }
    cuda::enqueue(state_->prepared.get<Real>().cells, arrays, {.flags = flags.empty() ? nullptr : flags.data()},
                  stream);
}

Counts Plan::count_on_device(std::span<const CellFlags> flags, Stream stream) const {
    return state_->judged(cuda::count_flags(flags, output_set(request()), stream));
}

template <class Real>
void Plan::evaluate_and_count_on_device(const Inputs<Real>& inputs, Outputs<Real> outputs, Stream stream,
                                        DeviceCounts* counts) const {
    const DefaultFloatingPoint environment;
    const auto arrays = checked_arrays(request(), state_->work, inputs, outputs);
    cuda::enqueue(state_->prepared.get<Real>().cells, arrays, {.counts = checked(counts)}, stream);
}

Counts Plan::fetch_counts(const DeviceCounts* counts, Stream stream) const {
    return state_->judged(cuda::fetch_counts(checked(counts), stream));
}

#define FROSTGRID_INSTANTIATE(Real)                                                                                    \
    template Counts Plan::evaluate(const Inputs<Real>&, Outputs<Real>) const;                                          \
    template Counts Plan::evaluate_and_poll(const Inputs<Real>&, Outputs<Real>, const std::function<void()>&) const;   \
    template std::vector<std::string> Plan::check_inputs(const Inputs<Real>&) const;                                   \
    template Counts Plan::evaluate_range(const Inputs<Real>&, Outputs<Real>, std::size_t, std::size_t) const;          \
    template void Plan::evaluate_on_device(const Inputs<Real>&, Outputs<Real>, Stream, std::span<CellFlags>) const;    \
    template void Plan::evaluate_and_count_on_device(const Inputs<Real>&, Outputs<Real>, Stream, DeviceCounts*) const;
FROSTGRID_INSTANTIATE(float)
FROSTGRID_INSTANTIATE(double)

const char* version() { return FROSTGRID_VERSION; }

std::vector<std::string_view> simd_targets() {
    std::vector<std::string_view> names;
    for (const simd::Target& target : simd::available_targets()) {
        names.push_back(target.name);
    }
    return names;
}

int available_threads() { return Threads::usable(0); }

} // namespace frostgrid
