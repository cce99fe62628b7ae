#include "host/aggregate/intake.hpp"

#include "host/aggregate/piles.hpp"
#include "host/batch/inputs.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace frostgrid::aggregation {
namespace {

/// Runs one task of this kind for each item, and hands on the results.
template <class Item, class Take>
void for_each_on(batch::Workers& workers, const Order& order, const char* kind, const std::vector<Item>& items,
                 const Take& take) {
    std::vector<batch::Task> tasks;
    tasks.reserve(items.size());
    for (const Item& item : items) {
        tasks.push_back({{{kind, item}}});
    }
    const auto poll = [&](std::uint64_t) { order.request.progress ? order.request.progress(0, 0) : void(); };
    workers.run(tasks, {take, poll});
}

std::string one_of_many(const std::vector<batch::Problem>& files) {
    const batch::Problem& first = *std::ranges::min_element(files, {}, &batch::Problem::path);
    const std::string reason =
        first.reason.find(first.path) != std::string::npos ? first.reason : first.path + ": " + first.reason;
    return printable(files.size() == 1 ? "1 file is passed over: " + reason
                                       : fmt::format("{} files are passed over, such as {}", files.size(), reason));
}

/// A humidity's file is unused also where only its unselected times have a temperature. `records` are in order of path.
std::vector<Unmatched> unused_humidities(const std::vector<batch::Problem>& unused,
                                         const std::vector<batch::FileRecord>& records, const FileRequest& request) {
    std::vector<Unmatched> found;
    for (const batch::Problem& file : unused) {
        for (const batch::FieldRecord& field :
             std::ranges::lower_bound(records, file.path, {}, &batch::FileRecord::path)->fields) {
            const auto role = static_cast<io::Role>(field.role);
            if (is_humidity(role) && request.select_index.empty() && needs_of(request.request).humidity) {
                Unmatched& some = found.emplace_back(Unmatched{file.path, std::string(name_of(role)), {}});
                std::ranges::transform(field.cut.times, std::back_inserter(some.times),
                                       [&](std::size_t i) { return field.times.values.at(i); });
            }
        }
    }
    return found;
}

/// The stamps of the files that have cell areas and no fields, by path: the first for each grid.
std::map<std::string, std::string> area_files_in(const std::vector<batch::FileRecord>& records) {
    std::set<std::string> grids = {""};
    std::map<std::string, std::string> stamps;
    for (const batch::FileRecord& file : records) {
        if (grids.insert(file.areas).second) {
            stamps[file.path] = file.stamp;
        }
    }
    return stamps;
}

} // namespace

Inventory inventory_of(const Order& order) {
    const batch::Listing listing = batch::list_inputs({.inputs = order.inputs, .lists = order.lists});
    Inventory inventory = {listing.paths, {}, {}};
    std::erase_if(inventory.paths, [&](const std::string& path) {
        std::error_code error;
        return std::filesystem::equivalent(path, order.output, error) && batch::is_an_aggregate(path);
    });
    std::ranges::sort(inventory.paths);
    std::ranges::transform(listing.failures, std::back_inserter(inventory.faults), &batch::Problem::reason);
    for (const batch::Problem& link : listing.unused) {
        inventory.remarks.notes.push_back(printable(link.path + ": " + link.reason));
    }
    if (!listing.misnamed.empty()) {
        inventory.remarks.warnings.push_back(one_of_many(listing.misnamed));
    }
    return inventory;
}

Intake take_in(const Order& order, Inventory inventory, batch::Workers& workers) {
    const std::vector<std::string>& paths = inventory.paths;
    std::vector<batch::FileRecord> records(paths.size());
    for_each_on(workers, order, "scan", paths, [&](std::size_t i, const Json& result) {
        records[i] =
            result.contains("file")
                ? result["file"].get<batch::FileRecord>()
                : batch::FileRecord{paths[i], "", printable(paths[i]) + ": " + result["error"].get<std::string>()};
    });
    const FileRequest request = Design(order.request).request;
    batch::Grouping grouping = batch::group_files(records, request.request, 0);
    batch::require_selection_met(records, grouping, request);
    std::vector<batch::Problem> lesser = pile_up(grouping, records);
    // Times that lack a partner are told when the jobs are joined.
    std::set<std::string> in_jobs;
    for (const batch::PlannedJob& job : grouping.jobs) {
        in_jobs.insert(job.inputs.begin(), job.inputs.end());
    }
    std::erase_if(grouping.unused, [&](const batch::Problem& file) { return in_jobs.contains(file.path); });
    std::vector<Unmatched> unmatched = unused_humidities(grouping.unused, records, request);
    std::erase_if(lesser, [&](const batch::Problem& file) { return in_jobs.contains(file.path); });
    const std::map<std::string, std::string> area_stamps =
        !order.request.over.empty() ? area_files_in(records) : std::map<std::string, std::string>();
    records = {};

    Intake intake = {std::vector<JobSurvey>(grouping.jobs.size()), std::move(inventory.faults), std::move(unmatched),
                     std::move(inventory.remarks)};
    std::vector<std::string> area_files;
    std::ranges::transform(area_stamps, std::back_inserter(area_files), [](const auto& file) { return file.first; });
    std::vector<std::array<std::vector<std::string>, 2>> inputs(grouping.jobs.size());
    std::ranges::transform(grouping.jobs, inputs.begin(), [&](const batch::PlannedJob& job) {
        return std::array{job.inputs, area_files};
    });
    for_each_on(workers, order, "job", inputs, [&](std::size_t i, const Json& result) {
        JobSurvey& job = intake.jobs[i];
        job = result.contains("job") ? result["job"].get<JobSurvey>() : JobSurvey{.error = result["error"]};
        job.inputs = grouping.jobs[i].inputs;
        job.stamps = grouping.jobs[i].stamps;
        if (!job.area_file.empty()) {
            job.inputs.push_back(job.area_file);
            job.stamps += area_stamps.at(job.area_file) + "\n";
            in_jobs.insert(job.area_file);
        }
        if (!job.passed_over.empty()) {
            grouping.passed_over.push_back({job.inputs[0], job.passed_over, job.of_time});
        }
    });
    for (const std::string& path : area_files) {
        if (!in_jobs.contains(path)) {
            intake.remarks.warnings.push_back(printable(path) + " has cell areas, but no job takes them: they are of "
                                                                "another grid, or the jobs have their own");
        }
    }
    std::erase_if(grouping.unused, [&](const batch::Problem& file) { return area_stamps.contains(file.path); });
    sort_jobs(intake.jobs);
    if (!intake.jobs.empty() && std::ranges::all_of(intake.jobs, &JobSurvey::wrong_usage)) {
        throw UsageError(intake.jobs[0].error);
    }
    std::ranges::transform(grouping.failures, std::back_inserter(intake.faults), &batch::Problem::reason);

    std::array<std::vector<batch::Problem>, 2> passed_over; // For their grids, and for their times.
    for (const batch::Problem& file : grouping.passed_over) {
        passed_over[file.of_time ? 1 : 0].push_back(file);
    }
    if (!passed_over[0].empty()) {
        intake.off_the_grid = intake.remarks.warnings.emplace_back(one_of_many(passed_over[0]));
    }
    if (const auto& some = passed_over[passed_over[0].empty() ? 1 : 0]; !some.empty()) {
        intake.why_passed_over = one_of_many(some);
    }
    if (!lesser.empty()) {
        intake.remarks.warnings.push_back(one_of_many(lesser));
    }
    if (!grouping.unused.empty()) {
        intake.remarks.notes.push_back(one_of_many(grouping.unused));
    }
    return intake;
}

} // namespace frostgrid::aggregation
