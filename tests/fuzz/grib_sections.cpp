// All that reads a GRIB file before ecCodes does.
#include "io/grib/message/packing.hpp"
#include "io/grib/message/product.hpp"

#include <cstring>

namespace {

using namespace frostgrid::io::grib;

void read_everything(Window& file, const Sections& sections) {
    read_product(file, sections);
    read_coefficients(file, sections);
    const std::string grid = grid_bytes(file, sections);
    header_message(file, sections, true);
    header_message(file, sections, false);
    whole_message(file, sections);
    const Packing packing = read_packing(file, sections);
    const std::size_t points = Octets(grid).number(10, 2);
    const std::size_t values = count_values(read_bitmap(file, sections, points), points);
    check_packed_values(file, sections, packing, values);
    check_counts(file, sections, packing, points, values);
}

void walk_over(const std::string& bytes) {
    Window file(
        [&](std::uint64_t at, std::span<std::byte> into) { std::memcpy(into.data(), &bytes.at(at), into.size()); },
        bytes.size());
    try {
        walk(file, [&](const Sections& sections) { read_everything(file, sections); });
    } catch (const frostgrid::Error&) { // A refusal is a right answer.
    }
}

std::string big_endian(std::size_t value, std::size_t octets) {
    return octets == 0 ? "" : big_endian(value >> 8, octets - 1) + static_cast<char>(value & 0xff);
}

/// The input as the contents of sections whose lengths are right, which chance would seldom find.
std::string framed(std::string_view rest, int edition) {
    std::string body;
    for (const int number : edition == 1 ? std::vector{4, 3, 7} : std::vector{1, 3, 4, 5, 6, 7}) {
        const std::size_t length = rest.empty() ? 0 : static_cast<unsigned char>(rest[0]) % 64;
        std::string content(rest.substr(std::min<std::size_t>(1, rest.size()), number == 7 ? rest.size() : length));
        rest.remove_prefix(std::min(rest.size(), length + 1));
        content.resize(std::max<std::size_t>(content.size(), number == 7 ? 8 : 44));
        body += edition == 1 ? big_endian(content.size() + 3, 3)
                             : big_endian(content.size() + 5, 4) + static_cast<char>(number);
        body += content;
    }
    return "GRIB" +
           (edition == 1 ? big_endian(body.size() + 12, 3) + "\1"
                         : big_endian(2, 4) + big_endian(body.size() + 20, 8)) +
           body + "7777";
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    for (const std::string& file : {bytes, framed(bytes, 1), framed(bytes, 2)}) {
        walk_over(file);
    }
    return 0;
}
