// What a tile is made of, for the instruction set (FROSTGRID_TARGET) and precision (FROSTGRID_REAL) being compiled.
#pragma once

#include "kernels/simd/vector_ops.hpp"

#include <frostgrid/physics/curve.hpp>

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace { // NOLINT(cert-dcl59-cpp, google-build-namespaces): nothing here may be shared between instruction sets.

using namespace physics;

struct Local {};
using Real = FROSTGRID_REAL;
using Ops = VectorOps<Real, Local>;
using Narrow = Pack<Ops, 1>;
/// As many chains of multiply-adds as the registers hold, to hide each other's latency.
#ifndef XP
#define XP (sizeof(Ops::Register) == 64 ? 8 : 6)
#endif
#ifndef XT
#define XT 3072
#endif
using Wide = Pack<Ops, XP>;

/// The columns that a plan uses at one time stay in the first-level cache.
constexpr std::size_t tile_cells = XT / sizeof(Real);
constexpr std::size_t word_cells = 64;
constexpr std::size_t cache_line = 64;
static_assert(tile_cells % word_cells == 0 && tile_cells % width_of<Wide> == 0);

constexpr std::size_t smaller(std::size_t a, std::size_t b) { return a < b ? a : b; }
constexpr std::size_t rounded_up(std::size_t a, std::size_t step) { return (a + step - 1) / step * step; }
/// The cells that loops by words and by packs touch, for a tile of so many.
constexpr std::size_t padded(std::size_t cells) { return rounded_up(rounded_up(cells, word_cells), width_of<Wide>); }

/// A set of a tile's cells, one bit for each.
struct Lanes {
    static constexpr std::size_t word_count = tile_cells / word_cells;
    bool some;
    std::uint64_t words[word_count]; ///< Unset unless `some`: most sets are empty, and cost nothing.

    FROSTGRID_INLINE Lanes() : some(false) {}
    FROSTGRID_INLINE Lanes(const Lanes& other) { *this = other; }
    FROSTGRID_INLINE Lanes& operator=(const Lanes& other) { // NOLINT(bugprone-unhandled-self-assignment)
        some = other.some;
        if (some) {
            __builtin_memmove(words, other.words, sizeof(words));
        }
        return *this;
    }
    FROSTGRID_INLINE static Lanes none() { return {}; }

    template <class F> FROSTGRID_INLINE static Lanes from_words(const F& word_at) {
        Lanes result;
        std::uint64_t all = 0;
        for (std::size_t i = 0; i < word_count; ++i) {
            all |= result.words[i] = word_at(i);
        }
        result.some = all != 0;
        return result;
    }

    [[nodiscard]] FROSTGRID_INLINE std::size_t count() const {
        std::size_t sum = 0;
        for (std::size_t i = 0; some && i < word_count; ++i) {
            sum += static_cast<std::size_t>(__builtin_popcountll(words[i]));
        }
        return sum;
    }

    FROSTGRID_INLINE friend bool any(const Lanes& a) { return a.some; }
    FROSTGRID_INLINE Lanes& operator|=(const Lanes& other) { return other.some ? *this = *this || other : *this; }
    FROSTGRID_INLINE friend Lanes operator||(const Lanes& a, const Lanes& b) {
        return a.some && b.some ? from_words([&](std::size_t i) { return a.words[i] | b.words[i]; }) : a.some ? a : b;
    }
    FROSTGRID_INLINE friend Lanes operator&&(const Lanes& a, const Lanes& b) {
        return a.some && b.some ? from_words([&](std::size_t i) { return a.words[i] & b.words[i]; }) : none();
    }
    FROSTGRID_INLINE friend Lanes without(const Lanes& a, const Lanes& b) {
        return a.some && b.some ? from_words([&](std::size_t i) { return a.words[i] & ~b.words[i]; }) : a;
    }
};

/// Bounds on some packs, lane by lane. They answer most questions about a column without a pass over it.
struct Extremes {
    Narrow low = Format<Real>::infinity; ///< Of the values that are not missing.
    Narrow high = -Format<Real>::infinity;
    Narrow sum = 1; ///< Missing if any value is, and now and then if none is.

    FROSTGRID_INLINE void add(const Wide& pack) {
        // Chains of their own, so that the next pack need not wait for them.
        Extremes own;
        FROSTGRID_UNROLL
        for (int i = 0; i < Wide::parts; ++i) {
            own.low.part[0] = Ops::lower(pack.part[i], own.low.part[0]);
            own.high.part[0] = Ops::higher(pack.part[i], own.high.part[0]);
        }
        FROSTGRID_UNROLL
        for (int i = 0; i < Wide::parts; i += 2) {
            own.sum.part[0] = Ops::mul_add(pack.part[i], pack.part[i + 1], own.sum.part[0]);
        }
        low.part[0] = Ops::lower(own.low.part[0], low.part[0]);
        high.part[0] = Ops::higher(own.high.part[0], high.part[0]);
        sum = sum + own.sum;
    }
};

/// A number for each cell of a tile. One that is the same in all, as the pressure of a level is, is held and worked
/// on as a short run.
struct Column {
    static constexpr std::size_t uniform_cells = padded(1);
    alignas(cache_line) Real storage[tile_cells + uniform_cells];
    Extremes extremes;
    bool uniform = false;

    FROSTGRID_INLINE Column() {} // NOLINT(modernize-use-equals-default): that would let `Column{}` zero the storage.
    Column(const Column&) = delete;
    Column& operator=(const Column&) = delete;

    // The short run has a place of its own, so a column can be worked out from itself.
    FROSTGRID_INLINE Real* cells() { return storage + (uniform ? tile_cells : 0); }
    [[nodiscard]] FROSTGRID_INLINE const Real* cells() const { return storage + (uniform ? tile_cells : 0); }
};

// How a loop reads each kind of input: `reader(input).at<V>(first, offset)` is the pack at cell first + offset, where
// the offset is within a word or a wide pack.

struct ColumnReader {
    const Real* cells;
    std::size_t mask;

    template <class V> [[nodiscard]] FROSTGRID_INLINE V at(std::size_t first, std::size_t offset = 0) const {
        return load<V>(cells + (first & mask) + offset);
    }
    /// The cells at these places.
    FROSTGRID_INLINE Narrow gather(const unsigned* places) const {
        Real values[Ops::lanes];
        for (std::size_t i = 0; i < Ops::lanes; ++i) {
            values[i] = cells[places[i] & mask];
        }
        return load<Narrow>(values);
    }
};

struct SaturationReader {
    ColumnReader inverse, boost;

    template <class V>
    [[nodiscard]] FROSTGRID_INLINE Saturation<V> at(std::size_t first, std::size_t offset = 0) const {
        return {inverse.at<V>(first, offset), boost.at<V>(first, offset)};
    }
};

struct LanesReader {
    const std::uint64_t* words;

    template <class V> [[nodiscard]] FROSTGRID_INLINE MaskOf<V> at(std::size_t first) const {
        constexpr int N = V::parts;
        const auto bits = [&](std::size_t cell) { return words[cell / word_cells] >> (cell % word_cells); };
        FROSTGRID_EACH_PART(MaskOf<V>, Ops::from_bits(bits(first + i * Ops::lanes)));
    }
};

FROSTGRID_INLINE ColumnReader reader(const Column& in) { return {in.cells(), in.uniform ? 0 : ~std::size_t{0}}; }
FROSTGRID_INLINE SaturationReader reader(const Saturation<Column>& in) {
    return {reader(in.inverse), reader(in.boost)};
}
FROSTGRID_INLINE LanesReader reader(const Lanes& in) {
    static constexpr std::uint64_t empty[Lanes::word_count] = {};
    return {in.some ? in.words : empty};
}

FROSTGRID_INLINE bool is_uniform(const Column& in) { return in.uniform; }
FROSTGRID_INLINE bool is_uniform(const Saturation<Column>& in) { return in.inverse.uniform && in.boost.uniform; }
FROSTGRID_INLINE bool is_uniform(const Lanes&) { return false; }

FROSTGRID_INLINE Narrow lowest(const Column& in) { return in.extremes.low; }
FROSTGRID_INLINE Narrow highest(const Column& in) { return in.extremes.high; }
FROSTGRID_INLINE Saturation<Narrow> lowest(const Saturation<Column>& in) {
    return {lowest(in.inverse), lowest(in.boost)};
}

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
