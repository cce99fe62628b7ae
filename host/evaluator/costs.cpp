#include "host/evaluator/costs.hpp"

#include "kernels/tables/needs.hpp"

#include <frostgrid/plan.hpp>

#include <algorithm>
#include <bit>
#include <numeric>

namespace frostgrid {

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
    const int cores = request.threads > 0 ? request.threads : available_threads();
    const auto steps = steps_for(request);
    const Needs needs = needs_of(request);
    // A pressure is mostly a table of levels, which costs nothing to move.
    const std::size_t arrays = request.outputs.size() + (needs.temperature ? 1 : 0) + (needs.humidity ? 1 : 0);
    const auto bytes = static_cast<double>(arrays * sizeof(float));

    // Seconds for a cell. With a GPU, the copies, the bus and the kernel overlap.
    const double on_one_core = 1e-9 * std::inner_product(steps.begin(), steps.end(), step_time.begin(), 0.0);
    const double on_cpu = on_one_core / cores;
    const double on_gpu = std::max({bytes / (copy_rate * cores), bytes / bus_rate, on_one_core / gpu_in_cores});
    if (on_gpu >= on_cpu) {
        return "the copies to a GPU would take longer than this job";
    }
    const double saved = (on_cpu - on_gpu) * static_cast<double>(request.expected_cells);
    return saved > gpu_start_up ? "" : "too little work to repay a GPU's start-up";
}

} // namespace frostgrid
