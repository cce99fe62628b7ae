#pragma once

#include "host/batch/workers.hpp"

namespace frostgrid::batch {

/// The outputs in the folder that none of the report's jobs has, as its "left_over". None is removed.
Json left_over(const std::string& folder, const Json& report, const std::vector<std::string>& inputs, Workers& workers,
               const std::function<void()>& poll);

} // namespace frostgrid::batch
