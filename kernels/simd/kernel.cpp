// The CPU kernel. This file is compiled once for each instruction set (FROSTGRID_TARGET) and precision
// (FROSTGRID_REAL).
#include "kernels/cell/general.hpp"
#include "kernels/cell/ordinary.hpp"
#include "kernels/simd/targets.hpp"
#include "kernels/simd/vector_ops.hpp"

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace {

using namespace physics;

struct Local {};
using Real = FROSTGRID_REAL;
using Ops = VectorOps<Real, Local>;
using Wide = Pack<Ops, 8>; // Eight chains of multiply-adds hide each other's latency.
using Narrow = Pack<Ops, 1>;

constexpr std::size_t tile_cells = 2048; // A tile of pressures stays in the first-level cache.
constexpr std::size_t cache_line = 64;
constexpr std::size_t prefetch_bytes = 1536;

std::size_t smaller(std::size_t a, std::size_t b) { return a < b ? a : b; }

/// The inputs of a run of cells that starts at cell `offset`.
struct Tile {
    const Real* temperature;
    const Real* humidity;
    const Real* pressure;
    std::size_t offset;
};

/// Forms the pressures of one tile after another.
class PressureTiles {
  public:
    PressureTiles(const PressureArrays<Real>& source, Real fill_value) : source_(source), fill_value_(fill_value) {}

    const Real* at(std::size_t offset, std::size_t count) {
        if (source_.layout == PressureLayout::field) {
            return source_.values + offset;
        }
        if (source_.layout == PressureLayout::constant) {
            return uniform(&source_.constant, count);
        }
        const std::size_t map = offset / source_.cells_per_level;
        std::size_t cell = offset % source_.cells_per_level;
        std::size_t level = map % source_.level_count;
        if (source_.layout == PressureLayout::levels && cell + count <= source_.cells_per_level) {
            return uniform(source_.a + level, count);
        }
        uniform_source_ = nullptr;
        std::size_t surface = map / source_.level_count * source_.cells_per_level;
        for (std::size_t done = 0; done < count; cell = 0) {
            const std::size_t run = smaller(count - done, source_.cells_per_level - cell);
            form(level, surface + cell, buffer_ + done, run);
            done += run;
            if (++level == source_.level_count) {
                level = 0;
                surface += source_.cells_per_level;
            }
        }
        return buffer_;
    }

    /// Whether the last tile has one pressure.
    [[nodiscard]] bool is_uniform() const { return uniform_source_ != nullptr; }

  private:
    const Real* uniform(const Real* value, std::size_t count) {
        if (uniform_source_ != value || uniform_count_ < count) {
            fill(*value, buffer_, count);
            uniform_source_ = value;
            uniform_count_ = count;
        }
        return buffer_;
    }

    static void fill(Real value, Real* to, std::size_t count) {
        for (std::size_t i = 0; i < count; i += Ops::lanes) {
            store(Narrow(value), to + i);
        }
    }

    void form(std::size_t level, std::size_t surface, Real* to, std::size_t count) const {
        if (source_.layout == PressureLayout::levels) {
            return fill(source_.a[level], to, count);
        }
        const Real* from = source_.values + surface;
        const Narrow a = source_.a[level];
        const Narrow b = source_.b[level];
        std::size_t i = 0;
        for (; i + Ops::lanes <= count; i += Ops::lanes) {
            store(hybrid_pressure<Narrow>(a, b, load<Narrow>(from + i), fill_value_), to + i);
        }
        for (; i < count; ++i) {
            store(hybrid_pressure<Narrow>(a, b, from[i], fill_value_), to + i);
        }
    }

    const PressureArrays<Real>& source_;
    Real fill_value_;
    const Real* uniform_source_ = nullptr;
    std::size_t uniform_count_ = 0;
    alignas(cache_line) Real buffer_[tile_cells + Ops::lanes]; // Whole vectors may overrun a tile's end.
};

struct GeneralSink {
    const Arrays<Real>& arrays;
    Tally& tally;
    std::size_t offset;
    std::size_t cells;
    Narrow::Mask live;

    FROSTGRID_OUTLINE void put(Output output, const Narrow& value, const Narrow::Mask& missing,
                               const Narrow::Mask& outside) const {
        const int index = static_cast<int>(output);
        if (cells == Ops::lanes) {
            store(value, arrays.outputs[index] + offset);
        } else {
            Real padded[Ops::lanes];
            store(value, padded);
            __builtin_memcpy(arrays.outputs[index] + offset, padded, cells * sizeof(Real));
        }
        tally.missing[index] += count_lanes(missing && live);
        tally.out_of_range[index] += count_lanes(outside && live);
    }
    FROSTGRID_INLINE void count(EdgeCase which, const Narrow::Mask& lanes) const {
        tally.edge_cases[static_cast<int>(which)] += count_lanes(lanes && live);
    }
};

template <class V> struct OrdinarySink {
    const Arrays<Real>& arrays;
    Tally& tally;
    std::size_t offset;
    bool bypass_cache;

    FROSTGRID_INLINE void put_known(Output output, const V& value) const {
        Real* to = arrays.outputs[static_cast<int>(output)] + offset;
        if (bypass_cache && reinterpret_cast<std::uintptr_t>(to) % (Ops::lanes * sizeof(Real)) == 0) {
            stream(value, to);
        } else {
            store(value, to);
        }
    }
    FROSTGRID_INLINE void look_ahead(int input) const {
        // As an integer, since the address may lie past the array.
        const auto first =
            reinterpret_cast<std::uintptr_t>(input == 0 ? arrays.temperature : arrays.humidity) + offset * sizeof(Real);
        FROSTGRID_UNROLL
        for (std::size_t line = 0; line < width_of<V> * sizeof(Real); line += cache_line) {
            __builtin_prefetch(
                reinterpret_cast<const void*>(first + prefetch_bytes + line)); // NOLINT(performance-no-int-to-ptr)
        }
    }
    FROSTGRID_INLINE void count_outside(Output output, const MaskOf<V>& lanes) const {
        tally.out_of_range[static_cast<int>(output)] += count_lanes(lanes);
    }
    FROSTGRID_INLINE void count(EdgeCase which, const MaskOf<V>& lanes) const {
        tally.edge_cases[static_cast<int>(which)] += count_lanes(lanes);
    }
};

/// Lanes past the end repeat the last cell, so that they cost no more than it does.
Narrow load_padded(const Real* from, std::size_t cells) {
    if (cells == Ops::lanes) {
        return load<Narrow>(from);
    }
    Real padded[Ops::lanes];
    for (std::size_t i = 0; i < Ops::lanes; ++i) {
        padded[i] = from[smaller(i, cells - 1)];
    }
    return load<Narrow>(padded);
}

FROSTGRID_OUTLINE void run_general(const Work<Real>& work, const Tile& tile, std::size_t begin, std::size_t end,
                                   Tally& tally) {
    for (std::size_t i = begin; i < end; i += Ops::lanes) {
        const std::size_t cells = smaller(Ops::lanes, end - i);
        const Narrow t = load_padded(tile.temperature + i, cells);
        const Narrow humidity = load_padded(tile.humidity + i, cells);
        const Narrow p = load_padded(tile.pressure + i, cells);
        OrdinarySink<Narrow> ordinary_sink = {work.arrays, tally, tile.offset + i, false};
        if (work.plan.ordinary.possible && cells == Ops::lanes &&
            evaluate_ordinary(work.plan, work.plan, t, humidity, p, ordinary_sink)) {
            continue;
        }
        GeneralSink sink = {work.arrays, tally, tile.offset + i, cells, first_lanes<Narrow>(cells)};
        evaluate_general<false>(work.plan, t, humidity, p, sink);
    }
}

template <class Job>
FROSTGRID_OUTLINE void run_tile(const Job& job, const Work<Real>& work, const Tile& tile, std::size_t cells,
                                Tally& tally) {
    std::size_t i = 0;
    for (; work.plan.ordinary.possible && i + width_of<Wide> <= cells; i += width_of<Wide>) {
        OrdinarySink<Wide> sink = {work.arrays, tally, tile.offset + i, work.bypass_cache};
        if (!evaluate_ordinary(job, work.plan, load<Wide>(tile.temperature + i), load<Wide>(tile.humidity + i),
                               load<Wide>(tile.pressure + i), sink)) {
            run_general(work, tile, i, i + width_of<Wide>, tally);
        }
    }
    run_general(work, tile, i, cells, tally);
}

/// Works out the next pack's vapor pressure amid this one's polynomials, where the divider would be idle.
struct PipelinedSink : OrdinarySink<Wide> {
    struct Job : DefaultJob {
        static constexpr Humidity humidity = Humidity::vapor_pressure;
    };
    const Real* next_humidity;
    Real pressure;
    Real* next_vapor;

    FROSTGRID_INLINE void prepare_next() const {
        store(plain_vapor_pressure(DefaultJob::humidity, load<Wide>(next_humidity), Wide(pressure)), next_vapor);
    }
    FROSTGRID_INLINE void look_ahead(int input) const {
        OrdinarySink::look_ahead(input);
        if (input == 1) {
            prepare_next();
        }
    }
};

/// The default job on a tile that has one pressure.
FROSTGRID_OUTLINE void run_level_tile(const Work<Real>& work, const Tile& tile, std::size_t cells, Tally& tally) {
    constexpr std::size_t width = width_of<Wide>;
    const std::size_t end = work.plan.ordinary.possible ? cells / width * width : 0;
    alignas(cache_line) Real vapor[width];
    PipelinedSink sink = {{work.arrays, tally, tile.offset, work.bypass_cache}, tile.humidity, tile.pressure[0], vapor};
    if (end > 0) {
        sink.prepare_next();
    }
    for (std::size_t i = 0; i < end; i += width) {
        sink.offset = tile.offset + i;
        sink.next_humidity = tile.humidity + smaller(i + width, end - width);
        if (!evaluate_ordinary(PipelinedSink::Job(), work.plan, load<Wide>(tile.temperature + i), load<Wide>(vapor),
                               sink.pressure, sink)) {
            run_general(work, tile, i, i + width, tally);
            sink.prepare_next();
        }
    }
    run_general(work, tile, end, cells, tally);
}

/// The cells before the first output reaches the start of a cache line.
std::size_t cells_to_alignment(const Work<Real>& work) {
    const Real* first = work.arrays.outputs[__builtin_ctzll(work.plan.outputs)] + work.begin;
    return (cache_line - reinterpret_cast<std::uintptr_t>(first) % cache_line) % cache_line / sizeof(Real);
}

} // namespace

void run(const Work<FROSTGRID_REAL>& work, Tally& tally) {
    const Arrays<Real>& arrays = work.arrays;
    PressureTiles pressures(arrays.pressure, work.plan.fill_value);
    const std::size_t head = cells_to_alignment(work);
    for (std::size_t offset = work.begin; offset < work.end;) {
        const std::size_t cells = smaller(offset == work.begin && head > 0 ? head : tile_cells, work.end - offset);
        const Real* pressure = pressures.at(offset, cells);
        // An input that the plan does not need is loaded all the same, from anywhere, and ignored.
        const Tile tile = {arrays.temperature != nullptr ? arrays.temperature + offset : pressure,
                           arrays.humidity != nullptr ? arrays.humidity + offset : pressure, pressure, offset};
        if (!DefaultJob::matches(work.plan)) {
            run_tile(work.plan, work, tile, cells, tally);
        } else if (pressures.is_uniform()) {
            run_level_tile(work, tile, cells, tally);
        } else {
            run_tile(DefaultJob(), work, tile, cells, tally);
        }
        offset += cells;
    }
    Ops::end_streams();
}

} // namespace frostgrid::simd::FROSTGRID_TARGET
