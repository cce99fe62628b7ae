#include "io/netcdf/classic_header.hpp"

#include "io/source/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace frostgrid::io {
namespace {

constexpr std::uint64_t dimension_tag = 10;
constexpr std::uint64_t variable_tag = 11;
constexpr std::uint64_t attribute_tag = 12;
constexpr std::uint64_t longest_name = 256;
constexpr std::uint64_t highest_rank = 1024;

void require(bool holds, const char* what) {
    if (!holds) {
        throw Error(fmt::format("its header is damaged or truncated ({}); fetch the file again", what));
    }
}

std::uint64_t times(std::uint64_t a, std::uint64_t b) {
    require(!__builtin_mul_overflow(a, b, &a) && a < (std::uint64_t{1} << 62), "a size is too large");
    return a;
}
std::uint64_t plus(std::uint64_t a, std::uint64_t b) { return times(times(a, 1) + times(b, 1), 1); }
std::uint64_t padded(std::uint64_t bytes) { return plus(bytes, 3) / 4 * 4; }

class Cursor {
  public:
    Cursor(const ReadBytes& read, std::uint64_t size) : read_(read), size_(size) {
        const std::uint64_t magic = integer(4);
        version_ = magic & 0xffU;
        require(magic >> 8 == 0x434446 && (version_ == 1 || version_ == 2 || version_ == 5), "unknown version");
    }

    std::uint64_t integer(std::uint64_t bytes) {
        const std::uint64_t at = position_;
        skip(bytes);
        if (position_ > buffer_start_ + buffer_.size()) {
            buffer_start_ = at;
            buffer_.resize(std::min<std::uint64_t>(16384, size_ - at));
            read_(at, buffer_);
        }
        std::uint64_t value = 0;
        for (std::uint64_t i = at; i < position_; ++i) {
            value = value << 8 | static_cast<std::uint64_t>(buffer_[i - buffer_start_]);
        }
        return value;
    }
    std::uint64_t count() { return integer(version_ == 5 ? 8 : 4); }
    std::uint64_t offset() { return integer(version_ == 1 ? 4 : 8); }

    std::uint64_t list_length(std::uint64_t tag) {
        const std::uint64_t found = integer(4);
        const std::uint64_t length = count();
        require((found == tag || (found == 0 && length == 0)) && length <= size_ - position_, "a list is malformed");
        return length;
    }
    std::uint64_t type_size() {
        constexpr std::array<std::uint64_t, 12> sizes = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
        const std::uint64_t type = integer(4);
        require(type >= 1 && type <= (version_ == 5 ? 11 : 6), "unknown type");
        return sizes[type];
    }
    void skip_name() {
        const std::uint64_t length = count();
        require(length <= longest_name, "a name is too long");
        skip(padded(length));
    }
    void skip_attributes() {
        for (std::uint64_t left = list_length(attribute_tag); left > 0; --left) {
            skip_name();
            const std::uint64_t size = type_size();
            skip(padded(times(size, count())));
        }
    }
    [[nodiscard]] std::uint64_t position() const { return position_; }

  private:
    void skip(std::uint64_t bytes) {
        require(bytes <= size_ - position_, "it ends early");
        position_ += bytes;
    }

    const ReadBytes& read_;
    std::uint64_t size_;
    std::uint64_t position_ = 0;
    std::uint64_t version_ = 0;
    std::uint64_t buffer_start_ = 0;
    std::vector<std::byte> buffer_;
};

} // namespace

ClassicLayout parse_classic_header(const ReadBytes& read, std::uint64_t file_size) {
    Cursor cursor(read, file_size);
    const std::uint64_t records = cursor.count();
    require(records != UINT32_MAX && records != UINT64_MAX, "its writer never set the number of records");
    std::vector<std::uint64_t> lengths;
    for (std::uint64_t left = cursor.list_length(dimension_tag); left > 0; --left) {
        cursor.skip_name();
        lengths.push_back(cursor.count());
    }
    cursor.skip_attributes();

    ClassicLayout layout;
    std::vector<std::uint64_t> sizes; // Of the whole variable, or of one record of it.
    std::vector<std::uint64_t> record_sizes;
    for (std::uint64_t left = cursor.list_length(variable_tag); left > 0; --left) {
        cursor.skip_name();
        const std::uint64_t rank = cursor.count();
        require(rank <= highest_rank, "a variable has too many dimensions");
        std::uint64_t cells = 1;
        bool in_records = false;
        for (std::uint64_t d = 0; d < rank; ++d) {
            const std::uint64_t id = cursor.count();
            require(id < lengths.size() && (lengths[id] > 0 || d == 0), "a variable has a wrong dimension");
            in_records = in_records || lengths[id] == 0;
            cells = times(cells, std::max<std::uint64_t>(lengths[id], 1));
        }
        cursor.skip_attributes();
        sizes.push_back(times(cells, cursor.type_size()));
        cursor.count(); // The stored size, which is wrong for large variables.
        layout.variables.push_back({cursor.offset(), in_records});
        if (in_records) {
            record_sizes.push_back(sizes.back());
            layout.record_bytes = plus(layout.record_bytes, padded(sizes.back()));
        }
    }
    if (record_sizes.size() == 1) {
        layout.record_bytes = record_sizes[0]; // A lone record variable is not padded.
    }

    std::uint64_t needed = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        const auto [begin, in_records] = layout.variables[i];
        require(begin >= cursor.position(), "data overlap the header");
        if (!in_records || records > 0) {
            needed =
                std::max(needed, plus(plus(begin, sizes[i]), in_records ? times(records - 1, layout.record_bytes) : 0));
        }
    }
    if (needed > file_size) {
        throw Error(fmt::format("it is truncated: its header describes {} bytes, but it has {}; fetch the file again",
                                needed, file_size));
    }
    return layout;
}

} // namespace frostgrid::io
