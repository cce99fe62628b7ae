#include "io/netcdf/codec.hpp"

#include "io/vectorize.hpp"

#include <libdeflate.h>
#ifdef FROSTGRID_ISAL
#include <isa-l/igzip_lib.h>
#endif
#ifdef FROSTGRID_SZIP
extern "C" {
#include <szlib.h>
}
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace frostgrid::io {
namespace {

static_assert(std::endian::native == std::endian::little);

template <std::size_t Size>
FROSTGRID_VECTORIZED void to_planes(const std::byte* __restrict from, std::byte* __restrict to, std::size_t count) {
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t k = 0; k < Size; ++k) {
            to[k * count + i] = from[i * Size + k];
        }
    }
}

template <std::size_t Size>
FROSTGRID_VECTORIZED void from_planes(const std::byte* __restrict from, std::size_t plane_bytes,
                                      std::byte* __restrict to, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t k = 0; k < Size; ++k) {
            to[i * Size + k] = from[k * plane_bytes + i];
        }
    }
}

template <class Word> FROSTGRID_VECTORIZED void reverse_each(Word* words, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        if constexpr (sizeof(Word) == 2) {
            words[i] = __builtin_bswap16(words[i]);
        } else if constexpr (sizeof(Word) == 4) {
            words[i] = __builtin_bswap32(words[i]);
        } else {
            words[i] = __builtin_bswap64(words[i]);
        }
    }
}

/// The sum of some big-endian words, and the sum of its partial sums. Those of 256 words fit 32 bits.
FROSTGRID_VECTORIZED std::pair<std::uint32_t, std::uint32_t> sums_of(const std::uint8_t* bytes, std::uint32_t words) {
    std::uint32_t plain = 0;
    std::uint32_t weighted = 0;
    for (std::uint32_t weight = words; weight > 0; --weight, bytes += 2) {
        const std::uint32_t word = std::uint32_t{bytes[0]} << 8 | bytes[1];
        plain += word;
        weighted += word * weight;
    }
    return {plain, weighted};
}

#ifdef FROSTGRID_ISAL
constexpr std::size_t longest_stored_block = 65535;

/// Appends deflate blocks that copy `data` as it is.
std::byte* append_stored(std::span<const std::byte> data, bool final, std::byte* to) {
    do {
        const auto length = static_cast<std::uint16_t>(std::min(data.size(), longest_stored_block));
        const std::uint16_t lengths[2] = {length, static_cast<std::uint16_t>(~length)};
        *to = final ? std::byte{1} : std::byte{0};
        std::memcpy(to + 1, lengths, sizeof(lengths));
        to = std::copy_n(data.data(), length, to + 1 + sizeof(lengths));
        data = data.subspan(length);
    } while (!data.empty());
    return to;
}

/// Appends blocks that end on a byte and do not end the stream; null if they would be longer than `most` bytes.
std::byte* append_compressed(std::span<const std::byte> data, std::byte* to, std::size_t most) {
    thread_local Buffer workspace;
    workspace.resize(sizeof(isal_zstream) + ISAL_DEF_LVL1_DEFAULT);
    auto* stream = workspace.data<isal_zstream>();
    isal_deflate_stateless_init(stream);
    stream->level = 1;
    stream->level_buf = workspace.data<std::uint8_t>() + sizeof(isal_zstream);
    stream->level_buf_size = ISAL_DEF_LVL1_DEFAULT;
    stream->flush = FULL_FLUSH;
    stream->end_of_stream = 0;
    stream->next_in = reinterpret_cast<std::uint8_t*>(const_cast<std::byte*>(data.data()));
    stream->avail_in = static_cast<std::uint32_t>(data.size());
    stream->next_out = reinterpret_cast<std::uint8_t*>(to);
    stream->avail_out = static_cast<std::uint32_t>(most);
    return isal_deflate_stateless(stream) == COMP_OK ? to + stream->total_out : nullptr;
}

/// The low bytes of a computed number are noise, on which compression only spends time. A sample tells, and a plane
/// with runs, as of fill values, is never noise.
bool is_noise(std::span<const std::byte> plane, std::byte* scratch) {
    constexpr std::size_t sample = 6144;
    constexpr std::size_t stride = 127;
    if (plane.size() < 4 * sample) {
        return false;
    }
    std::size_t runs = 0;
    for (std::size_t i = 2; i < plane.size(); i += stride) {
        runs += plane[i] == plane[i - 1] && plane[i] == plane[i - 2] ? 1 : 0;
    }
    if (runs * stride > plane.size() / 32) {
        return false;
    }
    const std::byte* end = append_compressed(plane.subspan(plane.size() / 2, sample), scratch, 2 * sample);
    return end == nullptr || static_cast<std::size_t>(end - scratch) > sample * 97 / 100;
}

void deflate_by_plane(std::span<const std::byte> planes, std::size_t plane_count, Buffer& stream) {
    const std::size_t plane_bytes = planes.size() / plane_count;
    const std::size_t room = plane_bytes + plane_bytes / 64 + 1024;
    stream.resize(plane_count * room + 16);
    std::byte* to = stream.data();
    *to++ = std::byte{0x78};
    *to++ = std::byte{0x01};
    for (std::size_t k = 0; k < plane_count; ++k) {
        const auto plane = planes.subspan(k * plane_bytes, plane_bytes);
        std::byte* end = k + 1 < plane_count && is_noise(plane, to) ? nullptr : append_compressed(plane, to, room);
        to = end != nullptr ? end : append_stored(plane, false, to);
    }
    to = append_stored({}, true, to);
    const std::uint32_t checksum = __builtin_bswap32(libdeflate_adler32(1, planes.data(), planes.size()));
    std::memcpy(to, &checksum, sizeof(checksum));
    stream.resize(static_cast<std::size_t>(to - stream.data()) + sizeof(checksum));
}
#endif

} // namespace

void shuffle(const std::byte* elements, std::byte* planes, std::size_t count, std::size_t size) {
    switch (size) {
    case 2: return to_planes<2>(elements, planes, count);
    case 4: return to_planes<4>(elements, planes, count);
    case 8: return to_planes<8>(elements, planes, count);
    default: std::memcpy(planes, elements, count);
    }
}

void unshuffle(const std::byte* planes, std::size_t plane_bytes, std::byte* elements, std::size_t count,
               std::size_t size) {
    switch (size) {
    case 2: return from_planes<2>(planes, plane_bytes, elements, count);
    case 4: return from_planes<4>(planes, plane_bytes, elements, count);
    case 8: return from_planes<8>(planes, plane_bytes, elements, count);
    default: std::memcpy(elements, planes, count);
    }
}

void swap_bytes(std::byte* elements, std::size_t count, std::size_t size) {
    switch (size) {
    case 2: return reverse_each(reinterpret_cast<std::uint16_t*>(elements), count);
    case 4: return reverse_each(reinterpret_cast<std::uint32_t*>(elements), count);
    case 8: return reverse_each(reinterpret_cast<std::uint64_t*>(elements), count);
    default: break;
    }
}

bool inflate(std::span<const std::byte> stream, std::span<std::byte> into) {
    thread_local const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!inflater) {
        throw std::bad_alloc();
    }
    return libdeflate_zlib_decompress(inflater.get(), stream.data(), stream.size(), into.data(), into.size(),
                                      nullptr) == LIBDEFLATE_SUCCESS;
}

#ifdef FROSTGRID_SZIP
bool has_szip() { return true; }

bool unszip(std::span<const std::byte> stream, std::span<const unsigned, 4> parameters, std::span<std::byte> into) {
    const auto parameter = [&](std::size_t i) { return static_cast<int>(parameters[i]); };
    SZ_com_t settings = {.options_mask = parameter(0),
                         .bits_per_pixel = parameter(2),
                         .pixels_per_block = parameter(1),
                         .pixels_per_scanline = parameter(3)};
    const bool sound = settings.pixels_per_block >= 2 && settings.pixels_per_block <= SZ_MAX_PIXELS_PER_BLOCK &&
                       settings.pixels_per_block % 2 == 0 && settings.pixels_per_scanline >= 1 &&
                       settings.pixels_per_scanline <= SZ_MAX_PIXELS_PER_SCANLINE;
    std::uint32_t stated = 0; // The stream follows the size of what it holds.
    if (!sound || stream.size() <= sizeof(stated)) {
        return false;
    }
    std::memcpy(&stated, stream.data(), sizeof(stated));
    std::size_t made = into.size();
    return stated == into.size() &&
           SZ_BufftoBuffDecompress(into.data(), &made, stream.data() + sizeof(stated), stream.size() - sizeof(stated),
                                   &settings) == SZ_OK &&
           made == into.size();
}
#else
bool has_szip() { return false; }
bool unszip(std::span<const std::byte>, std::span<const unsigned, 4>, std::span<std::byte>) { return false; }
#endif

std::uint32_t fletcher32(std::span<const std::byte> bytes) {
    std::uint64_t plain = 0;
    std::uint64_t weighted = 0;
    const auto add = [&](const void* some, std::size_t words) {
        // Modulo 65535, where only a sum of zeros is 0.
        const auto reduced = [](std::uint64_t sum) { return sum == 0 ? 0 : (sum - 1) % 0xffff + 1; };
        const auto sums = sums_of(static_cast<const std::uint8_t*>(some), static_cast<std::uint32_t>(words));
        weighted = reduced(weighted + words * plain + sums.second);
        plain = reduced(plain + sums.first);
    };
    while (bytes.size() > 1) {
        const std::size_t words = std::min<std::size_t>(bytes.size() / 2, 256);
        add(bytes.data(), words);
        bytes = bytes.subspan(2 * words);
    }
    if (!bytes.empty()) {
        add(std::array{bytes[0], std::byte{0}}.data(), 1);
    }
    return static_cast<std::uint32_t>(weighted << 16 | plain);
}

std::uint32_t crc32(std::uint32_t so_far, std::span<const std::byte> bytes) {
    return bytes.empty() ? so_far : libdeflate_crc32(so_far, bytes.data(), bytes.size());
}

void deflate(std::span<const std::byte> planes, [[maybe_unused]] std::size_t plane_count, int level, Buffer& stream) {
#ifdef FROSTGRID_ISAL
    if (level == 1) {
        return deflate_by_plane(planes, plane_count, stream);
    }
#endif
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> deflater(
        libdeflate_alloc_compressor(level), libdeflate_free_compressor);
    if (!deflater) {
        throw std::bad_alloc();
    }
    stream.resize(libdeflate_zlib_compress_bound(deflater.get(), planes.size()));
    stream.resize(libdeflate_zlib_compress(deflater.get(), planes.data(), planes.size(), stream.data(), stream.size()));
}

} // namespace frostgrid::io
