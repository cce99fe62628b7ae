// From the blocks of a job to the cells of a result.
#pragma once

#include "host/files/pipeline.hpp"
#include "kernels/sums/fold.hpp"

namespace frostgrid::sums {

struct Folding {
    io::Shape strides;                  ///< In the result, for each axis of the job; 0 reduces it.
    std::size_t time_axis = io::absent; ///< It goes by `groups` instead.
    /// Where in the result the group of each time begins. Without a time axis, the job has one time.
    std::vector<std::size_t> groups = {0};

    /// `weight_strides` are those of `Weights`.
    [[nodiscard]] std::vector<Fold> folds_of(const io::Box& box, const io::Shape& weight_strides) const;
};

/// A cell's weight is its area, or the cosine of its latitude. One of unknown area weighs nothing.
double weight_of(double area, bool is_a_latitude);

/// Those of a block, held once for the axes along which they do not change.
struct Weights {
    std::vector<double> values = {1};
    io::Shape strides;

    /// With `weighted` false, or without areas, all are 1.
    template <class Real> void load(const Job& job, const Block<Real>& block, bool weighted);
};

} // namespace frostgrid::sums
