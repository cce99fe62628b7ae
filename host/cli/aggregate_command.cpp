// `frostgrid aggregate`, and rank 0 of `frostgrid-mpi aggregate`
#include "host/aggregate/store.hpp"
#include "host/cli/cli.hpp"
#include "host/cli/interrupts.hpp"
#include "host/cli/terminal.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::cli {

aggregation::Order order_of(const Invocation& invocation) {
    aggregation::Order order = {invocation.aggregate, invocation.options.inputs, invocation.options.lists,
                                invocation.output, check_interrupt};
    static_cast<FileRequest&>(order.request) = invocation.options.request;
    if (!invocation.has_vars) {
        order.request.request.outputs = AggregateRequest().request.outputs;
    }
    return order;
}

int run_aggregate(const Invocation& invocation, batch::Workers& workers) {
    aggregation::Order order = order_of(invocation);
    ProgressBar bar(!invocation.quiet);
    order.request.progress = [&](std::uint64_t cells_done, std::uint64_t cells) {
        check_interrupt();
        bar.show(cells_done, cells);
    };
    Summary summary;
    try {
        summary = aggregation::run_aggregate(order, workers);
    } catch (const std::exception&) {
        bar.erase();
        if (const aggregation::Store store(order.output); store.holds_sums()) {
            tell("note", fmt::format("the sums so far are in {}; run the command again to go on from them",
                                     store.folder().string()));
        }
        throw;
    }
    bar.erase();
    print_remarks(summary.choices, summary.notes, summary.warnings, invocation.quiet);
    for (const std::string& fault : summary.left_out) {
        tell("left out", fault);
    }
    if (!invocation.quiet) {
        print_counts(summary.counts, aggregation::Design(order.request).request.request);
        fmt::print(stderr, "{:<13}{}: from {} cells in {:.2f} s\n", "wrote", printable(invocation.output),
                   summary.counts.cells(), summary.seconds);
    }
    return done;
}

} // namespace frostgrid::cli
