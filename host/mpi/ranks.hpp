// MPI ranks as the workers of a batch.
#pragma once

#include "host/cli/cli.hpp"

namespace frostgrid::mpi {

/// This rank's number, its number on its machine, and its share of that machine's cores and memory. Collective.
batch::Seat take_seat(const Request& request);

int rank_count();
void send(const Json& message, int rank);
/// Waits without keeping a core busy.
Json receive(int rank);

/// For rank 0, which hands out the tasks and does its share of them on a second thread.
std::unique_ptr<batch::Workers> rank_workers(batch::Handler handler, batch::Seat seat);

/// For every other rank: does tasks until rank 0 has no more.
void serve(const batch::Handler& handler, const batch::Seat& seat);

/// `--benchmark`. Collective; returns the exit status on rank 0.
int run_cluster_benchmark(const cli::Invocation& invocation, const batch::Seat& seat);

} // namespace frostgrid::mpi
