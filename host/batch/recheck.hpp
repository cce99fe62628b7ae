// Holds an output that is there already against a job.
#pragma once

#include "host/files/job.hpp"

namespace frostgrid::batch {

/// Whether it is of the job's run and grid, and has some of its times and levels.
bool shares_cells(const Job& job, const io::Source& output);

/// Whether an output that an earlier version wrote for this job holds the values that this one would write. A wrong
/// choice of fields shows in any block, so a few are compared; all are, where the inputs have a layout that was misread
/// in places, or the physics has been corrected.
bool has_the_same_values(const Job& job, const std::string& output);

} // namespace frostgrid::batch
