#include "host/sums/folding.hpp"

#include <cmath>
#include <numbers>

namespace frostgrid::sums {
namespace {

io::Shape dense_strides(const io::Shape& shape) {
    io::Shape strides(shape.size(), 1);
    for (std::size_t axis = shape.size(); axis-- > 1;) {
        strides[axis - 1] = strides[axis] * shape[axis];
    }
    return strides;
}

/// Leaves out the loops of one turn, and joins those that go on where the next ends.
Fold simplified(const Fold& fold) {
    Fold result = {fold.first, {}};
    for (const Loop& loop : fold.loops) {
        Loop* outer = result.loops.empty() ? nullptr : &result.loops.back();
        if (outer != nullptr && outer->step.value == loop.count * loop.step.value &&
            outer->step.weight == loop.count * loop.step.weight && outer->step.cell == loop.count * loop.step.cell) {
            *outer = {outer->count * loop.count, loop.step};
        } else if (loop.count > 1) {
            result.loops.push_back(loop);
        }
    }
    return result;
}

} // namespace

std::vector<Fold> Folding::folds_of(const io::Box& box, const io::Shape& weight_strides) const {
    const io::Shape value_strides = dense_strides(box.count);
    Fold whole = {{0, 0, time_axis == io::absent ? groups[0] : 0}, {}};
    for (std::size_t axis = 0; axis < box.count.size(); ++axis) {
        const std::size_t stride = axis == time_axis ? 0 : strides[axis];
        whole.first.cell += box.start[axis] * stride;
        whole.loops.push_back({box.count[axis], {value_strides[axis], weight_strides[axis], stride}});
    }
    if (time_axis == io::absent) {
        return {simplified(whole)};
    }
    // One for each run of times that stay in a group, or step evenly through some.
    const auto at = std::span(groups).subspan(box.start[time_axis], box.count[time_axis]);
    std::vector<Fold> folds;
    for (std::size_t first = 0, end = 1; first < at.size(); first = end++) {
        const std::size_t step = end < at.size() && at[end] > at[first] ? at[end] - at[first] : 0;
        while (end < at.size() && at[end] == at[end - 1] + step) {
            ++end;
        }
        Fold part = whole;
        Loop& times = part.loops[time_axis];
        times.count = end - first;
        times.step.cell = step;
        part.first = {first * times.step.value, first * times.step.weight, whole.first.cell + at[first]};
        folds.push_back(simplified(part));
    }
    return folds;
}

double weight_of(double area, bool is_a_latitude) {
    const double size = is_a_latitude ? std::cos(area * (std::numbers::pi / 180)) : area;
    return size > 0 && size < HUGE_VAL ? size : 0;
}

template <class Real> void Weights::load(const Job& job, const Block<Real>& block, bool weighted) {
    io::Shape shape = block.box.count;
    strides.assign(shape.size(), 0);
    values = {1};
    if (!weighted || !job.selection.area) {
        return;
    }
    const io::Field& area = *job.selection.area;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
        shape[axis] = area.match.spans(axis) ? shape[axis] : 1;
    }
    strides = dense_strides(shape);
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
        strides[axis] = shape[axis] > 1 ? strides[axis] : 0;
    }
    const io::Shape in_block = dense_strides(block.box.count);
    const bool is_a_latitude = area.variable().is_coordinate();
    const std::size_t row = shape.empty() ? 1 : std::exchange(shape.back(), 1);
    values.clear();
    io::Shape index(shape.size());
    do {
        for (const Real size : block.area.subspan(io::offset_of(index, in_block), row)) {
            values.push_back(weight_of(size, is_a_latitude));
        }
    } while (io::advance(index, shape));
}

template void Weights::load(const Job&, const Block<float>&, bool);
template void Weights::load(const Job&, const Block<double>&, bool);

} // namespace frostgrid::sums
