#include "io/grib/message/unpack.hpp"

#include "io/grib/eccodes/handle.hpp"
#include "io/source/storage.hpp"
#include "io/vectorize.hpp"

#ifdef FROSTGRID_CCSDS
#include <libaec.h>
#endif

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>

namespace frostgrid::io::grib {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t run_length = 16384; // Values whose bytes stay in the cache between reading and scaling.

struct Scale {
    explicit Scale(const Packing& p) : binary(p.binary), reference(p.reference), decimal(p.decimal) {}
    [[nodiscard]] double operator()(double x) const { return (x * binary + reference) * decimal; }

    double binary, reference, decimal;
};

template <class Real>
FROSTGRID_VECTORIZED void scale_pairs(const std::uint8_t* __restrict bytes, std::size_t count, Scale scale,
                                      Real* __restrict values) {
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = static_cast<Real>(scale(bytes[2 * i] << 8 | bytes[2 * i + 1]));
    }
}

template <class Integer, class Real>
FROSTGRID_VECTORIZED void scale_integers(const Integer* __restrict integers, std::size_t count, Scale scale,
                                         Real* __restrict values) {
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = static_cast<Real>(scale(integers[i]));
    }
}

/// Reads up to 8 bytes past the last.
FROSTGRID_VECTORIZED void split_bits(const std::uint8_t* __restrict bytes, std::size_t at, std::size_t bits,
                                     std::size_t count, std::uint32_t* __restrict integers) {
    for (std::size_t i = 0; i < count; ++i, at += bits) {
        std::uint64_t word = 0;
        std::memcpy(&word, bytes + at / 8, sizeof(word));
        integers[i] = static_cast<std::uint32_t>(__builtin_bswap64(word) << at % 8 >> (64 - bits));
    }
}

/// Moves the first `count` values to the points that the bitmap marks.
template <class Real> void spread(std::string_view bitmap, std::size_t count, std::span<Real> values) {
    for (std::size_t i = bitmap.empty() ? 0 : values.size(); i-- > 0;) {
        const bool known = (static_cast<std::uint8_t>(bitmap[i / 8]) & 0x80 >> i % 8) != 0;
        values[i] = known ? values[--count] : std::numeric_limits<Real>::quiet_NaN();
    }
}

#ifdef FROSTGRID_CCSDS
constexpr bool has_libaec = true;

template <class Real>
void unpack_ccsds(Window& file, const Sections& sections, const Packing& packing, std::span<Real> values) {
    const Octets parameters(file.at(sections.packing.offset, sections.packing.length));
    aec_stream stream = {};
    // These two flags say only how the decoder lays out its integers.
    stream.flags = static_cast<unsigned>(parameters[22] & ~(AEC_DATA_3BYTE | AEC_DATA_MSB));
    stream.bits_per_sample = static_cast<unsigned>(packing.bits);
    stream.block_size = static_cast<unsigned>(parameters[23]);
    stream.rsi = static_cast<unsigned>(parameters.pair(24));
    const std::string_view data = file.at(packing.values.offset, packing.values.length);
    stream.next_in = reinterpret_cast<const unsigned char*>(data.data());
    stream.avail_in = data.size();
    const Type type = packing.bits <= 8 ? Type::u8 : packing.bits <= 16 ? Type::u16 : Type::u32;
    thread_local Buffer integers;
    integers.resize(values.size() * size_of(type));
    stream.next_out = integers.data<unsigned char>();
    stream.avail_out = integers.size();
    if ((stream.flags & AEC_DATA_SIGNED) != 0 || aec_buffer_decode(&stream) != AEC_OK || stream.avail_out > 0) {
        throw_damaged("its CCSDS stream does not hold its values");
    }
    const auto scale = [&]<class Integer>(Integer) {
        scale_integers(integers.data<Integer>(), values.size(), Scale(packing), values.data());
    };
    type == Type::u8 ? scale(std::uint8_t{}) : type == Type::u16 ? scale(std::uint16_t{}) : scale(std::uint32_t{});
}
#else
constexpr bool has_libaec = false;
template <class Real> void unpack_ccsds(Window&, const Sections&, const Packing&, std::span<Real>) {}
#endif

/// In second-order packing, ecCodes reads as far as the groups say.
void check_groups_fit(const Handle& handle, std::uint64_t bytes) {
    const auto groups = static_cast<std::size_t>(
        std::clamp<long>(handle.integer("numberOfGroups").value_or(0), 0, static_cast<long>(8 * bytes)));
    const std::vector<double> widths = handle.reals("groupWidths", groups);
    const std::vector<double> lengths = handle.reals("groupLengths", widths.size());
    if (std::inner_product(lengths.begin(), lengths.end(), widths.begin(), 0.0) > 8 * static_cast<double>(bytes) ||
        std::ranges::any_of(widths, [](double width) { return width > 60; })) {
        throw_damaged("its groups of values do not add up");
    }
}

template <class Real> void unpack_by_library(Window& file, const Sections& sections, std::span<Real> values) {
    Handle handle(whole_message(file, sections));
    check_groups_fit(handle, sections.data.length);
    if constexpr (std::is_same_v<Real, double>) {
        handle.read_values(values);
    } else {
        thread_local Buffer exact;
        exact.resize(values.size() * sizeof(double));
        handle.read_values({exact.data<double>(), values.size()});
        std::copy_n(exact.data<double>(), values.size(), values.data());
    }
}

} // namespace

bool has_random_access(const Sections& sections, const Packing& packing) {
    return packing.kind == Packing::Kind::simple && packing.bits <= 32 && sections.bitmap.length == 0;
}

template <class Real>
void unpack_run(const LocalFile& file, const Packing& packing, std::size_t first, std::span<Real> values) {
    const auto bits = static_cast<std::size_t>(packing.bits);
    if (bits == 0) {
        return static_cast<void>(std::ranges::fill(values, static_cast<Real>(packing.reference)));
    }
    thread_local std::vector<std::uint8_t> bytes(4 * run_length + 9);
    thread_local std::vector<std::uint32_t> integers(run_length);
    for (std::size_t done = 0; done < values.size(); done += run_length) {
        const std::size_t count = std::min(run_length, values.size() - done);
        const std::size_t at = (first + done) * bits;
        file.read(packing.values.offset + at / 8,
                  std::as_writable_bytes(std::span(bytes).first((at % 8 + count * bits + 7) / 8)));
        if (bits == 16) {
            scale_pairs(bytes.data(), count, Scale(packing), values.data() + done);
        } else {
            split_bits(bytes.data(), at % 8, bits, count, integers.data());
            scale_integers(integers.data(), count, Scale(packing), values.data() + done);
        }
    }
}

template <class Real>
void unpack_map(const LocalFile& file, const Sections& sections, const Packing& packing, bool library_only,
                std::span<Real> values) {
    Window window(file);
    const std::string bitmap = read_bitmap(window, sections, values.size());
    const std::span<Real> known = values.first(count_values(bitmap, values.size()));
    check_counts(window, sections, packing, values.size(), known.size());
    if (known.empty() || !check_packed_values(window, sections, packing, known.size())) {
        // As ecCodes and NCEP's library write it, a constant is not scaled.
        std::ranges::fill(known, static_cast<Real>(packing.reference));
    } else if (!library_only && packing.kind == Packing::Kind::simple && packing.bits <= 32) {
        unpack_run(file, packing, 0, known);
    } else if (!library_only && packing.kind == Packing::Kind::ccsds && has_libaec) {
        unpack_ccsds(window, sections, packing, known);
    } else {
        return unpack_by_library(window, sections, values);
    }
    spread(bitmap, known.size(), values);
}

template void unpack_run(const LocalFile&, const Packing&, std::size_t, std::span<float>);
template void unpack_run(const LocalFile&, const Packing&, std::size_t, std::span<double>);
template void unpack_map(const LocalFile&, const Sections&, const Packing&, bool, std::span<float>);
template void unpack_map(const LocalFile&, const Sections&, const Packing&, bool, std::span<double>);

} // namespace frostgrid::io::grib
