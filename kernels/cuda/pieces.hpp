// Cuts arrays into pieces that a kernel can take alone, and lists what a piece needs on the device.
#pragma once

#include "kernels/cell/arrays.hpp"

#include <algorithm>
#include <cstdint>

namespace frostgrid::cuda {

/// Moves on to `begin`. Returns how many cells from there, up to `limit`, have at most that many values between them,
/// and indices within 31 bits.
template <class Real>
std::size_t cut_broadcast(physics::BroadcastArray<Real>& array, std::size_t begin, std::size_t limit) {
    constexpr std::size_t most = std::size_t{1} << 30;
    auto& [values, count, per_value, skip] = array;
    const std::size_t period = count * per_value;
    limit = std::min(limit, most);
    skip = (skip + begin) % period;
    if (count <= limit && period <= most) {
        return limit;
    }
    limit = std::min(limit, period - skip);
    values += skip / per_value;
    skip %= per_value;
    if (per_value > most) {
        limit = std::min(limit, per_value - skip);
        per_value = limit;
        skip = 0;
    }
    count = (skip + limit - 1) / per_value + 1;
    return limit;
}

/// The longest run from `begin`, of at most `limit` cells, whose pressure is again an array [outer][level][cell].
template <class Real>
physics::Arrays<Real> piece_of(physics::Arrays<Real> arrays, std::size_t begin, std::size_t limit,
                               std::size_t most_levels = SIZE_MAX) {
    const auto advance = [](auto*& array, std::size_t by) { array = array != nullptr ? array + by : nullptr; };
    for (auto* broadcast : {&arrays.latitude, &arrays.engine_efficiency}) {
        limit = broadcast->values != nullptr ? cut_broadcast(*broadcast, begin, limit) : limit;
    }
    arrays.cells = limit;
    advance(arrays.temperature, begin);
    advance(arrays.humidity, begin);
    for (Real*& output : arrays.outputs) {
        advance(output, begin);
    }
    auto& p = arrays.pressure;
    if (p.layout <= physics::PressureLayout::field) {
        advance(p.values, begin);
        return arrays;
    }
    const std::size_t in_map = begin % p.cells_per_level;
    const std::size_t level = begin / p.cells_per_level % p.level_count;
    const std::size_t block = p.cells_per_level * p.level_count;
    advance(p.values, begin / block * p.cells_per_level + in_map);
    advance(p.a, level);
    advance(p.b, level);
    if (in_map > 0 || limit < p.cells_per_level) {
        arrays.cells = p.cells_per_level = std::min(limit, p.cells_per_level - in_map);
        p.level_count = 1;
    } else if (level > 0 || limit < block || p.level_count > most_levels) {
        p.level_count = std::min({p.level_count - level, limit / p.cells_per_level, most_levels});
        arrays.cells = p.level_count * p.cells_per_level;
    } else {
        arrays.cells = limit / block * block;
    }
    return arrays;
}

/// Calls `visit(array, count)` for each input that a piece has. It may move the array.
template <class Real, class Visit> void for_each_input(physics::Arrays<Real>& piece, const Visit& visit) {
    const auto if_given = [&](const Real*& array, std::size_t count) {
        if (array != nullptr) {
            visit(array, count);
        }
    };
    auto& p = piece.pressure;
    if_given(piece.temperature, piece.cells);
    if_given(piece.humidity, piece.cells);
    if_given(p.values, piece.cells / p.level_count);
    if_given(p.a, p.level_count);
    if_given(p.b, p.level_count);
    if_given(piece.latitude.values, piece.latitude.count);
    if_given(piece.engine_efficiency.values, piece.engine_efficiency.count);
}

/// What an array takes of a buffer, so that the next is aligned as CUDA's own allocations are.
inline std::size_t padded(std::size_t bytes) {
    constexpr std::size_t alignment = 256;
    return (bytes + alignment - 1) / alignment * alignment;
}

} // namespace frostgrid::cuda
