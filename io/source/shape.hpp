// The extents and the types of arrays.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace frostgrid::io {

using Shape = std::vector<std::size_t>;

// Limits, set above any real use. A size past one is refused before anything is allocated for it.
inline constexpr std::size_t most_dimensions = 32;
inline constexpr std::size_t most_cells = std::size_t{1} << 40;
inline constexpr std::size_t most_chunk_bytes = std::size_t{1} << 31;
inline constexpr std::size_t most_coordinate_values = std::size_t{1} << 29;

/// The product; SIZE_MAX if it overflows.
std::size_t cells_of(std::span<const std::size_t> shape);

inline std::size_t divide_up(std::size_t a, std::size_t b) { return (a + b - 1) / b; }

/// How many tiles cover `shape` along each dimension.
Shape tiles_in(Shape shape, const Shape& tile);

/// Steps `index` through `shape`, last dimension fastest; false when it wraps round to zero.
bool advance(Shape& index, const Shape& shape);

std::size_t offset_of(const Shape& index, const Shape& strides);

enum class Type : std::uint8_t { i8, u8, i16, u16, i32, u32, i64, u64, f32, f64, text, other };
std::size_t size_of(Type type);
inline bool is_numeric(Type type) { return type < Type::text; }
inline bool is_floating(Type type) { return type == Type::f32 || type == Type::f64; }

/// Calls `function` with a zero of the C++ type.
template <class Function> decltype(auto) with_type(Type type, Function&& function) {
    switch (type) {
    case Type::i8: return function(std::int8_t{});
    case Type::u8: return function(std::uint8_t{});
    case Type::i16: return function(std::int16_t{});
    case Type::u16: return function(std::uint16_t{});
    case Type::i32: return function(std::int32_t{});
    case Type::u32: return function(std::uint32_t{});
    case Type::i64: return function(std::int64_t{});
    case Type::u64: return function(std::uint64_t{});
    case Type::f32: return function(float{});
    default: return function(double{});
    }
}

} // namespace frostgrid::io
