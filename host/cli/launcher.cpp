#include "host/cli/launcher.hpp"

#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <cstdlib>

namespace frostgrid::cli {
namespace {

int count_in(const char* variable) {
    const char* text = std::getenv(variable);
    const double count = text != nullptr ? whole_number(text).value_or(0) : 0;
    return count >= 1 && count < 1e9 ? static_cast<int>(count) : 0;
}

} // namespace

Launch launch_of_this_process() {
    // The innermost launcher counts: mpirun may itself use srun. A batch script has SLURM_NTASKS too, but is task 0.
    for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}) {
        if (const int tasks = count_in(variable);
            tasks > 0 && (variable != std::string_view("SLURM_NTASKS") || count_in("SLURM_PROCID") > 0)) {
            return {tasks, fmt::format("{}={}", variable, tasks)};
        }
    }
    return {};
}

} // namespace frostgrid::cli
