// `frostgrid batch`, and rank 0 of `frostgrid-mpi`
#include "host/cli/cli.hpp"
#include "host/cli/interrupts.hpp"
#include "host/cli/terminal.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace frostgrid::cli {
namespace {

std::string joined_inputs(const Json& entry) {
    return printable(fmt::format("{}", fmt::join(entry["inputs"].get<std::vector<std::string>>(), " + ")));
}

void summarize_batch(const Json& report, const Invocation& invocation) {
    std::map<std::string, std::size_t> jobs;
    std::map<std::string, std::uint64_t> edge_cases;
    std::set<std::string> warnings;
    std::set<std::string> fallbacks;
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
            if (job["fallback"].is_string()) {
                fallbacks.insert(job["fallback"].get<std::string>());
            }
        }
    }
    std::fflush(stdout);
    constexpr std::size_t most_shown = 10;
    std::vector<std::string> notes(fallbacks.begin(), fallbacks.end());
    for (const Json& entry : report["unused"]) {
        notes.push_back(fmt::format("{}: {}", entry["input"].get<std::string>(), entry["reason"].get<std::string>()));
    }
    std::vector<std::string> overlaps;
    for (const Json& entry : report["left_over"]) {
        const bool may_overlap = entry["may_overlap"];
        (may_overlap ? overlaps : notes)
            .push_back(fmt::format("{} is no output of this batch{}: {}", entry["output"].get<std::string>(),
                                   may_overlap ? ", and may overlap those" : "", entry["reason"].get<std::string>()));
    }
    std::array lists = {notes, std::vector<std::string>(warnings.begin(), warnings.end())};
    for (std::vector<std::string>& list : lists) {
        if (list.size() > most_shown + 1) {
            list[most_shown] = fmt::format("and {} more, which --report lists", list.size() - most_shown);
            list.resize(most_shown + 1);
        }
    }
    print_remarks({}, lists[0], lists[1], invocation.quiet);
    print_remarks({}, {}, overlaps, invocation.quiet);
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

} // namespace frostgrid::cli
