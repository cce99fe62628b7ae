#include "io/read/block_reader.hpp"

#include "io/read/strided_copy.hpp"

#include <algorithm>
#include <utility>

namespace frostgrid::io {
namespace {

constexpr std::size_t kept_by_thread = std::size_t{4} << 20; // Bytes of a chunk that only one block needs.
constexpr std::size_t cells_worth_a_call = 4096;

/// Indices of a block along one axis that lie evenly spaced within one chunk.
struct Run {
    std::size_t in_block;
    std::size_t in_chunk;
    std::size_t count;
    std::ptrdiff_t step;
};
using RunsByChunk = std::map<std::size_t, std::vector<Run>>;

RunsByChunk runs_along(const Placement& placement, const Box& box, std::size_t chunk) {
    if (placement.axis == absent) {
        return {{placement.first / chunk, {{0, placement.first % chunk, 1, 1}}}};
    }
    RunsByChunk runs;
    const std::size_t start = box.start[placement.axis];
    const std::size_t length = box.count[placement.axis];
    const auto at = [&](std::size_t i) { return placement.at(start + i); };
    const auto step_after = [&](std::size_t i) {
        return static_cast<std::ptrdiff_t>(at(i + 1)) - static_cast<std::ptrdiff_t>(at(i));
    };
    for (std::size_t i = 0; i < length;) {
        Run run = {i, at(i) % chunk, 1, 1};
        if (placement.indices.empty()) {
            run.count = std::min(length - i, chunk - run.in_chunk);
        } else if (i + 1 < length) {
            run.step = step_after(i);
            while (i + run.count < length && step_after(i + run.count - 1) == run.step &&
                   at(i + run.count) / chunk == at(i) / chunk) {
                ++run.count;
            }
        }
        runs[at(i) / chunk].push_back(run);
        i += run.count;
    }
    return runs;
}

/// The part of a run that lies below `reach` in its chunk.
Run cut_to(Run run, std::size_t reach) {
    const auto at = [&](std::size_t i) { return run.in_chunk + i * static_cast<std::size_t>(run.step); };
    while (run.count > 0 && at(run.count - 1) >= reach) {
        --run.count;
    }
    while (run.count > 0 && run.in_chunk >= reach) {
        run = {run.in_block + 1, at(1), run.count - 1, run.step};
    }
    return run;
}

/// What stands for a chunk along a dimension of a field that has none. Cells that are not selected are read only where
/// skipping them would leave short runs.
std::size_t extent_to_read(const Variable& variable, std::size_t dimension, const Placement& placement,
                           const Tiling& tiling) {
    if (placement.axis == absent) {
        return 1;
    }
    const Shape shape = variable.shape();
    const std::size_t selected = tiling.grid()[placement.axis];
    const std::size_t block = tiling.block()[placement.axis];
    const bool has_long_runs = cells_of(std::span(shape).subspan(dimension + 1)) >= cells_worth_a_call;
    if (has_long_runs && selected < shape[dimension]) {
        return placement.indices.empty() ? block : 1;
    }
    return block == selected && shape[dimension] <= 2 * selected ? shape[dimension] : block;
}

std::vector<std::ptrdiff_t> strides_of(const Shape& shape) {
    std::vector<std::ptrdiff_t> strides(shape.size(), 1);
    for (std::size_t d = shape.size(); d-- > 1;) {
        strides[d - 1] = strides[d] * static_cast<std::ptrdiff_t>(shape[d]);
    }
    return strides;
}

} // namespace

/// The part of a block that lies in one chunk.
struct BlockReader::Piece {
    ChunkRequest request;
    std::vector<const std::vector<Run>*> runs; ///< For each dimension of the field.
};

BlockReader::BlockReader(const Selection& selection, const Tiling& tiling, std::size_t cache_bytes, std::size_t threads)
    : tiling_(tiling), threads_(threads), layouts_(selection.fields().size()),
      cache_(std::max(cache_bytes, tiling.working_bytes())) {
    const Shape& grid = tiling.grid();
    const Shape& block = tiling.block();
    for (std::size_t number = 0; number < layouts_.size(); ++number) {
        Layout& layout = layouts_[number];
        layout.field = selection.fields()[number];
        const Variable& variable = layout.field->variable();
        layout.chunk = variable.storage().chunk;
        layout.uses.resize(variable.dimensions.size());
        layout.origin.resize(variable.dimensions.size());
        layout.placements = layout.field->match.placements;
        for (std::size_t d = 0; d < variable.dimensions.size(); ++d) {
            Placement& placement = layout.placements[d];
            if (variable.storage().chunk.empty() && variable.storage().resident) {
                layout.chunk.push_back(variable.dimensions[d].length);
            } else if (variable.storage().chunk.empty()) {
                layout.chunk.push_back(extent_to_read(variable, d, placement, tiling));
                if (placement.indices.empty() && layout.chunk[d] < variable.dimensions[d].length) {
                    layout.origin[d] = std::exchange(placement.first, 0);
                }
            }
            layout.uses[d].resize(placement.indices.empty() ? 0 : variable.dimensions[d].length / layout.chunk[d] + 1);
            std::vector<std::size_t> last_block(layout.uses[d].size(), absent);
            for (std::size_t i = 0; i < placement.indices.size(); ++i) {
                const std::size_t chunk = placement.indices[i] / layout.chunk[d];
                layout.uses[d][chunk] +=
                    std::exchange(last_block[chunk], i / block[placement.axis]) != i / block[placement.axis] ? 1 : 0;
            }
        }
        for (std::size_t axis = 0; axis < grid.size(); ++axis) {
            const bool has_axis = std::ranges::find(layout.field->match.placements, axis, &Placement::axis) !=
                                  layout.field->match.placements.end();
            layout.repeats *= has_axis ? 1 : (grid[axis] + block[axis] - 1) / block[axis];
        }
    }
}

std::size_t BlockReader::number_of(const Field& field) const {
    return static_cast<std::size_t>(std::ranges::find(layouts_, &field, &Layout::field) - layouts_.begin());
}

std::size_t BlockReader::blocks_using(const Layout& layout, std::size_t dimension, std::size_t chunk) const {
    const Placement& placement = layout.placements[dimension];
    if (placement.axis == absent || !placement.indices.empty()) {
        return placement.axis == absent ? 1 : layout.uses[dimension][chunk];
    }
    const std::size_t extent = tiling_.block()[placement.axis];
    const std::size_t first = std::max(chunk * layout.chunk[dimension], placement.first) - placement.first;
    const std::size_t end =
        std::min((chunk + 1) * layout.chunk[dimension] - placement.first, tiling_.grid()[placement.axis]);
    return (end - 1) / extent - first / extent + 1;
}

template <class Visit> void BlockReader::for_each_chunk(std::size_t number, const Box& box, const Visit& visit) const {
    const Layout& layout = layouts_[number];
    const Variable& variable = layout.field->variable();
    const std::size_t rank = variable.dimensions.size();
    std::vector<std::vector<std::pair<std::size_t, std::vector<Run>>>> chunks;
    Shape counts;
    for (std::size_t d = 0; d < rank; ++d) {
        const RunsByChunk runs = runs_along(layout.placements[d], box, layout.chunk[d]);
        chunks.emplace_back(runs.begin(), runs.end());
        counts.push_back(runs.size());
    }
    Piece piece = {
        {number, &variable.storage(), Shape(rank), Shape(rank), cells_of(layout.chunk) * size_of(variable.type), 0},
        {rank, nullptr}};
    Shape index(rank);
    do {
        piece.request.uses = layout.repeats;
        for (std::size_t d = 0; d < rank; ++d) {
            const auto& [chunk, runs] = chunks[d][index[d]];
            piece.request.start[d] = layout.origin[d] + chunk * layout.chunk[d];
            piece.request.count[d] = std::min(layout.chunk[d], variable.dimensions[d].length - piece.request.start[d]);
            piece.request.uses *= blocks_using(layout, d, chunk);
            piece.runs[d] = &runs;
        }
        visit(piece);
    } while (advance(index, counts));
}

/// Reads chunks that this block's later fields need, or else those of blocks that no thread has begun.
bool BlockReader::read_ahead(std::size_t block, std::size_t number) {
    bool helped = false;
    const auto read_some = [&](std::size_t of_block, std::size_t first_field, const std::function<bool()>& is_needed) {
        for (std::size_t field = first_field; field < layouts_.size() && !helped; ++field) {
            for_each_chunk(field, tiling_.box(of_block), [&](const Piece& piece) {
                helped = helped || (piece.request.uses > 1 && !piece.request.storage->resident &&
                                    cache_.read_ahead(piece.request, is_needed));
            });
        }
    };
    read_some(block, number + 1, [] { return true; });
    // Far enough to reach a window for each thread, were all the others waiting too.
    const std::size_t farthest = tiling_.blocks_per_window() * (threads_ + 1);
    for (std::size_t ahead = std::max(next_ahead_.load(), first_unstarted_.load());
         !helped && ahead < std::min(block + farthest, tiling_.block_count()); ++ahead) {
        next_ahead_ = ahead;
        read_some(ahead, 0, [&] { return ahead >= first_unstarted_; });
    }
    return helped;
}

template <class Real>
void BlockReader::read(const Field& field, std::size_t block, Real* values, std::size_t flattened) {
    for (std::size_t seen = first_unstarted_;
         seen <= block && !first_unstarted_.compare_exchange_weak(seen, block + 1);) {
    }
    const std::size_t number = number_of(field);
    const std::vector<Placement>& placements = field.match.placements;
    Box box = tiling_.box(block);
    if (flattened != absent) {
        box.count[flattened] = 1;
    }
    const std::vector<std::ptrdiff_t> to_strides = strides_of(box.count);
    std::vector<CopyLoop> loops;
    std::size_t copies = 1; // Of each stored value within this block; 0 if an earlier block has counted it.
    for (std::size_t axis = 0; axis < box.count.size(); ++axis) {
        loops.push_back({box.count[axis], 0, to_strides[axis]});
        if (std::ranges::find(placements, axis, &Placement::axis) == placements.end()) {
            copies *= box.start[axis] == 0 ? box.count[axis] : 0;
        }
    }
    std::size_t removed = 0;
    for_each_chunk(number, box, [&](const Piece& piece) {
        thread_local Slab own;
        const std::optional<Resident>& resident = piece.request.storage->resident;
        std::shared_ptr<const Slab> shared;
        if (resident) {
            own.written.clear();
        } else if (piece.request.uses > 1 || piece.request.bytes > kept_by_thread) {
            shared = cache_.use(piece.request, [&] { return read_ahead(block, number); });
        } else {
            piece.request.storage->read(piece.request.start, piece.request.count, own);
        }
        const Slab& slab = shared ? *shared : own;
        const std::vector<std::ptrdiff_t> from_strides = resident ? resident->strides : strides_of(slab.shape);
        const std::byte* const stored = resident ? resident->first : slab.bytes.data();
        const auto size = static_cast<std::ptrdiff_t>(size_of(field.encoding.type));
        Shape counts;
        std::ranges::transform(piece.runs, std::back_inserter(counts), [](const auto* runs) { return runs->size(); });
        Shape index(counts.size());
        // Sets the loops for the runs at `index`, and gives their offsets in the slab and the block, unless none is
        // left.
        const auto aim = [&](bool written_only) -> std::optional<std::pair<std::ptrdiff_t, std::size_t>> {
            std::pair<std::ptrdiff_t, std::size_t> offsets;
            for (std::size_t d = 0; d < placements.size(); ++d) {
                const Run run = cut_to((*piece.runs[d])[index[d]], written_only ? slab.reach(d) : SIZE_MAX);
                if (run.count == 0) {
                    return std::nullopt;
                }
                offsets.first += static_cast<std::ptrdiff_t>(run.in_chunk) * from_strides[d];
                if (const std::size_t axis = placements[d].axis; axis != absent) {
                    loops[axis] = {run.count, run.step * from_strides[d], to_strides[axis]};
                    offsets.second += run.in_block * static_cast<std::size_t>(to_strides[axis]);
                }
            }
            return offsets;
        };
        do {
            if (!slab.written.empty()) {
                fill_missing(values + aim(false)->second, loops);
            }
            if (const auto offsets = slab.is_blank() ? std::nullopt : aim(true)) {
                removed +=
                    decode_strided(field.encoding, stored + offsets->first * size, values + offsets->second, loops);
            }
        } while (advance(index, counts));
    });
    layouts_[number].removed += copies > 0 ? removed / copies : 0;
}

template <class Real>
const Real* BlockReader::lend(const Field& field, std::size_t block, std::size_t flattened) const {
    const std::optional<Resident>& resident = field.variable().storage().resident;
    if (!resident || !field.encoding.keeps_values_of<Real>()) {
        return nullptr;
    }
    Box box = tiling_.box(block);
    if (flattened != absent) {
        box.count[flattened] = 1;
    }
    const std::vector<std::ptrdiff_t> wanted = strides_of(box.count);
    const Real* first = reinterpret_cast<const Real*>(resident->first);
    std::size_t cells = 1;
    for (std::size_t d = 0; d < field.match.placements.size(); ++d) {
        const Placement& placement = field.match.placements[d];
        const bool on_axis = placement.axis != absent;
        const std::size_t count = on_axis ? box.count[placement.axis] : 1;
        if (count > 1 && (!placement.indices.empty() || resident->strides[d] != wanted[placement.axis])) {
            return nullptr;
        }
        first +=
            static_cast<std::ptrdiff_t>(placement.at(on_axis ? box.start[placement.axis] : 0)) * resident->strides[d];
        cells *= count;
    }
    return cells == cells_of(box.count) && !field.encoding.masks_any(first, cells) ? first : nullptr;
}

template const float* BlockReader::lend(const Field&, std::size_t, std::size_t) const;
template const double* BlockReader::lend(const Field&, std::size_t, std::size_t) const;
template void BlockReader::read(const Field&, std::size_t, float*, std::size_t);
template void BlockReader::read(const Field&, std::size_t, double*, std::size_t);

} // namespace frostgrid::io
