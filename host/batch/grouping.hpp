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
    bool of_time = false; ///< Of a file that is passed over: it is the time that leaves it empty.
};

struct Grouping {
    std::vector<PlannedJob> jobs; ///< Largest first.
    std::vector<Problem> failures;
    std::vector<Problem> unused;
    std::vector<Problem> passed_over; ///< The selection leaves them empty.
};

/// With `split_time` above 0, no job has more times than that.
Grouping group_files(const std::vector<FileRecord>& files, const Request& request, std::size_t split_time);

/// Throws `Error` if the selection lists a value that no file has, or leaves nothing of any.
void require_selection_met(const std::vector<FileRecord>& files, const Grouping& grouping, const FileRequest& request);

} // namespace frostgrid::batch
