// The commands that stream through a file and answer with a report. docs/commands.md describes each report.
#pragma once

#include "host/files/job.hpp"
#include "host/files/json.hpp"

namespace frostgrid {

Json supersaturation_statistics(const std::vector<std::string>& inputs, FileRequest request);
Json compare_formulations(const std::vector<std::string>& inputs, FileRequest request);

/// With no inputs, sweeps every formulation, or only the request if `only_request` is set.
Json validate_backends(const std::vector<std::string>& inputs, const FileRequest& request, bool only_request = false);

} // namespace frostgrid
