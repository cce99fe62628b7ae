// How far each formulation moves the results on the user's own data.
#include "host/analysis/cold_cells.hpp"
#include "kernels/tables/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid {
namespace {

constexpr std::array<double, 5> band_tops = {190, 210, 230, 250, physics::triple_point_temperature};

struct Shift {
    double weight = 0;
    double sum = 0;
    double largest = 0; ///< In size, with its sign.

    void add(double shift, double cell_weight) {
        if (!std::isnan(shift)) {
            merge({cell_weight, cell_weight * shift, shift});
        }
    }
    void merge(const Shift& other) {
        weight += other.weight;
        sum += other.sum;
        largest = std::abs(other.largest) > std::abs(largest) ? other.largest : largest;
    }
};

struct Band {
    std::uint64_t cells = 0;
    std::uint64_t outside = 0;
    Shift rh;
    Shift frost_point;
    double supersaturated = 0;
    double supersaturated_by_default = 0;

    void merge(const Band& other) {
        cells += other.cells;
        outside += other.outside;
        rh.merge(other.rh);
        frost_point.merge(other.frost_point);
        supersaturated += other.supersaturated;
        supersaturated_by_default += other.supersaturated_by_default;
    }
    [[nodiscard]] Json json(const std::string& name) const {
        return {{"band", name},
                {"cells", cells},
                {"cells_out_of_range", outside},
                {"rh_ice_mean_shift", ratio(rh.sum, rh.weight)},
                {"rh_ice_largest_shift", rh.largest},
                {"frost_point_mean_shift", ratio(frost_point.sum, frost_point.weight)},
                {"frost_point_largest_shift", frost_point.largest},
                {"supersaturated_share", ratio(supersaturated, rh.weight)},
                {"supersaturated_share_shift", ratio(supersaturated - supersaturated_by_default, rh.weight)}};
    }
};
using Bands = std::array<Band, band_tops.size()>;

struct Rival {
    FormulationInfo info;
    Plan plan;
    Bands bands;
};

/// Every ice formulation, and every liquid one if the humidity input rests on that curve.
std::vector<Rival> rivals_of(const Request& baseline) {
    std::vector<Rival> rivals;
    for (const FormulationInfo& info : formulations()) {
        if (uses_curve(baseline, info.phase)) {
            Request request = baseline;
            (info.phase == Phase::ice ? request.ice : request.liquid) = info.name;
            request.memory /= formulations().size();
            rivals.push_back({info, Plan(request), {}});
        }
    }
    return rivals;
}

template <class Real> io::Remarks gather(const Job& job, const Plan& baseline, std::vector<Rival>& rivals) {
    struct Slot {
        std::vector<io::Buffer> usual;
        std::vector<io::Buffer> other;
        std::vector<Bands> bands;
    };
    std::vector<Slot> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t number) {
        Slot& slot = slots[number];
        evaluate_block(job, baseline, block, slot.usual);
        const auto usual = spans_of<Real>(slot.usual);
        const std::vector<double> weights = weights_of(job, block);
        const auto t = block.inputs.temperature;
        std::vector<std::uint8_t> band_of(block.cells);
        for (std::size_t i = 0; i < block.cells; ++i) {
            band_of[i] = static_cast<std::uint8_t>(
                std::ranges::count_if(band_tops, [&](double top) { return !(t[i] < static_cast<Real>(top)); }));
        }
        slot.bands.assign(rivals.size(), Bands());
        for (std::size_t r = 0; r < rivals.size(); ++r) {
            evaluate_block(job, rivals[r].plan, block, slot.other);
            const auto other = spans_of<Real>(slot.other);
            for (std::size_t i = 0; i < block.cells; ++i) {
                if (band_of[i] < band_tops.size() && !std::isnan(other[0][i] - usual[0][i])) {
                    Band& band = slot.bands[r][band_of[i]];
                    ++band.cells;
                    band.outside += t[i] < static_cast<Real>(rivals[r].info.min_temperature) ||
                                            t[i] > static_cast<Real>(rivals[r].info.max_temperature)
                                        ? 1
                                        : 0;
                    band.rh.add(static_cast<double>(other[0][i]) - usual[0][i], weights[i]);
                    band.frost_point.add(static_cast<double>(other[1][i]) - usual[1][i], weights[i]);
                    band.supersaturated += other[0][i] > 100 ? weights[i] : 0;
                    band.supersaturated_by_default += usual[0][i] > 100 ? weights[i] : 0;
                }
            }
        }
    };
    const auto finish = [&](const io::Box&, std::size_t number) {
        for (std::size_t r = 0; r < rivals.size(); ++r) {
            for (std::size_t band = 0; band < band_tops.size(); ++band) {
                rivals[r].bands[band].merge(slots[number].bands[r][band]);
            }
        }
    };
    return stream_blocks<Real>(job, {work, finish});
}

} // namespace

Json compare_formulations(const std::vector<std::string>& inputs, FileRequest request) {
    request.request.outputs = {Output::rh_ice, Output::frost_point};
    const Job job(inputs, request, {}, true);
    const Plan baseline(analysis_request(job));
    std::vector<Rival> rivals = rivals_of(baseline.request());
    Json report = report_head(
        job, with_precision(job.precision, [&]<class Real>(Real) { return gather<Real>(job, baseline, rivals); }));
    report["baseline"] = {{"ice", job.request.ice}, {"liquid", job.request.liquid}};
    for (const Rival& rival : rivals) {
        Json entry = {{"phase", name_of(rival.info.phase)}, {"name", rival.info.name}, {"bands", Json::array()}};
        Band all;
        for (std::size_t band = 0; band < band_tops.size(); ++band) {
            all.merge(rival.bands[band]);
            entry["bands"].push_back(
                rival.bands[band].json(band == 0 ? fmt::format("below {} K", band_tops[0])
                                                 : fmt::format("{} to {} K", band_tops[band - 1], band_tops[band])));
        }
        entry["all"] = all.json("all below freezing");
        report["formulations"].push_back(entry);
    }
    return report;
}

} // namespace frostgrid
