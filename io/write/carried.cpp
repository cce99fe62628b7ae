#include "io/write/carried.hpp"

#include "io/write/attribute_copy.hpp"
#include "io/write/edges.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::size_t most_cells_unchunked = 4096;

/// Shifted longitudes may not fit a packed or a small type.
Type type_when_shifted(const Variable& variable, const std::vector<double>& shifts) {
    const Encoding encoding(variable);
    const bool is_roomy = encoding.type == Type::i16 || encoding.type == Type::i32 || encoding.type == Type::i64;
    const bool stays_whole =
        std::ranges::all_of(shifts, [](double x) { return x == std::round(x) && std::abs(x) < 1e4; });
    return encoding.packing == Linear() && (is_floating(variable.type) || (is_roomy && stays_whole)) ? variable.type
                                                                                                     : Type::f64;
}

/// Without what is no longer true of the values.
Attributes as_copied(Attributes attributes, const ValueCopy& copy, Type type) {
    const Variable& variable = *copy.variable;
    if (!copy.shifts.empty()) {
        const bool unpacked = type != variable.type || Encoding(variable).packing != Linear();
        std::erase_if(attributes, [&](const auto& entry) {
            return listed("valid_range|valid_min|valid_max", entry.first) ||
                   (unpacked && listed("scale_factor|add_offset|_Unsigned|_FillValue|missing_value", entry.first));
        });
    }
    const auto range = attributes.find("actual_range");
    if (range == attributes.end() || (copy.shifts.empty() && copy.shape() == variable.shape())) {
        return attributes;
    }
    std::vector<double> values = is_numeric(variable.type) && (variable.is_coordinate() || !copy.shifts.empty())
                                     ? copy.values()
                                     : std::vector<double>();
    std::erase_if(values, [](double value) { return std::isnan(value); });
    if (values.empty() || !is_numeric(range->second.type)) {
        attributes.erase(range);
    } else {
        const auto [lowest, highest] = std::ranges::minmax(values);
        range->second = {
            copy.shifts.empty() ? range->second.type : type, "", {lowest, highest}, range->second.position};
    }
    return attributes;
}

} // namespace

Carried::Carried(const Selection& selection, Destination output, int deflate_level)
    : companions(selection), selection_(selection), anchor_(selection.anchor.variable()), output_(std::move(output)),
      deflate_level_(deflate_level) {
    define_dimensions();
    for (const Variable* variable : companions.variables()) {
        define(*variable);
    }
    copy_attributes(with_levels_cut(without_stale_extents(companions.global_attributes(), selection), selection),
                    output_, NC_GLOBAL, NC_NAT);
}

Kept Carried::kept_of(const Variable& variable, const Dimension& dimension) const {
    const auto laid = selection_.copied_dimensions.find({variable.source, dimension.id});
    if (laid == selection_.copied_dimensions.end()) {
        return kept_.at(companions.in_output(variable, dimension).id);
    }
    const Placement& placement = laid->second;
    return {placement, placement.axis == absent ? 1 : selection_.shape[placement.axis]};
}

std::vector<double> Carried::shifts_of(const Variable& variable) const {
    for (const Axis& axis : selection_.axes) {
        if (!axis.shifts.empty() && is_numeric(variable.type) && !variable.dimensions.empty() &&
            variable.dimensions[0].id == axis.dimension.id &&
            (&variable == axis.coordinate ||
             std::ranges::count(referred_to(*axis.coordinate, "bounds"), &variable) > 0)) {
            return axis.shifts;
        }
    }
    return {};
}

bool Carried::goes_in_raw_chunks(const ValueCopy& copy) const {
    const Variable& variable = *copy.variable;
    return deflate_level_ > 0 && is_numeric(variable.type) && copy.type == netcdf_type(variable.type) &&
           copy.kept.size() > 1 && copy.shifts.empty() && cells_of(copy.shape()) > most_cells_unchunked &&
           variable.name != variable.dimensions[0].name;
}

std::vector<int> Carried::ids_of(const std::vector<Dimension>& dimensions) const {
    std::vector<int> ids(dimensions.size());
    std::ranges::transform(dimensions, ids.begin(), [&](const Dimension& d) { return dimension_ids_.at(d.id); });
    return ids;
}

void Carried::define_dimensions() {
    bool has_unlimited = false;
    for (const Dimension& dimension : companions.dimensions()) {
        const auto comes_first = [&](const Variable* v) {
            return v->dimensions.empty() ||
                   std::none_of(v->dimensions.begin() + 1, v->dimensions.end(),
                                [&](const Dimension& d) { return companions.in_output(*v, d).id == dimension.id; });
        };
        const auto axis = static_cast<std::size_t>(std::ranges::find(anchor_.dimensions, dimension.id, &Dimension::id) -
                                                   anchor_.dimensions.begin());
        const Kept& kept = kept_[dimension.id] =
            axis < anchor_.dimensions.size() ? Kept{selection_.anchor.match.placements[axis], selection_.shape[axis]}
            : Companions::is_of_another_file(dimension) ? Kept{{}, dimension.length}
                                                        : kept_beside_grid(dimension, selection_, companions, notes);
        // The classic model has one unlimited dimension, which must come first.
        const bool unlimited =
            dimension.unlimited &&
            (output_.format == Format::nc4 ||
             (!has_unlimited && comes_first(&anchor_) && std::ranges::all_of(companions.variables(), comes_first)));
        has_unlimited = has_unlimited || unlimited;
        output_.check(nc_def_dim(output_.id, companions.name_of(dimension).c_str(),
                                 unlimited ? NC_UNLIMITED : kept.count, &dimension_ids_[dimension.id]));
    }
}

void Carried::define(const Variable& variable) {
    if (variable.type == Type::other) {
        notes.push_back(variable.label() + " has a user-defined type, and is left out");
        return;
    }
    if (variable.dimensions.size() > most_dimensions || cells_of(variable.shape()) > most_cells) {
        throw Error(variable.label() + " is too large: the limits are 32 dimensions and 2^40 cells. Split the file");
    }
    const std::string& name = companions.name_of(variable);
    ValueCopy copy = {.variable = &variable, .kept = {}, .shifts = shifts_of(variable)};
    const Type type = copy.shifts.empty() ? variable.type : type_when_shifted(variable, copy.shifts);
    copy.type = output_.writable(stored_type(type, variable.strings));
    std::vector<int> ids;
    for (const Dimension& dimension : variable.dimensions) {
        copy.kept.push_back(kept_of(variable, dimension));
        ids.push_back(dimension_ids_.at(companions.in_output(variable, dimension).id));
    }
    const Shape shape = copy.shape();
    if (const auto counted = counted_dimension(variable);
        counted && is_numeric(variable.type) && kept_of(variable, *counted).count < counted->length) {
        copy.counted = kept_of(variable, *counted);
    }
    if (variable.strings && copy.type == NC_CHAR) {
        copy.string_length = 1;
        for (const std::string& string :
             variable.source->read_strings(variable, Shape(shape.size()), variable.shape())) {
            copy.string_length = std::max(copy.string_length, string.size());
        }
        output_.check(nc_def_dim(output_.id, (name + "_length").c_str(), copy.string_length, &ids.emplace_back()));
    }
    output_.check(nc_def_var(output_.id, name.c_str(), copy.type, static_cast<int>(ids.size()), ids.data(), &copy.id));
    const bool chunked = std::ranges::any_of(variable.dimensions, &Dimension::unlimited) ||
                         (deflate_level_ > 0 && cells_of(shape) > most_cells_unchunked);
    if (output_.format <= Format::nc4c && chunked && !variable.strings) {
        output_.check(nc_def_var_chunking(output_.id, copy.id, NC_CHUNKED, copy.tile().data()));
        output_.check(deflate_level_ > 0 ? nc_def_var_deflate(output_.id, copy.id, 1, 1, deflate_level_) : NC_NOERR);
    }
    copy_attributes(as_copied(companions.attributes_of(variable), copy, type), output_, copy.id, copy.type);
    copies_.push_back(std::move(copy));
}

void Carried::copy_values(const std::function<void()>& poll, bool but_raw) const {
    for (const ValueCopy& copy : copies_) {
        if (!but_raw || !goes_in_raw_chunks(copy)) {
            copy.run(output_, poll);
        }
    }
}

void Carried::copy_raw_chunks(const Hdf5Id& file, const std::function<void()>& poll) const {
    for (const ValueCopy& copy : copies_) {
        if (goes_in_raw_chunks(copy)) {
            Hdf5Id dataset = open_dataset(file, "", companions.name_of(*copy.variable));
            copy.run_raw(output_, dataset, deflate_level_, poll);
            output_.check(dataset.close() ? NC_NOERR : NC_EHDFERR);
        }
    }
}

} // namespace frostgrid::io
