// The command line.
#pragma once

#include "host/aggregate/run.hpp"
#include "host/batch/batch.hpp"
#include "host/cli/run.hpp"

namespace frostgrid::cli {

inline constexpr int done = 0;
inline constexpr int failed = 1;
inline constexpr int wrong_usage = 2;

/// A parsed command line.
struct Invocation {
    std::string command;
    batch::Options options;     ///< The request and the inputs of every command, and what only a batch has.
    AggregateRequest aggregate; ///< Only what is its own counts.
    std::string output;
    std::string benchmark; ///< The file for `frostgrid-mpi --benchmark`.
    std::vector<std::string> remarks;
    bool has_vars = false;
    bool has_physics = false; ///< An option changes what is computed.
    bool json = false;
    bool quiet = false;
    bool markdown = false;
    std::string help; ///< If set, print it and do nothing else.
};

/// Throws `UsageError`. With `for_mpi`, the arguments are those of `aggregate`, or of `batch`, whose word may be left
/// out.
Invocation parse_arguments(const std::vector<std::string>& arguments, bool for_mpi = false);

/// Runs `body`, and turns what it throws into a message and an exit status.
int guarded(const std::function<int()>& body);

int run_calc(const Invocation& invocation);
int run_batch(Invocation& invocation, batch::Workers& workers);
aggregation::Order order_of(const Invocation& invocation);
int run_aggregate(const Invocation& invocation, batch::Workers& workers);

// The commands that hand tasks to workers: what a worker runs, and the command itself.
batch::Handler handler_for(const Invocation& invocation);
int run_on(Invocation& invocation, batch::Workers& workers);

} // namespace frostgrid::cli
