#include "io/write/value_copy.hpp"

#include "io/values/encoding.hpp"

#include <algorithm>
#include <cstring>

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

/// Moves the cells that are kept to the front, in their order.
template <class Value> void compact(std::vector<Value>& values, const Part& part, const std::vector<Kept>& kept) {
    if (part.count == part.span) {
        return;
    }
    Shape index(part.count.size());
    auto next = values.begin();
    do {
        std::size_t position = 0;
        for (std::size_t d = 0; d < index.size(); ++d) {
            position = position * part.span[d] + kept[d].placement.at(part.to[d] + index[d]) - part.from[d];
        }
        *next++ = values[position];
    } while (advance(index, part.count));
    values.erase(next, values.end());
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

template <class Stored> int copy_numbers(const ValueCopy& copy, const Part& part, int output) {
    std::vector<Stored> values(cells_of(part.span), fill_of<Stored>(*copy.variable));
    read_rows(*copy.variable, part.from, part.span, [&](std::size_t first, std::size_t cells, const std::byte* stored) {
        if (stored != nullptr) {
            std::memcpy(values.data() + first, stored, cells * sizeof(Stored));
        }
    });
    compact(values, part, copy.kept);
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

Shape ValueCopy::tile() const {
    const Shape shape = variable->shape();
    Shape result = is_numeric(variable->type) ? variable->storage().chunk : Shape();
    result.resize(shape.size(), 1);
    for (std::size_t d = shape.size(); d-- > 0;) {
        const std::size_t factor = std::max<std::size_t>(1, tile_cells / cells_of(result));
        result[d] = std::clamp<std::size_t>(shape[d], 1, result[d] * factor);
    }
    return result;
}

void ValueCopy::run(const Destination& output, const std::function<void()>& poll) const {
    if (std::ranges::count(kept, std::size_t{0}, &Kept::count) > 0) {
        return;
    }
    if (counted) {
        return output.check(copy_counts(*this, output.id));
    }
    const Shape extent = tile();
    const Shape tiles = tiles_in(variable->shape(), extent);
    Shape index(tiles.size());
    Part part = {index, index, index, index};
    do {
        for (std::size_t d = 0; d < index.size(); ++d) {
            part.to[d] = kept[d].below(index[d] * extent[d]);
            part.count[d] = kept[d].below((index[d] + 1) * extent[d]) - part.to[d];
        }
        if (cells_of(part.count) == 0) {
            continue;
        }
        poll();
        for (std::size_t d = 0; d < index.size(); ++d) {
            part.from[d] = kept[d].placement.at(part.to[d]);
            part.span[d] = kept[d].placement.at(part.to[d] + part.count[d] - 1) + 1 - part.from[d];
        }
        output.check(is_numeric(variable->type)
                         ? with_type(variable->type,
                                     [&]<class Stored>(Stored) { return copy_numbers<Stored>(*this, part, output.id); })
                         : copy_text(*this, part, output.id));
    } while (advance(index, tiles));
}

} // namespace frostgrid::io
