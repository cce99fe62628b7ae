#include "io/write/value_copy.hpp"

#include "io/netcdf/codec.hpp"
#include "io/values/encoding.hpp"
#include "io/write/tile_reader.hpp"

#include <algorithm>
#include <numeric>

namespace frostgrid::io {
namespace {

constexpr std::size_t tile_cells = std::size_t{1} << 20;

/// A box of the output, and the box of the input that holds its cells.
struct Part {
    Shape to;
    Shape count;
    Shape from;
    Shape span;
};

/// Leaves the cells that are kept, in the output's order.
template <class Value> void compact(std::vector<Value>& values, const Part& part, const std::vector<Kept>& kept) {
    std::vector<Value> picked;
    picked.reserve(cells_of(part.count));
    Shape index(part.count.size());
    do {
        std::size_t position = 0;
        for (std::size_t d = 0; d < index.size(); ++d) {
            position = position * part.span[d] + kept[d].placement.at(part.to[d] + index[d]) - part.from[d];
        }
        picked.push_back(values[position]);
    } while (advance(index, part.count));
    values = std::move(picked);
}

/// Visits each tile's index and its box of the output. `order` has the dimensions, the slowest first.
template <class Visit> void for_each_tile(const ValueCopy& copy, const Shape& order, const Visit& visit) {
    const Shape shape = copy.shape();
    const Shape tile = copy.tile();
    Shape tiles;
    std::ranges::transform(order, std::back_inserter(tiles),
                           [&](std::size_t d) { return divide_up(shape[d], tile[d]); });
    Shape step(order.size());
    Shape index = step;
    Part part = {step, step, step, step};
    do {
        for (std::size_t i = 0; i < order.size(); ++i) {
            const std::size_t d = order[i];
            index[d] = step[i];
            part.to[d] = step[i] * tile[d];
            part.count[d] = std::min(tile[d], shape[d] - part.to[d]);
        }
        visit(index, part);
    } while (advance(step, tiles));
}

Part with_input_box(Part part, const std::vector<Kept>& kept) {
    for (std::size_t d = 0; d < kept.size(); ++d) {
        Shape indices(part.count[d]);
        std::iota(indices.begin(), indices.end(), part.to[d]);
        std::ranges::transform(indices, indices.begin(), [&](std::size_t i) { return kept[d].placement.at(i); });
        part.from[d] = std::ranges::min(indices);
        part.span[d] = std::ranges::max(indices) + 1 - part.from[d];
    }
    return part;
}

/// What was never written gets the variable's fill value.
template <class Stored> Stored fill_of(const Variable& variable) {
    const auto stated = variable.attributes.find("_FillValue");
    if (stated == variable.attributes.end() && variable.prefill &&
        std::abs(*variable.prefill) < (sizeof(Stored) == 8 && std::is_integral_v<Stored> ? 0x1p53 : HUGE_VAL)) {
        return static_cast<Stored>(*variable.prefill);
    }
    if (stated == variable.attributes.end() || stated->second.type != variable.type || stated->second.numbers.empty()) {
        if constexpr (std::is_integral_v<Stored> && sizeof(Stored) == 8) { // No double holds these.
            return std::is_signed_v<Stored> ? static_cast<Stored>(NC_FILL_INT64) : static_cast<Stored>(NC_FILL_UINT64);
        } else {
            return static_cast<Stored>(default_fill(variable.type));
        }
    }
    Stored exact{};
    const std::string& bytes = stated->second.verbatim;
    return bytes.copy(reinterpret_cast<char*>(&exact), sizeof(exact)) > 0
               ? exact
               : static_cast<Stored>(stated->second.numbers[0]);
}

template <class Stored>
std::vector<Stored> read_tile(const ValueCopy& copy, TileReader& reader, const Shape& index, const Shape& extent) {
    std::vector<Stored> values(cells_of(extent), fill_of<Stored>(*copy.variable));
    reader.read(index, extent, reinterpret_cast<std::byte*>(values.data()));
    return values;
}

template <class Stored>
int put_numbers(const ValueCopy& copy, const Part& part, const std::vector<Stored>& values, int output) {
    if (copy.type == netcdf_type(copy.variable->type)) {
        return nc_put_vara(output, copy.id, part.to.data(), part.count.data(), values.data());
    }
    std::vector<double> wide(values.begin(), values.end());
    // A default fill that no attribute names stays missing only as the new type's.
    const Attributes& attributes = copy.variable->attributes;
    if (sizeof(Stored) > 1 && !attributes.contains("_FillValue") && !copy.variable->prefill &&
        std::ranges::count(attributes.numbers("missing_value"), default_fill(copy.variable->type)) == 0) {
        const auto fill = fill_of<Stored>(*copy.variable);
        std::ranges::transform(values, wide, wide.begin(), [&](Stored value, double widened) {
            return value == fill ? default_fill(type_of(copy.type)) : widened;
        });
    }
    return nc_put_vara_double(output, copy.id, part.to.data(), part.count.data(), wide.data());
}

int copy_text(const ValueCopy& copy, Part part, int output) {
    const Variable& variable = *copy.variable;
    std::vector<char> characters;
    if (variable.strings) {
        std::vector<std::string> strings = variable.source->read_strings(variable, part.from, part.span);
        compact(strings, part, copy.kept);
        if (copy.type == NC_STRING) {
            return nc_put_vara(output, copy.id, part.to.data(), part.count.data(), pointers_to(strings).data());
        }
        characters.resize(strings.size() * copy.string_length);
        for (std::size_t i = 0; i < strings.size(); ++i) {
            strings[i].copy(characters.data() + i * copy.string_length, copy.string_length);
        }
        part.to.push_back(0);
        part.count.push_back(copy.string_length);
    } else {
        characters.resize(cells_of(part.span));
        variable.source->read_characters(variable, part.from, part.span, characters.data());
        compact(characters, part, copy.kept);
    }
    return nc_put_vara_text(output, copy.id, part.to.data(), part.count.data(), characters.data());
}

int copy_counts(const ValueCopy& copy, int output) {
    std::vector<double> counts = read_values(*copy.variable);
    std::size_t end = 0;
    for (double& count : counts) {
        const std::size_t first = end;
        end += count > 0 && count <= static_cast<double>(most_cells) ? static_cast<std::size_t>(count) : 0;
        count = static_cast<double>(copy.counted->below(end) - copy.counted->below(first));
    }
    return nc_put_vara_double(output, copy.id, Shape{0}.data(), Shape{counts.size()}.data(), counts.data());
}

} // namespace

std::size_t Kept::below(std::size_t index) const {
    const std::vector<std::size_t>& indices = placement.indices;
    return indices.empty() ? std::min(count, index - std::min(index, placement.first))
                           : static_cast<std::size_t>(std::ranges::lower_bound(indices, index) - indices.begin());
}

Shape ValueCopy::shape() const {
    Shape result;
    std::ranges::transform(kept, std::back_inserter(result), &Kept::count);
    return result;
}

Shape ValueCopy::tile() const {
    const Shape whole = shape();
    Shape result = is_numeric(variable->type) ? variable->storage().chunk : Shape();
    result.resize(whole.size(), 1);
    std::ranges::transform(whole, result, result.begin(), [](std::size_t length, std::size_t most) {
        return std::clamp<std::size_t>(length, 1, most);
    });
    for (std::size_t d = whole.size(); d-- > 0;) {
        const std::size_t factor = std::max<std::size_t>(1, tile_cells / cells_of(result));
        result[d] = std::clamp<std::size_t>(whole[d], 1, result[d] * factor);
    }
    return result;
}

std::vector<double> ValueCopy::values() const {
    std::vector<double> result = read_values(*variable);
    const Shape origin(kept.size());
    compact(result, {origin, shape(), origin, variable->shape()}, kept);
    for (std::size_t i = 0; i < result.size() && !shifts.empty(); ++i) {
        result[i] += shifts[i / (result.size() / shifts.size())];
    }
    return result;
}

void ValueCopy::run(const Destination& output, const std::function<void()>& poll) const {
    if (cells_of(shape()) == 0) {
        return;
    }
    if (counted) {
        return output.check(copy_counts(*this, output.id));
    }
    if (!shifts.empty()) {
        return output.check(
            nc_put_vara_double(output.id, id, Shape(kept.size()).data(), shape().data(), values().data()));
    }
    if (!is_numeric(variable->type)) {
        Shape order(kept.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
        return for_each_tile(*this, order, [&](const Shape&, const Part& part) {
            poll();
            output.check(copy_text(*this, with_input_box(part, kept), output.id));
        });
    }
    TileReader reader(*variable, kept, tile());
    for_each_tile(*this, reader.order(), [&](const Shape& index, const Part& part) {
        poll();
        output.check(with_type(variable->type, [&]<class Stored>(Stored) {
            return put_numbers(*this, part, read_tile<Stored>(*this, reader, index, part.count), output.id);
        }));
    });
}

void ValueCopy::run_raw(const Destination& output, const Hdf5Id& dataset, int deflate_level,
                        const std::function<void()>& poll) const {
    const auto check = [&](herr_t status) { output.check(status >= 0 ? NC_NOERR : NC_EHDFERR); };
    const Shape whole = shape();
    check(H5Dset_extent(dataset.get(), std::vector<hsize_t>(whole.begin(), whole.end()).data()));
    const Shape chunk = tile();
    const std::size_t size = size_of(variable->type);
    TileReader reader(*variable, kept, chunk);
    Buffer planes;
    Buffer stream;
    planes.resize(cells_of(chunk) * size);
    for_each_tile(*this, reader.order(), [&](const Shape& index, const Part& part) {
        poll();
        with_type(variable->type, [&]<class Stored>(Stored) {
            const std::vector<Stored> stored = read_tile<Stored>(*this, reader, index, chunk);
            shuffle(reinterpret_cast<const std::byte*>(stored.data()), planes.data(), stored.size(), size);
        });
        deflate({planes.data(), planes.size()}, size, deflate_level, stream);
        const std::vector<hsize_t> offset(part.to.begin(), part.to.end());
        check(H5Dwrite_chunk(dataset.get(), H5P_DEFAULT, 0, offset.data(), stream.size(), stream.data()));
    });
}

} // namespace frostgrid::io
