// The GPU's backend of the stages: a column is N cells in one thread's registers, and each step is done once.
// kernels/cell/cells.hpp has the contract.
#pragma once

#include "kernels/cell/cells.hpp"
#include "kernels/cuda/group.cuh"

namespace frostgrid::cuda {

/// A group of more than one cell mends none, since that would cost registers on every turn. It leaves values of no
/// meaning in such cells, and they are done again singly.
template <class Kernel, class Number, int N> class ThreadCells {
  public:
    using Real = Number;
    using Column = Numbers<Real, N>;
    using Kept = Column;
    using Lanes = LaneSet;
    static constexpr unsigned possible_needs = Kernel::needs;
    static constexpr OutputSet possible_outputs = Kernel::outputs;

    FROSTGRID_INLINE ThreadCells(const Group<Real, N>& group, const Given<Real, N>& given, Real fill_value)
        : group_(group), given_(given), fill_value_(fill_value) {}

    [[nodiscard]] FROSTGRID_INLINE Lanes unmended() const { return unmended_; }
    [[nodiscard]] FROSTGRID_INLINE const Marks<N>& marks() const { return marks_; }

    FROSTGRID_INLINE static void fill(Column& out, Real value) { out = value; }
    FROSTGRID_INLINE static void share(Column& out, const Column& in) { out = in; }
    FROSTGRID_INLINE Kept& result() { return result_; }
    template <class F, class... In> FROSTGRID_INLINE static void map(Column& out, const F& f, const In&... in) {
        out = f(as_packs(in)...);
    }
    template <class F, class... In>
    FROSTGRID_INLINE static void map(Column& out, const Lengthy<F>& f, const In&... in) {
        if constexpr (N == 1) {
            out = out_of_line(f, in...);
        } else {
            out = f(in...);
        }
    }
    template <class Out, class F, class... In>
    FROSTGRID_INLINE void mend(const Lanes& lanes, Out& out, const F& f, const In&... in) {
        if constexpr (N == 1) {
            out = out_of_line(f, in...);
        } else {
            unmended_ |= lanes;
        }
    }

    template <class F, class... In> FROSTGRID_INLINE static Lanes where(const F& f, const In&... in) {
        const MaskOf<Column> mask = f(as_packs(in)...);
        Lanes lanes = Lanes::none();
        if (N == 1 || FROSTGRID_RARELY(any(mask))) {
            FROSTGRID_FOR_PARTS(lanes.bits |= mask.part[i] ? 1U << i : 0);
        }
        return lanes;
    }
    template <class F, class... In> FROSTGRID_INLINE static Lanes where_monotonic(const F& f, const In&... in) {
        return where(f, in...);
    }

    /// Tested on integers, for all cells at once. Those that are missing or negative fail.
    FROSTGRID_INLINE static bool surely_within(const Column& in, const Range<Real>& range) {
        const bool above_low = lowest_bits(in) > top_bits(range.low);
        const bool below_high = highest_bits(in) < static_cast<unsigned>(top_bits(range.high));
        return !FROSTGRID_RARELY(!(above_low && below_high));
    }
    FROSTGRID_INLINE static bool surely_finite(const Column& in) {
        return !FROSTGRID_RARELY(highest_bits(in) >= static_cast<unsigned>(top_bits(Format<Real>::infinity)));
    }
    FROSTGRID_INLINE static Lanes equal(const Column& in, Real value) {
        const bool possible = static_cast<unsigned>(top_bits(value + Real(0))) <= highest_bits(in); // -0 becomes 0.
        return FROSTGRID_RARELY(possible) ? where([=](auto x) { return x == value; }, in) : Lanes::none();
    }
    FROSTGRID_INLINE static Lanes missing(const Column& in) {
        return where([](auto x) { return !is_known(x); }, in);
    }

    FROSTGRID_INLINE void load(Input input, Column& out) const {
        out = input == Input::temperature ? given_.temperature
              : input == Input::humidity  ? given_.humidity
              : input == Input::pressure  ? given_.pressure
                                          : group_.load_broadcast(input);
    }

    FROSTGRID_INLINE void store(Output output, Column value, bool all_finite, const Lanes& out_of_range) {
        if (!all_finite) {
            marks_.add(missing_counter(output), where([](auto x) { return !is_finite(x); }, value));
            value = select(is_finite(value), value, fill_value_);
        }
        group_.store(value, output);
        marks_.add(out_of_range_counter(output), out_of_range);
    }

    FROSTGRID_INLINE void flag(EdgeCase which, const Lanes& lanes) { marks_.add(counter_of(which), lanes); }
    [[nodiscard]] FROSTGRID_INLINE Lanes flagged(EdgeCase which) const { return marks_.of(counter_of(which)); }

  private:
    /// A stage has many callers, and single cells are few: one copy of what is long compiles sooner.
    template <class F, class... In> FROSTGRID_OUTLINE static auto out_of_line(F f, In... in) { return f(in...); }

    template <class Value> FROSTGRID_INLINE static const Value& as_packs(const Value& value) { return value; }
    FROSTGRID_INLINE static MaskOf<Column> as_packs(const Lanes& lanes) {
        FROSTGRID_EACH_PART(MaskOf<Column>, lanes.has(i));
    }

    template <class Integer, class Pick> FROSTGRID_INLINE static Integer extreme(const Column& in, const Pick& pick) {
        auto bits = static_cast<Integer>(top_bits(in.part[0]));
        FROSTGRID_FOR_PARTS(bits = pick(bits, static_cast<Integer>(top_bits(in.part[i]))));
        return bits;
    }
    FROSTGRID_INLINE static int lowest_bits(const Column& in) {
        return extreme<int>(in, [](int a, int b) { return a < b ? a : b; });
    }
    FROSTGRID_INLINE static unsigned highest_bits(const Column& in) {
        return extreme<unsigned>(in, [](unsigned a, unsigned b) { return a > b ? a : b; });
    }

    /// With as many stages as `Common` has, nvcc writes a group whose address is kept to local memory. With fewer, a
    /// copy costs instructions.
    std::conditional_t<std::is_same_v<Kernel, Common>, Group<Real, N>, const Group<Real, N>&> group_;
    const Given<Real, N>& given_;
    Real fill_value_;
    Lanes unmended_ = Lanes::none();
    Column result_;
    Marks<N> marks_;
};

} // namespace frostgrid::cuda
