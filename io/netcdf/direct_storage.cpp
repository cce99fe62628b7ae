#include "io/netcdf/direct_storage.hpp"

#include "io/netcdf/codec.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstring>
#include <utility>

namespace frostgrid::io {
namespace {

constexpr std::size_t widest_gap = 4096; // Bytes; reading through a page costs less than a system call.
constexpr std::size_t longest_span = std::size_t{256} << 10;

/// Reads runs of one length at rising offsets, several with one call where they lie close.
class RunReader {
  public:
    RunReader(const LocalFile& file, std::size_t run_bytes, std::byte* to) : file_(file), bytes_(run_bytes), to_(to) {}

    void add(std::uint64_t offset) {
        if (!pending_.empty() &&
            (offset > pending_.back() + bytes_ + widest_gap || offset + bytes_ > pending_.front() + longest_span)) {
            flush();
        }
        pending_.push_back(offset);
    }

    void flush() {
        if (pending_.size() == 1) {
            file_.read(pending_[0], {to_, bytes_});
        } else {
            thread_local Buffer span;
            span.resize(pending_.back() + bytes_ - pending_.front());
            file_.read(pending_.front(), {span.data(), span.size()});
            for (std::size_t i = 0; i < pending_.size(); ++i) {
                std::memcpy(to_ + i * bytes_, span.data() + (pending_[i] - pending_.front()), bytes_);
            }
        }
        to_ += pending_.size() * bytes_;
        pending_.clear();
    }

  private:
    const LocalFile& file_;
    std::size_t bytes_;
    std::byte* to_;
    std::vector<std::uint64_t> pending_;
};

} // namespace

void throw_damaged(const Variable& variable, const Shape& start, std::string_view reason) {
    throw Error(fmt::format("{}: the data at index ({}) are damaged ({}); fetch the file again", variable.label(),
                            fmt::join(start, ", "), reason));
}

DirectStorage::DirectStorage(const LocalFile& file, const Variable& variable, std::uint64_t begin,
                             std::uint64_t record_bytes, bool big_endian)
    : file_(file), variable_(variable), begin_(begin), big_endian_(big_endian), strides_(variable.shape()) {
    std::size_t stride = size_of(variable.type);
    for (std::size_t d = strides_.size(); d-- > 0;) {
        stride *= std::exchange(strides_[d], d == 0 && record_bytes > 0 ? record_bytes : stride);
    }
}

void DirectStorage::fetch(const Shape& start, const Shape& count, Slab& slab) {
    const std::size_t size = size_of(variable_.type);
    slab.shape = count;
    slab.bytes.resize(cells_of(count) * size);
    Shape runs = count;
    std::size_t run_bytes = size;
    for (std::size_t d = runs.size(); d-- > 0 && strides_[d] == run_bytes;) {
        run_bytes *= std::exchange(runs[d], 1);
    }
    RunReader reader(file_, run_bytes, slab.bytes.data());
    const std::uint64_t first = begin_ + offset_of(start, strides_);
    Shape index(runs.size());
    try {
        do {
            reader.add(first + offset_of(index, strides_));
        } while (advance(index, runs));
        reader.flush();
    } catch (const Error& error) {
        throw_damaged(variable_, start, error.what());
    }
    if (big_endian_) {
        swap_bytes(slab.bytes.data(), cells_of(count), size);
    }
}

} // namespace frostgrid::io
