#include "host/files/inspect.hpp"

#include "host/files/decoding_text.hpp"
#include "host/files/pipeline.hpp"
#include "io/find/choose/rules.hpp"
#include "io/find/cut/extents.hpp"
#include "kernels/tables/corrections.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid {
namespace {

Json variable_json(const io::Variable& variable) {
    Json dimensions = Json::array();
    for (const io::Dimension& dimension : variable.dimensions) {
        dimensions.push_back(dimension.name);
    }
    return {{"file", variable.file_name()}, {"variable", variable.path()}, {"dimensions", dimensions}};
}

Json stated_json(std::string_view value, const std::string& evidence) {
    return {{"value", value}, {"evidence", evidence.empty() ? Json() : Json(evidence)}};
}

Json candidate_json(const io::Candidate& c) {
    Json json = {{"role", name_of(c.role)}};
    json.update(variable_json(*c.variable));
    json["evidence"] = c.reason;
    json["medium"] = stated_json(name_of(c.medium.value), c.medium.evidence);
    json["place"] = stated_json(c.place.text(), c.place.evidence);
    json["statistic"] = stated_json(name_of(c.statistic.value), c.statistic.evidence);
    json["convention"] = c.convention.value ? stated_json(name_of(*c.convention.value), c.convention.evidence) : Json();
    return json;
}

/// "alternatives" are the air's own fields, and "excluded" the rest.
void add_weighed(Json& json, const std::vector<io::Weighed>& weighed) {
    json["alternatives"] = json["excluded"] = Json::array();
    for (const io::Weighed& other : weighed) {
        Json entry = candidate_json(other.candidate);
        entry["rule"] = other.rule.empty() ? Json() : Json(other.rule);
        entry["reason"] = other.reason;
        json[io::exclusion_of(other.candidate).rule == nullptr ? "alternatives" : "excluded"].push_back(entry);
    }
}

Json stopped_json(const std::vector<std::string>& inputs, const io::OpenSources& sources, const io::Undecided& stop) {
    Json json = {{"files", inputs}, {"error", stop.what()}};
    add_weighed(json, stop.weighed);
    std::unordered_set<const io::Variable*> known;
    for (const io::Weighed& weighed : stop.weighed) {
        known.insert(weighed.candidate.variable);
    }
    json["unrecognized"] = Json::array();
    for (const auto& source : sources) {
        for (const io::Variable& variable : source->variables()) {
            if (is_numeric(variable.type) && !variable.is_coordinate() && !known.contains(&variable)) {
                Json& entry = json["unrecognized"].emplace_back(variable_json(variable));
                entry["units"] = io::units_text(variable);
            }
        }
    }
    return json;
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

Json job_json(const std::vector<std::string>& inputs, const Job& job) {
    const io::Selection& selection = job.selection;
    Json json = {{"files", inputs}, {"fields", Json::array()}};
    for (const io::Field* field : selection.fields()) {
        json["fields"].push_back(field_json(*field));
    }
    json["pressure"] = selection.pressure.description.empty() ? "not needed" : selection.pressure.description;
    const auto& [convention, evidence] = selection.origin.convention;
    json["rh_over"] = input_convention(job.request) != nullptr && convention
                          ? Json{{"convention", name_of(*convention)}, {"evidence", evidence}}
                          : Json();
    json["input_ice"] = json["input_liquid"] = Json();
    for (const InputCurveText& curve : describe_input_curves(job.request, selection.origin)) {
        json[fmt::format("input_{}", name_of(curve.phase))] = {{"formulation", curve.name},
                                                               {"evidence", curve.evidence},
                                                               {"stand_in", curve.stand_in},
                                                               {"corrections", curve.corrections},
                                                               {"text", curve.text()}};
    }
    const std::string scaling = describe_scaling(job.request, selection.origin);
    json["humidity_scaling"] = scaling.empty() ? Json() : Json(scaling);
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        const std::string& name = phase == Phase::ice ? job.request.ice : job.request.liquid;
        json[std::string(name_of(phase))] = uses_curve(job.request, phase) ? Json(name) : Json();
    }
    json["corrections"] = describe_corrections(corrections_of(job.request));
    add_weighed(json, selection.alternatives);
    Json& output = json["output"] = {{"variables", Json::array()}, {"dimensions", Json::array()}};
    for (const Output which : job.request.outputs) {
        output["variables"].push_back(name_of(which));
    }
    output["extents"] = output["copies"] = Json::array();
    for (std::size_t axis = 0; axis < selection.axes.size(); ++axis) {
        output["dimensions"].push_back(selection.axes[axis].dimension.name);
        output["extents"].push_back(io::describe_extent(selection, axis));
    }
    for (const io::Variable* copy : selection.copies) {
        output["copies"].push_back(copy->path());
    }
    output.update({{"shape", selection.shape},
                   {"cells", job.cells()},
                   {"precision", name_of(job.precision)},
                   {"bytes", job.output_bytes()},
                   {"format", job.options.format},
                   {"deflate", job.deflate_level()},
                   {"chunks", job.tiling.block()}});
    json["notes"] = selection.notes;
    json["warnings"] = selection.warnings;
    for (const std::string& warning : check_some_blocks(job)) {
        json["warnings"].push_back(warning);
    }
    return json;
}

std::string signature_of(const Json& entry) {
    return fmt::format("{}({})", entry["variable"].get<std::string>(),
                       fmt::join(entry["dimensions"].get<std::vector<std::string>>(), ", "));
}

} // namespace

Json inspection(const std::vector<std::string>& inputs, const FileRequest& request) {
    io::OpenOptions options = open_options(request);
    options.every_variable = true;
    const io::OpenSources sources = open_inputs(inputs, request, options);
    try {
        return job_json(inputs, Job(sources, request));
    } catch (const io::Undecided& stop) {
        return stopped_json(inputs, sources, stop);
    }
}

std::string weighed_text(const Json& report) {
    std::string result;
    const auto add = [&](std::string_view label, const std::string& text) {
        result += fmt::format("{:<13}{}\n", label, printable(text));
    };
    for (const char* key : {"alternatives", "excluded"}) {
        for (const Json& entry : report[key]) {
            const auto text = [&](const char* name) { return entry[name].get<std::string>(); };
            add(std::string_view(key) == "excluded" ? "excluded"
                : report.contains("error")          ? "weighed"
                                                    : "not chosen",
                fmt::format("{}, {} {}; by {}{}", signature_of(entry), text("role"),
                            entry["place"]["value"].get<std::string>(), text("evidence"),
                            report["files"].size() > 1 ? "; in " + text("file") : ""));
            add("", (entry["rule"].is_null() ? "" : text("rule") + ": ") + text("reason"));
        }
    }
    for (const Json& entry : report.value("unrecognized", Json::array())) {
        add("unrecognized",
            signature_of(entry) + (entry["units"] == "" ? "" : " in '" + entry["units"].get<std::string>() + "'"));
    }
    return result;
}

std::string inspect(const std::vector<std::string>& inputs, const FileRequest& request) {
    const Json report = inspection(inputs, request);
    if (report.contains("error")) {
        const std::string weighed = weighed_text(report);
        throw Error(report["error"].get<std::string>() +
                    (weighed.empty() ? "" : "\n" + weighed.substr(0, weighed.size() - 1)));
    }
    return json_text(report);
}

} // namespace frostgrid
