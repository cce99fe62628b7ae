#pragma once

#include <string>

namespace frostgrid::cli {

/// How many processes a launcher such as srun or mpirun started together with this one.
struct Launch {
    int tasks = 1;
    std::string evidence{}; ///< "SLURM_STEP_NUM_TASKS=64"
};
Launch launch_of_this_process();

} // namespace frostgrid::cli
