// How the values of a variable are fetched.
#pragma once

#include "io/source/shape.hpp"

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

namespace frostgrid::io {

/// Bytes that are not zeroed first, and are kept when the size shrinks.
class Buffer {
  public:
    void resize(std::size_t bytes);
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t capacity() const { return bytes_ ? bytes_.get_deleter().capacity : 0; }
    template <class T = std::byte> [[nodiscard]] T* data() const { return static_cast<T*>(bytes_.get()); }

    /// While one lives, large buffers that are freed serve the next ones of their size. Fresh memory costs a page fault
    /// for each page, which tells where many short jobs follow each other.
    class Recycling {
      public:
        Recycling();
        Recycling(const Recycling&) = delete;
        Recycling& operator=(const Recycling&) = delete;
        ~Recycling();
    };

  private:
    struct Free {
        std::size_t capacity;
        void operator()(void* bytes) const;
    };
    std::unique_ptr<void, Free> bytes_;
    std::size_t size_ = 0;
};

/// Stored values in the machine's byte order.
struct Slab {
    Shape shape; ///< Of the bytes; a chunk at the edge may reach beyond the variable.
    Buffer bytes;
    /// Empty if the whole box was ever written. Else the extent of the corner that was, or {0}; the rest is missing,
    /// and has no bytes.
    Shape written;
    double step = 0; ///< Between two values that it can hold, if its format packs each part in its own way.

    /// How far the values reach along a dimension.
    [[nodiscard]] std::size_t reach(std::size_t dimension) const {
        return written.empty() ? SIZE_MAX : is_blank() ? 0 : written[dimension];
    }
    [[nodiscard]] bool is_blank() const { return !written.empty() && written[0] == 0; }
};

/// An array in memory, aligned for its type.
struct Resident {
    const std::byte* first;
    std::vector<std::ptrdiff_t> strides; ///< In values.
};

struct Remarks {
    std::vector<std::string> notes;
    std::vector<std::string> warnings; ///< These are shown also under -q.
};

/// Any thread may read.
class Storage {
  public:
    Storage() = default;
    Storage(const Storage&) = delete;
    Storage& operator=(const Storage&) = delete;
    virtual ~Storage() = default;

    /// Reads a box. If there are chunks, it is one of them, clipped to the variable.
    void read(const Shape& start, const Shape& count, Slab& slab);
    /// Saves the next `read` of this chunk from inflating it again.
    void keep(const Shape& start, Slab slab);

    /// Whether all of it was written, and is stored as its format's own library would. It may take time to tell.
    [[nodiscard]] virtual bool is_customary() const { return true; }

    /// Tells what a user should know of the part at these indices of each dimension, or throws if it cannot be used.
    virtual void review(const std::vector<Shape>& /*indices*/, Remarks& /*remarks*/) {}

    Shape chunk; ///< Empty if any box can be read as cheaply as another.
    bool compressed = false;
    bool costly = false; ///< A chunk takes as long to read as a compressed one, though outputs need not be.
    std::optional<Resident> resident; ///< If it is set, blocks are decoded from there, and not read first.

  private:
    virtual void fetch(const Shape& start, const Shape& count, Slab& slab) = 0;

    std::mutex mutex_;
    std::map<Shape, Slab> kept_;
};

} // namespace frostgrid::io
