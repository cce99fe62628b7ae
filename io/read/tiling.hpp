// Cuts the grid into blocks, in an order that finishes with each input chunk soon after it is first needed.
#pragma once

#include "io/find/selection.hpp"

namespace frostgrid::io {

struct Box {
    Shape start;
    Shape count;
};

class Tiling {
  public:
    /// Blocks have about `block_cells` cells. The chunks that are needed at one time should fit `cache_bytes`.
    /// An `unchunked_output` is written in the grid's order, in runs that should not be short.
    Tiling(const Selection& selection, std::size_t block_cells, std::size_t cache_bytes, bool unchunked_output = false);

    [[nodiscard]] const Shape& grid() const { return grid_; }
    /// The extent of every block but those at the far edges; the output's chunks have it too.
    [[nodiscard]] const Shape& block() const { return block_; }
    [[nodiscard]] std::size_t block_count() const { return cells_of(blocks_); }
    [[nodiscard]] std::size_t blocks_per_window() const { return cells_of(blocks_per_window_); }
    [[nodiscard]] Box box(std::size_t number) const;
    /// The bytes of the chunks that are needed at one time; above the budget only if single chunks are.
    [[nodiscard]] std::size_t working_bytes() const { return working_bytes_; }
    /// The same if the grid began with a chunk along each axis.
    [[nodiscard]] std::size_t aligned_bytes() const { return aligned_bytes_; }

  private:
    /// Blocks reach at least as far as `least` where the budgets allow.
    void lay_out(const Selection& selection, const Shape& least, std::size_t block_cells, std::size_t cache_bytes);

    Shape grid_;
    Shape block_;
    Shape blocks_;            ///< Along each axis.
    Shape blocks_per_window_; ///< A window's blocks follow each other, and share their chunks.
    Shape order_;             ///< The axes along which windows follow each other, the slowest first.
    std::size_t working_bytes_ = 0;
    std::size_t aligned_bytes_ = 0;
};

} // namespace frostgrid::io
