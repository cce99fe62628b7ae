// What a worker does: scan a file, survey a job, count the GPUs, sum a span, or merge the spans of a tile.
#include "host/aggregate/run.hpp"
#include "host/aggregate/span_task.hpp"
#include "host/batch/scan.hpp"
#include "host/evaluator/environment.hpp"
#include "kernels/threads.hpp"

namespace frostgrid::aggregation {
namespace {

template <class Kind> bool is_a(const std::exception& error) { return dynamic_cast<const Kind*>(&error) != nullptr; }

class TileWorker {
  public:
    explicit TileWorker(const Order& order) : design_(order.request), check_interrupt_(order.check_interrupt) {}

    Json operator()(const Json& task, const batch::Seat& seat) {
        try {
            const DefaultFloatingPoint environment;
            return task.contains("layout") ? work_on_tile(task, seat) : look(task);
        } catch (const std::exception& error) {
            device_.last_plan.reset();
            Json result = {{"error", is_a<std::bad_alloc>(error)
                                         ? "out of memory; use fewer --threads or a lower --memory"
                                         : error.what()},
                           {"kind", is_a<UsageError>(error)   ? "usage"
                                    : is_a<RangeError>(error) ? "range"
                                                              : ""}};
            if (is_a<DeviceError>(error)) {
                result[batch::declined_key] = true;
            }
            return result;
        }
    }

  private:
    [[nodiscard]] Json look(const Json& task) const {
        const Threads::Limit limit(1);
        AggregateRequest request = design_.request;
        request.request.threads = 1;
        if (task.contains("scan")) {
            return {{"file", batch::scan_file(task["scan"], request, true)}};
        }
        if (task.contains("job")) {
            return {{"job", survey_job(task["job"][0], task["job"][1], request)}};
        }
        const GpuSurvey survey = survey_gpus();
        return {{"gpus", std::ranges::count_if(survey.gpus, [](const GpuInfo& gpu) { return gpu.problem.empty(); })},
                {"absent", survey.gpus.empty() ? "no usable GPU: " + survey.problem : ""}};
    }

    Json work_on_tile(const Json& task, const batch::Seat& seat) {
        const Layout layout = task["layout"];
        const io::Box tile = {task["start"], task["count"]};
        const auto path = [&](const Json& name) {
            return name.is_null() ? std::filesystem::path()
                                  : std::filesystem::path(task["store"].get<std::string>()) / name.get<std::string>();
        };
        if (task.contains("spans")) {
            TileSums sums(design_, layout, tile);
            for (const Json& span : task["spans"]) {
                const Json record = PieceReader(path(span[0])).checked_record();
                if (record.is_null() || record.at("fingerprint") != span[1]) {
                    throw Error(path(span[0]).string() + " has changed during the run; run the command again");
                }
                sums.take_up(path(span[0]), record);
            }
            sums.store_values(path(task["values"]));
            return Json::object();
        }
        const io::Buffer::Recycling recycling;
        FileRequest request = design_.request;
        request.request.threads = seat.threads;
        request.request.memory = seat.memory;
        request.request.device = task["device"];
        request.request.first_gpu =
            task["spread"] ? std::optional<unsigned>(seat.local_rank) : request.request.first_gpu;
        request.progress = [&](std::uint64_t done, std::uint64_t) {
            check_interrupt_ ? check_interrupt_() : void();
            seat.progress ? seat.progress(done) : void();
        };
        const SpanResult result = sum_span(
            design_, layout, {tile, path(task["course"]), path(task["sums"]), path(task["values"])}, request, device_);
        return {{"outcome", result.outcome}, {"cells_kept", result.cells_kept}, {"bad_jobs", result.bad_jobs}};
    }

    Design design_;
    std::function<void()> check_interrupt_;
    WorkerDevice device_;
};

} // namespace

batch::Handler task_handler(const Order& order) { return TileWorker(order); }

void rethrow_failure(const Json& result) {
    if (!result.contains("error")) {
        return;
    }
    const std::string message = result["error"];
    const std::string kind = result.value("kind", "");
    result.contains(batch::declined_key) ? throw DeviceError(message)
    : kind == "usage"                    ? throw UsageError(message)
    : kind == "range"                    ? throw RangeError(message)
                                         : throw Error(message);
}

} // namespace frostgrid::aggregation
