#include "io/source/shape.hpp"

#include <algorithm>
#include <numeric>

namespace frostgrid::io {

std::size_t cells_of(std::span<const std::size_t> shape) {
    std::size_t cells = std::find(shape.begin(), shape.end(), 0) == shape.end() ? 1 : 0;
    for (const std::size_t length : shape) {
        if (__builtin_mul_overflow(cells, length, &cells)) {
            return SIZE_MAX;
        }
    }
    return cells;
}

Shape tiles_in(Shape shape, const Shape& tile) {
    std::ranges::transform(shape, tile, shape.begin(), divide_up);
    return shape;
}

bool advance(Shape& index, const Shape& shape) {
    for (std::size_t d = index.size(); d-- > 0; index[d] = 0) {
        if (++index[d] < shape[d]) {
            return true;
        }
    }
    return false;
}

std::size_t offset_of(const Shape& index, const Shape& strides) {
    return std::inner_product(index.begin(), index.end(), strides.begin(), std::size_t{0});
}

std::size_t size_of(Type type) {
    return with_type(type, [](auto zero) { return sizeof(zero); });
}

} // namespace frostgrid::io
