// How far each formulation moves the results on the user's own data.
#include "host/analysis/cold_cells.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/format.h>
#include <tbb/enumerable_thread_specific.h>

#include <algorithm>

namespace frostgrid {
namespace {

constexpr std::array<double, 5> band_tops = {190, 210, 230, 250, physics::triple_point_temperature};

/// Compared at a time on the CPU, so that all rivals find them in the cache.
constexpr std::size_t band_run_cells = 12288;

/// The largest in size, with its sign.
double largest_shift(const Sums& shifts) {
    return shifts.cells == 0 ? 0 : -shifts.lowest > shifts.highest ? shifts.lowest : shifts.highest;
}

struct Band {
    std::uint64_t outside = 0;
    Sums rh; ///< Of the shifts, as is the frost point.
    Sums frost_point;
    Excess supersaturated;
    Excess supersaturated_by_default;

    void merge(const Band& other) {
        outside += other.outside;
        rh.merge(other.rh);
        frost_point.merge(other.frost_point);
        supersaturated.merge(other.supersaturated);
        supersaturated_by_default.merge(other.supersaturated_by_default);
    }
    [[nodiscard]] Json json(const std::string& name) const {
        return {
            {"band", name},
            {"cells", rh.cells},
            {"cells_out_of_range", outside},
            {"rh_ice_mean_shift", ratio(rh.weighted_sum, rh.weight)},
            {"rh_ice_largest_shift", largest_shift(rh)},
            {"frost_point_mean_shift", ratio(frost_point.weighted_sum, frost_point.weight)},
            {"frost_point_largest_shift", largest_shift(frost_point)},
            {"supersaturated_share", ratio(supersaturated.weight, rh.weight)},
            {"supersaturated_share_shift", ratio(supersaturated.weight - supersaturated_by_default.weight, rh.weight)}};
    }
};
using Bands = std::array<Band, band_tops.size()>;

struct Rival {
    FormulationInfo info;
    Plan plan;
    Bands bands;
};

/// Every ice formulation, and every liquid one if the humidity input or its scaling rests on that curve.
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

/// Some cells of one band, side by side, with what the baseline makes of them.
template <class Real> struct BandRun {
    explicit BandRun(std::size_t most)
        : t(most), humidity(most), p(most), latitude(most), rh(most), frost_point(most), weights(most) {}

    std::size_t count = 0;
    std::vector<Real> t, humidity, p, latitude, rh, frost_point;
    std::vector<double> weights;
};

/// What one thread needs to compare the rivals on one block after another.
template <class Real> class Comparer {
  public:
    Comparer(const Job& job, const Plan& baseline, const std::vector<Rival>& rivals)
        : job_(job), baseline_(baseline), rivals_(rivals),
          pressure_plan_({.outputs = {Output::pressure}, .device = "cpu", .threads = 1, .simd = job.request.simd}),
          run_(baseline.device() == "cpu" ? band_run_cells : io::cells_of(job.tiling.block())) {}

    void compare(const Block<Real>& block, std::vector<Bands>& bands) {
        bands.assign(rivals_.size(), Bands());
        evaluate_block(job_, baseline_, block, usual_);
        const bool with_pressure = needs_of(baseline_.request()).pressure;
        if (with_pressure) {
            evaluate_block(job_, pressure_plan_, block, pressure_);
        }
        const Real* t = block.inputs.temperature.data();
        const Real* rh = usual_[0].data<Real>();
        sort_into_bands(t, rh, block.cells);
        Weigher<Real> weigh(job_, block);
        for (std::size_t band = 0; band < band_tops.size(); ++band) {
            for (std::span<const std::uint32_t> left = members_[band]; !left.empty(); left = left.subspan(run_.count)) {
                run_.count = std::min(left.size(), run_.t.size());
                const auto pick = [&](const Real* from, std::vector<Real>& to) {
                    std::ranges::transform(left.first(run_.count), to.begin(), [=](std::size_t i) { return from[i]; });
                };
                pick(t, run_.t);
                pick(block.inputs.humidity.data(), run_.humidity);
                pick(with_pressure ? pressure_[0].data<Real>() : t, run_.p);
                if (job_.selection.latitude) {
                    pick(block.inputs.latitude.values.data(), run_.latitude);
                }
                pick(rh, run_.rh);
                pick(usual_[1].data<Real>(), run_.frost_point);
                std::ranges::transform(left.first(run_.count), run_.weights.begin(), std::ref(weigh));
                compare_run(block.box, band, bands);
            }
        }
    }

  private:
    void sort_into_bands(const Real* t, const Real* rh, std::size_t cells) {
        for (std::vector<std::uint32_t>& members : members_) {
            members.clear();
        }
        for (std::uint32_t i = 0; i < cells; ++i) {
            std::size_t band = 0;
            for (const double top : band_tops) {
                band += t[i] < static_cast<Real>(top) ? 0 : 1;
            }
            if (band < band_tops.size() && !std::isnan(rh[i])) {
                members_[band].push_back(i);
            }
        }
    }

    void compare_run(const io::Box& box, std::size_t band, std::vector<Bands>& bands) {
        const auto first = [&](const std::vector<Real>& all) { return std::span(all).first(run_.count); };
        Block<Real> cells = {
            box, run_.count, {first(run_.t), first(run_.humidity), Pressure<Real>::field(first(run_.p))}};
        if (job_.selection.latitude) {
            cells.inputs.latitude = {first(run_.latitude)};
        }
        const double* weights = run_.weights.data();
        const Sums temperatures = sums_of(first(run_.t), weights);
        const Excess by_default = excess_over<Real>(100, first(run_.rh), weights);
        for (std::size_t r = 0; r < rivals_.size(); ++r) {
            const Counts counts = evaluate_block(job_, rivals_[r].plan, cells, other_);
            const std::span<Real> rh(other_[0].data<Real>(), run_.count);
            const std::span<Real> point(other_[1].data<Real>(), run_.count);
            Band found = {.supersaturated = excess_over<Real>(100, rh, weights),
                          .supersaturated_by_default = by_default};
            const auto low = static_cast<Real>(rivals_[r].info.min_temperature);
            const auto high = static_cast<Real>(rivals_[r].info.max_temperature);
            if (temperatures.lowest < low || temperatures.highest > high) {
                found.outside = count_outside<Real>(low, high, first(run_.t), rh.data());
            }
            subtract(point, run_.frost_point.data());
            if (counts.missing(Output::rh_ice) > 0) { // A cell counts only if both give it an RH.
                known_.assign(run_.rh.begin(), run_.rh.end());
                for (std::size_t i = 0; i < run_.count; ++i) {
                    point[i] = std::isnan(rh[i]) ? NAN : point[i];
                    known_[i] = std::isnan(rh[i]) ? NAN : known_[i];
                }
                found.supersaturated_by_default = excess_over<Real>(100, first(known_), weights);
            }
            subtract(rh, run_.rh.data());
            found.rh = sums_of<Real>(rh, weights);
            found.frost_point = sums_of<Real>(point, weights);
            bands[r][band].merge(found);
        }
    }

    const Job& job_;
    const Plan& baseline_;
    const std::vector<Rival>& rivals_;
    Plan pressure_plan_;
    BandRun<Real> run_;
    std::vector<io::Buffer> usual_, other_, pressure_;
    std::array<std::vector<std::uint32_t>, band_tops.size()> members_;
    std::vector<Real> known_;
};

template <class Real> io::Remarks gather_differences(const Job& job, const Plan& baseline, std::vector<Rival>& rivals) {
    tbb::enumerable_thread_specific<Comparer<Real>> comparers([&] { return Comparer<Real>(job, baseline, rivals); });
    std::vector<std::vector<Bands>> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t slot) {
        comparers.local().compare(block, slots[slot]);
    };
    const auto finish = [&](const io::Box&, std::size_t number) {
        for (std::size_t r = 0; r < rivals.size(); ++r) {
            for (std::size_t band = 0; band < band_tops.size(); ++band) {
                rivals[r].bands[band].merge(slots[number][r][band]);
            }
        }
    };
    io::Remarks remarks = stream_blocks<Real>(job, {work, finish});
    note_fallback(baseline, remarks.notes);
    for (const Rival& rival : rivals) {
        note_fallback(rival.plan, remarks.notes);
    }
    return remarks;
}

} // namespace

Json compare_formulations(const std::vector<std::string>& inputs, FileRequest request) {
    request.request.outputs = {Output::rh_ice, Output::frost_point};
    const Job job(inputs, request, {}, true);
    const Plan baseline(analysis_request(job));
    std::vector<Rival> rivals = rivals_of(baseline.request());
    Json report = report_head(job, with_precision(job.precision, [&]<class Real>(Real) {
                                  return gather_differences<Real>(job, baseline, rivals);
                              }));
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
