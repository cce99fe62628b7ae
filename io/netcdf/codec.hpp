// The arithmetic of HDF5's filters, so that they can run on every core.
#pragma once

#include "io/source/storage.hpp"

namespace frostgrid::io {

/// Byte k of each element goes to plane k. `size` is 1, 2, 4 or 8.
void shuffle(const std::byte* elements, std::byte* planes, std::size_t count, std::size_t size);
/// The first `count` elements, from planes that are `plane_bytes` long.
void unshuffle(const std::byte* planes, std::size_t plane_bytes, std::byte* elements, std::size_t count,
               std::size_t size);
void swap_bytes(std::byte* elements, std::size_t count, std::size_t size);

/// False unless `stream` is a sound zlib stream of exactly the size of `into`.
[[nodiscard]] bool inflate(std::span<const std::byte> stream, std::span<std::byte> into);

/// Whether `unszip` was built in.
bool has_szip();
/// As `inflate`, for what HDF5's szip filter wrote with these parameters.
[[nodiscard]] bool unszip(std::span<const std::byte> stream, std::span<const unsigned, 4> parameters,
                          std::span<std::byte> into);

/// As HDF5 computes it, over big-endian words.
std::uint32_t fletcher32(std::span<const std::byte> bytes);

/// That of zlib, going on from the checksum of the bytes before these, or from 0.
std::uint32_t crc32(std::uint32_t so_far, std::span<const std::byte> bytes);

/// Makes a zlib stream of shuffled data that has `plane_count` planes.
void deflate(std::span<const std::byte> planes, std::size_t plane_count, int level, Buffer& stream);

} // namespace frostgrid::io
