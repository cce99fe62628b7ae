#include "host/aggregate/piles.hpp"

#include <algorithm>
#include <set>

namespace frostgrid::aggregation {
namespace {

using Kind = batch::Pile::Kind;

/// Of equal ones, the preferred.
Kind kind_with_most_levels(const std::vector<batch::FileRecord>& records) {
    std::map<Kind, std::set<double>> levels;
    for (const batch::FileRecord& file : records) {
        if (!file.pile.key.empty()) {
            levels[file.pile.kind].insert(file.pile.levels.begin(), file.pile.levels.end());
        }
    }
    const auto most = std::ranges::max_element(levels, {}, [](const auto& entry) { return entry.second.size(); });
    return most != levels.end() ? most->first : Kind::none;
}

} // namespace

std::vector<batch::Problem> pile_up(batch::Grouping& grouping, const std::vector<batch::FileRecord>& records) {
    const auto record_of = [&](const std::string& path) -> const batch::FileRecord& {
        return *std::ranges::lower_bound(records, path, {}, &batch::FileRecord::path);
    };
    const Kind kind = kind_with_most_levels(records);
    std::vector<batch::Problem> lesser;
    const auto is_set_aside = [&](const std::string& path) {
        const Kind own = record_of(path).pile.kind;
        if (kind == Kind::none || own == Kind::none || own == kind) {
            return false;
        }
        lesser.push_back({path, "other files have a kind of level that is preferred; --temperature names another"});
        return true;
    };
    for (auto* problems : {&grouping.failures, &grouping.passed_over, &grouping.unused}) {
        std::erase_if(*problems, [&](const batch::Problem& file) { return is_set_aside(file.path); });
    }
    std::erase_if(grouping.jobs, [&](const batch::PlannedJob& job) { return is_set_aside(job.inputs[0]); });

    std::vector<batch::PlannedJob> joined;
    std::map<std::string, std::size_t> piles;
    for (const batch::PlannedJob& job : grouping.jobs) {
        const std::string& key = record_of(job.inputs[0]).pile.key;
        if (key.empty() || piles.try_emplace(key, joined.size()).second) {
            joined.push_back(job);
            continue;
        }
        batch::PlannedJob& first = joined[piles[key]];
        for (const std::string& path : job.inputs) {
            if (std::ranges::count(first.inputs, path) == 0) {
                first.inputs.push_back(path);
                first.stamps += record_of(path).stamp + "\n";
            }
        }
    }
    grouping.jobs = std::move(joined);
    return lesser;
}

} // namespace frostgrid::aggregation
