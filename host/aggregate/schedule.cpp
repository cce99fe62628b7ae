#include "host/aggregate/schedule.hpp"

#include "host/batch/scan.hpp"
#include "host/evaluator/costs.hpp"
#include "host/evaluator/device_name.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::aggregation {
namespace {

/// A task takes a third more than its sums, at the least.
std::size_t memory_for(std::size_t cells, const Design& design, const Layout& layout) {
    return cells * bytes_for_a_cell(design, layout) / 3 * 4;
}

struct Tasks {
    std::vector<batch::Task> spans;
    std::vector<batch::Task> merges;
    std::set<std::string> files;
    std::vector<std::filesystem::path> values;
    std::uint64_t cells = 0;
    std::uint64_t table_bytes = 0; ///< Of all spans.
};

/// A file's name says what it holds, so that no run takes another's for its own.
Tasks tasks_for(const Design& design, const Layout& layout, const Partition& partition, const Store& store,
                const std::vector<std::vector<Course>>& courses, std::uint64_t cells_in_a_time) {
    std::vector<std::vector<std::string>> fingerprints;
    for (const std::vector<Course>& row : courses) {
        std::ranges::transform(row, std::back_inserter(fingerprints.emplace_back()),
                               [](const Course& course) { return fingerprint_of(course, times_in(course)); });
    }
    const std::size_t time = layout.time_dimension;
    const auto cells_of_a_group = [&](const io::Shape& shape) {
        return io::cells_of(shape) / (time == io::absent ? 1 : shape[time]);
    };
    const io::Shape counts = partition.tiles_along();
    Tasks tasks;
    io::Shape index(counts.size());
    do {
        const io::Box tile = partition.tile(index);
        const std::size_t row = time == io::absent ? 0 : index[time];
        const std::string place = batch::digest(
            fmt::format("{}|{}|{}", layout.settings, fmt::join(tile.start, " "), fmt::join(tile.count, " ")));
        const std::string values = fmt::format("{}{}-{}", Store::values, place,
                                               batch::digest(fmt::format("{}", fmt::join(fingerprints[row], " "))));
        const std::size_t memory = memory_for(io::cells_of(tile.count), design, layout);
        Json task = {{"layout", layout},
                     {"store", store.folder().string()},
                     {"start", tile.start},
                     {"count", tile.count},
                     {"values", values}};
        Json merge = task;
        for (std::size_t span = 0; span < courses[row].size(); ++span) {
            task["course"] = fmt::format("{}{}", Store::course, fingerprints[row][span]);
            task["sums"] = *tasks.files.insert(fmt::format("{}{}-{}", Store::sums, place, span)).first;
            task["values"] = courses[row].size() == 1 ? Json(values) : Json();
            merge["spans"].push_back(Json::array({task["sums"], fingerprints[row][span]}));
            const std::uint64_t cells = cells_in_a_time / cells_of_a_group(layout.shape) *
                                        cells_of_a_group(tile.count) * times_in(courses[row][span]);
            tasks.spans.push_back({task, cells, memory});
            tasks.cells += cells;
            tasks.table_bytes += io::cells_of(tile.count) * bytes_for_a_cell(design, layout);
        }
        if (courses[row].size() > 1) {
            tasks.merges.push_back({merge, 0, memory});
        }
        tasks.files.insert(values);
        tasks.values.push_back(store.folder() / values);
    } while (io::advance(index, counts));
    return tasks;
}

/// Weighs this machine's part of the work, taking the job of `leg` for typical. Empty if a GPU should pay.
std::string why_not_to_sum_on_a_gpu(const Design& design, const Layout& layout, const Leg& leg, const Tasks& tasks,
                                    const batch::Workers& workers) {
    FileRequest typical = design.request;
    typical.request.threads = 1; // Workers may still be forked.
    const Job job(leg.inputs, typical, from_headers);
    Request request = job.request;
    request.threads = workers.threads_here();
    const auto parts = static_cast<std::uint64_t>(std::max(1, workers.count() / workers.threads_here()));
    request.expected_cells = typical.request.expected_cells > 0 ? typical.request.expected_cells : tasks.cells / parts;
    return why_a_gpu_is_slower(request,
                               {design.recipes(layout.precision, layout.weighted), tasks.table_bytes / parts,
                                !design.request.over.empty(), job.selection.anchor.variable().storage().compressed});
}

/// Tells each task its device, and the workers how many GPUs they share. Returns why `auto` keeps to the CPU, if so.
std::string choose_devices(const Design& design, const Layout& layout, const Leg& leg, Tasks& tasks,
                           batch::Workers& workers) {
    const std::string& device = design.request.request.device;
    const bool is_auto = device.starts_with("auto");
    std::string why_cpu = is_auto ? why_not_to_sum_on_a_gpu(design, layout, leg, tasks, workers) : "";
    int gpus = 0;
    if (why_cpu.empty() && device != "cpu" && device != "reference") {
        const auto counted = [&](std::size_t, const Json& result) {
            gpus = result.value("gpus", 0);
            why_cpu = is_auto ? result.value("absent", "") : "";
        };
        workers.run({{{{"gpus", true}}}}, {counted, [](std::uint64_t) {}});
    }
    workers.expect_gpus(gpu_index(device) ? std::min(gpus, 1) : gpus);
    for (batch::Task& task : tasks.spans) {
        task.content.update({{"device", why_cpu.empty() ? device : "cpu"}, {"spread", workers.count() > 1}});
    }
    return why_cpu;
}

} // namespace

Summed sum_tiles(const Order& order, const Design& design, const Layout& layout, const Partition& partition,
                 const std::vector<std::vector<Course>>& courses, std::uint64_t cells_in_a_time,
                 batch::Workers& workers) {
    const Store store(order.output);
    Tasks tasks = tasks_for(design, layout, partition, store, courses, cells_in_a_time);
    const std::string why_cpu = choose_devices(design, layout, courses[0][0][0], tasks, workers);
    store.begin({{"settings", layout.settings},
                 {"edges", partition.edges},
                 {"spans", partition.spans},
                 {"command", order.request.command}},
                tasks.files);
    for (const std::vector<Course>& row : courses) {
        for (const Course& course : row) {
            PieceWriter(store.folder() / fmt::format("{}{}", Store::course, fingerprint_of(course, times_in(course))))
                .commit(course);
        }
    }

    Summed summed = {.values = std::move(tasks.values)};
    std::vector<Json> outcomes(tasks.spans.size()); // Merged in the tasks' order, so that the remarks have one.
    std::uint64_t done = 0;
    // The workers are told to give up before anything waits for them.
    const auto stopping_all = [&](const auto& call) {
        try {
            call();
        } catch (...) {
            store.remove_courses();
            throw;
        }
    };
    const auto finished = [&](std::size_t i, const Json& result) {
        if (!summed.bad_jobs.empty() && !design.request.skip_bad) {
            return;
        }
        stopping_all([&] { rethrow_failure(result); });
        summed.bad_jobs.merge(result["bad_jobs"].get<std::map<std::size_t, std::string>>());
        if (!summed.bad_jobs.empty() && !design.request.skip_bad) {
            store.remove_courses();
        }
        outcomes[i] = result["outcome"];
        // What needed no work counts neither as done nor as to do, so that the rate stays true.
        const std::uint64_t kept = result["cells_kept"];
        summed.cells_kept += kept;
        done += tasks.spans[i].cells - kept;
    };
    const auto running = [&](std::uint64_t cells) {
        stopping_all([&] {
            order.request.progress ? order.request.progress(done + cells, tasks.cells - summed.cells_kept) : void();
        });
    };
    workers.run(tasks.spans, {finished, running});
    if (summed.bad_jobs.empty()) {
        workers.run(tasks.merges, {[](std::size_t, const Json& result) { rethrow_failure(result); }, running});
        for (const Json& outcome : outcomes) {
            summed.outcome.merge(outcome);
        }
        summed.outcome.backend += why_cpu.empty() || summed.outcome.device != "cpu" ? "" : "; " + why_cpu;
    }
    return summed;
}

std::optional<Partition> stored_partition(const Store& store, const Design& design, const Layout& layout,
                                          std::size_t most_bytes, io::Remarks& remarks) {
    const Json manifest = store.manifest();
    if (manifest.is_null() || !store.holds_sums()) {
        return std::nullopt;
    }
    Partition partition;
    try {
        partition = {manifest.at("edges"), manifest.at("spans")};
    } catch (const Json::exception&) {
        return std::nullopt;
    }
    const bool alike = manifest.value("settings", Json()) == layout.settings && partition.covers(layout.shape);
    if (alike && memory_for(partition.largest_tile(), design, layout) <= most_bytes) {
        return partition;
    }
    remarks.notes.push_back(
        alike ? "the sums of a stopped run need more than --memory allows, so this one starts afresh"
              : "the sums of a stopped run are of other options or another grid, so this one starts afresh");
    return std::nullopt;
}

} // namespace frostgrid::aggregation
