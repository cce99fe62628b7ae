#pragma once

#include <frostgrid/plan.hpp>

#include <nlohmann/json.hpp>

namespace frostgrid {

using Json = nlohmann::ordered_json;

/// Indented, in ASCII, and valid whatever bytes a file's names held.
inline std::string json_text(const Json& json) { return json.dump(2, ' ', true, Json::error_handler_t::replace); }

inline Json counts_json(const Counts& counts, const Request& request) {
    Json json = {{"cells", counts.cells()}};
    for (int i = 0; i < edge_case_count; ++i) {
        json["edge_cases"][std::string(name_of(static_cast<EdgeCase>(i)))] = counts.edge_case(static_cast<EdgeCase>(i));
    }
    if (request.humidity_scaling != HumidityScaling::none) {
        json["capped"] = counts.capped();
    }
    for (const Output output : request.outputs) {
        json["missing"][std::string(name_of(output))] = counts.missing(output);
        json["out_of_range"][std::string(name_of(output))] = counts.out_of_range(output);
    }
    return json;
}

} // namespace frostgrid
