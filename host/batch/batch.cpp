#include "host/batch/batch.hpp"

#include "host/batch/inputs.hpp"
#include "host/batch/left_over.hpp"
#include "host/batch/outputs.hpp"
#include "host/batch/report_file.hpp"
#include "host/batch/settings.hpp"
#include "host/evaluator/costs.hpp"
#include "host/evaluator/device_name.hpp"
#include "io/write/partial_name.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>

namespace frostgrid::batch {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr int report_format = 1;

void poll(const Options& options) { options.check_interrupt ? options.check_interrupt() : void(); }

std::vector<FileRecord> scan_all(const std::vector<std::string>& paths, const Options& options, Workers& workers) {
    std::vector<Task> tasks;
    std::error_code error;
    for (const std::string& path : paths) {
        if (!options.report.empty() && fs::equivalent(path, options.report, error)) {
            throw Error(printable(options.report) + " is also an input; write the report to another file");
        }
        tasks.push_back({{{"scan", path}}});
    }
    std::vector<FileRecord> records(paths.size());
    const auto finished = [&](std::size_t i, const Json& result) {
        records[i] = result.contains("file")
                         ? result["file"].get<FileRecord>()
                         : FileRecord{paths[i], "", printable(paths[i]) + ": " + result["error"].get<std::string>()};
    };
    workers.run(tasks, {finished, [&](std::uint64_t) { poll(options); }});
    return records;
}

int count_gpus(Workers& workers) {
    int gpus = 0;
    workers.run({{{{"survey", true}}}},
                {[&](std::size_t, const Json& result) { gpus = result.value("gpus", 0); }, [](std::uint64_t) {}});
    return gpus;
}

Json run_jobs(const Options& options, const std::vector<PlannedJob>& jobs, Workers& workers) {
    std::uint64_t total = 0;
    for (const PlannedJob& job : jobs) {
        total += job.cells;
    }
    Request request = options.request.request;
    const std::uint64_t for_a_worker =
        request.expected_cells > 0 ? request.expected_cells : total / static_cast<std::uint64_t>(workers.count()) + 1;
    // A worker knows only its own threads, but shares the bus with those of all the others.
    request.expected_cells = std::max(request.expected_cells, total);
    if (request.device.starts_with("auto") && !why_a_gpu_is_slower(request).empty()) {
        request.device = "cpu";
    }
    const bool on_gpus = !options.dry_run && request.device != "cpu" && request.device != "reference";
    const int gpus = on_gpus ? count_gpus(workers) : 0;
    workers.expect_gpus(gpu_index(request.device) ? std::min(gpus, 1) : gpus);

    const std::string settings = settings_of(options.request);
    std::vector<Task> tasks;
    Json records = Json::array();
    for (Claim& claim : claims_of(jobs, options.out_dir)) {
        const PlannedJob& job = jobs[tasks.size()];
        claim.fingerprint = digest(fmt::format("{}{}|{}|{}", job.stamps, settings, job.times.first, job.times.count));
        tasks.push_back({{{"claim", claim},
                          {"first_time", job.times.first},
                          {"time_count", job.times.count},
                          {"expected_cells", for_a_worker},
                          {"device", request.device}},
                         job.cells});
        records.push_back({{"inputs", job.inputs},
                           {"output", claim.contested ? claim.own_path() : claim.plain_path()},
                           {"status", "failed"},
                           {"cells", job.cells},
                           {"rank", nullptr},
                           {"device", nullptr},
                           {"seconds", 0},
                           {"counts", nullptr}});
    }
    std::uint64_t done = 0;
    const auto finished = [&](std::size_t i, const Json& result) {
        records[i].update(result);
        records[i].erase(declined_key);
        // What needed no work counts neither as done nor as to do, so that the rate stays true.
        const bool worked = records[i]["status"] == "done";
        done += worked ? jobs[i].cells : 0;
        total -= worked ? 0 : jobs[i].cells;
    };
    workers.run(tasks, {finished, [&](std::uint64_t running) {
                            options.request.progress ? options.request.progress(done + running, total) : void();
                        }});
    return records;
}

/// Returns whether the selection left any empty.
bool take_out_empty_jobs(Json& jobs, std::vector<Problem>& passed_over) {
    const std::size_t before = passed_over.size();
    Json others = Json::array();
    for (Json& job : jobs) {
        if (job.contains("passed_over")) {
            passed_over.push_back({job["inputs"][0], job["passed_over"]});
        } else {
            others.push_back(std::move(job));
        }
    }
    jobs = std::move(others);
    return passed_over.size() > before;
}

} // namespace

Json run_batch(const Options& options, Workers& workers) {
    const auto start = Clock::now();
    const auto seconds = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
    check_before_reading(options.request);
    if (std::error_code error; !options.dry_run && !fs::create_directories(options.out_dir, error) && error) {
        throw Error(printable(fmt::format("{}: cannot create this folder: {}; choose another --out-dir",
                                          options.out_dir, error.message())));
    }
    if (!options.report.empty()) {
        check_report_path(options.report);
    }
    Listing listing = list_inputs(options);
    const std::vector<FileRecord> files = scan_all(listing.paths, options, workers);
    Grouping grouping = group_files(files, options.request.request, options.split_time);
    std::ranges::move(listing.failures, std::back_inserter(grouping.failures));
    require_selection_met(files, grouping, options.request);
    std::ranges::move(listing.misnamed, std::back_inserter(grouping.unused));
    std::ranges::move(listing.unused, std::back_inserter(grouping.unused));
    Json report = {{"format_version", report_format},
                   {"frostgrid_version", version()},
                   {"command", options.request.command},
                   {"workers", workers.count()},
                   {"planning_seconds", seconds()}};

    const auto tidy_up = [&] { options.dry_run ? void() : io::remove_abandoned(options.out_dir); };
    tidy_up();
    report["jobs"] = run_jobs(options, grouping.jobs, workers);
    tidy_up();
    if (take_out_empty_jobs(report["jobs"], grouping.passed_over) && report["jobs"].empty()) {
        grouping.jobs.clear();
        require_selection_met(files, grouping, options.request);
    }

    report["failures"] = Json::array();
    for (const Problem& problem : grouping.failures) {
        report["failures"].push_back({{"inputs", Json::array({problem.path})}, {"error", problem.reason}});
    }
    for (const Json& job : report["jobs"]) {
        if (job["status"] == "failed") {
            report["failures"].push_back({{"inputs", job["inputs"]}, {"error", job["error"]}});
        }
    }
    report["unused"] = Json::array();
    for (const Problem& problem : grouping.unused) {
        report["unused"].push_back({{"input", problem.path}, {"reason", problem.reason}});
    }
    for (const Problem& problem : grouping.passed_over) {
        const std::string own = printable(problem.path) + ": ";
        const std::string reason = problem.reason.substr(problem.reason.starts_with(own) ? own.size() : 0);
        report["unused"].push_back({{"input", problem.path}, {"reason", "passed over: " + reason}});
    }
    Json others = left_over(options.out_dir, report, listing.paths, workers, [&] { poll(options); });
    report["left_over"] = std::move(others);
    report["seconds"] = seconds();
    if (!options.report.empty()) {
        write_report(options.report, report);
    }
    return report;
}

} // namespace frostgrid::batch
