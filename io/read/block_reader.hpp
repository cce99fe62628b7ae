// Reads any block of any selected field, decoded and in the grid's order, on any thread.
#pragma once

#include "io/read/chunk_cache.hpp"
#include "io/read/tiling.hpp"

#include <atomic>

namespace frostgrid::io {

class BlockReader {
  public:
    BlockReader(const Selection& selection, const Tiling& tiling, std::size_t cache_bytes, std::size_t threads);

    /// Each field must be read once for each block, in the order of `Selection::fields`. Axis `flattened`, if given,
    /// gets length 1 in `values`.
    template <class Real>
    void read(const Field& field, std::size_t block, Real* values, std::size_t flattened = absent);

    /// The block's values where they lie in memory, if they follow each other there and decoding would change none;
    /// else null, and the block is still to be read.
    template <class Real>
    [[nodiscard]] const Real* lend(const Field& field, std::size_t block, std::size_t flattened = absent) const;

    /// The values that a field's valid range removed so far.
    [[nodiscard]] std::uint64_t removed(const Field& field) const { return layouts_[number_of(field)].removed; }

  private:
    struct Layout {
        const Field* field = nullptr;
        Shape chunk;  ///< Its own, or one that suits the blocks.
        Shape origin; ///< Where its chunks begin: if it has none of its own, where the selection does.
        std::vector<Placement> placements; ///< The field's, counted from there.
        std::vector<std::vector<std::uint32_t>>
            uses;                ///< Per dimension and chunk; empty where they follow from arithmetic.
        std::size_t repeats = 1; ///< The blocks along the axes that the field lacks.
        std::atomic<std::uint64_t> removed = 0;
    };
    struct Piece;

    [[nodiscard]] std::size_t number_of(const Field& field) const;
    [[nodiscard]] std::size_t blocks_using(const Layout& layout, std::size_t dimension, std::size_t chunk) const;
    template <class Visit> void for_each_chunk(std::size_t number, const Box& box, const Visit& visit) const;
    bool read_ahead(std::size_t block, std::size_t number);

    const Tiling& tiling_;
    std::size_t threads_;
    std::vector<Layout> layouts_;
    ChunkCache cache_;
    std::atomic<std::size_t> first_unstarted_ = 0;
    std::atomic<std::size_t> next_ahead_ = 0;
};

} // namespace frostgrid::io
