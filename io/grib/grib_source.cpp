#include "io/grib/grib_source.hpp"

#include "io/grib/coordinates.hpp"
#include "io/grib/stack_storage.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

/// The surface pressure, from its logarithm.
class ExponentialStorage final : public Storage {
  public:
    ExponentialStorage(const Variable& variable, const Opener& open) : exact_(variable), type_(variable.type) {
        exact_.type = Type::f64;
        logarithm_ = open(exact_);
        chunk = logarithm_->chunk;
    }

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        Slab exact;
        logarithm_->read(start, count, exact);
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * size_of(type_));
        const auto fill = [&]<class Real>(Real* values) {
            std::transform(exact.bytes.data<double>(), exact.bytes.data<double>() + cells_of(count), values,
                           [](double x) { return static_cast<Real>(std::exp(x)); });
        };
        type_ == Type::f32 ? fill(slab.bytes.data<float>()) : fill(slab.bytes.data<double>());
    }

    Variable exact_;
    Type type_;
    std::unique_ptr<Storage> logarithm_;
};

std::string files_text(const std::string& first, std::size_t count) {
    return count == 1 ? first : fmt::format("{} and {} more", first, count - 1);
}

/// Each value once.
Attribute over_all_maps(const Stack& stack, int Product::*member) {
    std::set<double> values;
    for (const Record* record : stack.records) {
        values.insert(record->product.*member);
    }
    return numbers(Type::i32, {values.begin(), values.end()});
}

std::string_view cell_methods_of(Processing processing) {
    switch (processing) {
    case Processing::time_mean: return "time: mean";
    case Processing::maximum: return "time: maximum";
    case Processing::minimum: return "time: minimum";
    case Processing::spread: return "realization: standard_deviation";
    default: return "";
    }
}

} // namespace

void GribSource::add(const std::string& path, const std::shared_ptr<const LocalFile>& file) {
    catalog_.add(path, file, options_.every_variable);
    files.push_back(path);
    name = files_text(files[0], files.size());
}

Opener GribSource::opener_of(const Stack& stack) const {
    return [this, stack](const Variable& variable) {
        return std::make_unique<StackStorage>(stack, variable, options_.library_only, catalog_.warnings);
    };
}

Variable GribSource::variable_of(const Stack& stack) const {
    const bool is_logarithm = stack.is(Parameter::Use::log_surface_pressure);
    const bool is_the_quantity =
        stack.parameter != nullptr && !(stack.is(Parameter::Use::pressure) && stack.kind == LevelKind::isobaric);
    const Type type = options_.in_double || is_logarithm ? Type::f64 : Type::f32;
    Variable variable = {stack.name,
                         "",
                         {},
                         type,
                         texts({{"standard_name", !is_the_quantity           ? ""
                                                  : stack.short_name == "sp" ? "surface_air_pressure"
                                                                             : stack.parameter->standard_name},
                                {"long_name", stack.long_name},
                                {"units", stack.units},
                                {"cell_methods", cell_methods_of(stack.processing)},
                                {"statistic", stack.processing == Processing::ensemble_mean ? "mean" : ""},
                                {"GRIB_stepType", stack.processing == Processing::other ? "other" : ""},
                                {"GRIB_typeOfLevel", stack.level_name}})};
    Attributes& own = variable.attributes;
    own["_FillValue"] = numbers(type, {NAN});
    own["GRIB_originatingCentre"] = over_all_maps(stack, &Product::centre);
    own["GRIB_generatingProcessIdentifier"] = over_all_maps(stack, &Product::process);
    if (is_logarithm && is_the_quantity) { // CF has no name for it.
        own["GRIB_paramId"] = numbers(Type::i32, {static_cast<double>(stack.parameter->ecmwf_at_surface)});
    }
    if (stack.kind < LevelKind::isobaric && (stack.kind != LevelKind::hybrid || stack.coefficients_from != nullptr ||
                                             own.number("GRIB_originatingCentre") != ecmwf_centre)) {
        own["GRIB_NV"] = numbers(Type::i32, {0}); // Its level numbers then suggest no table.
    }
    std::set<const InputFile*> holders;
    for (const Record* record : stack.records) {
        holders.insert(record->file);
    }
    variable.file = files_text(stack.records[0]->file->name, holders.size());
    variable.alias = stack.short_name;
    return variable;
}

void GribSource::list_fields() {
    attributes["title"].text = "Fields from GRIB messages";
    stacks_ = stack_maps(catalog_, options_.in_archive);
    give_names(stacks_);
    Listing listing;
    for (const Stack& stack : stacks_) {
        listing.reserve(stack.name);
    }
    Coordinates coordinates(listing, stacks_, std::bind_front(&GribSource::opener_of, this));
    std::map<const Stack*, std::size_t> positions;
    for (const Stack& stack : stacks_) {
        const bool is_a_position = stack.is(Parameter::Use::latitude) || stack.is(Parameter::Use::longitude);
        Variable variable = variable_of(stack);
        coordinates.of(stack).apply_to(variable);
        for (const char* of_mesh : {"uuidOfHGrid", "number_of_grid_used"}) { // CDO seeks these here.
            if (variable.attributes.contains(of_mesh) && (stack.serves() || is_a_position)) {
                attributes.try_emplace(of_mesh, variable.attributes[of_mesh]);
            }
        }
        if (!is_a_position) { // It is among the coordinates of its grid.
            positions[&stack] = listing.variables.size();
            listing.add(std::move(variable), opener_of(stack));
        }
    }
    for (const auto& [position, from] : coordinates.surface_pressures) {
        Variable& pressure = listing.variables[position];
        pressure.type = options_.in_double ? Type::f64 : Type::f32;
        pressure.stands_for = &listing.variables[positions.at(from)];
        if (from->is(Parameter::Use::log_surface_pressure)) {
            listing.openers[position] = [open = listing.openers[position]](const Variable& variable) {
                return std::make_unique<ExponentialStorage>(variable, open);
            };
        }
    }
    openers_ = std::move(listing.openers);
    list(std::move(listing.variables));
}

} // namespace frostgrid::io::grib
