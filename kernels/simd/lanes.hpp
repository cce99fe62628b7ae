// The size of a tile, and sets of its cells.
#pragma once

#include "kernels/simd/vector_ops.hpp"

// These headers are compiled for one instruction set (FROSTGRID_TARGET) and precision (FROSTGRID_REAL) at a time.
// Nothing in them may be shared with another, hence the unnamed namespace.
namespace frostgrid::simd::FROSTGRID_TARGET {
namespace {

using namespace physics;

struct Local {};
using Real = FROSTGRID_REAL;
using Ops = VectorOps<Real, Local>;
using Narrow = Pack<Ops, 1>;
using Wide = Pack<Ops, 4>; // Chains of multiply-adds that hide each other's latency, and still fit 16 registers.

/// Long enough to repay the start of each loop, while the columns in use stay in the first-level cache.
constexpr std::size_t tile_cells = 6144 / sizeof(Real);
constexpr std::size_t word_cells = 64; ///< A tile is padded to whole words.
constexpr std::size_t cache_line = 64;
static_assert(word_cells % width_of<Wide> == 0 && tile_cells % word_cells == 0);

constexpr std::size_t smaller(std::size_t a, std::size_t b) { return a < b ? a : b; }

FROSTGRID_INLINE std::size_t cells_to_line(const Real* place) {
    return -reinterpret_cast<std::uintptr_t>(place) % cache_line / sizeof(Real);
}

// A function of its own, with all that it calls inside it.
#define FROSTGRID_LOOP __attribute__((noinline, flatten))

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

    /// Of the first `cells`.
    [[nodiscard]] FROSTGRID_INLINE std::size_t count(std::size_t cells) const {
        std::size_t sum = 0;
        if (some) {
            for (std::size_t i = 0; i < cells / word_cells; ++i) {
                sum += __builtin_popcountll(words[i]);
            }
            sum += cells % word_cells == 0
                       ? 0
                       : __builtin_popcountll(words[cells / word_cells] << (word_cells - cells % word_cells));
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

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
