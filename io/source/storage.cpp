#include "io/source/storage.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>
#include <sys/mman.h>

#include <cstdlib>

namespace frostgrid::io {

void Buffer::Free::operator()(void* bytes) const { std::free(bytes); }

void Buffer::resize(std::size_t bytes) {
    if (bytes > capacity_ || !bytes_) {
        constexpr std::size_t huge_page = std::size_t{2} << 20;
        const std::size_t alignment = bytes >= huge_page ? huge_page : 64;
        bytes_.reset();
        capacity_ = (bytes / alignment + 1) * alignment;
        bytes_.reset(std::aligned_alloc(alignment, capacity_));
        if (!bytes_) {
            throw Error(
                fmt::format("out of memory for a buffer of {} bytes; use fewer threads or a lower --memory", bytes));
        }
        if (alignment == huge_page) {
            madvise(bytes_.get(), bytes / huge_page * huge_page, MADV_HUGEPAGE); // Fewer page faults; only a hint.
        }
    }
    size_ = bytes;
}

void Storage::read(const Shape& start, const Shape& count, Slab& slab) {
    {
        const std::lock_guard lock(mutex_);
        if (auto kept = kept_.extract(start)) {
            slab = std::move(kept.mapped());
            return;
        }
    }
    slab.written.clear();
    fetch(start, count, slab);
}

void Storage::keep(const Shape& start, Slab slab) {
    const std::lock_guard lock(mutex_);
    kept_[start] = std::move(slab);
}

} // namespace frostgrid::io
