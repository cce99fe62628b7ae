#include "io/read/tiling.hpp"

#include <algorithm>
#include <numeric>

namespace frostgrid::io {
namespace {

constexpr std::size_t long_run = 512; // Cells that repay a system call.

/// For each array that has no chunks, the grid's axes in the order in which it stores them.
std::vector<Shape> orders_of(const Selection& selection, bool unchunked_output) {
    std::vector<Shape> orders;
    for (const Field* field : selection.fields()) {
        if (field->variable().storage().chunk.empty()) {
            Shape& order = orders.emplace_back();
            std::ranges::transform(field->match.placements, std::back_inserter(order), &Placement::axis);
            std::erase(order, absent);
        }
    }
    if (unchunked_output) {
        Shape& order = orders.emplace_back(selection.shape.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
    }
    return orders;
}

/// Whether a block would take the array in many more runs than its size repays.
bool is_scattered(const Shape& order, const Shape& block, const Shape& grid) {
    std::size_t runs = 1;
    bool broken = false;
    for (auto axis = order.rbegin(); axis != order.rend(); ++axis) {
        runs *= broken ? block[*axis] : 1;
        broken = broken || block[*axis] < grid[*axis];
    }
    return runs > 1 && runs * long_run > 2 * cells_of(block);
}

void widen_for(const Shape& order, const Shape& grid, Shape& least) {
    std::size_t lacking = long_run;
    for (auto axis = order.rbegin(); axis != order.rend(); ++axis) {
        least[*axis] = std::max(least[*axis], std::min(grid[*axis], lacking));
        lacking = divide_up(lacking, grid[*axis]);
    }
}

/// The bytes of the input chunks under a window.
std::size_t bytes_under(const std::vector<const Field*>& fields, const Shape& window) {
    std::size_t total = 0;
    for (const Field* field : fields) {
        const Shape& chunk = field->variable().storage().chunk;
        std::size_t bytes = chunk.empty() ? 0 : size_of(field->variable().type);
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            const std::size_t axis = field->match.placements[d].axis;
            bytes *= chunk[d] * (axis == absent ? 1 : divide_up(window[axis], chunk[d]));
        }
        total += bytes;
    }
    return total;
}

/// The most chunks that one of the parts of an axis meets, if it is cut every `extent` indices.
std::size_t chunks_met(const Placement& placement, std::size_t chunk, std::size_t extent, std::size_t length) {
    std::size_t most = 1;
    for (std::size_t first = 0; first < length; first += extent) {
        const std::size_t last = std::min(first + extent, length) - 1;
        std::size_t met = placement.indices.empty() ? placement.at(last) / chunk - placement.at(first) / chunk + 1 : 1;
        for (std::size_t i = first; i < last && !placement.indices.empty(); ++i) {
            met += placement.at(i) / chunk != placement.at(i + 1) / chunk ? 1 : 0;
        }
        most = std::max(most, met);
    }
    return most;
}

/// The bytes of the chunks that a window's blocks come back to. Where a selection starts within a chunk, a window lies
/// on two along that axis, and with room for fewer each block would inflate them anew.
std::size_t bytes_revisited(const Selection& selection, const Shape& block, Shape window) {
    const auto [in_block, slowest] = std::ranges::mismatch(block, window);
    if (slowest == window.end()) {
        return 0;
    }
    *slowest = *in_block;
    std::size_t total = 0;
    for (const Field* field : selection.fields()) {
        const Shape& chunk = field->variable().storage().chunk;
        std::size_t bytes = chunk.empty() ? 0 : size_of(field->variable().type) * cells_of(chunk);
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            const Placement& placement = field->match.placements[d];
            if (const std::size_t axis = placement.axis; axis != absent) {
                bytes *= std::min(chunks_met(placement, chunk[d], window[axis], selection.shape[axis]),
                                  divide_up(window[axis], chunk[d]) + 1);
            }
        }
        total += bytes;
    }
    return total;
}

/// The smallest box that holds `least` and a chunk of each field, cut down where the chunks under it would not fit.
Shape window_for(const Selection& selection, const Shape& least, std::size_t cache_bytes) {
    const std::vector<const Field*> fields = selection.fields();
    Shape window(selection.shape.size(), 1);
    for (const Field* field : fields) {
        const Shape& chunk = field->variable().storage().chunk;
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            if (const std::size_t axis = field->match.placements[d].axis; axis != absent) {
                window[axis] = std::min(selection.shape[axis], std::max(window[axis], chunk[d]));
            }
        }
    }
    for (std::size_t axis = 0; axis < window.size(); ++axis) {
        window[axis] = std::min(selection.shape[axis], window[axis] * divide_up(least[axis], window[axis]));
    }
    while (bytes_under(fields, window) > cache_bytes) {
        Shape best = window;
        for (std::size_t axis = 0; axis < window.size(); ++axis) {
            Shape halved = window;
            halved[axis] = divide_up(halved[axis], 2);
            best = bytes_under(fields, halved) < bytes_under(fields, best) ? halved : best;
        }
        if (best == window) {
            break;
        }
        window = best;
    }
    return window;
}

/// Whether a chunk lies on both sides of a border between two windows, as where a selection starts within one.
bool cuts_chunks(const std::vector<const Field*>& fields, std::size_t axis, std::size_t window, std::size_t length) {
    for (const Field* field : fields) {
        const Shape& chunk = field->variable().storage().chunk;
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            const Placement& placement = field->match.placements[d];
            for (std::size_t border = window; placement.axis == axis && border < length; border += window) {
                if (placement.at(border - 1) / chunk[d] == placement.at(border) / chunk[d]) {
                    return true;
                }
            }
        }
    }
    return false;
}

/// The axes along which windows follow each other, the slowest first. A chunk that two windows share is held for all
/// the windows in between. Where that would not fit, such axes go last, so that it is still read only once.
Shape order_of_windows(const Selection& selection, const Shape& window, std::size_t cache_bytes) {
    const std::vector<const Field*> fields = selection.fields();
    const Shape& grid = selection.shape;
    Shape order(grid.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::vector<bool> shares;
    std::ranges::transform(order, std::back_inserter(shares),
                           [&](std::size_t axis) { return cuts_chunks(fields, axis, window[axis], grid[axis]); });
    const auto bytes_held = [&](const Shape& axes) {
        Shape held = window;
        bool after_shared = false;
        for (const std::size_t axis : axes) {
            held[axis] = after_shared ? grid[axis] : window[axis] + (shares[axis] ? 1 : 0);
            after_shared = after_shared || shares[axis];
        }
        return bytes_under(fields, held);
    };
    Shape other = order;
    std::ranges::stable_sort(
        other, {}, [&](std::size_t axis) { return shares[axis] ? SIZE_MAX - divide_up(grid[axis], window[axis]) : 0; });
    return bytes_held(order) > cache_bytes && bytes_held(other) < bytes_held(order) ? other : order;
}

/// An extent of at most `most`, and at least half of that, whose multiples overshoot `length` least.
std::size_t even_part(std::size_t length, std::size_t most) {
    const std::size_t fewest = divide_up(length, most);
    const auto overshoot = [&](std::size_t extent) { return divide_up(length, extent) * extent - length; };
    std::size_t best = divide_up(length, fewest);
    for (std::size_t parts = fewest; parts <= std::min({2 * fewest, fewest + 64, length}); ++parts) {
        best = overshoot(divide_up(length, parts)) < overshoot(best) ? divide_up(length, parts) : best;
    }
    return best;
}

} // namespace

Tiling::Tiling(const Selection& selection, std::size_t block_cells, std::size_t cache_bytes, bool unchunked_output)
    : grid_(selection.shape) {
    const std::vector<Shape> orders = orders_of(selection, unchunked_output);
    // Blocks that suit one array may cut another into short runs.
    for (Shape least(grid_.size(), 1), tried; least != tried;) {
        lay_out(selection, least, block_cells, cache_bytes);
        tried = least;
        for (const Shape& order : orders) {
            if (is_scattered(order, block_, grid_)) {
                widen_for(order, grid_, least);
            }
        }
    }
    Shape window = block_;
    std::ranges::transform(window, blocks_per_window_, window.begin(), std::multiplies());
    order_ = order_of_windows(selection, window, cache_bytes);
}

void Tiling::lay_out(const Selection& selection, const Shape& least, std::size_t block_cells, std::size_t cache_bytes) {
    Shape window = window_for(selection, least, cache_bytes);
    aligned_bytes_ = bytes_under(selection.fields(), window);
    for (std::size_t axis = window.size(); axis-- > 0;) {
        const std::size_t factor = std::max<std::size_t>(1, block_cells / cells_of(window));
        window[axis] = std::min(grid_[axis], window[axis] * even_part(divide_up(grid_[axis], window[axis]), factor));
    }
    block_ = window;
    for (const Shape& floor : {least, Shape(least.size(), 1)}) {
        for (std::size_t axis = 0; axis < block_.size() && cells_of(block_) > block_cells; ++axis) {
            block_[axis] =
                even_part(block_[axis], std::max(floor[axis], block_cells / (cells_of(block_) / block_[axis])));
        }
    }
    working_bytes_ = std::max(aligned_bytes_, bytes_revisited(selection, block_, window));
    blocks_ = tiles_in(grid_, block_);
    blocks_per_window_ = tiles_in(window, block_);
}

Box Tiling::box(std::size_t number) const {
    const std::size_t rank = grid_.size();
    // First the window, axis by axis. Those at the far edges are smaller.
    Shape extent = blocks_;
    Shape index(rank);
    for (const std::size_t axis : order_) {
        extent[axis] = blocks_per_window_[axis];
        const std::size_t per_step = cells_of(extent);
        index[axis] = number / per_step * blocks_per_window_[axis];
        number %= per_step;
        extent[axis] = std::min(extent[axis], blocks_[axis] - index[axis]);
    }
    Box box = {Shape(rank), Shape(rank)};
    for (std::size_t axis = rank; axis-- > 0; number /= extent[axis]) {
        box.start[axis] = (index[axis] + number % extent[axis]) * block_[axis];
        box.count[axis] = std::min(block_[axis], grid_[axis] - box.start[axis]);
    }
    return box;
}

} // namespace frostgrid::io
