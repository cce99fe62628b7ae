#include "io/grib/message/packing.hpp"

#include <fmt/format.h>
#include <libdeflate.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

using Kind = Packing::Kind;

constexpr std::uint64_t most_padding = 128; // Bytes after the values; a long message of edition 1 has up to 120.

/// By repeated multiplication, as ecCodes does, so that both give the same bits.
double power_of_ten(std::int64_t exponent) {
    double power = 1;
    for (std::int64_t i = 0; i < std::min<std::int64_t>(std::abs(exponent), 400); ++i) {
        power = exponent < 0 ? power / 10 : power * 10;
    }
    return power;
}

Kind kind_of_template(int number) {
    switch (number) {
    case 0: return Kind::simple;
    case 2:
    case 3: return Kind::complex;
    case 40:
    case 40000: return Kind::jpeg;
    case 41:
    case 40010: return Kind::png;
    case 42: return Kind::ccsds;
    default: return Kind::other;
    }
}

/// The `index`th number of `bits` bits, of at most 32, in a list that begins at an octet.
std::uint64_t listed_number(const Octets& data, std::uint64_t octet, std::uint64_t index, std::uint64_t bits) {
    const std::uint64_t first = index * bits;
    const std::uint64_t length = (first % 8 + bits + 7) / 8;
    return data.number(octet + first / 8, length) >> (8 * length - first % 8 - bits) & ((std::uint64_t{1} << bits) - 1);
}

/// Templates 5.2 and 5.3: three lists describe the groups, whose values follow.
bool check_groups(const Octets& packing, const Octets& data, std::uint64_t values) {
    const std::uint64_t groups = packing.number(32, 4);
    if (groups == 0 && data.size() <= most_padding) {
        return false;
    }
    const bool differenced = packing.pair(10) == 3;
    const std::uint64_t width_bits = packing.number(37, 1);
    const std::uint64_t length_bits = packing.number(47, 1);
    if (groups > values || width_bits > 32 || length_bits > 32 || packing[20] > 32 || packing[23] > 2 ||
        (differenced && (packing[48] < 1 || packing[48] > 2 || packing[49] < 1 || packing[49] > 7))) {
        throw_damaged("its groups of values are impossible");
    }
    const auto octets_for = [&](std::uint64_t bits) { return (groups * bits + 7) / 8; };
    const std::uint64_t widths =
        1 + (differenced ? (packing.number(48, 1) + 1) * packing.number(49, 1) : 0) + octets_for(packing.number(20, 1));
    const std::uint64_t lengths = widths + octets_for(width_bits);
    const std::uint64_t least_width = packing.number(36, 1);
    const std::uint64_t least_length = packing.number(38, 4);
    const std::uint64_t increment = packing.number(42, 1);
    std::uint64_t count = 0;
    std::uint64_t bits = 0;
    for (std::uint64_t i = 0; i < groups && count <= values; ++i) {
        const std::uint64_t width = least_width + listed_number(data, widths, i, width_bits);
        const std::uint64_t length = i + 1 == groups
                                         ? packing.number(43, 4)
                                         : least_length + increment * listed_number(data, lengths, i, length_bits);
        count += width > 32 ? values + 1 : length;
        bits += width * length;
    }
    if (count != values || lengths - 1 + octets_for(length_bits) + (bits + 7) / 8 > data.size()) {
        throw_damaged("its groups of values do not add up");
    }
    return true;
}

void check_image_size(std::uint64_t width, std::uint64_t height, std::uint64_t values) {
    if (width >> 32 != 0 || height >> 32 != 0 || width * height != values) {
        throw_damaged("its image is not of the size of its grid");
    }
}

void check_jpeg(std::string_view data, std::uint64_t values) {
    const std::size_t start = data.substr(0, 1024).find("\xff\x4f\xff\x51"); // The stream's start, and its SIZ marker
    if (start == std::string_view::npos) {
        throw_damaged("its values are no JPEG 2000");
    }
    const Octets size(data.substr(start));
    check_image_size(size.number(9, 4) - size.number(17, 4), size.number(13, 4) - size.number(21, 4), values);
    if (size.pair(41) != 1 || size[44] != 1 || size[45] != 1) {
        throw_damaged("its image has not one value for each point");
    }
}

void check_png(const Octets& data, std::uint64_t values) {
    check_image_size(data.number(17, 4), data.number(21, 4), values);
    for (std::size_t chunk = 9;; chunk += 12 + data.number(chunk, 4)) {
        const std::string_view body = data.text(chunk + 4, 4 + data.number(chunk, 4));
        if (libdeflate_crc32(0, body.data(), body.size()) != data.number(chunk + 4 + body.size(), 4)) {
            throw_damaged("its image fails its checksum");
        }
        if (body == "IEND") {
            return;
        }
    }
}

} // namespace

Packing read_packing(Window& file, const Sections& sections) {
    Packing packing;
    const std::uint64_t head = sections.edition == 1 ? 11 : 5;
    packing.values = {sections.data.offset + head, sections.data.length - head};
    if (sections.edition == 1) {
        packing.decimal = power_of_ten(-Octets(file.at(sections.product.offset, 28)).signed_number(27, 2));
        const Octets data(file.at(sections.data.offset, head));
        packing.kind = (data[4] & 0xd0) == 0 ? Kind::simple : Kind::other; // Harmonics, second order, further flags
        packing.binary = std::ldexp(1.0, static_cast<int>(data.signed_number(5, 2)));
        packing.reference = data.real(7, 1);
        packing.bits = packing.kind == Kind::simple ? data[11] : 0;
        return packing;
    }
    const Octets octets(file.at(sections.packing.offset, sections.packing.length));
    packing.kind = kind_of_template(octets.pair(10));
    if (packing.kind != Kind::other) {
        packing.reference = octets.real(12, 2);
        packing.binary = std::ldexp(1.0, static_cast<int>(octets.signed_number(16, 2)));
        packing.decimal = power_of_ten(-octets.signed_number(18, 2));
        packing.bits = octets[20];
    }
    return packing;
}

std::string read_bitmap(Window& file, const Sections& sections, std::size_t points) {
    if (sections.bitmap.length == 0) {
        return {};
    }
    const Octets head(file.at(sections.bitmap.offset, 6));
    if ((sections.edition == 1 ? head.pair(5) : head[6]) != 0) {
        throw Fault("names a bitmap that only its centre has; ask for a file that holds it");
    }
    if (sections.bitmap.length - 6 < (points + 7) / 8) {
        throw_damaged("its bitmap is smaller than its grid");
    }
    return file.copy({sections.bitmap.offset + 6, (points + 7) / 8});
}

std::size_t count_values(std::string_view bitmap, std::size_t points) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < bitmap.size(); ++i) {
        const std::size_t unused = 8 * i + 8 - std::min(points, 8 * i + 8);
        count += static_cast<std::size_t>(
            std::popcount(static_cast<unsigned>(static_cast<std::uint8_t>(bitmap[i]) >> unused)));
    }
    return bitmap.empty() ? points : count;
}

void check_counts(Window& file, const Sections& sections, const Packing& packing, std::size_t points,
                  std::size_t values) {
    if (const std::uint64_t stated =
            sections.edition == 1 ? values : Octets(file.at(sections.packing.offset, 9)).number(6, 4);
        stated != values) {
        throw_damaged(fmt::format("it has {} values for {} of {} points", stated, values, points));
    }
    if (packing.kind == Kind::other || values == 0) {
        return;
    }
    const double greatest = (std::ldexp(packing.binary, packing.bits) + std::abs(packing.reference)) * packing.decimal;
    if (packing.bits > 64 || !std::isfinite(packing.reference) ||
        (packing.bits > 0 && !(greatest > 0 && greatest < 1e38))) {
        throw_damaged("its scale is impossible");
    }
    const std::uint64_t needed = (values * static_cast<std::uint64_t>(packing.bits) + 7) / 8;
    if (packing.kind == Kind::simple &&
        (needed > packing.values.length || needed + most_padding < packing.values.length)) {
        throw_damaged(
            fmt::format("{} values of {} bits do not take {} bytes", values, packing.bits, packing.values.length));
    }
}

bool check_packed_values(Window& file, const Sections& sections, const Packing& packing, std::size_t values) {
    if (packing.kind == Kind::other) {
        return true;
    }
    if (packing.bits == 0 && packing.kind != Kind::complex) {
        return false;
    }
    const auto data = [&] { return file.at(packing.values.offset, packing.values.length); };
    if (packing.kind == Kind::complex) {
        const std::string description = file.copy(sections.packing);
        return check_groups(Octets(description), Octets(data()), values);
    }
    if (packing.kind == Kind::jpeg) {
        check_jpeg(data(), values);
    } else if (packing.kind == Kind::png) {
        check_png(Octets(data()), values);
    } else if (packing.kind == Kind::ccsds) {
        const Octets octets(file.at(sections.packing.offset, sections.packing.length));
        if (packing.bits > 32 || octets[23] == 0 || octets[23] > 64 || octets[23] % 2 != 0 || octets.pair(24) == 0 ||
            octets.pair(24) > 4096) {
            throw_damaged("its CCSDS parameters are impossible");
        }
    }
    return true;
}

} // namespace frostgrid::io::grib
