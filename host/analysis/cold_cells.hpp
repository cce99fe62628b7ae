// What `stats` and `compare` share: the weight of a cell, and the head of their reports.
#pragma once

#include "host/analysis/analysis.hpp"
#include "host/files/description.hpp"
#include "host/files/pipeline.hpp"

#include <frostgrid/physics/constants.hpp>

#include <numbers>

namespace frostgrid {

/// Each cell's area, or the cosine of its latitude, or 1. A cell of unknown area weighs nothing.
template <class Real> std::vector<double> weights_of(const Job& job, const Block<Real>& block) {
    std::vector<double> weights(block.cells, 1);
    const bool latitude = job.selection.area && job.selection.area->variable().is_coordinate();
    for (std::size_t i = 0; i < block.area.size(); ++i) {
        if (i > 0 && block.area[i] == block.area[i - 1]) {
            weights[i] = weights[i - 1];
        } else {
            weights[i] = std::fmax(0, latitude ? std::cos(block.area[i] * (std::numbers::pi / 180)) : block.area[i]);
        }
    }
    return weights;
}

template <class Real> bool is_freezing(Real temperature) {
    return temperature < static_cast<Real>(physics::triple_point_temperature);
}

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
