#include "host/cli/interrupts.hpp"
#include "host/cli/launcher.hpp"
#include "host/cli/terminal.hpp"
#include "host/mpi/ranks.hpp"
#include "io/netcdf/library.hpp"

#include <mpi.h>

namespace frostgrid::mpi {
namespace {

int run(const std::vector<std::string>& arguments) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    cli::Invocation invocation;
    try {
        invocation = cli::parse_arguments(arguments, true);
    } catch (const UsageError&) {
        if (rank == 0) { // Every rank has the same error; one tells it.
            throw;
        }
        return cli::done;
    }
    if (!invocation.help.empty()) {
        std::fputs(rank == 0 ? invocation.help.c_str() : "", stdout);
        return cli::done;
    }
    if (const cli::Launch launch = cli::launch_of_this_process(); launch.tasks > 1 && rank_count() == 1) {
        throw Error(
            "several tasks were started (" + launch.evidence +
            "), but MPI has not joined them, so each would do "
            "all the work. Use `srun --mpi=pmix` (`srun --mpi=list` has the choices), or the mpirun of the MPI that "
            "frostgrid was built with");
    }
    const batch::Seat seat = take_seat(invocation.options.request.request);
    if (!invocation.benchmark.empty()) {
        return run_cluster_benchmark(invocation, seat);
    }
    const cli::InterruptGuard guard;
    invocation.options.check_interrupt = cli::check_interrupt;
    const batch::Handler handler = cli::handler_for(invocation);
    if (rank != 0) {
        serve(handler, seat);
        return cli::done;
    }
    for (const std::string& remark : invocation.remarks) {
        cli::tell("note", remark);
    }
    return cli::run_on(invocation, *rank_workers(handler, seat));
}

} // namespace
} // namespace frostgrid::mpi

int main(int argc, char** argv) {
    frostgrid::io::prepare_libraries();
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const int status = frostgrid::cli::guarded([&] { return frostgrid::mpi::run({argv, argv + argc}); });
    MPI_Finalize();
    frostgrid::cli::pass_on_interrupt();
    return status;
}
