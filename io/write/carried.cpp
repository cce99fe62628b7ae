#include "io/write/carried.hpp"

#include "io/write/attribute_copy.hpp"

#include <algorithm>

namespace frostgrid::io {

Carried::Carried(const Selection& selection, Destination output, int deflate_level)
    : companions(selection), selection_(selection), anchor_(selection.anchor.variable()), output_(std::move(output)),
      deflate_level_(deflate_level) {
    define_dimensions();
    for (const Variable* variable : companions.variables()) {
        define(*variable);
    }
    copy_attributes(companions.global_attributes(), output_, NC_GLOBAL, NC_NAT);
}

Kept Carried::kept_of(const Dimension& dimension) const {
    const auto axis = static_cast<std::size_t>(std::ranges::find(anchor_.dimensions, dimension.id, &Dimension::id) -
                                               anchor_.dimensions.begin());
    return axis == anchor_.dimensions.size() ? Kept{{}, dimension.length}
                                             : Kept{selection_.anchor.match.placements[axis], selection_.shape[axis]};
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
            return v->dimensions.empty() || std::none_of(v->dimensions.begin() + 1, v->dimensions.end(),
                                                         [&](const Dimension& d) { return d.id == dimension.id; });
        };
        // The classic model has one unlimited dimension, which must come first.
        const bool unlimited =
            dimension.unlimited &&
            (output_.format == Format::nc4 ||
             (!has_unlimited && comes_first(&anchor_) && std::ranges::all_of(companions.variables(), comes_first)));
        has_unlimited = has_unlimited || unlimited;
        output_.check(nc_def_dim(output_.id, companions.name_of(dimension).c_str(),
                                 unlimited ? NC_UNLIMITED : kept_of(dimension).count, &dimension_ids_[dimension.id]));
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
    ValueCopy copy = {&variable, {}, 0, output_.writable(stored_type(variable.type, variable.strings))};
    Shape shape;
    for (const Dimension& dimension : variable.dimensions) {
        shape.push_back(copy.kept.emplace_back(kept_of(dimension)).count);
    }
    if (const auto counted = counted_dimension(variable);
        counted && is_numeric(variable.type) && kept_of(*counted).count < counted->length) {
        copy.counted = kept_of(*counted);
    }
    std::vector<int> ids = ids_of(variable.dimensions);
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
                         (deflate_level_ > 0 && cells_of(shape) > 4096);
    if (output_.format <= Format::nc4c && chunked && !variable.strings) {
        Shape chunk = copy.tile();
        std::ranges::transform(shape, chunk, chunk.begin(), [](std::size_t length, std::size_t most) {
            return std::clamp<std::size_t>(length, 1, most);
        });
        output_.check(nc_def_var_chunking(output_.id, copy.id, NC_CHUNKED, chunk.data()));
        output_.check(deflate_level_ > 0 ? nc_def_var_deflate(output_.id, copy.id, 1, 1, deflate_level_) : NC_NOERR);
    }
    copy_attributes(companions.attributes_of(variable), output_, copy.id, copy.type);
    copies_.push_back(std::move(copy));
}

void Carried::copy_values(const std::function<void()>& poll) const {
    for (const ValueCopy& copy : copies_) {
        copy.run(output_, poll);
    }
}

} // namespace frostgrid::io
