// What a worker does: scan an input or an output, count the GPUs, or run a job unless its output is up to date.
#include "host/batch/batch.hpp"
#include "host/batch/outputs.hpp"
#include "host/batch/recheck.hpp"
#include "host/evaluator/device_choice.hpp"
#include "io/write/pending_file.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/threads.hpp"

namespace frostgrid::batch {
namespace {

using Holds = Place::Holds;

JobOptions options_in(const Json& task) {
    return {.times = {task["first_time"], task["time_count"]}, .in_archive = true};
}

std::ptrdiff_t usable_gpus() {
    return std::ranges::count_if(known_gpus().gpus, [](const GpuInfo& gpu) { return gpu.problem.empty(); });
}

class Worker {
  public:
    explicit Worker(const Options& options) : options_(options) {}

    Json operator()(const Json& task, const Seat& seat) {
        try {
            if (task.contains("scan")) {
                const Threads::Limit limit(1);
                return {{"file", scan_file(task["scan"], options_.request)}};
            }
            if (task.contains("inputs_of")) {
                return {{"inputs", inputs_named_by(task["inputs_of"])}};
            }
            return task.contains("survey") ? Json{{"gpus", usable_gpus()}} : run_job(task, seat);
        } catch (const std::exception& error) {
            return {{"error", error.what()}, {"rank", seat.rank}};
        }
    }

  private:
    Json run_job(const Json& task, const Seat& seat) {
        const Claim claim = task["claim"];
        FileRequest request = options_.request;
        request.request.threads = seat.threads;
        request.request.memory = seat.memory;
        request.progress = [&](std::uint64_t done, std::uint64_t) {
            options_.check_interrupt ? options_.check_interrupt() : void();
            seat.progress ? seat.progress(done) : void();
        };
        FileRequest without_a_gpu = request;
        without_a_gpu.request.device = request.request.device == "reference" ? "reference" : "cpu";
        const auto open_job = [&] { return Job(claim.inputs, without_a_gpu, options_in(task)); };
        Json result = {{"rank", seat.rank}};
        for (int tries = 1;; ++tries) {
            const Place place = place_of(claim, open_job);
            result["output"] = place.path;
            try {
                if (place.holds == Holds::current ||
                    (place.holds == Holds::unproven && has_the_same_values(open_job(), place.path))) {
                    result["status"] = "up_to_date";
                } else {
                    result.update(write(place, claim, request, task, seat));
                }
                return result;
            } catch (const io::NothingSelected& nothing) { // Only the job's files together could show that.
                return {{"passed_over", nothing.what()}};
            } catch (const std::exception& error) {
                // Another run may have taken the name meanwhile, for this job or for another.
                if (dynamic_cast<const io::TargetExists*>(&error) == nullptr || tries == 3) {
                    last_plan_.reset();
                    if (dynamic_cast<const DeviceError*>(&error) != nullptr) {
                        result[declined_key] = true;
                    }
                    result["error"] =
                        error.what() + std::string(place.holds == Holds::unproven
                                                       ? ". Its output, by an earlier version, is left and may be wrong"
                                                       : "");
                    return result;
                }
            }
        }
    }

    Json write(const Place& place, const Claim& claim, FileRequest request, const Json& task, const Seat& seat) {
        if (place.holds == Holds::foreign && !request.overwrite) {
            throw Error(printable(place.path) +
                        " exists, and is damaged or not a file that frostgrid wrote; use -O to replace it");
        }
        if (options_.dry_run) {
            return {{"status", "planned"}};
        }
        request.overwrite = place.holds != Holds::nothing;
        request.request.expected_cells = task["expected_cells"];
        request.request.device = task["device"];
        request.request.first_gpu = seat.local_rank;
        Summary summary = derive(claim.inputs, place.path, request, {options_in(task), marks_of(claim), &last_plan_});
        if (place.holds == Holds::unproven) {
            summary.warnings.push_back(printable(place.path) +
                                       " held other values, by an earlier version, and is written again");
        }
        return {{"status", "done"},
                {"device", summary.device},
                {"fallback", last_plan_ && !last_plan_->fallback().empty() ? Json(last_plan_->fallback()) : Json()},
                {"threads", seat.threads},
                {"seconds", summary.seconds},
                {"counts", counts_json(summary.counts, request.request)},
                {"choices", summary.choices},
                {"notes", summary.notes},
                {"warnings", summary.warnings}};
    }

    const Options& options_;
    std::optional<Plan> last_plan_;
};

} // namespace

Handler task_handler(const Options& options) { return Worker(options); }

} // namespace frostgrid::batch
