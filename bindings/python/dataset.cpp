// Presents an xarray Dataset to the rules that find fields in files, and returns what they chose.
#include "bindings/python/module.hpp"
#include "host/files/job.hpp"
#include "host/files/json.hpp"
#include "io/values/derived.hpp"

#include <algorithm>
#include <cstring>

namespace frostgrid::python {
namespace {

/// The name, the dimensions, whether it is numeric, whether it is lazy, and the attributes.
using Variable = std::tuple<std::string, std::vector<std::pair<std::string, std::size_t>>, bool, bool, Attributes>;

io::Type type_named(const std::string& name) {
    constexpr std::array<std::string_view, 10> names = {"int8",   "uint8", "int16",  "uint16",  "int32",
                                                        "uint32", "int64", "uint64", "float32", "float64"};
    return static_cast<io::Type>(std::ranges::find(names, name) - names.begin());
}

/// `read(name, start, count)` gives the bytes of a box, as doubles.
class CallbackStorage final : public io::Storage {
  public:
    CallbackStorage(nb::handle read, std::string name) : read_(read), name_(std::move(name)) {}

  private:
    void fetch(const io::Shape& start, const io::Shape& count, io::Slab& slab) override {
        const auto bytes = nb::cast<nb::bytes>(read_(name_, start, count));
        slab.shape = count;
        slab.bytes.resize(io::cells_of(count) * sizeof(double));
        std::memcpy(slab.bytes.data(), bytes.c_str(), std::min(bytes.size(), slab.bytes.size()));
    }

    nb::handle read_;
    std::string name_;
};

class Dataset final : public io::Source {
  public:
    Dataset(const std::vector<Variable>& given, const Attributes& globals, nb::handle read) : read_(read) {
        name = "the dataset";
        attributes = converted(globals);
        std::map<std::string, int> ids;
        std::vector<io::Variable> found;
        for (const auto& [variable_name, dimensions, numeric, lazy, own] : given) {
            io::Variable variable = {variable_name,  "",    {},  numeric ? io::Type::f64 : io::Type::text,
                                     converted(own), false, lazy};
            for (const auto& [dimension, length] : dimensions) {
                variable.dimensions.push_back(
                    {dimension, length, false, ids.try_emplace(dimension, static_cast<int>(ids.size())).first->second});
            }
            found.push_back(std::move(variable));
        }
        list(std::move(found));
    }

    [[nodiscard]] std::unique_ptr<io::Storage> open(const io::Variable& variable) const override {
        return std::make_unique<CallbackStorage>(read_, variable.name);
    }

  private:
    nb::handle read_;
};

Json axis_json(std::size_t axis) { return axis == io::absent ? Json() : Json(axis); }

Json field_json(const io::Field& field) {
    Json json = {{"name", field.variable().name},
                 {"role", name_of(field.candidate.role)},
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
                              {"to", field.variable().dimensions[derivation->dimension].name},
                              {"top", derivation->top},
                              {"top_first", derivation->top_first}};
    }
    return json;
}

/// The selection as JSON, and the attributes of each output.
std::pair<std::string, nb::dict> select(const std::vector<Variable>& variables, const Attributes& globals,
                                        nb::handle read, const Options& options) {
    const auto request = request_from<FileRequest>(options);
    const Dataset dataset(variables, globals, read);
    const io::Selection s =
        io::select_fields(io::Survey({&dataset}, request.units), choices_of(request), request.request);
    Json pressure = {
        {"fields", Json::array()}, {"axis", axis_json(s.pressure.axis)}, {"a", s.pressure.a}, {"b", s.pressure.b}};
    for (const io::Field& field : s.pressure.fields) {
        pressure["fields"].push_back(field_json(field));
    }
    const Request settled = s.applied_to(request.request);
    nb::dict attributes;
    for (const Output output : settled.outputs) {
        attributes[std::string(name_of(output)).c_str()] = attributes_of(settled, s.origin, output);
    }
    Options decoding = options_of(s.origin);
    if (settled.rh_over) {
        decoding.emplace_back("rh_over", name_of(*settled.rh_over));
    }
    return {json_text({{"anchor", field_json(s.anchor)},
                       {"shape", s.shape},
                       {"reads_temperature", s.reads_temperature},
                       {"humidity", s.humidity ? field_json(*s.humidity) : Json()},
                       {"measure", s.humidity ? name_of(static_cast<Humidity>(s.humidity->candidate.role)) : ""},
                       {"options", std::map(decoding.begin(), decoding.end())},
                       {"latitude", s.latitude ? field_json(*s.latitude) : Json()},
                       {"fixed_latitude", s.fixed_latitude ? Json(*s.fixed_latitude) : Json()},
                       {"pressure", s.pressure.kind == io::PressureRule::Kind::none ? Json() : pressure},
                       {"notes", s.notes},
                       {"warnings", s.warnings}}),
            attributes};
}

/// What xarray leaves undone: the valid range and the values that mean missing, unpacked; and whether they are
/// unsigned.
std::tuple<double, double, std::vector<double>, bool> masking(const std::string& stored_type,
                                                              const Attributes& attributes) {
    const Dataset none({}, {}, nb::handle());
    const io::Encoding encoding(
        io::Variable{.type = type_named(stored_type), .attributes = converted(attributes), .source = &none});
    const double slack = is_floating(encoding.type) ? 0 : 0.5; // The limits lie between two stored values.
    const double low = encoding.packing((slack > 0 ? std::ceil(encoding.lowest) : encoding.lowest) - slack);
    const double high = encoding.packing((slack > 0 ? std::floor(encoding.highest) : encoding.highest) + slack);
    std::vector<double> missing = encoding.missing;
    std::ranges::transform(missing, missing.begin(), encoding.packing);
    return {std::min(low, high), std::max(low, high), missing,
            io::with_type(encoding.type, []<class Stored>(Stored) { return std::is_unsigned_v<Stored>; })};
}

} // namespace

io::Attributes converted(const Attributes& attributes) {
    io::Attributes result;
    for (const auto& [name, value] : attributes) {
        result[name] = {type_named(std::get<0>(value)), std::get<1>(value), std::get<2>(value)};
    }
    return result;
}

void bind_datasets(nb::module_& module) {
    module.def("select", &select);
    module.def("masking", &masking);
}

} // namespace frostgrid::python
