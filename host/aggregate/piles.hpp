// Where a format lets a field lie in several files, the jobs of an aggregate are joined as `derive` would join the
// files.
#pragma once

#include "host/batch/grouping.hpp"

namespace frostgrid::aggregation {

/// Keeps the kind of level that has most levels, and returns the files of the others. Jobs that hold other levels or
/// members of the same times become one. `records` are in order of path.
std::vector<batch::Problem> pile_up(batch::Grouping& grouping, const std::vector<batch::FileRecord>& records);

} // namespace frostgrid::aggregation
