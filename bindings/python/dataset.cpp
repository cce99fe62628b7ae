// Presents an xarray Dataset to the rules that find fields in files, and returns what they chose.
#include "bindings/python/source.hpp"
#include "host/files/block_check.hpp"
#include "host/files/description.hpp"
#include "host/files/json.hpp"
#include "io/values/derived.hpp"
#include "io/write/companions.hpp"

namespace frostgrid::python {
namespace {

/// The name, the dimensions, the type, that from which it was unpacked, whether it is lazy, the attributes, the values.
using Described = std::tuple<std::string, std::vector<std::pair<std::string, std::size_t>>, std::string,
                             std::optional<std::string>, bool, Attributes, nb::object>;

std::unique_ptr<PythonSource> source_of(const std::vector<Described>& given) {
    std::map<std::string, int> ids;
    std::vector<io::Variable> variables;
    std::vector<nb::object> all_values;
    for (const auto& [name, dimensions, type, unpacked_from, lazy, attributes, values] : given) {
        io::Variable& variable = variables.emplace_back(
            io::Variable{name, "", {}, type_named(type), converted(attributes), !is_numeric(type_named(type)), lazy});
        variable.unpacked_from = unpacked_from ? std::optional(type_named(*unpacked_from)) : std::nullopt;
        for (const auto& [dimension, length] : dimensions) {
            variable.dimensions.push_back(
                {dimension, length, false, ids.try_emplace(dimension, static_cast<int>(ids.size())).first->second});
        }
        all_values.push_back(values);
    }
    return std::make_unique<PythonSource>("the dataset", std::move(variables), std::move(all_values));
}

Json axis_json(std::size_t axis) { return axis == io::absent ? Json() : Json(axis); }

Json field_json(const char* input, const io::Field& field) {
    Json json = {{"input", input},
                 {"name", field.variable().name},
                 {"role", static_cast<int>(field.candidate.role)},
                 {"scale", field.encoding.units.scale},
                 {"offset", field.encoding.units.offset},
                 {"placements", Json::array()}};
    for (const io::Placement& placement : field.match.placements) {
        json["placements"].push_back(
            {{"axis", axis_json(placement.axis)}, {"first", placement.first}, {"indices", placement.indices}});
    }
    if (const auto& derivation = field.variable().derivation) {
        json["derivation"] = {{"summed", derivation->kind == io::Derivation::Kind::summed},
                              {"along", derivation->dimension},
                              {"top", derivation->top},
                              {"top_first", derivation->top_first}};
    }
    return json;
}

Json fields_json(const io::Selection& s) {
    Json fields = Json::array();
    for (const io::Field* field : s.fields()) {
        fields.push_back(field_json(field == &s.anchor                    ? "temperature"
                                    : s.humidity && field == &*s.humidity ? "humidity"
                                    : s.latitude && field == &*s.latitude ? "latitude"
                                                                          : "pressure",
                                    *field));
    }
    return fields;
}

/// Those that the fields settle.
Options options_for(const Request& settled, const io::Origin& origin) {
    Options options = options_of(origin);
    options.emplace_back("humidity", name_of(settled.humidity));
    if (settled.rh_over) {
        options.emplace_back("rh_over", name_of(*settled.rh_over));
    }
    if (settled.latitude) {
        options.emplace_back("latitude", Json(*settled.latitude).dump());
    }
    return options;
}

nb::dict dict_of(const io::Attributes& attributes) {
    nb::dict result;
    for (const auto& [name, attribute] : attributes) {
        result[name.c_str()] = value_of(attribute);
    }
    return result;
}

/// The selection as JSON; and the attributes of each output, those that place its cells, and the new global ones.
nb::tuple select(const std::vector<Described>& variables, const Attributes& globals, const Options& options,
                 const std::string& command) {
    const auto request = request_from<FileRequest>(options);
    if (!request.select.empty() || !request.select_index.empty() || !request.copy.empty()) {
        throw UsageError("select, select_index and copy are for files; on a Dataset, use its sel, isel and merge");
    }
    const auto dataset = source_of(variables);
    dataset->attributes = converted(globals);
    const io::Selection s =
        io::select_fields(io::Survey({dataset.get()}, request.units), choices_of(request), request.request);
    const Request settled = s.applied_to(request.request);
    const io::Companions companions(s);
    const io::PressureRule rule = s.pressure.kind == io::PressureRule::Kind::none ? pressure_for_check(s) : s.pressure;
    Json json = {{"anchor", field_json("temperature", s.anchor)},
                 {"dimensions", Json::array()},
                 {"shape", s.shape},
                 {"fields", fields_json(s)},
                 {"levels", {{"axis", axis_json(rule.axis)}, {"a", rule.a}, {"b", rule.b}}},
                 {"options", options_for(settled, s.origin)},
                 {"precision", name_of(precision_for(request, s))},
                 {"air_source", static_cast<int>(air_source_of(s))},
                 {"companions", Json::array()},
                 {"inherited", Json::array()},
                 {"notes", s.notes},
                 {"warnings", s.warnings}};
    for (const io::Dimension& dimension : s.anchor.variable().dimensions) {
        json["dimensions"].push_back(dimension.name);
    }
    for (const io::Variable* variable : companions.variables()) {
        json["companions"].push_back(variable->name);
    }
    for (const auto& [name, attribute] : companions.global_attributes()) {
        json["inherited"].push_back(name);
    }
    nb::dict attributes;
    for (const Output output : settled.outputs) {
        attributes[std::string(name_of(output)).c_str()] = attributes_of(settled, s.origin, output);
    }
    return nb::make_tuple(json_text(json), attributes, dict_of(companions.placing_attributes()),
                          dict_of(companions.continued(with_provenance({}, command))));
}

} // namespace

void bind_datasets(nb::module_& module) { module.def("select", &select); }

} // namespace frostgrid::python
