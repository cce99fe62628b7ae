// What a worker does: scan a file, count the GPUs, or run a job unless its output is up to date.
#include "host/batch/batch.hpp"
#include "host/batch/scan.hpp"
#include "io/netcdf/netcdf_file.hpp"
#include "kernels/tables/names.hpp"

#include <tbb/task_arena.h>

#include <filesystem>

namespace frostgrid::batch {
namespace {

enum class Existing : std::uint8_t { none, current, stale, foreign };

Existing look_at(const std::string& output, const std::string& fingerprint) {
    if (std::error_code error; !std::filesystem::exists(std::filesystem::symlink_status(output, error))) {
        return Existing::none;
    }
    try {
        const io::NetcdfFile file(output);
        return file.attributes.text("frostgrid_job") == fingerprint ? Existing::current
               : file.attributes.contains("frostgrid_version")      ? Existing::stale
                                                                    : Existing::foreign;
    } catch (const Error&) {
        return Existing::foreign;
    }
}

std::vector<int> usable_gpus() {
    std::vector<int> indices;
    for (const GpuInfo& gpu : survey_gpus().gpus) {
        indices.insert(indices.end(), gpu.problem.empty() ? 1 : 0, gpu.index);
    }
    return indices;
}

class Worker {
  public:
    explicit Worker(const Options& options) : options_(options) {}

    Json operator()(const Json& task, const Seat& seat) {
        try {
            if (task.contains("scan")) {
                return {
                    {"file", tbb::task_arena(1).execute([&] { return scan_file(task["scan"], options_.request); })}};
            }
            return task.contains("survey") ? Json{{"gpus", usable_gpus().size()}} : run_job(task, seat);
        } catch (const std::exception& error) {
            last_plan_.reset();
            return {{"error", error.what()}, {"rank", seat.rank}};
        }
    }

  private:
    Json run_job(const Json& task, const Seat& seat) {
        const std::string output = task["output"];
        const Existing existing = look_at(output, task["fingerprint"]);
        if (existing == Existing::foreign && !options_.request.overwrite) {
            throw Error(printable(output) + " exists, and is not a file that frostgrid wrote; use -O to replace it");
        }
        if (existing == Existing::current || options_.dry_run) {
            return {{"status", existing == Existing::current ? "up_to_date" : "planned"}, {"rank", seat.rank}};
        }
        FileRequest request = options_.request;
        request.overwrite = existing != Existing::none;
        request.request.threads = seat.threads;
        request.request.memory = seat.memory;
        request.request.expected_cells = task["expected_cells"];
        request.request.device =
            task["may_use_gpu"] ? device_for(request.request.device, seat.local_rank) : request.request.device;
        request.progress = [&](std::uint64_t done, std::uint64_t) {
            options_.check_interrupt ? options_.check_interrupt() : void();
            seat.progress ? seat.progress(done) : void();
        };
        const Summary summary = derive(task["inputs"], output, request,
                                       {{task["first_time"], task["time_count"]}, task["fingerprint"], &last_plan_});
        return {{"status", "done"},
                {"rank", seat.rank},
                {"device", summary.device},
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

std::string device_for(const std::string& wanted, int local_rank) {
    const std::vector<int> gpus = wanted == "auto" || wanted == "cuda" ? usable_gpus() : std::vector<int>();
    return gpus.empty() ? wanted
                        : wanted + ":" + std::to_string(gpus[static_cast<std::size_t>(local_rank) % gpus.size()]);
}

Handler task_handler(const Options& options) { return Worker(options); }

} // namespace frostgrid::batch
