#include "io/read/chunk_cache.hpp"

#include <algorithm>
#include <atomic>

namespace frostgrid::io {

void ChunkCache::drop(Entry& entry) {
    constexpr std::size_t most_spare = 8;
    held_ -= entry.bytes;
    by_age_.erase(entry.age);
    if (spare_.size() < most_spare && (spare_.size() + 1) * entry.bytes <= budget_ / 4) {
        spare_.push_back(entry.slab);
    }
    entry.slab.reset();
}

void ChunkCache::read(const ChunkRequest& request, const Key& key, Entry& entry, std::unique_lock<std::mutex>& lock) {
    entry.bytes = request.bytes;
    held_ += entry.bytes;
    while (held_ > budget_ && !by_age_.empty()) {
        drop(entries_.at(by_age_.front()));
    }
    // Only this class makes new references, so a slab that has no other is free. The fence pairs with its last release.
    const auto free = std::ranges::find_if(spare_, [](const auto& slab) { return slab.use_count() == 1; });
    std::atomic_thread_fence(std::memory_order_acquire);
    std::shared_ptr<Slab> slab = free != spare_.end() ? *free : std::make_shared<Slab>();
    std::erase(spare_, slab);
    entry.being_read = true;
    lock.unlock();
    std::exception_ptr failure;
    try {
        request.storage->read(request.start, request.count, *slab);
    } catch (...) {
        failure = std::current_exception();
    }
    lock.lock();
    entry.being_read = false;
    finished_reading_.notify_all();
    if (failure) {
        held_ -= entry.bytes;
        std::rethrow_exception(failure);
    }
    entry.slab = std::move(slab);
    entry.age = by_age_.insert(by_age_.end(), key);
}

std::shared_ptr<const Slab> ChunkCache::use(const ChunkRequest& request, const std::function<bool()>& help) {
    const Key key(request.field, request.start);
    std::unique_lock lock(mutex_);
    Entry& entry = entries_.try_emplace(key, Entry{nullptr, request.uses}).first->second;
    for (bool helped = true; entry.being_read && helped;) {
        lock.unlock();
        helped = help();
        lock.lock();
    }
    finished_reading_.wait(lock, [&] { return !entry.being_read; });
    if (!entry.slab) {
        read(request, key, entry, lock);
    }
    std::shared_ptr<const Slab> slab = entry.slab;
    if (--entry.uses_left == 0) {
        drop(entry);
        entries_.erase(key);
    } else {
        by_age_.splice(by_age_.end(), by_age_, entry.age);
    }
    return slab;
}

bool ChunkCache::read_ahead(const ChunkRequest& request, const std::function<bool()>& is_needed) {
    const Key key(request.field, request.start);
    std::unique_lock lock(mutex_);
    if (entries_.contains(key) || held_ + request.bytes > budget_ || !is_needed()) {
        return false;
    }
    read(request, key, entries_.emplace(key, Entry{nullptr, request.uses}).first->second, lock);
    return true;
}

} // namespace frostgrid::io
