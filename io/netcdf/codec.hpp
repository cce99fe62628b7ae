// HDF5's shuffle and deflate filters, so that they can run on every core.
#pragma once

#include "io/source/storage.hpp"

namespace frostgrid::io {

/// Byte k of each element goes to plane k. `size` is 1, 2, 4 or 8.
void shuffle(const std::byte* elements, std::byte* planes, std::size_t count, std::size_t size);
void unshuffle(const std::byte* planes, std::byte* elements, std::size_t count, std::size_t size);
void swap_bytes(std::byte* elements, std::size_t count, std::size_t size);

/// False unless `stream` is a sound zlib stream of exactly the size of `into`.
[[nodiscard]] bool inflate(std::span<const std::byte> stream, std::span<std::byte> into);

/// Makes a zlib stream of shuffled data that has `plane_count` planes.
void deflate(std::span<const std::byte> planes, std::size_t plane_count, int level, Buffer& stream);

} // namespace frostgrid::io
