// Holds a chunk from its first use to its last, so that it is read and inflated once, by one thread.
#pragma once

#include "io/source/storage.hpp"

#include <condition_variable>
#include <functional>
#include <list>

namespace frostgrid::io {

struct ChunkRequest {
    std::size_t field; ///< Any number that tells the readers apart.
    Storage* storage;
    Shape start;
    Shape count;
    std::size_t bytes;
    std::size_t uses; ///< The blocks that will ask for it.
};

class ChunkCache {
  public:
    explicit ChunkCache(std::size_t budget) : budget_(budget) {}

    /// Counts one use. While another thread reads the chunk, calls `help` until that has nothing to do.
    std::shared_ptr<const Slab> use(const ChunkRequest& request, const std::function<bool()>& help);

    /// Reads a chunk for later, unless it is known already or there is no room. `is_needed` is asked under the lock.
    bool read_ahead(const ChunkRequest& request, const std::function<bool()>& is_needed);

  private:
    using Key = std::pair<std::size_t, Shape>;
    struct Entry {
        std::shared_ptr<Slab> slab; ///< Null while it is read, and once it was dropped for room.
        std::size_t uses_left = 0;
        std::size_t bytes = 0;
        bool being_read = false;
        std::list<Key>::iterator age;
    };

    void read(const ChunkRequest& request, const Key& key, Entry& entry, std::unique_lock<std::mutex>& lock);
    void drop(Entry& entry);

    std::size_t budget_;
    std::size_t held_ = 0;
    std::mutex mutex_;
    std::condition_variable finished_reading_;
    std::map<Key, Entry> entries_;
    std::list<Key> by_age_;
    std::vector<std::shared_ptr<Slab>> spare_; ///< Fresh memory costs a page fault for each page.
};

} // namespace frostgrid::io
