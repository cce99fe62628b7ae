// Arrays that need decoding, such as a chunk of a Dataset, go through the pipeline that a file's blocks go through.
#include "bindings/python/source.hpp"
#include "host/files/pipeline.hpp"
#include "io/read/strided_copy.hpp"
#include "io/values/derived.hpp"
#include "kernels/tables/needs.hpp"

#include <algorithm>
#include <deque>

namespace frostgrid::python {
namespace {

using RuleKind = io::PressureRule::Kind;

template <class Value> Value member(nb::handle object, const char* name) { return nb::cast<Value>(object.attr(name)); }

/// The array has the grid's rank, and the length 1 where it is broadcast.
io::Variable variable_for(nb::handle field, nb::handle array) {
    const ArrayView view(array);
    io::Variable variable = {.name = member<std::string>(field, "name"),
                             .type = view.type(),
                             .attributes =
                                 converted(member<std::optional<Attributes>>(field, "storage").value_or(Attributes()))};
    for (const std::size_t length : view.shape()) {
        variable.dimensions.push_back({"", length, false, static_cast<int>(variable.dimensions.size())});
    }
    if (const auto type = member<std::optional<std::string>>(field, "unpacked_from")) {
        variable.unpacked_from = type_named(*type);
    }
    return variable;
}

/// Whether the outputs are the same if a default fill reaches the kernels, which find it impossible. Searching for it
/// takes half as long as they do.
bool refuses_default_fill(const Request& request, io::Role role) {
    const bool is_bounded =
        io::is_ratio(role) || role == io::Role::frost_point || role == io::Role::dew_point ||
        (role == io::Role::temperature && (work_for(request) & physics::need::any_temperature) == 0);
    return is_bounded && std::ranges::count(request.outputs, Output::status) == 0;
}

/// `given` is a `Field` of _recipe.py.
io::Field field_for(nb::handle given, const io::Variable& stored, const io::Shape& grid, const Request& request) {
    static_cast<void>(stored.storage()); // While the GIL is held.
    io::Field field = {{&stored, static_cast<io::Role>(member<int>(given, "role"))}};
    for (std::size_t axis = 0; axis < grid.size(); ++axis) {
        field.match.placements.push_back({stored.dimensions[axis].length == 1 && grid[axis] > 1 ? io::absent : axis});
    }
    if (const nb::object rule = given.attr("derivation"); !rule.is_none()) {
        const auto axis = member<std::size_t>(rule, "axis");
        const auto kind = member<bool>(rule, "summed") ? io::Derivation::Kind::summed : io::Derivation::Kind::midpoints;
        field.candidate.derived = std::make_shared<const io::Variable>(
            io::derived_variable({kind, &stored, axis, member<double>(rule, "top"), member<bool>(rule, "top_first")}));
        field.candidate.variable = field.candidate.derived.get();
        field.match.placements[axis] = {axis, 0, member<io::Shape>(rule, "levels")};
    }
    // What never was in a file has no default fill.
    field.encoding = given.attr("storage").is_none() ? io::Encoding(stored.type) : io::Encoding(field.variable());
    io::Encoding& encoding = field.encoding;
    encoding.units = {member<double>(given, "scale"), member<double>(given, "offset")};
    if ((encoding.keeps_values_of<float>() || encoding.keeps_values_of<double>()) &&
        refuses_default_fill(request, field.candidate.role)) {
        std::erase(encoding.missing, io::default_fill(encoding.type));
    }
    if (!std::isnan(request.fill_value) && !encoding.undone) {
        encoding.missing.push_back(request.fill_value);
    }
    return field;
}

/// The one axis along which it varies, or `absent` if there is none; null if there are several.
std::optional<std::size_t> only_axis_of(const io::Field& field) {
    const io::Shape shape = field.variable().shape();
    const auto axis = static_cast<std::size_t>(std::ranges::max_element(shape) - shape.begin());
    return io::cells_of(shape) == 1             ? io::absent
           : io::cells_of(shape) == shape[axis] ? std::optional(axis)
                                                : std::nullopt;
}

std::vector<double> values_of(const io::Field& field) {
    std::vector<double> values(io::cells_of(field.variable().shape()));
    io::Slab slab;
    field.variable().storage().read(io::Shape(field.match.placements.size()), field.variable().shape(), slab);
    field.encoding.decode(slab.bytes.data(), values.size(), values.data());
    return values;
}

io::PressureRule rule_for(const std::multimap<std::string, io::Field>& by_input, const io::Shape& grid) {
    io::PressureRule rule;
    for (const auto& [input, field] : by_input) {
        if (input == "pressure") {
            rule.fields.push_back(field);
        } else if (input == "a" || input == "b") {
            (input == "a" ? rule.a : rule.b) = values_of(field);
            rule.axis = only_axis_of(field).value_or(io::absent);
        }
    }
    rule.kind = !rule.b.empty() ? RuleKind::hybrid : rule.fields.empty() ? RuleKind::none : RuleKind::fields;
    if (rule.kind != RuleKind::fields || rule.fields.size() > 1) {
        return rule;
    }
    // A pressure by level is not spread out.
    const io::Field& only = rule.fields[0];
    const auto axis = only_axis_of(only);
    const bool by_level = axis && only.candidate.role == io::Role::pressure && !only.candidate.derived &&
                          io::cells_of(only.variable().shape()) < io::cells_of(grid);
    return by_level ? io::PressureRule{.kind = RuleKind::levels, .axis = *axis, .a = values_of(only)} : rule;
}

io::Selection selection_for(const std::multimap<std::string, io::Field>& by_input, const io::Shape& grid) {
    const auto given = [&](const char* input) {
        const auto found = by_input.find(input);
        return found == by_input.end() ? std::nullopt : std::optional(found->second);
    };
    io::Selection selection;
    selection.shape = grid;
    selection.reads_temperature = by_input.contains("temperature");
    selection.anchor = given("temperature").value_or(by_input.begin()->second);
    selection.humidity = given("humidity");
    selection.latitude = given("latitude");
    selection.engine_efficiency = given("engine_efficiency");
    selection.pressure = rule_for(by_input, grid);
    return selection;
}

/// The outputs have the grid's shape, and are contiguous.
template <class Real> io::Remarks run_blocks(const Job& job, const Plan& plan, const std::deque<ArrayView>& outputs) {
    const io::Shape& grid = job.selection.shape;
    std::vector<std::vector<io::Buffer>> scratch(slot_count(job));
    Signals signals;
    const auto work = [&](const Block<Real>& block, std::size_t slot) {
        signals.poll();
        std::vector<io::CopyLoop> loops(grid.size());
        std::size_t first = 0;
        std::size_t last = 0;
        for (std::size_t axis = grid.size(), own = 1, whole = 1; axis-- > 0;
             own *= block.box.count[axis], whole *= grid[axis]) {
            loops[axis] = {block.box.count[axis], static_cast<std::ptrdiff_t>(own), static_cast<std::ptrdiff_t>(whole)};
            first += block.box.start[axis] * whole;
            last += (block.box.start[axis] + block.box.count[axis] - 1) * whole;
        }
        std::vector<std::span<Real>> places;
        places.reserve(outputs.size());
        for (const ArrayView& output : outputs) {
            places.push_back(output.values<Real>().subspan(first, last + 1 - first));
        }
        if (places[0].size() == block.cells) {
            plan.evaluate_range<Real>(block.inputs, places, 0, block.cells);
            return;
        }
        evaluate_block(job, plan, block, scratch[slot]);
        for (std::size_t i = 0; i < places.size(); ++i) {
            io::decode_strided(io::Encoding(outputs[0].type()), scratch[slot][i].data(), places[i].data(), loops);
        }
    };
    const nb::gil_scoped_release unlocked;
    return stream_blocks<Real>(job, {work, [](const io::Box&, std::size_t) {}});
}

Warnings evaluate_blocks(const Plan& plan, int air_source, const std::vector<nb::object>& fields,
                         const std::vector<nb::object>& arrays, const std::vector<nb::object>& results) {
    std::deque<ArrayView> outputs;
    for (const nb::object& result : results) {
        outputs.emplace_back(result);
    }
    const io::Shape grid = outputs.at(0).shape();
    std::vector<io::Variable> variables;
    std::ranges::transform(fields, arrays, std::back_inserter(variables), variable_for);
    const auto origin = static_cast<AirSource>(air_source);
    const auto source = std::make_shared<const PythonSource>(origin == AirSource::arrays ? "the arrays" : "the dataset",
                                                             std::move(variables), arrays);
    std::multimap<std::string, io::Field> by_input;
    for (const io::Variable& variable : source->variables()) {
        const nb::object& given = fields[variable.index];
        by_input.emplace(member<std::string>(given, "input"), field_for(given, variable, grid, plan.request()));
    }
    const FileRequest request = {.request = plan.request(),
                                 .precision =
                                     outputs[0].type() == io::Type::f32 ? Precision::float32 : Precision::float64};
    const Job job({source}, request, selection_for(by_input, grid), origin);
    return with_precision(job.precision, [&]<class Real>(Real) { return run_blocks<Real>(job, plan, outputs); })
        .warnings;
}

} // namespace

void bind_blocks(nb::module_& module) {
    module.def("evaluate_blocks", &evaluate_blocks);
    module.attr("from_arrays") = static_cast<int>(AirSource::arrays);
}

} // namespace frostgrid::python
