// From what the files hold to the jobs.
#pragma once

#include "host/batch/scan.hpp"

namespace frostgrid::batch {

struct PlannedJob {
    std::vector<std::string> inputs; ///< The temperature's file first.
    std::string stamps;
    std::string stem; ///< Of its output's name.
    TimeRange times;
    std::uint64_t cells = 0;
};

struct Problem {
    std::string path;
    std::string reason;
};

struct Grouping {
    std::vector<PlannedJob> jobs; ///< Largest first.
    std::vector<Problem> failures;
    std::vector<Problem> unused;
};

/// With `split_time` above 0, no job has more times than that.
Grouping group_files(const std::vector<FileRecord>& files, const Request& request, std::size_t split_time);

} // namespace frostgrid::batch
