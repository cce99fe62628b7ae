#pragma once

#include "host/files/json.hpp"

#include <frostgrid/files.hpp>

namespace frostgrid {

/// What `derive` would do. Where the fields cannot be chosen, it has "error", and every variable that was weighed.
Json inspection(const std::vector<std::string>& inputs, const FileRequest& request);

/// The variables of a report that are not read, and why, a few lines for each.
std::string weighed_text(const Json& report);

} // namespace frostgrid
