#include "host/aggregate/archive.hpp"

#include "io/find/choose/times.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace frostgrid::aggregation {
namespace {

constexpr std::size_t most_remarks = 12;

bool is_usable(const JobSurvey& job) { return job.error.empty() && job.passed_over.empty(); }

std::string times_text(const std::vector<double>& times, const std::string& calendar) {
    const auto [first, last] = std::ranges::minmax(times);
    return times.size() == 1 ? "the time " + io::date_text(first, calendar)
                             : fmt::format("{} times from {} to {}", times.size(), io::date_text(first, calendar),
                                           io::date_text(last, calendar));
}

/// The first job on the grid that has the most times; null if none can be used.
const JobSurvey* model_job(const std::vector<JobSurvey>& jobs) {
    std::map<io::Statements, std::size_t> times;
    for (const JobSurvey& job : jobs) {
        times[job.grid] += is_usable(job) ? job.times.size() : 0;
    }
    const JobSurvey* model = nullptr;
    for (const JobSurvey& job : jobs) {
        model = is_usable(job) && (model == nullptr || times[job.grid] > times[model->grid]) ? &job : model;
    }
    return model;
}

/// Why the job cannot stand beside the model; empty if it can.
std::string misfit_of(const JobSurvey& job, const JobSurvey& model) {
    if (!job.dated && &job != &model) {
        return fmt::format(
            "{} has no dates that can be read, so it cannot be joined to {}; give it a time coordinate with "
            "units such as 'hours since 2000-01-01'",
            job.name(), model.name());
    }
    const std::string part = io::contradiction_of(model.grid, job.grid);
    const bool has_an_order = !io::is_any(part, {"calendars", "surface pressures", "cell areas"});
    return part.empty() ? ""
                        : fmt::format("the grid changes: {} has other {} than {}{}; run them apart, or make them alike "
                                      "with --select or another tool",
                                      job.name(), printable(part), model.name(),
                                      has_an_order ? ", or the same in another order" : "");
}

void add_moments(const std::vector<JobSurvey>& jobs, std::size_t number, Archive& archive) {
    const JobSurvey& job = jobs[number];
    std::size_t missing = 0;
    for (std::size_t i = 0; i < job.times.size(); ++i) {
        const double time = job.times[i];
        missing += std::isnan(time) ? 1 : 0;
        if (!std::isnan(time)) {
            archive.moments.push_back({time, job.bounds.empty() ? Interval{time, time} : job.bounds[i],
                                       static_cast<std::uint32_t>(number), static_cast<std::uint32_t>(i)});
        }
    }
    if (missing > 0) {
        archive.faults.push_back(fmt::format("{}: {} of its {} times have no date; the file may be unfinished",
                                             job.name(), missing, job.times.size()));
    }
}

void drop_repeats(const std::vector<JobSurvey>& jobs, Archive& archive) {
    std::vector<double> widest(jobs.size());
    std::ranges::transform(jobs, widest.begin(),
                           [](const JobSurvey& job) { return io::ValueIndex(job.times).widest_tolerance(); });
    const auto repeats = [&](const Moment& a, const Moment& b) {
        return b.time - a.time <=
                   std::min({std::max(jobs[a.job].slack, jobs[b.job].slack), widest[a.job], widest[b.job]}) &&
               !(a.job == b.job && jobs[a.job].may_repeat);
    };
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<double>> twice;
    std::vector<Moment> kept;
    for (const Moment& moment : archive.moments) {
        if (kept.empty() || !repeats(kept.back(), moment)) {
            kept.push_back(moment);
            continue;
        }
        twice[std::minmax(kept.back().job, moment.job)].push_back(moment.time);
        kept.back() = moment.job < kept.back().job ? moment : kept.back();
    }
    archive.moments = std::move(kept);
    for (const auto& [pair, times] : twice) {
        const std::string when = times_text(times, archive.calendar);
        const JobSurvey& first = jobs[pair.first];
        const JobSurvey& second = jobs[pair.second];
        const std::string differing = io::contradiction_of(first.run, second.run);
        archive.faults.push_back(
            &first == &second
                ? fmt::format("{} holds {} twice; only the first can count", first.name(), when)
                : fmt::format("{} and {} both hold {}; only the first can count{}", first.name(), second.name(), when,
                              differing.empty() ? ""
                                                : fmt::format(". They differ in {}: aggregate each run apart, or join "
                                                              "them in one file along a member axis",
                                                              differing)));
    }
}

void find_unmatched(const std::vector<Unmatched>& unmatched, double slack, Archive& archive) {
    std::map<std::pair<std::string, std::string>, std::set<double>> lost;
    for (const Unmatched& some : unmatched) {
        for (const double time : some.times) {
            const auto next = std::ranges::lower_bound(archive.moments, time - slack, {}, &Moment::time);
            if (std::isfinite(time) && (next == archive.moments.end() || next->time > time + slack)) {
                lost[{some.path, some.field}].insert(time);
            }
        }
    }
    for (const auto& [where, times] : lost) {
        archive.faults.push_back(printable(fmt::format("{} has the {} for {}, and no usable file has the other fields "
                                                       "for that; add the file, or --select other times",
                                                       where.first, where.second,
                                                       times_text({times.begin(), times.end()}, archive.calendar))));
    }
}

/// What is no fault, and still may not be meant.
void add_doubts(const std::vector<const JobSurvey*>& used, By by, RemarkList& warnings) {
    const auto warn_of_first = [&](const auto& doubt_of) {
        for (const JobSurvey* job : used) {
            if (const std::string doubt = doubt_of(*job); !doubt.empty()) {
                return warnings.add({printable(doubt)});
            }
        }
    };
    const JobSurvey& first = *used[0];
    warn_of_first([&](const JobSurvey& job) {
        const std::string name = io::contradiction_of(first.run, job.run);
        return name.empty() ? ""
                            : fmt::format("the files are of more than one run: {} is '{}' in {}, and '{}' in {}", name,
                                          first.run.at(name), first.name(), job.run.at(name), job.name());
    });
    warn_of_first([&](const JobSurvey& job) {
        return job.humidity == first.humidity
                   ? ""
                   : fmt::format("the humidity changes: it is the {} in {}, and the {} in {}", first.humidity,
                                 first.name(), job.humidity, job.name());
    });
    warn_of_first([&](const JobSurvey& job) {
        return !job.grid_moves ? "" : job.name() + ": its cells move, so their statistics are not those of a place";
    });
    warn_of_first([&](const JobSurvey& job) {
        return !job.stamped_at_ends || by == By::all || by == By::time
                   ? ""
                   : job.name() + ": its means are stamped with the ends of their intervals, and are grouped by those "
                                  "stamps, so that a January counts as February. `cdo shifttime` moves them";
    });
}

} // namespace

void RemarkList::add(const std::vector<std::string>& more) {
    for (const std::string& line : more) {
        if (std::ranges::count(lines_, line) == 0) {
            lines_.size() < most_remarks ? lines_.push_back(line) : void(++others_);
        }
    }
}

std::vector<std::string> RemarkList::lines() const {
    std::vector<std::string> all = lines_;
    all.insert(all.end(), others_ > 0 ? 1 : 0, fmt::format("and {} more", others_));
    return all;
}

void sort_jobs(std::vector<JobSurvey>& jobs) {
    const auto first_time = [](const JobSurvey& job) {
        return job.times.empty() || std::isnan(job.times[0]) ? HUGE_VAL : job.times[0];
    };
    std::ranges::sort(jobs, [&](const JobSurvey& a, const JobSurvey& b) {
        return first_time(a) != first_time(b) ? first_time(a) < first_time(b) : a.stamps < b.stamps;
    });
}

Archive join_jobs(const std::vector<JobSurvey>& jobs, std::vector<Unmatched> unmatched, By by) {
    const JobSurvey* model = model_job(jobs);
    Archive archive = {.calendar = model != nullptr ? model->calendar : ""};
    std::vector<const JobSurvey*> used;
    RemarkList notes;
    RemarkList warnings;
    double slack = 0;
    for (const JobSurvey& job : jobs) {
        const std::string fault = is_usable(job) ? misfit_of(job, *model) : job.error;
        if (!fault.empty()) {
            const bool named = fault.find(printable(job.inputs[0])) != std::string::npos;
            archive.faults.push_back(named ? fault : job.name() + ": " + fault);
        } else if (is_usable(job)) {
            used.push_back(&job);
            slack = std::max(slack, job.slack);
            std::ranges::copy(job.unmatched, std::back_inserter(unmatched));
            add_moments(jobs, static_cast<std::size_t>(&job - jobs.data()), archive);
        }
    }
    std::ranges::stable_sort(archive.moments, {}, &Moment::time);
    drop_repeats(jobs, archive);
    find_unmatched(unmatched, slack, archive);
    if (used.empty()) {
        return archive;
    }
    add_doubts(used, by, warnings);
    if (const std::string uneven = by == By::time ? "" : unevenness_of(archive.moments, archive.calendar, slack);
        !uneven.empty()) {
        warnings.add({uneven});
    }
    for (const JobSurvey* job : used) {
        notes.add(job->remarks.notes);
        warnings.add(job->remarks.warnings);
    }
    archive.remarks = {notes.lines(), warnings.lines()};
    return archive;
}

} // namespace frostgrid::aggregation
