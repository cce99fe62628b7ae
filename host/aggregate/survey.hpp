// What the headers of one job say, as far as it decides whether the jobs of an archive make one whole.
#pragma once

#include "host/aggregate/periods.hpp"
#include "host/files/job.hpp"
#include "host/files/json.hpp"
#include "io/find/choose/dates.hpp"
#include "io/find/describe/run.hpp"

#include <frostgrid/aggregate.hpp>

namespace frostgrid::aggregation {

/// How every job of an aggregate is opened.
inline constexpr JobOptions from_headers = {.with_area = true,
                                            .in_archive = true,
                                            .trusts_units = true,
                                            .wants_surface_pressure = true,
                                            .in_aligned_parts = true};

/// Selected times of one of a job's files that the job lacks, since its other files do.
struct Unmatched {
    std::string path;
    std::string field;
    std::vector<double> times;
};

struct JobSurvey {
    std::vector<std::string> inputs;
    std::string stamps;
    std::string error;        ///< Why it cannot be used.
    bool wrong_usage = false; ///< The request is at fault.
    std::string passed_over;  ///< Why the selection leaves nothing of it.
    bool of_time = false;     ///< It is the time that does.

    bool dated = false; ///< If not, it has one time, of no meaning.
    std::string calendar;
    std::vector<double> times;
    std::vector<Interval> bounds; ///< Empty if it has none.
    double slack = 0;
    bool may_repeat = false;      ///< Its times are those of observations, not an axis.
    bool stamped_at_ends = false; ///< They are means, stamped with the ends of their intervals.
    std::size_t times_in_a_chunk = 1;
    std::vector<Unmatched> unmatched;

    io::Statements grid; ///< A digest for each part, by its name in a message.
    bool grid_moves = false;
    io::Statements run;
    std::string humidity;  ///< What kind it is.
    std::string area_file; ///< Which it needs as a further input; empty if none.
    bool is_double = false;
    io::Remarks remarks;

    [[nodiscard]] std::string name() const;
};

/// Leaves `inputs` and `stamps` to the caller. A job without cell areas takes the first of `area_files` that fits.
JobSurvey survey_job(const std::vector<std::string>& inputs, const std::vector<std::string>& area_files,
                     const AggregateRequest& request);

void to_json(Json& json, const JobSurvey& survey);
void from_json(const Json& json, JobSurvey& survey);

} // namespace frostgrid::aggregation
