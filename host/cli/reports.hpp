// Each command's JSON as text for people.
#pragma once

#include "host/files/json.hpp"

namespace frostgrid::cli {

Json formulas_report();
Json devices_report();

std::string formulas_text(const Json& report, bool markdown);
std::string devices_text(const Json& report);
std::string inspect_text(const Json& report);
std::string stats_text(const Json& report);
std::string compare_text(const Json& report);
std::string validate_text(const Json& report);

} // namespace frostgrid::cli
