#include "host/aggregate/survey.hpp"

#include "host/aggregate/grid_digest.hpp"
#include "host/batch/scan.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace frostgrid::aggregation {
namespace {

/// For each time of the file, or none.
std::vector<double> bounds_of(const io::Dates& dates) {
    const std::vector<const io::Variable*> bounds = io::referred_to(*dates.coordinate, "bounds");
    const bool fits = bounds.size() == 1 && io::is_numeric(bounds[0]->type) && !bounds[0]->dimensions.empty() &&
                      bounds[0]->dimensions.back().length == 2 &&
                      io::cells_of(bounds[0]->shape()) == 2 * dates.seconds.size();
    return fits
               ? io::seconds_in_units_of(*dates.coordinate, io::read_values(*bounds[0])).value_or(std::vector<double>())
               : std::vector<double>();
}

void record_times(const io::Selection& selection, const io::Dates& dates, JobSurvey& survey) {
    const io::Variable& anchor = selection.anchor.variable();
    const bool along = dates.axis != io::absent;
    const std::vector<double> bounds = bounds_of(dates);
    survey.calendar = dates.calendar;
    survey.slack = dates.slack;
    survey.may_repeat = along && selection.axes[dates.axis].kind != io::AxisKind::time;
    survey.times_in_a_chunk = along && !anchor.storage().chunk.empty() ? anchor.storage().chunk[dates.axis] : 1;
    survey.stamped_at_ends = !bounds.empty() && selection.anchor.candidate.statistic.value == io::Statistic::time_mean;
    for (std::size_t i = 0; i < (along ? selection.shape[dates.axis] : 1); ++i) {
        const std::size_t own = along ? selection.anchor.match.placements[dates.axis].at(i) : 0;
        const double time = survey.times.emplace_back(dates.seconds[own]);
        if (!bounds.empty()) {
            const auto [low, high] = std::minmax(bounds[2 * own], bounds[2 * own + 1]);
            const bool sound = low <= time + dates.slack && high >= time - dates.slack;
            survey.bounds.push_back(sound ? Interval{std::min(low, time), std::max(high, time)} : Interval{time, time});
            survey.stamped_at_ends = survey.stamped_at_ends && sound && high <= time + dates.slack && low < high;
        }
    }
}

/// Whether every field has this time. If the job lacks it all the same, a cut along its axis has taken it away.
class SharedTimes {
  public:
    explicit SharedTimes(const io::Selection& selection) {
        for (const io::Field* field : selection.fields()) {
            if (const auto dates = io::dates_of(field->candidate)) {
                of_fields_.emplace_back(dates->seconds);
            }
        }
    }
    [[nodiscard]] bool contains(double time, double slack) const {
        return std::ranges::none_of(of_fields_,
                                    [&](const io::ValueIndex& times) { return times.near(time, slack).empty(); });
    }

  private:
    std::vector<io::ValueIndex> of_fields_;
};

void record_unmatched(const io::Selection& selection, const FileRequest& request, JobSurvey& survey) {
    const io::ValueIndex used(survey.times);
    const bool is_cut = !request.select.empty() || !request.select_index.empty();
    const auto shared = is_cut ? std::optional(SharedTimes(selection)) : std::nullopt;
    for (const io::Field* field : {&selection.anchor, selection.humidity ? &*selection.humidity : nullptr}) {
        const auto dates = field != nullptr ? io::dates_of(field->candidate) : std::nullopt;
        if (!dates) {
            continue;
        }
        const std::string axis = dates->axis == io::absent ? "time" : field->variable().dimensions[dates->axis].name;
        if (request.select_index.contains("time") || request.select_index.contains(axis)) {
            return; // Positions say nothing of another file's times.
        }
        const std::vector<bool> selected = io::times_selected(choices_of(request), *dates);
        Unmatched unmatched = {field->variable().file_name(), std::string(name_of(field->candidate.role)), {}};
        for (std::size_t i = 0; i < selected.size(); ++i) {
            const double time = dates->seconds[i];
            const double slack = std::max(dates->slack, survey.slack);
            if (selected[i] && !std::isnan(time) && used.near(time, slack).empty() &&
                !(shared && shared->contains(time, slack))) {
                unmatched.times.push_back(time);
            }
        }
        survey.unmatched.insert(survey.unmatched.end(), unmatched.times.empty() ? 0 : 1, unmatched);
    }
}

void record_job(const Job& job, bool reduces_axes, JobSurvey& survey) {
    const io::Selection& selection = job.selection;
    const std::optional<io::Dates> dates = io::dates_of(selection.anchor.candidate);
    survey.dated = dates.has_value();
    dates ? record_times(selection, *dates, survey) : survey.times.push_back(0);
    record_unmatched(selection, job.options, survey);
    survey.grid = digest_grid(selection, dates, reduces_axes);
    survey.grid_moves = grid_moves(selection, dates);
    survey.run = io::run_of(*selection.anchor.variable().source);
    if (const auto convention = job.request.rh_over; selection.humidity) {
        survey.humidity = fmt::format("{}{}", name_of(selection.humidity->candidate.role),
                                      convention ? fmt::format(" ({})", name_of(*convention)) : "");
    }
    survey.is_double = job.precision == Precision::float64;
    survey.remarks.warnings = selection.warnings;
    // Whether the times that a job's fields share are all there are is a matter for the whole archive.
    std::ranges::copy_if(selection.notes, std::back_inserter(survey.remarks.notes),
                         [](const std::string& note) { return note.find(" times in common") == std::string::npos; });
}

bool has_cell_areas(const Job& job) { return job.selection.area && !job.selection.area->variable().is_coordinate(); }

} // namespace

std::string JobSurvey::name() const {
    constexpr std::size_t most_named = 4;
    return printable(inputs.size() > most_named ? fmt::format("{} and {} more", inputs[0], inputs.size() - 1)
                                                : fmt::format("{}", fmt::join(inputs, " + ")));
}

JobSurvey survey_job(const std::vector<std::string>& inputs, const std::vector<std::string>& area_files,
                     const AggregateRequest& request) {
    JobSurvey survey;
    try {
        const Job job(inputs, request, from_headers);
        for (const std::string& path : has_cell_areas(job) ? std::vector<std::string>() : area_files) {
            std::vector<std::string> more = inputs;
            more.push_back(path);
            if (const Job with_areas(more, request, from_headers); has_cell_areas(with_areas)) {
                survey.area_file = path;
                record_job(with_areas, true, survey);
                return survey;
            }
        }
        record_job(job, !request.over.empty(), survey);
    } catch (const io::NothingSelected& nothing) {
        survey = {.passed_over = nothing.what(), .of_time = nothing.of_time};
    } catch (const Error& error) {
        survey = {.error = error.what(), .wrong_usage = dynamic_cast<const UsageError*>(&error) != nullptr};
    }
    return survey;
}

void to_json(Json& json, const JobSurvey& s) {
    Json unmatched = Json::array();
    for (const Unmatched& some : s.unmatched) {
        unmatched.push_back(Json::array({some.path, some.field, some.times}));
    }
    json = Json::array(
        {s.error,     s.wrong_usage, s.passed_over,     s.of_time,          s.dated,  s.calendar,   s.times, s.bounds,
         s.slack,     s.may_repeat,  s.stamped_at_ends, s.times_in_a_chunk, s.grid,   s.grid_moves, s.run,   s.humidity,
         s.area_file, s.is_double,   s.remarks.notes,   s.remarks.warnings, unmatched});
}

void from_json(const Json& json, JobSurvey& s) {
    auto next = json.begin();
    const auto take = [&](auto&... members) { ((next++)->get_to(members), ...); };
    take(s.error, s.wrong_usage, s.passed_over, s.of_time, s.dated, s.calendar, s.times, s.bounds, s.slack,
         s.may_repeat, s.stamped_at_ends, s.times_in_a_chunk, s.grid, s.grid_moves, s.run, s.humidity, s.area_file,
         s.is_double, s.remarks.notes, s.remarks.warnings);
    for (const Json& some : *next) {
        s.unmatched.push_back({some[0], some[1], some[2]});
    }
}

} // namespace frostgrid::aggregation
