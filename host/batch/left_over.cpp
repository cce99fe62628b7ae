#include "host/batch/left_over.hpp"

#include "host/batch/outputs.hpp"

#include <filesystem>
#include <unordered_set>

namespace frostgrid::batch {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t least_opened = 2000; // A small batch does not open all of a folder that it shares with many.

std::string before_first_dot(const std::string& name) { return name.substr(0, name.find('.')); }

/// Those named like one of the batch's own come first.
std::vector<std::string> unclaimed_outputs(const std::string& folder, const Json& jobs) {
    std::unordered_set<std::string> claimed;
    std::unordered_set<std::string> stems;
    for (const Json& job : jobs) {
        const std::string name = fs::path(job["output"].get<std::string>()).filename().string();
        claimed.insert(name);
        stems.insert(before_first_dot(name));
    }
    std::vector<std::string> names;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); entry != fs::end(entry); entry.increment(error)) {
        const std::string name = entry->path().filename().string();
        if (name.ends_with(output_suffix) && !claimed.contains(name)) {
            names.push_back(name);
        }
    }
    std::ranges::sort(names);
    std::stable_partition(names.begin(), names.end(),
                          [&](const std::string& name) { return stems.contains(before_first_dot(name)); });
    return names;
}

} // namespace

Json left_over(const std::string& folder, const Json& report, const std::vector<std::string>& inputs, Workers& workers,
               const std::function<void()>& poll) {
    const Json& jobs = report["jobs"];
    Json entries = Json::array();
    std::vector<Task> tasks;
    for (const std::string& name : unclaimed_outputs(folder, jobs)) {
        const std::string path = (fs::path(folder) / name).string();
        entries.push_back(
            {{"output", path}, {"may_overlap", false}, {"reason", "it was not opened, as there are so many"}});
        if (tasks.size() < least_opened + 2 * jobs.size()) {
            tasks.push_back({{{"inputs_of", path}}});
        }
    }
    std::error_code error;
    std::unordered_map<std::string, bool> has_failed; // By the batch's inputs.
    for (const std::string& input : tasks.empty() ? std::vector<std::string>() : inputs) {
        has_failed[fs::weakly_canonical(input, error).string()] = false;
    }
    for (const Json& failure : report["failures"]) {
        has_failed[fs::weakly_canonical(failure["inputs"][0].get<std::string>(), error).string()] = true;
    }
    const auto judge = [&](const std::vector<std::string>& named) -> std::pair<bool, std::string> {
        if (named.empty()) {
            return {true, "it does not name its inputs"};
        }
        const auto input = has_failed.find(fs::canonical(named[0], error).string());
        if (error) {
            return {true, "its input " + named[0] + " is gone"};
        }
        if (input == has_failed.end() || input->second) {
            return {false,
                    "it is of " + named[0] +
                        (input == has_failed.end() ? ", which is no input of this batch" : ", which failed this time")};
        }
        return {true, "it is of " + named[0] + ", as that was cut or grouped before"};
    };
    const auto finished = [&](std::size_t i, const Json& result) {
        const auto [may_overlap, reason] = judge(result.value("inputs", std::vector<std::string>()));
        entries[i].update({{"may_overlap", may_overlap}, {"reason", reason}});
    };
    workers.run(tasks, {finished, [&](std::uint64_t) { poll(); }});
    return entries;
}

} // namespace frostgrid::batch
