#include "host/analysis/analysis.hpp"
#include "host/cli/cli.hpp"
#include "host/cli/interrupts.hpp"
#include "host/cli/launcher.hpp"
#include "host/cli/reports.hpp"
#include "host/cli/terminal.hpp"
#include "host/files/inspect.hpp"
#include "host/files/job.hpp"
#include "io/netcdf/library.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::cli {
namespace {

int run_derive(Invocation& invocation) {
    const InterruptGuard guard;
    FileRequest& request = invocation.options.request;
    ProgressBar bar(!invocation.quiet);
    request.progress = [&](std::uint64_t cells_done, std::uint64_t cells) {
        check_interrupt();
        bar.show(cells_done, cells);
    };
    const Summary summary = derive(invocation.options.inputs, invocation.output, request);
    bar.erase();
    print_remarks(summary.choices, summary.notes, summary.warnings, invocation.quiet);
    if (!invocation.quiet) {
        print_counts(summary.counts, request.request);
        fmt::print(stderr, "{:<13}{}: {} cells in {:.2f} s\n", "wrote", printable(invocation.output),
                   summary.counts.cells(), summary.seconds);
    }
    return done;
}

int run_on_processes(Invocation& invocation) {
    if (const Launch launch = launch_of_this_process(); launch.tasks > 1) {
        tell("warning",
             fmt::format("this is one of several tasks ({}), and each does all of its inputs alone; to share "
                         "one archive among them, use frostgrid-mpi",
                         launch.evidence));
    }
    const InterruptGuard guard;
    invocation.options.check_interrupt = check_interrupt;
    const Resources resources(invocation.options.request.request);
    return run_on(invocation, *batch::worker_processes(handler_for(invocation), resources.threads, resources.memory));
}

int run_report(Invocation& invocation) {
    const std::string& command = invocation.command;
    const std::vector<std::string>& inputs = invocation.options.inputs;
    FileRequest& request = invocation.options.request;
    ProgressBar bar(!invocation.quiet);
    request.progress = [&](std::uint64_t cells_done, std::uint64_t cells) { bar.show(cells_done, cells); };
    using Printer = std::function<std::string(const Json&)>;
    const std::map<std::string, std::pair<std::function<Json()>, Printer>> reports = {
        {"formulas", {formulas_report, [&](const Json& report) { return formulas_text(report, invocation.markdown); }}},
        {"devices", {devices_report, devices_text}},
        {"inspect", {[&] { return inspection(inputs, request); }, inspect_text}},
        {"stats", {[&] { return supersaturation_statistics(inputs, request); }, stats_text}},
        {"compare", {[&] { return compare_formulations(inputs, request); }, compare_text}},
        {"validate", {[&] { return validate_backends(inputs, request, invocation.has_physics); }, validate_text}},
    };
    const auto& [make, as_text] = reports.at(command);
    const Json report = make();
    bar.erase();
    const std::vector<std::string> none;
    print_remarks(report.value("choices", none), report.value("notes", none), report.value("warnings", none),
                  invocation.quiet);
    std::fputs((invocation.json ? json_text(report) + "\n" : as_text(report)).c_str(), stdout);
    if (report.contains("error")) {
        std::fflush(stdout);
        throw Error(report["error"].get<std::string>());
    }
    return report.value("passed", true) ? done : failed;
}

} // namespace

batch::Handler handler_for(const Invocation& invocation) {
    return invocation.command == "batch" ? batch::task_handler(invocation.options)
                                         : aggregation::task_handler(order_of(invocation));
}

int run_on(Invocation& invocation, batch::Workers& workers) {
    return invocation.command == "batch" ? run_batch(invocation, workers) : run_aggregate(invocation, workers);
}

int guarded(const std::function<int()>& body) {
    try {
        const int status = body();
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            throw Error("cannot write to standard output; the disk may be full");
        }
        return status;
    } catch (const UsageError& error) {
        tell("error", error.what());
        return wrong_usage;
    } catch (const std::bad_alloc&) {
        tell("error", "out of memory; use fewer --threads or a lower --memory");
    } catch (const std::exception& error) {
        tell("error", error.what());
    }
    return failed;
}

int run(const std::vector<std::string>& arguments) {
    io::prepare_libraries();
    const int status = guarded([&] {
        Invocation invocation = parse_arguments(arguments);
        if (!invocation.help.empty()) {
            std::fputs(invocation.help.c_str(), stdout);
            return done;
        }
        print_remarks({}, invocation.remarks, {}, invocation.quiet);
        return invocation.command == "derive"                           ? run_derive(invocation)
               : io::is_any(invocation.command, {"batch", "aggregate"}) ? run_on_processes(invocation)
               : invocation.command == "calc"                           ? run_calc(invocation)
                                                                        : run_report(invocation);
    });
    pass_on_interrupt();
    return status;
}

} // namespace frostgrid::cli
