#include "host/aggregate/run.hpp"

#include "host/aggregate/intake.hpp"
#include "host/aggregate/result.hpp"
#include "host/batch/scan.hpp"
#include "host/evaluator/environment.hpp"
#include "host/files/description.hpp"
#include "io/values/calendar.hpp"
#include "io/write/partial_name.hpp"
#include "io/write/reduced_grid.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>

namespace frostgrid::aggregation {
namespace {

constexpr double seconds_worth_keeping = 10; // Of a run that a bad file ends.

class AggregateRun {
  public:
    AggregateRun(const Order& order, batch::Workers& workers)
        : order_(order), design_(order.request), workers_(workers), store_(order.output) {}

    Summary run() {
        Inventory inventory = inventory_of(order_);
        io::PendingFile pending(order_.output, order_.request.overwrite, inventory.paths);
        io::remove_abandoned(pending.folder(), io::entries_at_a_glance);
        const bool resumed = !store_.manifest().is_null() && store_.holds_sums();
        intake_ = take_in(order_, std::move(inventory), workers_);
        plan();
        try {
            for (sum(); !summed_.bad_jobs.empty(); sum()) {
                for (const auto& [job, reason] : summed_.bad_jobs) {
                    intake_.jobs[job].error = reason;
                }
                failed_ = true;
                plan();
                failed_ = false;
            }
            Summary summary = write(pending);
            store_.remove();
            return summary;
        } catch (const std::exception& error) {
            failed_ = failed_ || dynamic_cast<const RangeError*>(&error) != nullptr ||
                      dynamic_cast<const DeviceError*>(&error) != nullptr;
            store_.remove_courses();
            if (!store_.holds_sums() || (failed_ && !resumed && seconds() < seconds_worth_keeping)) {
                store_.remove();
            }
            throw;
        }
    }

  private:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

    /// It starts no thread, since workers may still be forked.
    [[nodiscard]] Job first_job() {
        first_request_ = design_.request;
        first_request_.request.threads = 1;
        first_request_.request.memory = workers_.memory_of_one();
        const bool any_double =
            std::ranges::any_of(archive_.moments, [&](const Moment& m) { return intake_.jobs[m.job].is_double; });
        first_request_.precision =
            first_request_.precision.value_or(any_double ? Precision::float64 : Precision::float32);
        return {intake_.jobs[archive_.moments[0].job].inputs, first_request_, from_headers};
    }

    void join() {
        archive_ = join_jobs(intake_.jobs, intake_.unmatched, design_.by);
        std::vector<std::string>& faults = archive_.faults;
        faults.insert(faults.begin(), intake_.faults.begin(), intake_.faults.end());
        if (!faults.empty() && (!design_.request.skip_bad || archive_.moments.empty())) {
            RemarkList shown;
            shown.add(faults);
            throw Error(fmt::format("{}{}", fmt::join(shown.lines(), "\n  "),
                                    archive_.moments.empty() ? ""
                                                             : "\n  Nothing is written. --skip-bad goes on without "
                                                               "what is at fault, and lists it in the output"));
        }
        if (archive_.moments.empty()) {
            throw Error(intake_.why_passed_over.empty()
                            ? "no file holds an air temperature; `frostgrid inspect FILE` shows what is found in one"
                            : "the selection leaves nothing of any file. " + intake_.why_passed_over);
        }
    }

    void plan() {
        join();
        remarks_ = intake_.remarks;
        periods_ = group_by(design_.by, archive_.calendar, archive_.moments);
        const Job first = first_job();
        layout_ = layout_of(design_, first, periods_.times.size(), archive_.moments.size(), remarks_);
        const std::size_t axis = layout_.time_axis();
        cells_in_a_time_ = first.cells() / (axis == io::absent ? 1 : first.selection.shape[axis]);
        io::Remarks of_store;
        const std::optional<Partition> stored =
            stored_partition(store_, design_, layout_, workers_.most_memory(), failed_ ? of_store : remarks_);
        partition_ = stored ? *stored
                            : partition_for(design_, layout_, first, intake_.jobs, archive_,
                                            {workers_.count(), workers_.memory_of_one()});
    }

    void sum() {
        summed_ = sum_tiles(order_, design_, layout_, partition_,
                            courses_of(partition_, layout_, intake_.jobs, archive_), cells_in_a_time_, workers_);
        cells_kept_ = cells_kept_.value_or(summed_.cells_kept);
    }

    [[nodiscard]] io::Attributes global_attributes() const {
        const AggregateRequest& request = design_.request;
        io::Attributes globals;
        globals[batch::aggregate_attribute].text = by_name(design_.by);
        if (!request.over.empty()) {
            globals["frostgrid_over"].text = printable(fmt::format("{}", fmt::join(request.over, ",")));
        }
        if (layout_.time_dimension != io::absent) {
            globals["frostgrid_times"] = {io::Type::f64, "", {static_cast<double>(archive_.moments.size())}};
            globals["time_coverage_start"].text = io::date_text(archive_.moments.front().time, archive_.calendar);
            globals["time_coverage_end"].text = io::date_text(archive_.moments.back().time, archive_.calendar);
        }
        if (!archive_.faults.empty()) {
            globals["frostgrid_left_out"].text = fmt::format("{}", fmt::join(archive_.faults, "\n"));
        }
        if (!intake_.off_the_grid.empty()) {
            globals["frostgrid_passed_over"].text = intake_.off_the_grid;
        }
        const std::string command = request.command.empty()
                                        ? fmt::format("frostgrid aggregate {}", fmt::join(order_.inputs, " "))
                                        : request.command;
        return with_provenance(globals,
                               fmt::format("{:%Y-%m-%dT%H:%M:%SZ}: {}", fmt::gmtime(std::time(nullptr)), command));
    }

    Summary write(io::PendingFile& pending) {
        const double began = seconds();
        const Job first = first_job();
        const FileRequest& request = design_.request;
        const Outcome& outcome = summed_.outcome;
        const std::uint64_t cells = outcome.counts.cells() - summed_.cells_kept;
        const auto poll = [&] { request.progress ? request.progress(cells, cells) : void(); };
        const io::ReducedGrid grid(first.selection,
                                   {layout_.axes, layout_.time_dimension, periods_.times, periods_.bounds,
                                    is_climatology(design_.by), surface_name(layout_, first.selection)});
        io::OutputFile file(pending, grid.selection(), {}, describe_columns(design_, layout_, first, outcome.counts),
                            {checked_format(request), first.deflate_level(), request.keep_bits, request.library_io,
                             global_attributes()},
                            poll);
        write_columns(file, columns_of(design_, layout_), layout_, partition_, summed_.values, workers_.threads_here(),
                      poll);
        file.commit();

        Summary summary = {describe_choices(first), remarks_.notes, remarks_.warnings, outcome.device, outcome.counts};
        const auto append = [](std::vector<std::string>& to, const std::vector<std::string>& more) {
            std::ranges::copy_if(more, std::back_inserter(to),
                                 [&](const std::string& line) { return std::ranges::count(to, line) == 0; });
        };
        for (const auto& notes : {archive_.remarks.notes, outcome.notes.lines(), file.notes}) {
            append(summary.notes, notes);
        }
        append(summary.warnings, archive_.remarks.warnings);
        append(summary.warnings, outcome.warnings.lines());
        if (cells_kept_ > 0) {
            summary.notes.push_back(fmt::format("{} of {} cells were summed by an earlier run, which was stopped",
                                                *cells_kept_, outcome.counts.cells()));
        }
        summary.choices.push_back(
            fmt::format("{:<13}{}; {} precision", "backend", outcome.backend, name_of(layout_.precision)));
        if (layout_.time_dimension != io::absent) {
            summary.choices.push_back(fmt::format("{:<13}{} from {} to {}, in {} group{}", "times",
                                                  archive_.moments.size(),
                                                  io::date_text(archive_.moments.front().time, archive_.calendar),
                                                  io::date_text(archive_.moments.back().time, archive_.calendar),
                                                  periods_.times.size(), periods_.times.size() == 1 ? "" : "s"));
        }
        summary.left_out = archive_.faults;
        summary.seconds = seconds();
        summary.serial_seconds = summary.seconds - began;
        return summary;
    }

    const Order& order_;
    const Design design_;
    batch::Workers& workers_;
    const Store store_;
    const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    Intake intake_;
    Archive archive_;
    Periods periods_;
    FileRequest first_request_;
    Layout layout_;
    Partition partition_;
    std::uint64_t cells_in_a_time_ = 0;
    io::Remarks remarks_;
    Summed summed_;
    std::optional<std::uint64_t> cells_kept_;
    bool failed_ = false; ///< The data have ended the run, not a signal or the machine.
};

} // namespace

Summary run_aggregate(const Order& order, batch::Workers& workers) {
    const DefaultFloatingPoint environment;
    return AggregateRun(order, workers).run();
}

} // namespace frostgrid::aggregation

frostgrid::Summary frostgrid::aggregate(const std::vector<std::string>& inputs, const std::string& output,
                                        const AggregateRequest& request) {
    const aggregation::Order order = {request, inputs, {}, output, {}};
    const Resources resources(request.request);
    return aggregation::run_aggregate(
        order, *batch::worker_here(aggregation::task_handler(order), resources.threads, resources.memory));
}
