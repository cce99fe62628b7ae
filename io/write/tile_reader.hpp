// Reads what is kept of a variable, as it is stored, one tile of the output at a time.
#pragma once

#include "io/read/chunk_cache.hpp"
#include "io/write/value_copy.hpp"

namespace frostgrid::io {

class TileReader {
  public:
    TileReader(const Variable& variable, const std::vector<Kept>& kept, const Shape& tile);

    /// The dimensions from the slowest to the fastest, so that tiles that share a chunk follow each other.
    [[nodiscard]] Shape order() const;
    /// Each tile must be read once. `values` is an array of the shape `extent`; cells that were never written are left.
    void read(const Shape& tile_index, const Shape& extent, std::byte* values);

  private:
    struct Run {
        std::size_t in_tile;
        std::size_t in_input;
        std::size_t count;
    };
    /// What a tile takes from one chunk along a dimension, or with one read if there are no chunks.
    struct Stretch {
        std::size_t start;
        std::size_t length;
        std::vector<Run> runs{};
        std::size_t uses = 1; ///< The tiles along this dimension that need the chunk.
    };

    [[nodiscard]] std::vector<Stretch> stretches_of(std::size_t dimension, const Kept& kept, std::size_t first,
                                                    std::size_t count) const;
    void take(const Slab& slab, const std::vector<const Stretch*>& box, std::size_t dimension, std::size_t from,
              std::size_t to, const Shape& extent, std::byte* values) const;

    const Variable& variable_;
    std::vector<std::vector<std::vector<Stretch>>> stretches_; ///< By dimension and tile.
    std::vector<bool> shares_chunks_;
    ChunkCache cache_;
    Slab own_;
};

} // namespace frostgrid::io
