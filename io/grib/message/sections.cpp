#include "io/grib/message/sections.hpp"

#include "io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace frostgrid::io::grib {
namespace {

constexpr std::uint64_t window_bytes = 4096;
constexpr std::uint64_t most_between = 32768; // Bytes of headings, or of padding to a tape's block.
constexpr std::string_view start_mark = "GRIB";
constexpr std::string_view end_mark = "7777";

// Edition 1 has three octets for a length. From 8 MB on, ecCodes counts in units of 120, and sets the first bit.
constexpr std::uint64_t long_flag = 0x800000;
constexpr std::uint64_t long_unit = 120;
constexpr int has_grid = 0x80, has_bitmap = 0x40; // Edition 1, octet 8 of the product.
constexpr int own_bitmap = 0, last_bitmap = 254, no_bitmap = 255;

[[noreturn]] void throw_truncated() { throw Fault("is truncated: the file ends within it; fetch the file again"); }

Octets octets_at(Window& file, std::uint64_t offset, std::uint64_t length) {
    const std::string_view bytes = file.at(offset, length);
    if (bytes.size() < length) {
        throw_truncated();
    }
    return Octets(bytes);
}

void check_end(Window& file, std::uint64_t start, std::uint64_t length) {
    if (length > file.size() - start) {
        throw_truncated();
    }
    if (length < 20 || file.at(start + length - end_mark.size(), end_mark.size()) != end_mark) {
        throw Fault("does not end in 7777, so it is damaged or truncated; fetch the file again");
    }
}

/// Returns where the message ends.
std::uint64_t walk_edition_1(Window& file, std::uint64_t start, Sections& sections) {
    std::uint64_t length = octets_at(file, start, 8).number(5, 3);
    if ((length & long_flag) == 0) {
        check_end(file, start, length);
    }
    std::uint64_t at = start + 8;
    const auto next = [&](std::uint64_t least) {
        const Extent section = {at, octets_at(file, at, 3).number(1, 3)};
        at += section.length;
        if (section.length < least || ((length & long_flag) == 0 && at + end_mark.size() > start + length)) {
            throw_damaged("its sections do not add up to its length");
        }
        return section;
    };
    sections.product = next(28);
    const int flags = octets_at(file, sections.product.offset, 8)[8];
    sections.grid = (flags & has_grid) != 0 ? next(28) : Extent();
    sections.bitmap = (flags & has_bitmap) != 0 ? next(6) : Extent();
    sections.data = next(0);
    if ((length & long_flag) != 0 && sections.data.length < long_unit) {
        length = (length - long_flag) * long_unit + end_mark.size() - sections.data.length;
        sections.data.length = start + length - end_mark.size() - sections.data.offset;
    }
    check_end(file, start, length);
    const std::uint64_t end = start + length - end_mark.size();
    if (sections.data.length < 11 || sections.data.offset > end || sections.data.length > end - sections.data.offset) {
        throw_damaged("its sections do not add up to its length");
    }
    return start + length;
}

std::uint64_t walk_edition_2(Window& file, std::uint64_t start, Sections& sections,
                             const std::function<void(const Sections&)>& visit) {
    const Octets indicator = octets_at(file, start, 16);
    sections.discipline = indicator[7];
    const std::uint64_t length = indicator.number(9, 8);
    check_end(file, start, length);
    const std::uint64_t end = start + length - end_mark.size();
    const std::array extents = {&sections.identification, &sections.local,  &sections.grid, &sections.product,
                                &sections.packing,        &sections.bitmap, &sections.data};
    constexpr std::array<std::uint64_t, 7> least = {21, 5, 14, 11, 11, 6, 5};
    Extent earlier_bitmap;
    std::size_t last = 0;
    for (std::uint64_t at = start + 16; at < end;) {
        const Octets head(file.at(at, 6));
        const auto number = static_cast<std::size_t>(end - at < 5 ? 0 : head[5]);
        // The local section may be absent, and the next map begins with any of the sections 2 to 4.
        if (last == 7 ? number < 2 || number > 4 : number != last + 1 && (last != 1 || number != 3)) {
            throw_damaged(fmt::format("section {} follows section {}", number, last));
        }
        Extent& extent = *extents[number - 1] = {at, head.number(1, 4)};
        if (extent.length < least[number - 1] || extent.length > end - at) {
            throw_damaged(fmt::format("section {} has an impossible length", number));
        }
        at += extent.length;
        last = number;
        if (number == 6) {
            if (head[6] == last_bitmap && earlier_bitmap.length == 0) {
                throw_damaged("it refers to an earlier bitmap, and has none");
            }
            earlier_bitmap = head[6] == own_bitmap ? extent : earlier_bitmap;
            extent = head[6] == no_bitmap ? Extent() : head[6] == last_bitmap ? earlier_bitmap : extent;
        } else if (number == 7) {
            visit(sections);
        }
    }
    if (last != 7) {
        throw_damaged("it ends before its values");
    }
    return start + length;
}

void put(std::string& bytes, std::size_t octet, std::size_t count, std::uint64_t value) {
    for (std::size_t i = count; i-- > 0; value >>= 8) {
        bytes[octet - 1 + i] = static_cast<char>(value & 0xff);
    }
}

/// A section of edition 2 that is all zeros.
std::string blank_section(int number, std::size_t length) {
    std::string bytes(length, '\0');
    put(bytes, 1, 4, length);
    put(bytes, 5, 1, static_cast<std::uint64_t>(number));
    return bytes;
}

std::string blank_product() { return blank_section(4, 34); }
std::string absent_bitmap() { return blank_section(6, 6).replace(5, 1, 1, static_cast<char>(no_bitmap)); }

std::string wrapped(const Sections& sections, std::initializer_list<std::string_view> parts) {
    std::string bytes(start_mark);
    bytes.resize(sections.edition == 1 ? 8 : 16);
    for (const std::string_view part : parts) {
        bytes += part;
    }
    bytes += end_mark;
    put(bytes, 7, 1, static_cast<std::uint64_t>(sections.discipline));
    put(bytes, 8, 1, static_cast<std::uint64_t>(sections.edition));
    sections.edition == 1 ? put(bytes, 5, 3, bytes.size()) : put(bytes, 9, 8, bytes.size());
    return bytes;
}

} // namespace

Window::Window(const LocalFile& file)
    : Window([&file](std::uint64_t offset, std::span<std::byte> into) { file.read(offset, into); }, file.size()) {}

std::string_view Window::at(std::uint64_t offset, std::uint64_t length) {
    length = std::min(length, size_ - std::min(offset, size_));
    if (length == 0) {
        return {};
    }
    if (offset < offset_ || offset + length > offset_ + held_.size()) {
        offset_ = offset;
        held_.resize(std::min(std::max(length, window_bytes), size_ - offset));
        read_(offset, std::as_writable_bytes(std::span(held_)));
    }
    return std::string_view(held_).substr(offset - offset_, length);
}

std::optional<std::uint64_t> find_message(Window& file, std::uint64_t from, std::uint64_t end) {
    for (std::uint64_t step = 8; from < end; from += step, step = window_bytes) {
        const std::string_view bytes = file.at(from, step + 7);
        for (std::size_t at = bytes.find(start_mark); at < std::min(step, end - from);
             at = bytes.find(start_mark, at + 1)) {
            // In a bulletin's heading, the word is followed by no edition.
            if (at + 7 < bytes.size() && bytes[at + 7] >= 1 && bytes[at + 7] <= 3) {
                return from + at;
            }
        }
    }
    return std::nullopt;
}

std::vector<std::size_t> walk(Window& file, const std::function<void(const Sections&)>& visit) {
    std::vector<std::size_t> after_losses;
    std::size_t message = 1;
    try {
        for (std::uint64_t end = 0; end < file.size(); ++message) {
            const std::optional<std::uint64_t> start = find_message(file, end, file.size());
            const std::uint64_t next = start.value_or(file.size());
            const bool is_a_page =
                next > end &&
                contains_any(lowercase(file.at(end, std::min<std::uint64_t>(next - end, 512))), {"<html", "<?xml"});
            const std::uint64_t looked_at = std::min<std::uint64_t>(next - end, 128); // Padding may follow a message.
            const std::string_view before = file.at(next - looked_at, looked_at);
            if (before.substr(0, before.find_last_not_of('\0') + 1).ends_with(end_mark) || next - end > most_between ||
                is_a_page) {
                after_losses.push_back(message);
            }
            if (!start) {
                const std::string_view tail = before.substr(before.size() - std::min<std::size_t>(before.size(), 7));
                const std::size_t mark = tail.find(start_mark);
                const bool is_a_word = tail.ends_with('\n');
                if ((mark != std::string_view::npos && !is_a_word) || start_mark.starts_with(before)) {
                    throw_truncated();
                }
                if (message == 1) {
                    throw Fault("is of no edition that is read, or is damaged; fetch the file again");
                }
                break;
            }
            Sections sections = {message, octets_at(file, *start, 8)[8]};
            if (sections.edition == 3) {
                throw Fault("is of edition 3, and frostgrid reads 1 and 2; convert it with `grib_set -s edition=2`");
            }
            end = sections.edition == 1 ? walk_edition_1(file, *start, sections)
                                        : walk_edition_2(file, *start, sections, visit);
            sections.edition == 1 ? visit(sections) : void();
        }
    } catch (const Fault& fault) {
        throw Error(fmt::format("message {} {}", message, fault.what()));
    }
    return after_losses;
}

std::string whole_message(Window& file, const Sections& sections) {
    if (sections.edition == 1) {
        const std::uint64_t start = sections.product.offset - 8;
        return file.copy({start, sections.data.offset + sections.data.length - start}).append(end_mark);
    }
    return wrapped(sections, {file.copy(sections.identification), file.copy(sections.grid), blank_product(),
                              file.copy(sections.packing),
                              sections.bitmap.length > 0 ? file.copy(sections.bitmap) : absent_bitmap(),
                              file.at(sections.data.offset, sections.data.length)});
}

std::string header_message(Window& file, const Sections& sections, bool with_product) {
    const std::string grid = file.copy(sections.grid);
    if (sections.edition == 1) {
        std::string product = file.copy({sections.product.offset, with_product ? sections.product.length : 28});
        put(product, 1, 3, product.size());
        put(product, 8, 1, grid.empty() ? 0 : has_grid);
        std::string data(12, '\0');
        put(data, 1, 4, data.size() << 8 | 8); // Its last 8 bits are padding.
        return wrapped(sections, {product, grid, data});
    }
    std::string packing = blank_section(5, 21);
    put(packing, 6, 4, Octets(grid).number(7, 4));
    return wrapped(sections, {file.copy(sections.identification), with_product ? file.copy(sections.local) : "", grid,
                              with_product ? file.copy(sections.product) : blank_product(), packing, absent_bitmap(),
                              blank_section(7, 5)});
}

} // namespace frostgrid::io::grib
