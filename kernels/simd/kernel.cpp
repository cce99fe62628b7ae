// The CPU kernel. This file is compiled once for each instruction set (FROSTGRID_TARGET) and precision
// (FROSTGRID_REAL).
#include "kernels/cell/stages.hpp"
#include "kernels/simd/tile.hpp"

#include <memory>

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace {

using TileCells = Cells<Tile>;

/// Aligned by hand, since an aligned allocation takes a tenth of the time of a short call.
struct Room {
    static_assert(std::is_trivially_destructible_v<TileCells>);
    char bytes[sizeof(TileCells) + alignof(TileCells)];

    void* aligned() { return bytes + -reinterpret_cast<std::uintptr_t>(bytes) % alignof(TileCells); }
};

template <class Which> void run_on_tile(TileCells& cells) { run_stage(Which(), cells); }

} // namespace

void run(const Work<FROSTGRID_REAL>& work, Tally& tally) {
    void (*stages[need::stage_count + output_count])(TileCells&);
    std::size_t stage_count = 0;
    for_each_stage<Tile>(work.plan, [&]<class Which>(Which) { stages[stage_count++] = run_on_tile<Which>; });

    // The columns take some 100 kB, which is more stack than a caller's thread may have.
    const std::unique_ptr<Room> room(new Room);
    TileCells& cells = *new (room->aligned()) TileCells(work.plan, work, tally);
    // A short first tile brings the others to the start of a cache line.
    const Real* output = work.arrays.outputs[__builtin_ctzll(work.plan.outputs)];
    const std::size_t head = work.bypass_cache ? cells_to_line(output + work.begin) : 0;
    for (std::size_t first = work.begin, count = 0; first < work.end; first += count) {
        count = smaller(first == work.begin && head > 0 ? head : tile_cells, work.end - first);
        cells.move_to(first, count);
        for (std::size_t i = 0; i < stage_count; ++i) {
            stages[i](cells);
        }
        cells.finish_tile();
    }
    cells.finish();
}

} // namespace frostgrid::simd::FROSTGRID_TARGET
