#include "host/files/description.hpp"
#include "host/files/json.hpp"
#include "kernels/tables/outputs.hpp"

namespace frostgrid {
namespace {

Json candidate_json(const io::Candidate& candidate) {
    Json dimensions = Json::array();
    for (const io::Dimension& dimension : candidate.variable->dimensions) {
        dimensions.push_back(dimension.name);
    }
    return {{"role", name_of(candidate.role)},
            {"file", candidate.variable->source->name},
            {"variable", candidate.variable->path()},
            {"dimensions", dimensions},
            {"evidence", candidate.reason}};
}

Json field_json(const io::Field& field) {
    const io::Encoding& encoding = field.encoding;
    const io::Storage& storage = field.variable().storage();
    Json json = candidate_json(field.candidate);
    json["units"] = field.units;
    json["units_from"] = field.units_origin;
    json["conversion"] = {{"scale", encoding.units.scale}, {"offset", encoding.units.offset}};
    json["packing"] = {{"scale", encoding.packing.scale}, {"offset", encoding.packing.offset}};
    json["missing_values"] = encoding.missing;
    json["chunks"] = storage.chunk;
    json["compressed"] = storage.compressed;
    return json;
}

} // namespace

std::string inspect(const std::vector<std::string>& inputs, const FileRequest& request) {
    const Job job(inputs, request);
    const io::Selection& selection = job.selection;
    Json json = {{"files", inputs}, {"fields", Json::array()}};
    for (const io::Field* field : selection.fields()) {
        json["fields"].push_back(field_json(*field));
    }
    json["pressure"] = selection.pressure.description.empty() ? "not needed" : selection.pressure.description;
    json["rh_over"] = selection.rh_over
                          ? Json{{"convention", name_of(*selection.rh_over)}, {"evidence", selection.rh_over_reason}}
                          : Json();
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        const std::string& name = phase == Phase::ice ? job.request.ice : job.request.liquid;
        json[std::string(name_of(phase))] = uses_curve(job.request, phase) ? Json(name) : Json();
    }
    json["corrections"] = describe_corrections(job.request);
    json["alternatives"] = Json::array();
    for (const io::Candidate& candidate : selection.alternatives) {
        json["alternatives"].push_back(candidate_json(candidate));
    }
    Json& output = json["output"] = {{"variables", Json::array()}, {"dimensions", Json::array()}};
    for (const Output which : job.request.outputs) {
        output["variables"].push_back(name_of(which));
    }
    for (const io::Axis& axis : selection.axes) {
        output["dimensions"].push_back(axis.dimension.name);
    }
    output.update({{"shape", selection.shape},
                   {"cells", job.cells()},
                   {"precision", name_of(job.precision)},
                   {"bytes", job.output_bytes()},
                   {"format", request.format},
                   {"deflate", job.deflate_level()},
                   {"chunks", job.tiling.block()}});
    json["notes"] = selection.notes;
    json["warnings"] = selection.warnings;
    return json_text(json);
}

} // namespace frostgrid
