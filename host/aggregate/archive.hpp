// Joins the jobs of an archive into one series of times, and finds what keeps them from being one.
#pragma once

#include "host/aggregate/survey.hpp"

namespace frostgrid::aggregation {

struct Archive {
    std::vector<Moment> moments; ///< In order of time.
    std::string calendar;
    std::vector<std::string> faults; ///< Each names its files, and what is left out for it.
    io::Remarks remarks;
};

/// Orders jobs by their first times, and then by name, so that nothing depends on the order of the inputs.
void sort_jobs(std::vector<JobSurvey>& jobs);

/// Of several grids it keeps that with the most times, and of a time that two jobs hold that of the earlier job.
/// `unmatched` are the times of files that are in no job.
Archive join_jobs(const std::vector<JobSurvey>& jobs, std::vector<Unmatched> unmatched, By by);

/// Adds each of `more` unless it is there. Past a dozen, they are only counted.
class RemarkList {
  public:
    void add(const std::vector<std::string>& more);
    [[nodiscard]] std::vector<std::string> lines() const;

  private:
    std::vector<std::string> lines_;
    std::size_t others_ = 0;
};

} // namespace frostgrid::aggregation
