// Ice supersaturation by level.
#include "host/analysis/cold_cells.hpp"

#include <algorithm>

namespace frostgrid {
namespace {

constexpr double bin_width = 5;       // Percent
constexpr std::size_t bin_count = 41; // The last takes all from 200 % up.
constexpr std::size_t most_levels = 10000;

struct Level {
    std::uint64_t cells = 0;
    std::uint64_t missing = 0;
    std::uint64_t freezing = 0;
    std::uint64_t supersaturated = 0;
    double weight = 0;
    double supersaturated_weight = 0;
    double weighted_sum = 0;
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    std::array<std::uint64_t, bin_count> histogram{};

    void add(double rh, double cell_weight) {
        ++freezing;
        supersaturated += rh > 100 ? 1 : 0;
        weight += cell_weight;
        supersaturated_weight += rh > 100 ? cell_weight : 0;
        weighted_sum += cell_weight * rh;
        lowest = std::min(lowest, rh);
        highest = std::max(highest, rh);
        ++histogram[static_cast<std::size_t>(std::min<double>(rh / bin_width, bin_count - 1))];
    }

    void merge(const Level& other) {
        cells += other.cells;
        missing += other.missing;
        freezing += other.freezing;
        supersaturated += other.supersaturated;
        weight += other.weight;
        supersaturated_weight += other.supersaturated_weight;
        weighted_sum += other.weighted_sum;
        lowest = std::min(lowest, other.lowest);
        highest = std::max(highest, other.highest);
        std::ranges::transform(histogram, other.histogram, histogram.begin(), std::plus());
    }

    [[nodiscard]] Json json(const Json& level) const {
        return {{"level", level},
                {"cells", cells},
                {"missing", missing},
                {"below_freezing", freezing},
                {"supersaturated", supersaturated},
                {"supersaturated_share", ratio(supersaturated_weight, weight)},
                {"rh_ice_mean", ratio(weighted_sum, weight)},
                {"rh_ice_min", lowest},
                {"rh_ice_max", highest},
                {"histogram", histogram}};
    }
};

template <class Real> io::Remarks gather(const Job& job, std::size_t axis, std::vector<Level>& levels) {
    struct Slot {
        std::vector<io::Buffer> values;
        std::vector<Level> levels;
    };
    const Plan plan(analysis_request(job));
    std::vector<Slot> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t number) {
        Slot& slot = slots[number];
        evaluate_block(job, plan, block, slot.values);
        const Real* rh = slot.values[0].template data<Real>();
        const std::vector<double> weights = weights_of(job, block);
        const std::size_t per_level =
            io::cells_of(std::span(block.box.count).subspan(axis == io::absent ? 0 : axis + 1));
        slot.levels.assign(axis == io::absent ? 1 : block.box.count[axis], Level());
        for (std::size_t first = 0; first < block.cells; first += per_level) {
            Level& level = slot.levels[first / per_level % slot.levels.size()];
            level.cells += per_level;
            for (std::size_t i = first; i < first + per_level; ++i) {
                if (std::isnan(rh[i])) {
                    ++level.missing;
                } else if (is_freezing(block.inputs.temperature[i])) {
                    level.add(rh[i], weights[i]);
                }
            }
        }
    };
    const auto finish = [&](const io::Box& box, std::size_t number) {
        for (std::size_t i = 0; i < slots[number].levels.size(); ++i) {
            levels[axis == io::absent ? 0 : box.start[axis] + i].merge(slots[number].levels[i]);
        }
    };
    return stream_blocks<Real>(job, {work, finish});
}

} // namespace

Json supersaturation_statistics(const std::vector<std::string>& inputs, FileRequest request) {
    request.request.outputs = {Output::rh_ice};
    const Job job(inputs, request, {}, true);
    std::size_t axis = job.selection.axis_of_kind(io::is_vertical);
    axis = axis != io::absent && job.selection.shape[axis] > most_levels ? io::absent : axis;
    std::vector<Level> levels(axis == io::absent ? 1 : job.selection.shape[axis]);
    Json report = report_head(
        job, with_precision(job.precision, [&]<class Real>(Real) { return gather<Real>(job, axis, levels); }));

    const io::Variable* coordinate = axis == io::absent ? nullptr : job.selection.axes[axis].coordinate;
    const std::vector<double> values =
        coordinate != nullptr && is_numeric(coordinate->type) ? io::read_values(*coordinate) : std::vector<double>();
    report["axis"] = axis == io::absent ? Json() : Json(job.selection.axes[axis].dimension.name);
    report["axis_units"] = coordinate == nullptr ? "" : io::units_text(*coordinate);
    for (std::size_t bin = 0; bin < bin_count; ++bin) {
        report["histogram_lower_edges"].push_back(bin_width * static_cast<double>(bin));
    }
    report["levels"] = Json::array();
    Level all;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        all.merge(levels[i]);
        if (axis != io::absent) {
            const std::size_t index = job.selection.anchor.match.placements[axis].at(i);
            report["levels"].push_back(levels[i].json(values.empty() ? Json(index) : Json(values[index])));
        }
    }
    report["all"] = all.json("all");
    return report;
}

} // namespace frostgrid
