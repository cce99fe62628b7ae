// What `stats` and `compare` share: the weight of a cell, and the head of their reports.
#pragma once

#include "host/analysis/analysis.hpp"
#include "host/analysis/sums.hpp"
#include "host/files/description.hpp"
#include "host/sums/folding.hpp"

#include <frostgrid/physics/constants.hpp>

namespace frostgrid {

/// The weights of one cell of a block after another; 1 if the job has no areas.
template <class Real> class Weigher {
  public:
    Weigher(const Job& job, const Block<Real>& block)
        : area_(block.area), latitude_(job.selection.area && job.selection.area->variable().is_coordinate()) {}

    double operator()(std::size_t cell) {
        if (!area_.empty() && area_[cell] != last_) {
            last_ = area_[cell];
            weight_ = sums::weight_of(last_, latitude_);
        }
        return weight_;
    }

  private:
    std::span<const Real> area_;
    bool latitude_;
    Real last_ = NAN;
    double weight_ = 1;
};

/// Null in JSON if there is nothing to divide by.
inline double ratio(double sum, double weight) { return weight > 0 ? sum / weight : NAN; }

/// The request for one block, with NaN for missing values.
inline Request analysis_request(const Job& job) {
    Request request = job.request;
    request.fill_value = NAN;
    return request;
}

inline Json report_head(const Job& job, const io::Remarks& remarks) {
    return {{"choices", describe_choices(job)},
            {"notes", remarks.notes},
            {"warnings", remarks.warnings},
            {"weights", job.selection.area ? job.selection.area->candidate.reason : "equal"}};
}

} // namespace frostgrid
