#include "io/source/source.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace frostgrid::io {
namespace {

std::string_view parent_of(std::string_view group) {
    return group.substr(0, group.size() < 2 ? 0 : group.rfind('/', group.size() - 2) + 1);
}

template <class Index, class Key> const Variable* look_up(const Index& index, const Key& key) {
    const auto found = index.find(key);
    return found == index.end() ? nullptr : found->second;
}

/// The first variable that `find` gives for the group or one of its ancestors.
template <class Find> const Variable* search_upwards(std::string_view group, const Find& find) {
    const Variable* found = find(std::string(group));
    return found != nullptr || group.empty() ? found : search_upwards(parent_of(group), find);
}

bool labels(const Variable& variable, const Dimension& dimension) {
    const std::size_t rank = variable.dimensions.size();
    return (rank == 1 || (rank == 2 && variable.type == Type::text)) && variable.dimensions[0].id == dimension.id &&
           variable.name == dimension.name;
}

} // namespace

Shape shape_of(const std::vector<Dimension>& dimensions) {
    Shape shape(dimensions.size());
    std::ranges::transform(dimensions, shape.begin(), &Dimension::length);
    return shape;
}

std::optional<Shape> strides_along(const std::vector<Dimension>& own, const std::vector<Dimension>& all) {
    Shape strides(all.size());
    for (std::size_t d = own.size(), stride = 1; d-- > 0; stride *= own[d].length) {
        const auto found = std::ranges::find(all, own[d].id, &Dimension::id);
        if (found == all.end()) {
            return std::nullopt;
        }
        strides[static_cast<std::size_t>(found - all.begin())] += stride;
    }
    return strides;
}

const std::string& Variable::file_name() const { return file.empty() ? source->name : file; }

std::string Variable::label() const { return printable(fmt::format("{}: variable '{}'", file_name(), path())); }

Storage& Variable::storage() const {
    if (!opened) {
        if (dimensions.size() > most_dimensions || (cells_of(shape()) > most_cells && !lazy)) {
            throw Error(fmt::format("{} is too large: the limits are {} dimensions and 2^40 cells. Split the file",
                                    label(), most_dimensions));
        }
        if (!is_numeric(type)) {
            throw Error(label() + " does not hold numbers");
        }
        opened = source->open(*this);
    }
    return *opened;
}

std::string Variable::plain_name() const {
    const std::string base = attributes.text("basename");
    return lowercase(base.empty() ? name : base);
}

void Source::list(std::vector<Variable> variables) {
    variables_ = std::move(variables);
    by_path_ = by_name_ = by_plain_path_ = by_plain_name_ = {};
    coordinates_.clear();
    for (Variable& variable : variables_) {
        variable.source = this;
        variable.index = static_cast<std::size_t>(&variable - variables_.data());
        by_path_.emplace(variable.path(), &variable);
        by_name_.emplace(variable.name, &variable);
        if (is_numeric(variable.type)) {
            by_plain_path_.emplace(variable.group + lowercase(variable.name), &variable);
            by_plain_path_.emplace(variable.group + variable.plain_name(), &variable);
            by_plain_name_.emplace(variable.plain_name(), &variable);
        }
        if (!variable.dimensions.empty() && labels(variable, variable.dimensions[0])) {
            coordinates_.emplace(variable.dimensions[0].id, &variable);
        }
    }
    for (const Variable& variable : variables_) {
        if (!variable.alias.empty()) {
            by_name_.emplace(variable.alias, &variable);
        }
    }
}

void resolve_dots(std::string_view& reference, std::string_view& group) {
    group = reference.starts_with('/') ? "" : group;
    reference.remove_prefix(reference.starts_with('/') ? 1 : 0);
    for (; reference.starts_with("../") || reference.starts_with("./");
         reference.remove_prefix(reference.find('/') + 1)) {
        group = reference.starts_with("../") ? parent_of(group) : group;
    }
}

const Variable* Source::find(std::string_view reference, std::string_view group) const {
    resolve_dots(reference, group);
    const std::string wanted(reference);
    const Variable* found =
        search_upwards(group, [&](const std::string& scope) { return look_up(by_path_, scope + wanted); });
    return found != nullptr ? found : look_up(by_name_, wanted);
}

const Variable* Source::beside(const Variable& near, std::string_view plain_name) const {
    const std::string suffix = lowercase(near.name.substr(std::min(near.name.size(), near.plain_name().size())));
    return search_upwards(near.group, [&](std::string path) {
        path += plain_name;
        const Variable* found = look_up(by_plain_path_, path + suffix);
        return found != nullptr ? found : look_up(by_plain_path_, path);
    });
}

const Variable* Source::anywhere(std::string_view plain_name) const {
    return look_up(by_plain_name_, std::string(plain_name));
}

const Variable* Source::coordinate_of(const Dimension& dimension, std::string_view group) const {
    const Variable* found = search_upwards(group, [&](const std::string& scope) {
        const Variable* named = look_up(by_path_, scope + dimension.name);
        return named != nullptr && labels(*named, dimension) ? named : nullptr;
    });
    return found != nullptr ? found : look_up(coordinates_, dimension.id);
}

void Source::read_characters(const Variable& variable, const Shape&, const Shape&, char*) const {
    throw Error(variable.label() + " does not hold characters");
}

std::vector<std::string> Source::read_strings(const Variable& variable, const Shape&, const Shape&) const {
    throw Error(variable.label() + " does not hold strings");
}

std::vector<const Variable*> referred_to(const Variable& variable, std::string_view attribute) {
    std::vector<const Variable*> found;
    for (std::string word : words_of(variable.attributes.text(attribute))) {
        // Only in `grid_mapping` is the word before a colon a variable.
        if (word.ends_with(':') && attribute == "grid_mapping") {
            word.pop_back();
        }
        const Variable* other = variable.source->find(word, variable.group);
        if (other != nullptr && std::find(found.begin(), found.end(), other) == found.end()) {
            found.push_back(other);
        }
    }
    return found;
}

std::vector<Dimension> labelled_dimensions(const Variable& text) {
    return {text.dimensions.begin(), text.dimensions.end() - (text.strings || text.dimensions.empty() ? 0 : 1)};
}

std::vector<std::string> read_labels(const Variable& text) {
    const Shape shape = text.shape();
    const std::size_t count = cells_of(shape_of(labelled_dimensions(text)));
    if (std::max(count, cells_of(shape)) > most_coordinate_values) {
        throw Error(text.label() + " is too large for a coordinate: the limit is 2^29 values. Split the file");
    }
    std::vector<std::string> labels(count);
    if (text.strings) {
        labels = text.source->read_strings(text, Shape(shape.size()), shape);
    } else if (cells_of(shape) > 0) {
        std::string characters(cells_of(shape), '\0');
        text.source->read_characters(text, Shape(shape.size()), shape, characters.data());
        for (std::size_t i = 0, length = characters.size() / count; i < count; ++i) {
            labels[i] = characters.substr(i * length, length);
        }
    }
    for (std::string& label : labels) {
        label = std::string(trimmed(label.substr(0, label.find('\0'))));
    }
    return labels;
}

void read_rows(const Variable& variable, const Shape& start, const Shape& count, const RowVisitor& visit) {
    Storage& storage = variable.storage();
    if (cells_of(count) == 0) {
        return;
    }
    const std::size_t rank = count.size();
    const std::size_t size = size_of(variable.type);
    Shape first = start;
    Shape pieces(rank, 1);
    const Shape& step = storage.chunk.empty() ? count : storage.chunk;
    for (std::size_t d = 0; d < storage.chunk.size(); ++d) {
        first[d] -= start[d] % step[d];
        pieces[d] = divide_up(start[d] + count[d] - first[d], step[d]);
    }
    Shape piece(rank), origin(rank), extent(rank), low(rank), rows(rank), row(rank);
    Slab slab;
    do {
        for (std::size_t d = 0; d < rank; ++d) {
            origin[d] = first[d] + piece[d] * step[d];
            extent[d] = std::min(step[d], variable.dimensions[d].length - origin[d]);
            low[d] = std::max(origin[d], start[d]);
            rows[d] = std::min(origin[d] + extent[d], start[d] + count[d]) - low[d];
        }
        storage.read(origin, extent, slab);
        const std::size_t row_length = rank == 0 ? 1 : std::exchange(rows.back(), 1);
        do {
            std::size_t in_slab = 0;
            std::size_t in_box = 0;
            std::size_t known = slab.is_blank() ? 0 : row_length;
            for (std::size_t d = 0; d < rank; ++d) {
                const std::size_t at = low[d] + row[d] - origin[d];
                in_slab = in_slab * slab.shape[d] + at;
                in_box = in_box * count[d] + low[d] + row[d] - start[d];
                known = at >= slab.reach(d) ? 0 : d + 1 == rank ? std::min(known, slab.reach(d) - at) : known;
            }
            if (known > 0) {
                visit(in_box, known, slab.bytes.data() + in_slab * size);
            }
            if (known < row_length) {
                visit(in_box + known, row_length - known, nullptr);
            }
        } while (advance(row, rows));
    } while (advance(piece, pieces));
}

} // namespace frostgrid::io
