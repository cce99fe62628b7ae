#pragma once

#include "host/files/json.hpp"

namespace frostgrid::batch {

/// Throws `Error` unless a report can be written there: only an earlier report or an empty file is ever replaced.
void check_report_path(const std::string& path);

/// Replaces the file in one step.
void write_report(const std::string& path, const Json& report);

} // namespace frostgrid::batch
