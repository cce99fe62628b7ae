// An aggregate on any workers: processes, MPI ranks, or the calling thread.
#pragma once

#include "host/aggregate/design.hpp"
#include "host/batch/workers.hpp"

namespace frostgrid::aggregation {

struct Order {
    AggregateRequest request; ///< Its `progress` is called where the run began, with the cells of the whole archive.
    std::vector<std::string> inputs; ///< Files and folders.
    std::vector<std::string> lists;  ///< Files that name one input on each line.
    std::string output;
    /// Called often in each worker; it may throw to abandon the task.
    std::function<void()> check_interrupt;
};

/// What each worker runs. Throws `UsageError` for a wrong request.
batch::Handler task_handler(const Order& order);

/// Throws again what a task's result says that it threw, if anything.
void rethrow_failure(const Json& result);

Summary run_aggregate(const Order& order, batch::Workers& workers);

} // namespace frostgrid::aggregation
