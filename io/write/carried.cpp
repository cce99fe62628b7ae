#include "io/write/carried.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace frostgrid::io {
namespace {

constexpr std::size_t slab_cells = std::size_t{1} << 20;

nc_type stored_type(Type type, bool strings) { return strings ? NC_STRING : netcdf_type(type); }

std::vector<const char*> pointers_to(const std::vector<std::string>& strings) {
    std::vector<const char*> pointers(strings.size());
    std::ranges::transform(strings, pointers.begin(), &std::string::c_str);
    return pointers;
}

/// Variables that place the cells, or that other tools need to read the levels, though no attribute names them.
bool goes_without_saying(const Variable& variable, const Selection& selection) {
    const std::string name = variable.plain_name();
    if (is_any(name, {"hyai", "hybi", "hyam", "hybm", "p0"})) {
        return std::ranges::any_of(selection.axes, [](const Axis& axis) { return axis.kind == AxisKind::level; });
    }
    const std::size_t placed =
        variable.dimensions.size() - (variable.type == Type::text && variable.dimensions.size() > 1 ? 1 : 0);
    const bool on_grid = std::all_of(
        variable.dimensions.begin(), variable.dimensions.begin() + static_cast<std::ptrdiff_t>(placed),
        [&](const Dimension& d) {
            return std::ranges::any_of(selection.axes, [&](const Axis& axis) { return axis.dimension.id == d.id; });
        });
    const std::string units = lowercase(units_text(variable));
    return on_grid &&
           (is_any(name, {"times", "xtime", "datetime", "lat", "lon", "latitude", "longitude", "latcell", "loncell"}) ||
            is_any(units, {"degrees_north", "degrees_east", "degree_north", "degree_east", "degree_n", "degree_e"}));
}

} // namespace

void check_written(int status, const std::string& label) {
    const int reason = status > 0 ? status : errno;
    if (status == NC_NOERR) {
        return;
    }
    if (status == NC_EVARSIZE || status == NC_EDIMSIZE) {
        throw Error(label + ": the output is too large for this format; use -f nc4 or -f nc5");
    }
    if (status > 0 || status == NC_EHDFERR) {
        const bool known = reason == ENOSPC || reason == EFBIG || reason == EDQUOT || status > 0;
        throw Error(fmt::format(
            "{}: cannot write it ({}); the disk may be full. Free some space, or shrink the output with -z and "
            "--keep-bits",
            label, known ? std::error_code(reason, std::generic_category()).message() : nc_strerror(status)));
    }
    check_netcdf(status, label + ": cannot write it");
}

Carried::Carried(const Selection& selection, int output, Format format, int deflate_level, std::string label)
    : selection_(selection), anchor_(selection.anchor.variable()), output_(output), format_(format),
      deflate_level_(deflate_level), label_(std::move(label)) {
    std::vector<const Variable*> variables;
    for (const Dimension& dimension : anchor_.dimensions) {
        gather(anchor_.source->coordinate_of(dimension, anchor_.group), variables);
    }
    for (const char* attribute : {"coordinates", "grid_mapping", "cell_measures"}) {
        for (const Variable* variable : referred_to(anchor_, attribute)) {
            gather(variable, variables);
        }
    }
    for (const bool own_group : {true, false}) { // Of two with one name, the first is kept.
        for (const Variable& variable : anchor_.source->variables()) {
            if ((variable.group == anchor_.group) == own_group && goes_without_saying(variable, selection)) {
                gather(&variable, variables);
            }
        }
    }
    if (selection.pressure.kind == PressureRule::Kind::hybrid &&
        selection.pressure.fields[0].variable().source == anchor_.source) {
        gather(&selection.pressure.fields[0].variable(), variables);
    }
    for (const Dimension& dimension : anchor_.dimensions) {
        grid_dimensions_.push_back(dimension_for(dimension, variables));
    }
    std::ranges::sort(variables, {}, &Variable::index);
    for (const Variable* variable : variables) {
        define(*variable, variables);
    }
    copy_attributes(nullptr, NC_GLOBAL, NC_NAT);
}

void Carried::gather(const Variable* variable, std::vector<const Variable*>& found) const {
    if (variable == nullptr || variable == &anchor_ ||
        std::ranges::any_of(found, [&](const Variable* other) { return other->name == variable->name; })) {
        return;
    }
    found.push_back(variable);
    for (const Dimension& dimension : variable->dimensions) {
        gather(variable->source->coordinate_of(dimension, variable->group), found);
    }
    for (const char* attribute : {"coordinates", "bounds", "climatology", "formula_terms", "grid_mapping",
                                  "cell_measures", "ancillary_variables", "edges"}) {
        for (const Variable* other : referred_to(*variable, attribute)) {
            gather(other, found);
        }
    }
}

std::size_t Carried::axis_of(const Dimension& dimension) const {
    const auto found = std::ranges::find(anchor_.dimensions, dimension.id, &Dimension::id);
    return found == anchor_.dimensions.end() ? absent : static_cast<std::size_t>(found - anchor_.dimensions.begin());
}

int Carried::dimension_for(const Dimension& dimension, const std::vector<const Variable*>& variables) {
    if (!dimensions_.contains(dimension.id)) {
        const auto comes_first = [&](const Variable* v) {
            return v->dimensions.empty() || std::none_of(v->dimensions.begin() + 1, v->dimensions.end(),
                                                         [&](const Dimension& d) { return d.id == dimension.id; });
        };
        // The classic model has one unlimited dimension, which must come first.
        const bool unlimited =
            dimension.unlimited && (format_ == Format::nc4 || (!has_unlimited_ && comes_first(&anchor_) &&
                                                               std::ranges::all_of(variables, comes_first)));
        has_unlimited_ = has_unlimited_ || unlimited;
        const std::size_t length =
            axis_of(dimension) == absent ? dimension.length : selection_.shape[axis_of(dimension)];
        int taken = 0;
        const std::string name = nc_inq_dimid(output_, dimension.name.c_str(), &taken) == NC_NOERR
                                     ? fmt::format("{}_{}", dimension.name, dimension.id)
                                     : dimension.name;
        check(nc_def_dim(output_, name.c_str(), unlimited ? NC_UNLIMITED : length, &dimensions_[dimension.id]));
    }
    return dimensions_[dimension.id];
}

nc_type Carried::writable(nc_type type) const {
    if (format_ == Format::nc4 || type <= NC_DOUBLE || (format_ == Format::nc5 && type != NC_STRING)) {
        return type;
    }
    return type == NC_STRING ? NC_CHAR : type == NC_UBYTE ? NC_SHORT : type == NC_USHORT ? NC_INT : NC_DOUBLE;
}

void Carried::define(const Variable& variable, const std::vector<const Variable*>& variables) {
    if (variable.type == Type::other) {
        notes.push_back(variable.label() + " has a user-defined type, and is left out");
        return;
    }
    Copy copy = {&variable, 0, NC_NAT, NC_NAT, {}, variable.shape()};
    if (copy.shape.size() > most_dimensions || cells_of(copy.shape) > most_cells) {
        throw Error(variable.label() + " is too large: the limits are 32 dimensions and 2^40 cells. Split the file");
    }
    copy.stored = stored_type(variable.type, variable.strings);
    copy.written = writable(copy.stored);
    std::vector<int> ids;
    for (const Dimension& dimension : variable.dimensions) {
        const std::size_t axis = axis_of(dimension);
        copy.placements.push_back(axis == absent ? Placement() : selection_.anchor.match.placements[axis]);
        copy.shape[ids.size()] = axis == absent ? dimension.length : selection_.shape[axis];
        ids.push_back(dimension_for(dimension, variables));
    }
    if (copy.stored == NC_STRING && copy.written == NC_CHAR) {
        copy.string_length = 1;
        for (const std::string& string :
             variable.source->read_strings(variable, Shape(copy.shape.size()), variable.shape())) {
            copy.string_length = std::max(copy.string_length, string.size());
        }
        check(nc_def_dim(output_, (variable.name + "_length").c_str(), copy.string_length, &ids.emplace_back()));
    }
    check(nc_def_var(output_, variable.name.c_str(), copy.written, static_cast<int>(ids.size()), ids.data(), &copy.id));
    const bool chunked = std::ranges::any_of(variable.dimensions, &Dimension::unlimited) ||
                         (deflate_level_ > 0 && cells_of(copy.shape) > 4096);
    if (format_ <= Format::nc4c && chunked && copy.stored != NC_STRING) {
        Shape chunk = copy.shape;
        for (std::size_t d = chunk.size(), room = slab_cells; d-- > 0; room /= chunk[d]) {
            chunk[d] = std::clamp<std::size_t>(chunk[d], 1, room);
        }
        check(nc_def_var_chunking(output_, copy.id, NC_CHUNKED, chunk.data()));
        check(deflate_level_ > 0 ? nc_def_var_deflate(output_, copy.id, 1, 1, deflate_level_) : NC_NOERR);
    }
    copy_attributes(&variable, copy.id, copy.written);
    copies_.push_back(std::move(copy));
}

int Carried::copy_attribute(const std::string& name, const Attribute& attribute, int to) const {
    const nc_type type = stored_type(attribute.type, !attribute.strings.empty());
    if (type == NC_STRING && writable(type) == type) {
        return nc_put_att_string(output_, to, name.c_str(), attribute.strings.size(),
                                 pointers_to(attribute.strings).data());
    }
    if (attribute.type == Type::text) {
        const std::string& text = attribute.verbatim.empty() ? attribute.text : attribute.verbatim;
        return nc_put_att_text(output_, to, name.c_str(), text.size(), text.data());
    }
    const std::vector<double>& numbers = attribute.numbers;
    return writable(type) == type && !attribute.verbatim.empty()
               ? nc_put_att(output_, to, name.c_str(), type, numbers.size(), attribute.verbatim.data())
               : nc_put_att_double(output_, to, name.c_str(), writable(type), numbers.size(), numbers.data());
}

void Carried::copy_attributes(const Variable* from, int to, nc_type variable_type) const {
    const Attributes& attributes = from != nullptr ? from->attributes : anchor_.source->attributes;
    std::vector<const Attributes::value_type*> in_order;
    for (const auto& entry : attributes) {
        in_order.push_back(&entry);
    }
    std::ranges::stable_sort(in_order, {}, [](const auto* entry) { return entry->second.position; });
    for (const auto* entry : in_order) {
        const auto& [name, attribute] = *entry;
        if (attribute.type == Type::other ||
            (from == nullptr && (name == "tracking_id" || name.starts_with("frostgrid_")))) {
            continue;
        }
        if (name == "_FillValue" && stored_type(attribute.type, !attribute.strings.empty()) != variable_type) {
            // NetCDF insists that it has the variable's type.
            const std::vector<double> numbers = attributes.numbers(name);
            const bool usable = !numbers.empty() && is_numeric(type_of(variable_type));
            if (usable && nc_put_att_double(output_, to, name.c_str(), variable_type, 1, numbers.data()) != NC_NOERR) {
                nc_del_att(output_, to, name.c_str());
            }
            continue;
        }
        // Other programs may have written names that NetCDF reserves or forbids. An infinite float counts as out of
        // range, and is written all the same.
        const int status = copy_attribute(name, attribute, to);
        check(status == NC_ENAMEINUSE || status == NC_EBADNAME || status == NC_ERANGE ? NC_NOERR : status);
    }
}

void Carried::copy_slab(const Copy& copy, const Shape& from, const Shape& to, const Shape& count) const {
    const Variable& variable = *copy.variable;
    const std::size_t cells = cells_of(count);
    if (copy.stored != NC_STRING) {
        Buffer stored;
        stored.resize(cells * size_of(variable.type));
        variable.source->copy_box(variable, from, count, stored.data());
        if (copy.written == copy.stored) {
            return check(nc_put_vara(output_, copy.id, to.data(), count.data(), stored.data()));
        }
        const auto values = with_type(variable.type, [&]<class Stored>(Stored) {
            return std::vector<double>(stored.data<Stored>(), stored.data<Stored>() + cells);
        });
        return check(nc_put_vara_double(output_, copy.id, to.data(), count.data(), values.data()));
    }
    const std::vector<std::string> strings = variable.source->read_strings(variable, from, count);
    if (copy.written == NC_STRING) {
        return check(nc_put_vara(output_, copy.id, to.data(), count.data(), pointers_to(strings).data()));
    }
    std::string characters(cells * copy.string_length, '\0');
    for (std::size_t i = 0; i < cells; ++i) {
        strings[i].copy(characters.data() + i * copy.string_length, copy.string_length);
    }
    Shape start = to;
    Shape extent = count;
    start.push_back(0);
    extent.push_back(copy.string_length);
    check(nc_put_vara_text(output_, copy.id, start.data(), extent.data(), characters.data()));
}

void Carried::copy_values(const std::function<void()>& poll) const {
    for (const Copy& copy : copies_) {
        if (cells_of(copy.shape) == 0) {
            continue;
        }
        const std::size_t rank = copy.shape.size();
        Shape slab(rank);
        Shape slabs(rank);
        for (std::size_t d = rank, room = slab_cells; d-- > 0; room /= slab[d]) {
            slab[d] = copy.placements[d].indices.empty() ? std::min(copy.shape[d], room) : 1;
            slabs[d] = (copy.shape[d] + slab[d] - 1) / slab[d];
        }
        Shape index(rank);
        Shape from(rank);
        Shape to(rank);
        Shape count(rank);
        do {
            poll();
            for (std::size_t d = 0; d < rank; ++d) {
                to[d] = index[d] * slab[d];
                from[d] = copy.placements[d].at(to[d]);
                count[d] = std::min(slab[d], copy.shape[d] - to[d]);
            }
            copy_slab(copy, from, to, count);
        } while (advance(index, slabs));
    }
}

bool Carried::has_variable(const std::string& name) const {
    return std::ranges::any_of(copies_, [&](const Copy& copy) { return copy.variable->name == name; }) ||
           std::ranges::any_of(anchor_.dimensions, [&](const Dimension& dimension) { return dimension.name == name; });
}

Attributes Carried::references() const {
    Attributes attributes;
    for (const Variable* coordinate : referred_to(anchor_, "coordinates")) {
        if (has_variable(coordinate->name)) {
            std::string& list = attributes["coordinates"].text;
            list += (list.empty() ? "" : " ") + coordinate->name;
        }
    }
    if (!referred_to(anchor_, "grid_mapping").empty()) {
        attributes["grid_mapping"].text = anchor_.attributes.text("grid_mapping");
    }
    // Cell areas may lie in another file, and some tools mark their grids with attributes of the field.
    for (const char* name : {"cell_measures", "CDI_grid_type", "CDI_grid_num_LPE", "number_of_grid_in_reference",
                             "MemoryOrder", "FieldType"}) {
        if (anchor_.attributes.contains(name)) {
            attributes[name] = anchor_.attributes.at(name);
        }
    }
    return attributes;
}

} // namespace frostgrid::io
