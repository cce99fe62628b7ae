// Sets of a thread's N cells, as bits.
#pragma once

#include "kernels/cuda/counters.hpp"
#include "kernels/cuda/intrinsics.cuh"

namespace frostgrid::cuda {

/// Bit i is cell i.
struct LaneSet {
    unsigned bits;

    FROSTGRID_INLINE static LaneSet none() { return {0}; }
    [[nodiscard]] FROSTGRID_INLINE bool has(int cell) const { return (bits & (1U << cell)) != 0; }

    FROSTGRID_INLINE friend LaneSet operator&&(LaneSet a, LaneSet b) { return {a.bits & b.bits}; }
    FROSTGRID_INLINE friend LaneSet operator||(LaneSet a, LaneSet b) { return {a.bits | b.bits}; }
    FROSTGRID_INLINE friend LaneSet without(LaneSet a, LaneSet b) { return {a.bits & ~b.bits}; }
    FROSTGRID_INLINE friend bool any(LaneSet a) { return FROSTGRID_RARELY(a.bits != 0); }
    FROSTGRID_INLINE LaneSet& operator|=(LaneSet other) { return *this = *this || other; }
};

template <int N> inline constexpr unsigned all_lanes = (1U << N) - 1;

/// The counts of one block, in its shared memory.
using BlockCounts = unsigned[counter_count];

/// The cells that each counter is to count. Counter c has the N bits from c%32/N*N of word c/32*N + c%N, so that a
/// shift and a mask of each word give a cell's `CellFlags`. A word that no stage marks takes no register.
template <int N> class Marks {
  public:
    FROSTGRID_INLINE void add(int counter, LaneSet lanes) {
        words_[word_of(counter)] |= lanes.bits << shift_of(counter);
    }
    [[nodiscard]] FROSTGRID_INLINE LaneSet of(int counter) const {
        return {words_[word_of(counter)] >> shift_of(counter) & all_lanes<N>};
    }

    /// Counts `cells` alone. Only the `outputs` can have marks.
    FROSTGRID_INLINE void count(LaneSet cells, physics::OutputSet outputs, BlockCounts& counts) const {
        unsigned all = 0;
        FROSTGRID_UNROLL
        for (const unsigned word : words_) {
            all |= word;
        }
        if (!FROSTGRID_RARELY(all != 0)) {
            return;
        }
        FROSTGRID_UNROLL
        for (int word = 0; word < word_count; ++word) {
            if constexpr (N == 1) { // Any of its 32 counters may be marked, but few are.
                FROSTGRID_NO_UNROLL
                for (unsigned left = words_[word]; left != 0; left &= left - 1) {
                    add_atomically(counts[word * 32 + count_ones(~left & (left - 1))], cells.bits);
                }
            } else if (FROSTGRID_RARELY(words_[word] != 0)) {
                FROSTGRID_UNROLL
                for (int shift = 0; shift < 32; shift += N) {
                    const int counter = word / N * 32 + shift + word % N;
                    if (counter < counter_count && is_counted(counter, outputs) && any(of(counter))) {
                        add_atomically(counts[counter], count_ones((of(counter) && cells).bits));
                    }
                }
            }
        }
    }

    [[nodiscard]] FROSTGRID_INLINE CellFlags flags_of(int cell) const {
        CellFlags flags = {};
        FROSTGRID_UNROLL
        for (int word = 0; word < word_count; ++word) {
            const std::uint64_t bits = (words_[word] >> cell & (~0U / all_lanes<N>)) << word % N;
            flags.words[word / N / 2] |= bits << (word / N % 2 * 32);
        }
        return flags;
    }

  private:
    static_assert(32 % N == 0);
    static constexpr int word_count = (counter_count + 31) / 32 * N;

    FROSTGRID_INLINE static int word_of(int counter) { return counter / 32 * N + counter % N; }
    FROSTGRID_INLINE static int shift_of(int counter) { return counter % 32 / N * N; }

    unsigned words_[word_count] = {};
};

} // namespace frostgrid::cuda
