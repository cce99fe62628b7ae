#include "host/analysis/analysis.hpp"
#include "host/cli/cli.hpp"
#include "host/cli/reports.hpp"
#include "host/cli/terminal.hpp"
#include "host/files/inspect.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <set>

namespace frostgrid::cli {
namespace {

void print_remarks(const std::vector<std::string>& choices, const std::vector<std::string>& notes,
                   const std::vector<std::string>& warnings, bool quiet) {
    for (const std::string& line : quiet ? std::vector<std::string>() : choices) {
        fmt::print(stderr, "{}\n", line);
    }
    for (const std::string& note : quiet ? std::vector<std::string>() : notes) {
        tell("note", note);
    }
    for (const std::string& warning : warnings) {
        tell("warning", warning);
    }
}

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

std::string joined_inputs(const Json& entry) {
    return printable(fmt::format("{}", fmt::join(entry["inputs"].get<std::vector<std::string>>(), " + ")));
}

void summarize_batch(const Json& report, const Invocation& invocation) {
    std::map<std::string, std::size_t> jobs;
    std::map<std::string, std::uint64_t> edge_cases;
    std::set<std::string> warnings;
    std::uint64_t cells = 0;
    for (const Json& job : report["jobs"]) {
        ++jobs[job["status"]];
        if (invocation.options.dry_run) {
            fmt::print("{} -> {} ({})\n", joined_inputs(job), printable(job["output"].get<std::string>()),
                       job["status"].get<std::string>());
        }
        if (job["status"] == "done") {
            cells += job["counts"]["cells"].get<std::uint64_t>();
            for (const auto& entry : job["counts"]["edge_cases"].items()) {
                edge_cases[entry.key()] += entry.value().get<std::uint64_t>();
            }
            warnings.insert(job["warnings"].begin(), job["warnings"].end());
        }
    }
    std::fflush(stdout);
    constexpr std::size_t most_shown = 10;
    std::vector<std::string> notes;
    for (const Json& entry : report["unused"]) {
        notes.push_back(fmt::format("{}: {}", entry["input"].get<std::string>(), entry["reason"].get<std::string>()));
    }
    std::array lists = {notes, std::vector<std::string>(warnings.begin(), warnings.end())};
    for (std::vector<std::string>& list : lists) {
        if (list.size() > most_shown + 1) {
            list[most_shown] = fmt::format("and {} more, which --report lists", list.size() - most_shown);
            list.resize(most_shown + 1);
        }
    }
    print_remarks({}, lists[0], lists[1], invocation.quiet);
    for (const Json& failure : report["failures"]) {
        const std::string cause = failure["error"];
        tell("failed", cause.starts_with(printable(failure["inputs"][0].get<std::string>()))
                           ? cause
                           : joined_inputs(failure) + ": " + cause);
    }
    if (!invocation.quiet) {
        for (const auto& [name, count] : edge_cases) {
            std::fputs(count == 0 ? ""
                                  : fmt::format("{:<13}{} of {} cells: {}\n", "edge case", count, cells, name).c_str(),
                       stderr);
        }
        fmt::print(stderr, "{} jobs {}, {} up to date, {} failed; {} cells in {:.2f} s\n",
                   jobs["done"] + jobs["planned"], invocation.options.dry_run ? "planned" : "done", jobs["up_to_date"],
                   report["failures"].size(), cells, report["seconds"].get<double>());
    }
}

} // namespace

int run_batch(Invocation& invocation, batch::Workers& workers) {
    ProgressBar bar(!invocation.quiet);
    invocation.options.request.progress = [&](std::uint64_t cells_done, std::uint64_t cells) {
        check_interrupt();
        bar.show(cells_done, cells);
    };
    const Json report = batch::run_batch(invocation.options, workers);
    bar.erase();
    summarize_batch(report, invocation);
    if (report["jobs"].empty() && report["failures"].empty()) {
        throw Error("no file holds an air temperature; `frostgrid inspect FILE` shows what is found in one");
    }
    return report["failures"].empty() ? done : failed;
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
    H5dont_atexit(); // After a failed write, HDF5's exit handler crashes. Every file is closed before then.
    return guarded([&] {
        Invocation invocation = parse_arguments(arguments);
        if (!invocation.help.empty()) {
            std::fputs(invocation.help.c_str(), stdout);
            return done;
        }
        print_remarks({}, invocation.remarks, {}, invocation.quiet);
        if (invocation.command == "batch") {
            const InterruptGuard guard;
            invocation.options.check_interrupt = check_interrupt;
            const Resources resources(invocation.options.request.request);
            return run_batch(invocation, *batch::worker_processes(batch::task_handler(invocation.options),
                                                                  resources.threads, resources.memory));
        }
        return invocation.command == "derive" ? run_derive(invocation)
               : invocation.command == "calc" ? run_calc(invocation)
                                              : run_report(invocation);
    });
}

} // namespace frostgrid::cli
