// From the inputs that an aggregate names to its jobs, by their headers alone.
#pragma once

#include "host/aggregate/archive.hpp"
#include "host/aggregate/run.hpp"

namespace frostgrid::aggregation {

/// Every file that the order names. An earlier output that lies among them is none.
struct Inventory {
    std::vector<std::string> paths;
    std::vector<std::string> faults;
    io::Remarks remarks;
};
Inventory inventory_of(const Order& order);

struct Intake {
    std::vector<JobSurvey> jobs;      ///< Sorted.
    std::vector<std::string> faults;  ///< Of the files that are in no job.
    std::vector<Unmatched> unmatched; ///< Likewise.
    io::Remarks remarks;
    std::string why_passed_over; ///< Of one file that the selection leaves empty, if there is any.
    std::string off_the_grid{};  ///< The warning of those that it leaves empty at any time, if there are any.
};

Intake take_in(const Order& order, Inventory inventory, batch::Workers& workers);

} // namespace frostgrid::aggregation
