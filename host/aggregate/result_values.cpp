#include "host/aggregate/result.hpp"
#include "kernels/threads.hpp"

#include <tbb/parallel_pipeline.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::aggregation {
namespace {

constexpr std::size_t cells_in_a_chunk = std::size_t{1} << 18;

std::size_t position_in(const io::Box& box, const io::Shape& cell) {
    std::size_t position = 0;
    for (std::size_t d = 0; d < cell.size(); ++d) {
        position = position * box.count[d] + cell[d] - box.start[d];
    }
    return position;
}

/// Reads the cells that two boxes share, from a file that holds the one at `offset` into memory that holds the other.
void read_shared(const PieceReader& file, std::uint64_t offset, const io::Box& held, const io::Box& wanted,
                 std::size_t size, std::byte* to) {
    const std::size_t rank = held.start.size();
    io::Shape first(rank);
    io::Shape runs(rank);
    std::size_t run = 1;
    bool joined = true;
    for (std::size_t d = rank; d-- > 0;) {
        first[d] = std::max(held.start[d], wanted.start[d]);
        runs[d] = std::min(held.start[d] + held.count[d], wanted.start[d] + wanted.count[d]) - first[d];
        if (joined) {
            joined = runs[d] == held.count[d] && runs[d] == wanted.count[d];
            run *= std::exchange(runs[d], 1);
        }
    }
    io::Shape index(rank);
    io::Shape cell(rank);
    do {
        std::ranges::transform(first, index, cell.begin(), std::plus());
        file.read(offset + position_in(held, cell) * size, {to + position_in(wanted, cell) * size, run * size});
    } while (io::advance(index, runs));
}

/// The values of the result, which lie in a file for each tile.
struct TileFiles {
    const std::vector<Column>& columns;
    const Layout& layout;
    const Partition& partition;
    const std::vector<std::filesystem::path>& paths;

    void read(std::size_t column, const io::Box& box, io::Buffer& values) const {
        const std::size_t size = io::size_of(columns[column].type);
        values.resize(io::cells_of(box.count) * size);
        const io::Shape tiles = partition.tiles_along();
        io::Box among = {io::Shape(tiles.size()), io::Shape(tiles.size(), 1)};
        for (std::size_t d = 0, own = 0; d < tiles.size(); ++d) {
            if (!columns[column].of_surface || d != layout.level_dimension) {
                const auto tile_of = [&](std::size_t index) {
                    return static_cast<std::size_t>(std::ranges::upper_bound(partition.edges[d], index) -
                                                    partition.edges[d].begin()) -
                           1;
                };
                among.start[d] = tile_of(box.start[own]);
                among.count[d] = tile_of(box.start[own] + box.count[own] - 1) + 1 - among.start[d];
                ++own;
            }
        }
        io::Shape step(tiles.size());
        io::Shape index(tiles.size());
        do {
            std::ranges::transform(among.start, step, index.begin(), std::plus());
            const io::Box tile = partition.tile(index);
            std::uint64_t offset = 0;
            for (const Column& earlier : std::span(columns).first(column)) {
                offset += io::cells_of(earlier.part_of(tile, layout)->count) * io::size_of(earlier.type);
            }
            read_shared(PieceReader(paths[position_in({io::Shape(tiles.size()), tiles}, index)]), offset,
                        *columns[column].part_of(tile, layout), box, size, values.data());
        } while (io::advance(step, among.count));
    }
};

struct OutputChunk {
    std::size_t column = 0;
    io::Box box;
    io::Buffer values;
};

} // namespace

io::Shape chunk_for(const io::Shape& shape) {
    io::Shape chunk(shape.size());
    for (std::size_t d = shape.size(), room = cells_in_a_chunk; d-- > 0;
         room = chunk[d] < shape[d] ? 1 : room / chunk[d]) {
        chunk[d] = io::divide_up(shape[d], io::divide_up(shape[d], room));
    }
    return chunk;
}

void write_columns(io::OutputFile& file, const std::vector<Column>& columns, const Layout& layout,
                   const Partition& partition, const std::vector<std::filesystem::path>& values, int threads,
                   const std::function<void()>& poll) {
    const TileFiles tiles = {columns, layout, partition, values};
    std::vector<OutputChunk> slots(2 * static_cast<std::size_t>(threads));
    std::size_t taken = 0;
    std::size_t column = 0;
    io::Shape index;
    const auto take = [&]() -> OutputChunk* {
        if (column == columns.size()) {
            return nullptr;
        }
        const io::Shape shape = columns[column].part_of({io::Shape(layout.shape.size()), layout.shape}, layout)->count;
        OutputChunk& next = slots[taken++ % slots.size()];
        next.column = column;
        next.box = {chunk_for(shape), chunk_for(shape)};
        index.resize(shape.size());
        const io::Shape counts = io::tiles_in(shape, next.box.count);
        for (std::size_t d = 0; d < shape.size(); ++d) {
            next.box.start[d] *= index[d];
            next.box.count[d] = std::min(next.box.count[d], shape[d] - next.box.start[d]);
        }
        column += io::advance(index, counts) ? 0 : 1;
        return &next;
    };
    const auto encode = [&](OutputChunk* chunk) {
        tiles.read(chunk->column, chunk->box, chunk->values);
        with_precision(layout.precision,
                       [&]<class Real>(Real) { file.encode<Real>(chunk->column, chunk->box, chunk->values); });
        return chunk;
    };
    const auto write = [&](OutputChunk* chunk) {
        file.write(chunk->column, chunk->box, chunk->values);
        poll();
    };
    if (threads == 1) {
        while (OutputChunk* chunk = take()) {
            write(encode(chunk));
        }
        return;
    }
    const auto take_or_stop = [&](tbb::flow_control& control) {
        OutputChunk* chunk = take();
        chunk == nullptr ? control.stop() : void();
        return chunk;
    };
    Threads::run(threads, [&] {
        tbb::parallel_pipeline(slots.size(),
                               tbb::make_filter<void, OutputChunk*>(tbb::filter_mode::serial_in_order, take_or_stop) &
                                   tbb::make_filter<OutputChunk*, OutputChunk*>(tbb::filter_mode::parallel, encode) &
                                   tbb::make_filter<OutputChunk*, void>(tbb::filter_mode::serial_in_order, write));
    });
}

} // namespace frostgrid::aggregation
