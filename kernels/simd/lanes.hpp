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
using Wide = Pack<Ops, 4>;              ///< Chains of multiply-adds that hide each other's latency.
using Widest = Pack<Ops, sizeof(Real)>; ///< For polynomials, which are twice as long in double.

/// Long enough to repay the start of each loop, while the columns in use stay in the first-level cache.
inline constexpr std::size_t tile_cells = 6144 / sizeof(Real);
inline constexpr std::size_t word_cells = 64; ///< A tile is padded to whole words of a set.
inline constexpr std::size_t cache_line = 64;
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "sets of cells are written by bytes and read by words");
static_assert(word_cells % width_of<Widest> == 0 && tile_cells % word_cells == 0);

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
    FROSTGRID_INLINE Lanes(const Lanes& other) : some(false) { *this |= other; }
    FROSTGRID_INLINE Lanes& operator=(const Lanes& other) {
        if (this != &other) {
            some = false;
            *this |= other;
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

    /// Completes a set of which so many words have been written.
    FROSTGRID_INLINE void end_after(std::size_t count) {
        std::uint64_t all = 0;
        for (std::size_t i = 0; i < word_count; ++i) {
            all |= words[i] = i < count ? words[i] : 0;
        }
        some = all != 0;
    }

    /// Of the first `cells`.
    [[nodiscard]] FROSTGRID_INLINE std::size_t count(std::size_t cells) const { return some ? count_bits(cells) : 0; }

    FROSTGRID_INLINE friend bool any(const Lanes& a) { return a.some; }
    FROSTGRID_INLINE void operator|=(const Lanes& other) { other.some ? join(other) : void(); }
    FROSTGRID_INLINE friend Lanes operator||(const Lanes& a, const Lanes& b) {
        Lanes result;
        result |= a;
        result |= b;
        return result;
    }
    FROSTGRID_INLINE friend Lanes operator&&(const Lanes& a, const Lanes& b) {
        return a.some && b.some ? a.masked(b, 0) : none();
    }
    FROSTGRID_INLINE friend Lanes without(const Lanes& a, const Lanes& b) {
        return a.some && b.some ? a.masked(b, ~std::uint64_t{0}) : a;
    }

  private:
    FROSTGRID_LOOP void join(const Lanes& other) {
        const Lanes& __restrict added = other;
        if (!some) {
            __builtin_memcpy(words, added.words, sizeof(words));
        } else {
            for (std::size_t i = 0; i < word_count; ++i) {
                words[i] |= added.words[i];
            }
        }
        some = true;
    }
    [[nodiscard]] FROSTGRID_LOOP Lanes masked(const Lanes& other, std::uint64_t flip) const {
        return from_words([&](std::size_t i) { return words[i] & (other.words[i] ^ flip); });
    }
    [[nodiscard]] FROSTGRID_LOOP std::size_t count_bits(std::size_t cells) const {
        const std::size_t rest = cells % word_cells;
        std::size_t sum = rest == 0 ? 0 : __builtin_popcountll(words[cells / word_cells] << (word_cells - rest));
        for (std::size_t i = 0; i < cells / word_cells; ++i) {
            sum += __builtin_popcountll(words[i]);
        }
        return sum;
    }
};

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
