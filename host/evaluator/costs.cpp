#include "host/evaluator/costs.hpp"

#include "kernels/tables/needs.hpp"

#include <frostgrid/plan.hpp>

#include <algorithm>
#include <bit>
#include <numeric>

namespace frostgrid {
namespace {

constexpr const char* copies_take_longer = "the copies to a GPU would take longer than this job";

int cores_for(const Request& request) { return request.threads > 0 ? request.threads : available_threads(); }

/// A pressure is mostly a table of levels, which costs nothing to move.
double input_bytes(const Request& request) {
    const Needs needs = needs_of(request);
    return sizeof(float) * ((needs.temperature ? 1.0 : 0.0) + (needs.humidity ? 1.0 : 0.0));
}

double seconds_to_evaluate(const Request& request) {
    const auto steps = steps_for(request);
    return 1e-9 * std::inner_product(steps.begin(), steps.end(), estimates::step_time.begin(), 0.0);
}

double seconds_to_sum(const SumsJob& job) {
    const PlaneTimes& times = job.reduces_space ? estimates::to_one_cell : estimates::to_each_cell;
    const auto number_of = [](auto... planes) { return (static_cast<double>(planes) + ...); };
    double time = 0;
    for (const sums::Recipe& recipe : job.recipes) {
        time += times.count + times.sum * number_of(recipe.keeps_sum(), recipe.keeps_weight(), recipe.keeps_squares()) +
                times.extreme * number_of(recipe.lowest, recipe.highest) + times.bin * number_of(recipe.bins.count > 0);
    }
    return 1e-9 * time;
}

std::string unless_repaid(const Request& request, double saved_on_a_cell, double fixed_seconds) {
    return saved_on_a_cell * static_cast<double>(request.expected_cells) > fixed_seconds
               ? ""
               : "too little work to repay a GPU's start-up";
}

} // namespace

std::array<int, step_count> steps_for(const Request& request) {
    using namespace physics;
    const auto stages = [all = stages_for(request).all](unsigned which) { return std::popcount(all & which); };
    const auto outputs = [all = output_set(request)](auto... which) { return std::popcount(all & set_of(which...)); };
    const int blends = outputs(Output::rh_cmip, Output::rh_ifs, Output::rh_gfs, Output::rh_cam);
    return {
        static_cast<int>(request.outputs.size()),
        stages(need::ice | need::liquid | need::input_curve | need::ice_slope | need::liquid_slope | need::latitude) +
            2 * (blends + stages(need::scaling) + outputs(Output::nat_temperature)),
        stages(need::frost_point | need::dew_point),
        stages(need::enhancement),
        stages(need::mixing_line),
        outputs(Output::contrail_temperature),
        outputs(Output::svp_ice_uncertainty, Output::rh_ice_uncertainty, Output::frost_point_uncertainty)};
}

std::string why_a_gpu_is_slower(const Request& request) {
    using namespace estimates;
    const int cores = cores_for(request);
    const double bytes = input_bytes(request) + static_cast<double>(request.outputs.size() * sizeof(float));

    // Seconds for a cell. With a GPU, the copies, the bus and the kernel overlap.
    const double on_one_core = seconds_to_evaluate(request);
    const double on_cpu = on_one_core / cores;
    const double on_gpu = std::max({bytes / (copy_rate * cores), bytes / bus_rate, on_one_core / gpu_in_cores});
    return on_gpu >= on_cpu ? copies_take_longer : unless_repaid(request, on_cpu - on_gpu, gpu_start_up);
}

std::string why_a_gpu_is_slower(const Request& request, const SumsJob& job) {
    using namespace estimates;
    const int cores = cores_for(request);
    const double bytes = input_bytes(request);
    const double one_way = bus_rate / 2;

    // Seconds for a cell. The cores read in either case.
    const double reading = bytes / (job.is_compressed ? inflate_rate : read_rate);
    const double arithmetic = seconds_to_evaluate(request) + seconds_to_sum(job);
    const double on_cpu = (reading + arithmetic) / cores;
    const double on_gpu = std::max({(reading + bytes / copy_rate) / cores, bytes / one_way, arithmetic / gpu_in_cores});
    if (on_gpu >= on_cpu) {
        return copies_take_longer;
    }
    if (on_gpu > (1 - least_gain) * on_cpu) {
        return "reading the files and copying to a GPU would take nearly as long as this job";
    }
    // The table comes back to pageable memory, at the rate of a core.
    return unless_repaid(request, on_cpu - on_gpu, gpu_start_up + static_cast<double>(job.table_bytes) / copy_rate);
}

} // namespace frostgrid
