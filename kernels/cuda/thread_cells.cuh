// The GPU's backend of the stages: a column is N cells in one thread's registers, and each step is done once.
// kernels/cell/cells.hpp has the contract.
#pragma once

#include "kernels/cuda/launch.hpp"

#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid::cuda {

using namespace physics;

/// Where a cell lies among the levels.
struct Place {
    std::size_t in_map;
    std::size_t level;
    std::size_t surface;
};

template <class Real> FROSTGRID_INLINE Place place_of(const PressureArrays<Real>& pressure, std::size_t cell) {
    const std::size_t map = cell / pressure.cells_per_level;
    const std::size_t outer = map / pressure.level_count;
    const std::size_t in_map = cell - map * pressure.cells_per_level;
    return {in_map, map - outer * pressure.level_count, outer * pressure.cells_per_level + in_map};
}

/// The basic kernel is bound by memory, and gives each thread 16 bytes of each array. The full one is bound by
/// arithmetic, and gives each thread one cell, so that a warp's accesses stay contiguous.
template <class Number, bool Basic> class ThreadCells {
  public:
    using Real = Number;
    static constexpr int N = Basic ? cells_per_thread<Real> : 1;
    using Column = Pack<ScalarOps<Real, true>, N>;
    using Kept = Column;
    using Lanes = MaskOf<Column>;
    static constexpr unsigned possible_needs = Basic ? basic_needs : ~0U;
    static constexpr OutputSet possible_outputs = Basic ? basic_outputs : ~OutputSet{0};

    /// Cells past the arrays' end repeat the last, and are not stored.
    FROSTGRID_INLINE ThreadCells(const Arrays<Real>& arrays, std::size_t first, Real fill_value)
        : arrays_(arrays), first_(first),
          count_(first + N <= arrays.cells ? N : static_cast<int>(arrays.cells - first)), fill_value_(fill_value) {}

    FROSTGRID_INLINE static void fill(Column& out, Real value) { out = value; }
    template <class F, class... In> FROSTGRID_INLINE static void map(Column& out, const F& f, const In&... in) {
        out = f(in...);
    }
    FROSTGRID_INLINE Kept& result() { return result_; }

    /// One cell after another, so that the code is there only once.
    template <class Out, class F, class... In>
    FROSTGRID_INLINE static void mend(const Lanes& lanes, Out& out, const F& f, const In&... in) {
        FROSTGRID_NO_UNROLL
        for (int cell = 0; cell < N; ++cell) {
            const Lanes turn = lanes && only(cell);
            if (any(turn)) {
                replace(turn, f(pick(turn, in)...), out);
            }
        }
    }

    template <class F, class... In> FROSTGRID_INLINE static Lanes where(const F& f, const In&... in) {
        return f(in...);
    }
    template <class F, class... In> FROSTGRID_INLINE static Lanes where_monotonic(const F& f, const In&... in) {
        return f(in...);
    }
    FROSTGRID_INLINE static Lanes equal(const Column& in, Real value) { return in == value; }
    FROSTGRID_INLINE static Lanes missing(const Column& in) { return !is_known(in); }

    FROSTGRID_INLINE void load(Input input, Column& out) const {
        out = input == Input::pressure
                  ? pressure()
                  : load_from((input == Input::temperature ? arrays_.temperature : arrays_.humidity) + first_);
    }

    FROSTGRID_INLINE void store(Output output, const Column& value, const Lanes& missing, const Lanes& out_of_range) {
        const int index = static_cast<int>(output);
        Real* to = arrays_.outputs[index] + first_;
        Group group;
        const Column filled = select(missing, fill_value_, value);
        FROSTGRID_UNROLL
        for (int i = 0; i < N; ++i) {
            group.cells[i] = filled.part[i];
        }
        if (is_whole_group(to)) {
            *reinterpret_cast<Group*>(to) = group;
        } else {
            FROSTGRID_UNROLL
            for (int i = 0; i < N; ++i) {
                if (i < count_) {
                    to[i] = group.cells[i];
                }
            }
        }
        mark(missing_word, index, missing);
        mark(marks_word, index, out_of_range);
    }

    FROSTGRID_INLINE void store_flags(const Lanes (&edge_cases)[edge_case_count], CellFlags* flags) {
        FROSTGRID_UNROLL
        for (int i = 0; i < edge_case_count; ++i) {
            mark(marks_word, first_edge_case_bit + i, edge_cases[i]);
        }
        FROSTGRID_UNROLL
        for (int i = 0; i < N; ++i) {
            if (i < count_) {
                flags[first_ + i] = flags_[i];
            }
        }
    }

  private:
    using One = Pack<ScalarOps<Real, true>, 1>;
    /// One load or store.
    struct alignas(N * sizeof(Real)) Group {
        Real cells[N];
    };

    FROSTGRID_INLINE static Lanes only(int cell) { FROSTGRID_EACH_PART(Lanes, i == cell); }
    FROSTGRID_INLINE static One pick(const Lanes& turn, const Column& in) {
        Real value = in.part[0];
        FROSTGRID_UNROLL
        for (int i = 1; i < N; ++i) {
            value = turn.part[i] ? in.part[i] : value;
        }
        return value;
    }
    FROSTGRID_INLINE static void replace(const Lanes& turn, const One& value, Column& out) {
        out = select(turn, value.part[0], out);
    }
    FROSTGRID_INLINE static void replace(const Lanes& turn, const Saturation<One>& es, Saturation<Column>& out) {
        replace(turn, es.inverse, out.inverse);
        replace(turn, es.boost, out.boost);
    }

    FROSTGRID_INLINE void mark(int word, int bit, const Lanes& lanes) {
        if (any(lanes)) {
            FROSTGRID_UNROLL
            for (int i = 0; i < N; ++i) {
                flags_[i].words[word] |= std::uint64_t{lanes.part[i]} << bit;
            }
        }
    }

    FROSTGRID_INLINE bool is_whole_group(const Real* address) const {
        return N == 1 || (count_ == N && reinterpret_cast<std::uintptr_t>(address) % alignof(Group) == 0);
    }
    [[nodiscard]] FROSTGRID_INLINE int live(int cell) const { return cell < count_ ? cell : count_ - 1; }

    FROSTGRID_INLINE Column load_from(const Real* from) const {
        if (is_whole_group(from)) {
            const Group group = *reinterpret_cast<const Group*>(from);
            FROSTGRID_EACH_PART(Column, group.cells[i]);
        }
        FROSTGRID_EACH_PART(Column, from[live(i)]);
    }

    [[nodiscard]] FROSTGRID_INLINE Column pressure() const {
        const PressureArrays<Real>& source = arrays_.pressure;
        if (source.layout <= PressureLayout::field) {
            return source.layout == PressureLayout::field ? load_from(source.values + first_) : Column(source.constant);
        }
        const bool hybrid = source.layout == PressureLayout::hybrid;
        const Place place = place_of(source, first_);
        if (place.in_map + N <= source.cells_per_level) {
            return hybrid ? hybrid_pressure<Column>(source.a[place.level], source.b[place.level],
                                                    load_from(source.values + place.surface), fill_value_)
                          : Column(source.a[place.level]);
        }
        Column result = 0;
        FROSTGRID_NO_UNROLL
        for (int cell = 0; cell < N; ++cell) {
            const Place own = place_of(source, first_ + live(cell));
            const One a = source.a[own.level];
            replace(only(cell),
                    hybrid ? hybrid_pressure<One>(a, source.b[own.level], source.values[own.surface], fill_value_) : a,
                    result);
        }
        return result;
    }

    const Arrays<Real>& arrays_;
    std::size_t first_;
    int count_;
    Real fill_value_;
    Column result_;
    CellFlags flags_[N] = {};
};

} // namespace frostgrid::cuda
