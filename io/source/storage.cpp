#include "io/source/storage.hpp"

#include "kernels/threads.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>
#include <sys/mman.h>

#include <cstdlib>
#include <deque>

namespace frostgrid::io {

namespace {

constexpr std::size_t least_recycled = std::size_t{1} << 18;

struct FreedBuffers {
    int users = 0;
    std::deque<std::pair<std::size_t, void*>> buffers; ///< With their capacities, the oldest first.

    void release(std::size_t bytes) {
        for (std::size_t released = 0; released < bytes && !buffers.empty(); buffers.pop_front()) {
            released += buffers.front().first;
            std::free(buffers.front().second);
        }
    }
};
FreedBuffers& freed_buffers() {
    static auto* const instance = new FreedBuffers; // Threads' own buffers may outlive the statics.
    return *instance;
}

/// If there is none, as much is released as will be allocated, so that recycling never adds to the memory in use.
void* recycled(std::size_t capacity) {
    const std::lock_guard lock(mutex_across_forks<FreedBuffers>());
    auto& buffers = freed_buffers().buffers;
    const auto found =
        std::find_if(buffers.rbegin(), buffers.rend(), [&](const auto& some) { return some.first == capacity; });
    if (found == buffers.rend()) {
        freed_buffers().release(capacity);
        return nullptr;
    }
    void* bytes = found->second;
    buffers.erase(std::next(found).base());
    return bytes;
}

} // namespace

Buffer::Recycling::Recycling() {
    const std::lock_guard lock(mutex_across_forks<FreedBuffers>());
    ++freed_buffers().users;
}

Buffer::Recycling::~Recycling() {
    const std::lock_guard lock(mutex_across_forks<FreedBuffers>());
    freed_buffers().release(--freed_buffers().users == 0 ? SIZE_MAX : 0);
}

void Buffer::Free::operator()(void* bytes) const {
    if (capacity >= least_recycled) {
        const std::lock_guard lock(mutex_across_forks<FreedBuffers>());
        if (freed_buffers().users > 0) {
            freed_buffers().buffers.emplace_back(capacity, bytes);
            return;
        }
    }
    std::free(bytes);
}

void Buffer::resize(std::size_t bytes) {
    if (bytes > capacity() || !bytes_) {
        constexpr std::size_t huge_page = std::size_t{2} << 20;
        const std::size_t alignment = bytes >= huge_page ? huge_page : 64;
        bytes_.reset();
        const std::size_t room = (bytes / alignment + 1) * alignment;
        void* used = room >= least_recycled ? recycled(room) : nullptr;
        bytes_ = {used != nullptr ? used : std::aligned_alloc(alignment, room), {room}};
        if (!bytes_) {
            throw Error(
                fmt::format("out of memory for a buffer of {} bytes; use fewer threads or a lower --memory", bytes));
        }
        if (alignment == huge_page && used == nullptr) {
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
    slab.step = 0;
    fetch(start, count, slab);
}

void Storage::keep(const Shape& start, Slab slab) {
    const std::lock_guard lock(mutex_);
    kept_[start] = std::move(slab);
}

} // namespace frostgrid::io
