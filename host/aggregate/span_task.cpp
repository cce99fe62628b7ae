#include "host/aggregate/span_task.hpp"

#include "host/aggregate/chunking.hpp"
#include "host/batch/scan.hpp"
#include "host/evaluator/device_name.hpp"
#include "io/find/choose/grid.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/threads.hpp"

#include <chrono>

namespace frostgrid::aggregation {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr double slice_seconds = 0.2;      // The sums can be stored only between slices of a job.
constexpr double work_for_a_store = 50;    // Storing then takes 2 % of the time.
constexpr double assumed_store_rate = 1e9; // Bytes/s, until it is measured.

class Stopwatch {
  public:
    [[nodiscard]] double seconds() const { return Seconds(std::chrono::steady_clock::now() - start_).count(); }

  private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class SpanTask {
  public:
    SpanTask(const Design& design, const Layout& layout, const SpanOrder& order, const FileRequest& request,
             std::optional<Plan>& last_plan)
        : layout_(layout), order_(order), request_(request), last_plan_(last_plan), skip_bad_(design.request.skip_bad),
          sums_(design, layout, order.tile), store_seconds_(static_cast<double>(sums_.bytes()) / assumed_store_rate) {
        const std::size_t memory = Resources(request.request).memory;
        request_.request.memory = std::max(memory / 4, memory - std::min(memory, sums_.bytes()));
        request_.precision = layout.precision;
        request_.progress = [this, tell = request.progress](std::uint64_t done, std::uint64_t) {
            stopping_ = true;
            tell(cells_done_ + done, 0);
            stopping_ = false;
        };
    }

    /// Takes up what is stored. Returns its cells.
    std::uint64_t resume() {
        const Json listed = PieceReader(order_.course).checked_record();
        course_ = listed.get<Course>();
        if (const Json record = record_in(order_.sums);
            !record.is_null() && record.at("fingerprint") == fingerprint_of(course_, record.at("times"))) {
            sums_.take_up(order_.sums, record);
            times_done_ = times_stored_ = record.at("times");
        }
        return sums_.outcome.counts.cells();
    }

    /// `cells_kept` are those that an earlier run has summed.
    SpanResult run(std::uint64_t cells_kept, const std::vector<std::string>& notes) {
        result_.cells_kept = cells_kept;
        cells_done_ = sums_.outcome.counts.cells() - std::min(cells_kept, sums_.outcome.counts.cells());
        sums_.outcome.notes.add(notes);
        std::size_t skipped = times_done_;
        for (const Leg& leg : course_) {
            const std::size_t first = std::min(skipped, leg.indices.size());
            skipped -= first;
            // Past a bad job, the others are read only to find all the bad ones in one go.
            if (first < leg.indices.size() && (result_.bad_jobs.empty() || skip_bad_)) {
                sum_leg(leg, first);
            }
        }
        if (result_.bad_jobs.empty() && !order_.values.empty()) {
            sums_.store_values(order_.values);
            std::error_code error;
            std::filesystem::remove(order_.sums, error);
        } else if (result_.bad_jobs.empty() && times_stored_ < times_done_) {
            store();
        }
        result_.outcome = sums_.outcome;
        return result_;
    }

  private:
    /// Runs `read`. If the job's files make it fail, notes that.
    template <class Read> bool reading(const Leg& leg, const Read& read) {
        try {
            read();
            return true;
        } catch (const Error& error) {
            if (stopping_ || dynamic_cast<const DeviceError*>(&error) != nullptr ||
                dynamic_cast<const RangeError*>(&error) != nullptr) {
                throw;
            }
            result_.bad_jobs[leg.job] = error.what();
            return false;
        }
    }

    [[nodiscard]] io::Selection cut_to_tile(io::Selection selection, std::span<const std::size_t> times) const {
        for (std::size_t d = 0; d < layout_.axes.size(); ++d) {
            if (d == layout_.time_dimension && layout_.axes[d] != io::absent) {
                io::keep_along(selection, layout_.axes[d], {times.begin(), times.end()});
            } else if (d != layout_.time_dimension) {
                io::keep_run(selection, layout_.axes[d], order_.tile.start[d], order_.tile.count[d]);
            }
        }
        selection.notes = selection.warnings = {};
        if (!layout_.weighted) {
            selection.area.reset();
        }
        return selection;
    }

    /// Its units are checked on chunks that are needed anyway, unless those leave a doubt.
    void open(const Leg& leg, std::span<const std::size_t> times, std::optional<Job>& job) {
        std::string stamps;
        for (const std::string& input : leg.inputs) {
            stamps += batch::stamp_of(input) + "\n";
        }
        if (stamps != leg.stamps) {
            throw Error("it has changed since the run began; run the command again");
        }
        job.emplace(leg.inputs, request_, from_headers);
        const Threads::Limit limit(job->resources.threads);
        io::Remarks remarks;
        if (!io::values_bear_out(cut_to_tile(job->selection, times), remarks)) {
            JobOptions sampling = from_headers;
            sampling.trusts_units = false;
            const io::Shape shape = job->selection.shape;
            if (job.emplace(leg.inputs, request_, sampling).selection.shape != shape) {
                throw Error("its best humidity has no values, and the next best has other times or levels");
            }
            remarks = job->selection;
        }
        warn_once(remarks.warnings);
    }

    void sum_leg(const Leg& leg, std::size_t first) {
        std::optional<Job> job;
        warned_ = false;
        if (!reading(leg, [&] { open(leg, std::span(leg.indices).subspan(first, 1), job); })) {
            return;
        }
        Request request = job->request;
        request.fill_value = NAN;
        const Plan plan = plan_for(request, &last_plan_);
        const io::Selection whole = job->selection;
        for (std::size_t count = 0; first < leg.indices.size(); first += count) {
            count = slice_from(leg, first, whole);
            const Stopwatch slice;
            if (!reading(leg, [&] {
                    sum_slice(*job, plan, cut_to_tile(whole, std::span(leg.indices).subspan(first, count)),
                              std::span(leg.groups).subspan(first, count));
                })) {
                return;
            }
            times_done_ += count;
            times_in_a_slice_ = static_cast<double>(count) * std::min(64.0, slice_seconds / slice.seconds());
            after_slice();
        }
    }

    void sum_slice(Job& job, const Plan& plan, const io::Selection& slice, std::span<const std::size_t> groups) {
        job.cut_to(slice);
        const bool fits = job.tiling.working_bytes() <= job.cache_bytes();
        for (const io::Box& part :
             fits ? std::vector{io::Box{io::Shape(slice.shape.size()), slice.shape}} : aligned_parts(slice)) {
            if (part.count != slice.shape) {
                io::Selection selection = slice;
                for (std::size_t axis = 0; axis < part.count.size(); ++axis) {
                    io::keep_run(selection, axis, part.start[axis], part.count[axis]);
                }
                job.cut_to(std::move(selection));
            }
            warn_once(sums_.add(job, plan, groups, part.start));
            cells_done_ += job.cells();
        }
    }

    /// How many times the next slice has. It ends with a chunk.
    [[nodiscard]] std::size_t slice_from(const Leg& leg, std::size_t first, const io::Selection& whole) const {
        const std::size_t left = leg.indices.size() - first;
        auto count = static_cast<std::size_t>(std::clamp(times_in_a_slice_, 1.0, static_cast<double>(left)));
        const std::size_t axis = layout_.time_axis();
        const io::Shape& chunk = whole.anchor.variable().storage().chunk;
        const auto chunk_of = [&](std::size_t i) {
            return whole.anchor.match.placements[axis].at(leg.indices[first + i]) / chunk[axis];
        };
        while (count < left && !chunk.empty() && chunk_of(count) == chunk_of(count - 1)) {
            ++count;
        }
        return count;
    }

    void after_slice() {
        if (since_store_.seconds() < slice_seconds) {
            return;
        }
        if (std::error_code error; !std::filesystem::exists(order_.course, error)) {
            throw Error("the run has been given up, or another has the same output");
        }
        if (result_.bad_jobs.empty() && since_store_.seconds() > work_for_a_store * store_seconds_ &&
            times_done_ < times_in(course_)) {
            store();
        }
    }

    void store() {
        const Stopwatch storing;
        sums_.store(order_.sums, {{"times", times_done_}, {"fingerprint", fingerprint_of(course_, times_done_)}});
        times_stored_ = times_done_;
        store_seconds_ = storing.seconds();
        since_store_ = {};
    }

    /// Each slice of a doubtful job would say much the same.
    void warn_once(const std::vector<std::string>& warnings) {
        sums_.outcome.warnings.add(warned_ ? std::vector<std::string>() : warnings);
        warned_ = warned_ || !warnings.empty();
    }

    const Layout& layout_;
    const SpanOrder& order_;
    FileRequest request_;
    std::optional<Plan>& last_plan_;
    bool skip_bad_;
    Course course_;
    TileSums sums_;
    SpanResult result_;
    std::size_t times_done_ = 0;
    std::size_t times_stored_ = 0;
    std::uint64_t cells_done_ = 0;
    double times_in_a_slice_ = 1;
    double store_seconds_;
    Stopwatch since_store_;
    bool stopping_ = false; ///< The caller's `progress` has thrown.
    bool warned_ = false;
};

} // namespace

SpanResult sum_span(const Design& design, const Layout& layout, const SpanOrder& order, FileRequest request,
                    WorkerDevice& device) {
    if (const Json record = order.values.empty() ? Json() : record_in(order.values); !record.is_null()) {
        const Outcome outcome = record.at("outcome");
        return {outcome, outcome.counts.cells(), {}};
    }
    std::optional<std::uint64_t> cells_kept;
    const auto sum_on = [&](const std::string& name, const std::vector<std::string>& notes) {
        request.request.device = name;
        SpanTask task(design, layout, order, request, device.last_plan);
        const std::uint64_t stored = task.resume();
        cells_kept = cells_kept.value_or(stored); // What a lost GPU has stored is of this run.
        return task.run(*cells_kept, notes);
    };
    constexpr std::string_view automatic = "auto";
    const std::string wanted = request.request.device;
    if (!wanted.starts_with(automatic)) {
        return sum_on(wanted, {});
    }
    // A plan's own `auto` would weigh another job, and could not replace the sums that a GPU takes with it.
    if (device.why_no_gpu.empty()) {
        try {
            return sum_on("cuda" + wanted.substr(automatic.size()), {});
        } catch (const DeviceError& error) {
            device = {.why_no_gpu = error.what()};
        }
    }
    return sum_on("cpu", {fallback_note(device.why_no_gpu)});
}

} // namespace frostgrid::aggregation
