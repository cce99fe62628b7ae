// Ice supersaturation by level.
#include "host/analysis/cold_cells.hpp"
#include "host/sums/totals.hpp"
#include "io/vectorize.hpp"

namespace frostgrid {
namespace {

using sums::Statistic;

constexpr sums::Bins rh_bins = {0, 5, 40}; // Percent. The open bin above takes all from 200 % up.
constexpr std::size_t most_levels = 10000;

// The arrays that are summed. The last two are missing where the air is not below freezing.
constexpr std::size_t any_rh = 0;
constexpr std::size_t cold_rh = 1;
constexpr std::size_t cold_flag = 2;

std::vector<sums::Recipe> level_recipes(Precision precision) {
    const bool is_double = precision == Precision::float64;
    return {{},
            {.is_double = is_double, .weighted = true, .sum = true, .lowest = true, .highest = true, .bins = rh_bins},
            {.is_flag = true, .weighted = true, .sum = true}};
}

template <class Real>
FROSTGRID_VECTORIZED void keep_cold(const Real* t, const Real* rh, Real* __restrict cold, Real* __restrict flag,
                                    std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        const Real kept = t[i] < static_cast<Real>(physics::triple_point_temperature) ? rh[i] : NAN;
        cold[i] = kept;
        flag[i] = std::isnan(kept) ? kept : kept > 100 ? 1 : 0;
    }
}

/// Each level is a cell of `levels`.
template <class Real> io::Remarks gather(const Job& job, std::size_t axis, sums::Totals& levels) {
    struct Slot {
        std::vector<io::Buffer> values;
        io::Buffer cold;
        sums::Weights weights;
    };
    sums::Folding folding = {io::Shape(job.selection.shape.size())};
    if (axis != io::absent) {
        folding.strides[axis] = 1;
    }
    const Plan plan(analysis_request(job));
    std::vector<Slot> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t number) {
        auto& [values, buffer, weights] = slots[number];
        evaluate_block(job, plan, block, values);
        buffer.resize(2 * block.cells * sizeof(Real));
        const Real* rh = values[0].template data<Real>();
        Real* cold = buffer.template data<Real>();
        keep_cold(block.inputs.temperature.data(), rh, cold, cold + block.cells, block.cells);
        weights.load(job, block, true);
        levels.add<Real>(std::array<const Real*, 3>{rh, cold, cold + block.cells}, weights.values.data(),
                         folding.folds_of(block.box, weights.strides));
    };
    io::Remarks remarks = stream_blocks<Real>(job, {work, [](const io::Box&, std::size_t) {}});
    note_fallback(plan, remarks.notes);
    return remarks;
}

Json level_json(const Json& name, const sums::Totals& levels, std::size_t level, std::uint64_t cells) {
    const auto value = [&](std::size_t array, Statistic statistic) {
        double found = 0;
        levels.finish(array, statistic, level, {&found, 1});
        return found;
    };
    const auto count = [&](std::size_t array, Statistic statistic) {
        return static_cast<std::uint64_t>(value(array, statistic));
    };
    std::vector<double> bins(rh_bins.with_open_ends());
    levels.finish(cold_rh, Statistic::histogram, level, bins);
    return {{"level", name},
            {"cells", cells},
            {"missing", cells - count(any_rh, Statistic::count)},
            {"below_freezing", count(cold_rh, Statistic::count)},
            {"supersaturated", count(cold_flag, Statistic::set)},
            {"supersaturated_share", value(cold_flag, Statistic::mean)},
            {"rh_ice_mean", value(cold_rh, Statistic::mean)},
            {"rh_ice_min", value(cold_rh, Statistic::min)},
            {"rh_ice_max", value(cold_rh, Statistic::max)},
            {"histogram", std::vector<std::uint64_t>(bins.begin() + 1, bins.end())}}; // No RH is below 0.
}

} // namespace

Json supersaturation_statistics(const std::vector<std::string>& inputs, FileRequest request) {
    request.request.outputs = {Output::rh_ice};
    const Job job(inputs, request, {}, true);
    std::size_t axis = job.selection.axis_of_kind(io::is_vertical);
    axis = axis != io::absent && job.selection.shape[axis] > most_levels ? io::absent : axis;
    sums::Totals levels(level_recipes(job.precision), axis == io::absent ? 1 : job.selection.shape[axis]);
    Json report = report_head(
        job, with_precision(job.precision, [&]<class Real>(Real) { return gather<Real>(job, axis, levels); }));

    const io::Variable* coordinate = axis == io::absent ? nullptr : job.selection.axes[axis].coordinate;
    const std::vector<double> values =
        coordinate != nullptr && is_numeric(coordinate->type) ? io::read_values(*coordinate) : std::vector<double>();
    report["axis"] = axis == io::absent ? Json() : Json(job.selection.axes[axis].dimension.name);
    report["axis_units"] = coordinate == nullptr ? "" : io::units_text(*coordinate);
    for (std::uint32_t bin = 0; bin <= rh_bins.count; ++bin) {
        report["histogram_lower_edges"].push_back(rh_bins.edge(bin));
    }
    report["levels"] = Json::array();
    for (std::size_t i = 0; axis != io::absent && i < levels.cells(); ++i) {
        const std::size_t index = job.selection.anchor.match.placements[axis].at(i);
        report["levels"].push_back(
            level_json(values.empty() ? Json(index) : Json(values[index]), levels, i, job.cells() / levels.cells()));
    }
    sums::Totals all(levels.recipes(), 1);
    all.absorb_cells_of(levels);
    report["all"] = level_json("all", all, 0, job.cells());
    return report;
}

} // namespace frostgrid
