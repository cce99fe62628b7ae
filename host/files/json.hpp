#pragma once

#include <nlohmann/json.hpp>

namespace frostgrid {

using Json = nlohmann::ordered_json;

/// Indented, in ASCII, and valid whatever bytes a file's names held.
inline std::string json_text(const Json& json) { return json.dump(2, ' ', true, Json::error_handler_t::replace); }

} // namespace frostgrid
