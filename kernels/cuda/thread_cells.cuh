// The GPU's backend of the stages: a column is N cells in one thread's registers, and each step is done once.
// kernels/cell/cells.hpp has the contract.
#pragma once

#include "kernels/cuda/launch.hpp"

#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid::cuda {

using namespace physics;

/// A group of more than one cell mends none, since that would cost registers on every turn. It gives up instead,
/// stores nothing, and its cells are done singly. So a basic output may mend nothing in a stage of its own.
template <class Number, int N, bool Basic> class ThreadCells {
  public:
    using Real = Number;
    using Column = Pack<ScalarOps<Real, true>, N>;
    using Kept = Column;
    using Lanes = MaskOf<Column>;
    static constexpr unsigned possible_needs = Basic ? basic_needs : ~0U;
    static constexpr OutputSet possible_outputs = Basic ? basic_outputs : ~OutputSet{0};

    FROSTGRID_INLINE ThreadCells(const Arrays<Real>& arrays, std::size_t first, Real fill_value)
        : arrays_(arrays), first_(first), fill_value_(fill_value) {}

    [[nodiscard]] FROSTGRID_INLINE bool gave_up() const { return gave_up_; }

    FROSTGRID_INLINE static void fill(Column& out, Real value) { out = value; }
    FROSTGRID_INLINE Kept& result() { return result_; }
    template <class F, class... In> FROSTGRID_INLINE static void map(Column& out, const F& f, const In&... in) {
        out = f(in...);
    }
    template <class Out, class F, class... In>
    FROSTGRID_INLINE void mend(const Lanes& /*not empty*/, Out& out, const F& f, const In&... in) {
        if constexpr (N == 1) {
            out = f(in...);
        } else {
            gave_up_ = true;
        }
    }

    template <class F, class... In> FROSTGRID_INLINE static Lanes where(const F& f, const In&... in) {
        return f(in...);
    }
    template <class F, class... In> FROSTGRID_INLINE static Lanes where_monotonic(const F& f, const In&... in) {
        return f(in...);
    }
    FROSTGRID_INLINE static bool surely_within(const Column& in, const Range<Real>& range) {
        return !any(!within(in, range));
    }
    FROSTGRID_INLINE static Lanes equal(const Column& in, Real value) { return in == value; }
    FROSTGRID_INLINE static Lanes missing(const Column& in) { return !is_known(in); }

    FROSTGRID_INLINE void load(Input input, Column& out) {
        out = input == Input::pressure
                  ? pressure()
                  : load_from((input == Input::temperature ? arrays_.temperature : arrays_.humidity) + first_);
    }

    FROSTGRID_INLINE void store(Output output, Column value, bool all_finite, const Lanes& out_of_range) {
        const int index = static_cast<int>(output);
        if (!all_finite) {
            mark(missing_word, index, !is_finite(value));
            value = select(is_finite(value), value, fill_value_);
        }
        if (!gave_up_) {
            store_to(value, arrays_.outputs[index] + first_);
        }
        mark(marks_word, index, out_of_range);
    }

    FROSTGRID_INLINE void flag(EdgeCase which, const Lanes& lanes) { mark(marks_word, bit_of(which), lanes); }
    [[nodiscard]] FROSTGRID_INLINE Lanes flagged(EdgeCase which) const {
        FROSTGRID_EACH_PART(Lanes, ((flags_[i].words[marks_word] >> bit_of(which)) & 1U) != 0);
    }

    FROSTGRID_INLINE void store_flags(CellFlags* flags) const {
        FROSTGRID_UNROLL
        for (int i = 0; i < N; ++i) {
            flags[first_ + i] = flags_[i];
        }
    }

  private:
    /// One load or store.
    struct alignas(N * sizeof(Real)) Group {
        Real cells[N];
    };

    FROSTGRID_INLINE static int bit_of(EdgeCase which) { return first_edge_case_bit + static_cast<int>(which); }
    FROSTGRID_INLINE void mark(int word, int bit, const Lanes& lanes) {
        if (any(lanes)) {
            FROSTGRID_UNROLL
            for (int i = 0; i < N; ++i) {
                flags_[i].words[word] |= lanes.part[i] ? std::uint64_t{1} << bit : 0;
            }
        }
    }

    FROSTGRID_INLINE static bool is_aligned(const Real* address) {
        return N == 1 || reinterpret_cast<std::uintptr_t>(address) % alignof(Group) == 0;
    }

    FROSTGRID_INLINE static Column load_from(const Real* from) {
        if (is_aligned(from)) {
            const Group group = *reinterpret_cast<const Group*>(from);
            FROSTGRID_EACH_PART(Column, group.cells[i]);
        }
        FROSTGRID_EACH_PART(Column, from[i]);
    }

    FROSTGRID_INLINE static void store_to(const Column& value, Real* to) {
        Group group;
        FROSTGRID_UNROLL
        for (int i = 0; i < N; ++i) {
            group.cells[i] = value.part[i];
        }
        if (is_aligned(to)) {
            *reinterpret_cast<Group*>(to) = group;
            return;
        }
        FROSTGRID_UNROLL
        for (int i = 0; i < N; ++i) {
            to[i] = group.cells[i];
        }
    }

    /// Of the cells of `V`, which lie on one level.
    template <class V> [[nodiscard]] FROSTGRID_INLINE V level_pressure(std::size_t map, std::size_t in_map) const {
        const PressureArrays<Real>& source = arrays_.pressure;
        const std::size_t outer = map / source.level_count;
        const std::size_t level = map - outer * source.level_count;
        if (source.layout == PressureLayout::levels) {
            return source.a[level];
        }
        const Real* surface = source.values + outer * source.cells_per_level + in_map;
        if constexpr (V::parts == N) {
            return hybrid_pressure<V>(source.a[level], source.b[level], load_from(surface), fill_value_);
        } else {
            return hybrid_pressure<V>(source.a[level], source.b[level], *surface, fill_value_);
        }
    }

    [[nodiscard]] FROSTGRID_INLINE Column pressure() const {
        const PressureArrays<Real>& source = arrays_.pressure;
        if (source.layout <= PressureLayout::field) {
            return source.layout == PressureLayout::field ? load_from(source.values + first_) : Column(source.constant);
        }
        const std::size_t per_level = source.cells_per_level;
        const std::size_t in_map = first_ % per_level;
        if (in_map + N <= per_level) {
            return level_pressure<Column>(first_ / per_level, in_map);
        }
        using One = Pack<ScalarOps<Real, true>, 1>;
        FROSTGRID_EACH_PART(Column, level_pressure<One>((first_ + i) / per_level, (first_ + i) % per_level).part[0]);
    }

    const Arrays<Real>& arrays_;
    std::size_t first_;
    Real fill_value_;
    bool gave_up_ = false;
    Column result_;
    CellFlags flags_[N] = {};
};

} // namespace frostgrid::cuda
