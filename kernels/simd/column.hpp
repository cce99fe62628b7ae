// A number for each cell of a tile, and how loops read such things.
#pragma once

#include "kernels/simd/lanes.hpp"

#include <frostgrid/physics/curve.hpp>

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace {

/// Bounds on a column, lane by lane. They answer most questions about it without a pass over it.
struct Extremes {
    Narrow low = Format<Real>::infinity; ///< Of the values that are not missing.
    Narrow high = -Format<Real>::infinity;
    Narrow witness = 1; ///< Missing if any value is, and now and then if none is.

    FROSTGRID_INLINE void add(const Wide& pack) {
        // Chains of their own, so that the next pack need not wait for them.
        Extremes own;
        FROSTGRID_UNROLL
        for (const auto& part : pack.part) {
            own.low.part[0] = Ops::lower(part, own.low.part[0]);
            own.high.part[0] = Ops::higher(part, own.high.part[0]);
        }
        FROSTGRID_UNROLL
        for (int i = 0; i < Wide::parts; i += 2) {
            own.witness.part[0] = Ops::mul_add(pack.part[i], pack.part[i + 1], own.witness.part[0]);
        }
        low.part[0] = Ops::lower(own.low.part[0], low.part[0]);
        high.part[0] = Ops::higher(own.high.part[0], high.part[0]);
        witness = witness + own.witness;
    }
};

/// `count` is a whole number of words. Positive numbers are ordered as their bits are, and all else is higher; where
/// the cells are `likely_positive`, that gives a way with fewer operations.
FROSTGRID_LOOP inline Extremes extremes_of(const Real* cells, std::size_t count, bool likely_positive) {
    Extremes extremes;
    if (likely_positive) {
        auto low = Ops::load(cells);
        auto high = low;
        for (const Real* word = cells; word < cells + count; word += word_cells) {
            FROSTGRID_UNROLL
            for (std::size_t i = 0; i < word_cells; i += width_of<Wide>) {
                const auto [a, b, c, d] = load<Wide>(word + i).part;
                low = Ops::lower_bits(low, Ops::lower_bits(Ops::lower_bits(a, b), Ops::lower_bits(c, d)));
                high = Ops::higher_bits(high, Ops::higher_bits(Ops::higher_bits(a, b), Ops::higher_bits(c, d)));
            }
        }
        extremes.low.part[0] = low;
        extremes.high.part[0] = high;
        if (!any(!(extremes.high > 0 && extremes.high <= Format<Real>::largest))) {
            return extremes;
        }
        extremes = {};
    }
    for (std::size_t i = 0; i < count; i += width_of<Wide>) {
        extremes.add(load<Wide>(cells + i));
    }
    return extremes;
}

/// A tile of an output that has yet to be stored.
struct Debt {
    Real* to = nullptr;
    bool bypass_cache = false;

    template <class V> FROSTGRID_INLINE void pay(const V& pack, std::size_t cell) const {
        bypass_cache ? stream(pack, to + cell) : store(pack, to + cell);
    }
};

/// One that is the same in all cells, as the pressure of a level is, is held and worked on as one word of cells.
struct Column {
    alignas(cache_line) Real storage[tile_cells + word_cells];
    Extremes extremes;
    const Real* cells = nullptr; ///< In the storage, the caller's array or a column that it shares.
    bool uniform = false;
    bool was_positive = true; ///< When it was last measured.
    mutable Debt debt;        ///< Paid from these cells, at the latest when they change.

    FROSTGRID_INLINE Column() {} // NOLINT(modernize-use-equals-default): that would let `{}` zero the storage.
    Column(const Column&) = delete;
    Column& operator=(const Column&) = delete;

    /// Where to write the column anew. A uniform one has a place of its own, so that it can be read meanwhile.
    FROSTGRID_INLINE Real* rewrite(bool as_uniform) {
        pay();
        uniform = as_uniform;
        Real* const place = storage + (uniform ? tile_cells : 0);
        cells = place;
        return place;
    }

    FROSTGRID_INLINE void pay() const {
        if (debt.to != nullptr) {
            pay_at_once();
        }
    }

  private:
    FROSTGRID_LOOP void pay_at_once() const {
        const Real* const from = cells;
        const Debt due = debt;
        for (std::size_t i = 0; i < tile_cells; i += width_of<Wide>) {
            due.pay(load<Wide>(from + i), i);
        }
        debt = {};
    }
};

/// A column that lasts from tile to tile, and so can be stored later.
struct Kept : Column {};

// How a loop reads each kind of input: `at<V>(offset)` is a pack within a word of the place that `advance` moves.

struct ColumnReader {
    const Real* cells;
    std::size_t step; ///< 0 for a uniform column, else 1.

    template <class V> [[nodiscard]] FROSTGRID_INLINE V at(std::size_t offset) const { return load<V>(cells + offset); }
    FROSTGRID_INLINE void advance(std::size_t count) { cells += step * count; }
    FROSTGRID_INLINE Narrow gather(const unsigned* places) const {
        Real values[Ops::lanes];
        for (std::size_t i = 0; i < Ops::lanes; ++i) {
            values[i] = cells[places[i] * step];
        }
        return load<Narrow>(values);
    }
};

struct SaturationReader {
    ColumnReader inverse, boost;

    template <class V> [[nodiscard]] FROSTGRID_INLINE Saturation<V> at(std::size_t offset) const {
        return {inverse.at<V>(offset), boost.at<V>(offset)};
    }
    FROSTGRID_INLINE void advance(std::size_t count) { inverse.advance(count), boost.advance(count); }
};

struct LanesReader {
    const std::uint64_t* words;
    std::size_t cell = 0;

    template <class V> [[nodiscard]] FROSTGRID_INLINE MaskOf<V> at(std::size_t offset) const {
        constexpr int N = V::parts;
        const std::uint64_t bits = words[cell / word_cells] >> (cell % word_cells + offset);
        FROSTGRID_EACH_PART(MaskOf<V>, Ops::from_bits(bits >> (i * Ops::lanes)));
    }
    FROSTGRID_INLINE void advance(std::size_t count) { cell += count; }
};

FROSTGRID_INLINE ColumnReader reader(const Column& in) { return {in.cells, in.uniform ? 0U : 1U}; }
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

/// The low bounds in the first part, and the high ones in the second.
using Ends = Pack<Ops, 2>;

FROSTGRID_INLINE Ends ends_of(const Column& in) {
    Ends ends;
    ends.part[0] = in.extremes.low.part[0];
    ends.part[1] = in.extremes.high.part[0];
    return ends;
}
FROSTGRID_INLINE Saturation<Ends> ends_of(const Saturation<Column>& in) {
    return {ends_of(in.inverse), ends_of(in.boost)};
}

FROSTGRID_INLINE Narrow witness_of(const Column& in) { return in.extremes.witness; }
FROSTGRID_INLINE Narrow witness_of(const Saturation<Column>& in) { return witness_of(in.inverse); }

/// The extremes of a monotonic function that gives `ends` at those of its inputs, with room for its rounding.
template <class... In> FROSTGRID_INLINE Extremes between(const Ends& ends, const In&... in) {
    Narrow a;
    Narrow b;
    a.part[0] = ends.part[0];
    b.part[0] = ends.part[1];
    return {at_most(a, b) * (1 - 1e-5), at_least(b, a) * (1 + 1e-5), (witness_of(in) + ...)};
}

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
