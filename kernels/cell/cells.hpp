// What a stage works on: a tile of cells on the CPU, the cells of one thread on the GPU.
#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/cell/plan.hpp"

namespace frostgrid::physics {

// Hints that a function of packs can carry. None changes a result.

/// It rises with all its arguments, or falls with all. It is never negative, and missing only where an argument is.
template <class F> struct Monotonic : F {};
/// It has enough arithmetic to hide some traffic with memory.
template <class F> struct Lengthy : F {};
/// A fit: lengthy, and monotonic within its domain. The caller mends or drops every cell that is not.
template <class F, class Real> struct MonotonicFit : F { Range<Real> domain; };

template <class F> FROSTGRID_INLINE Monotonic<F> monotonic(const F& f) { return {f}; }
template <class F> FROSTGRID_INLINE Lengthy<F> lengthy(const F& f) { return {f}; }
template <class F, class Real>
FROSTGRID_INLINE MonotonicFit<F, Real> monotonic_within(const Range<Real>& domain, const F& f) {
    return {f, domain};
}

/// The backend has a `Column` (a number for each cell; `Kept` if it outlasts the stage), `Lanes` (a set of cells), and:
///   load(input, out), fill(out, number), result(), store(output, column, all_finite, out_of_range)
///   share(out, in)              out = in at no cost, for as long as `in` stays as it is
///   map(out, f, in...)          out = f(in...), where f takes packs
///   mend(lanes, out, f, in...)  the same for just these cells, at no cost to the others
///   where(f, in...)             the cells for which f holds; missing(column) and equal(column, number) likewise
///   where_monotonic(f, in...)   the same for an f that holds only more as all its arguments rise, or as all fall
///   surely_within(column, range), surely_finite(column)  true only if all cells are. No range ends below 0
///   flag(edge_case, lanes) and flagged(edge_case)
/// An input may be a `Column`, `Lanes` or a `Saturation` of columns.
template <class Backend> struct Cells : Backend {
    using Real = typename Backend::Real;
    using Column = typename Backend::Column;
    using Kept = typename Backend::Kept;
    using Lanes = typename Backend::Lanes;
    using Limits = Format<Real>;

    /// A result, with the cells in which it rests on a formulation outside its range.
    template <class Value> struct Ranged {
        Value value;
        Lanes outside = Lanes::none();
    };
    using Svp = Ranged<Saturation<Column>>;

    const CellPlan<Real>& plan;
    unsigned stage = 0; ///< The shared one that is running, if any.
    Output output = {}; ///< Otherwise the one whose stage is running.

    // What the shared stages leave, in SI units.
    Column any_temperature, t, p;
    Column given_point; ///< The humidity input, if it is a frost or dew point.
    Svp ice, liquid;
    Ranged<Kept> e, frost_point, dew_point;
    Column equivalent_p;          ///< G/exhaust.slope: p, unless each cell has an engine of its own.
    Ranged<Column> tangent;       ///< T_LM, with the cells whose threshold for contrails is out of range.
    Column depth, activity;       ///< ew(T_LM)/G, and min(e/ew, 1). The depth is missing where no threshold is given.
    Lanes warm = Lanes::none();   ///< From the triple point up, if the plan needs to know.
    Lanes unread = Lanes::none(); ///< Likewise: these lack an input of `ice_supersaturated` other than T.

    template <class... Arguments>
    FROSTGRID_INLINE explicit Cells(const CellPlan<Real>& cell_plan, Arguments&&... arguments)
        : Backend(arguments...), plan(cell_plan) {
        this->fill(p, Limits::nan);
    }

    /// A backend may rule out some needs at compile time.
    [[nodiscard]] FROSTGRID_INLINE bool needs(unsigned which) const {
        return (Backend::possible_needs & which) != 0 && (plan.needs & which) != 0;
    }

    /// A fault of the inputs always counts. What a curve meets counts only where an output looks at it.
    FROSTGRID_INLINE void flag(EdgeCase which, const Lanes& lanes) {
        if (which < EdgeCase::saturation_above_pressure || stage == 0) {
            Backend::flag(which, lanes);
        } else if (any(lanes)) {
            Backend::flag(which, (plan.cold_stages & stage) == 0 ? lanes : without(lanes, unheeded()));
        }
    }
    /// The cells in which no output looks at the running stage, which is one of the cold ones.
    FROSTGRID_INLINE Lanes unheeded() {
        const bool for_cap = stage == need::liquid && needs(need::scaling) && plan.liquid_for_cap_alone;
        return for_cap ? warm || below(t, Real(liquid_cap_temperature)) : warm;
    }

    FROSTGRID_INLINE Lanes below(const Column& column, Real limit) {
        return this->where_monotonic([=](auto x) { return x < limit; }, column);
    }
    FROSTGRID_INLINE Lanes above(const Column& column, Real limit) {
        return this->where_monotonic([=](auto x) { return x > limit; }, column);
    }
    FROSTGRID_INLINE Lanes outside(const Column& column, const Range<Real>& range) {
        return this->surely_within(column, range) ? Lanes::none()
                                                  : below(column, range.low) || above(column, range.high);
    }

    /// The cells whose e is 0, if it is known.
    FROSTGRID_INLINE Lanes dry() {
        return this->flagged(EdgeCase::negative_humidity) || this->flagged(EdgeCase::zero_humidity);
    }

    FROSTGRID_INLINE void set(Column& column, const Lanes& lanes, Real value) {
        if (any(lanes)) {
            this->map(
                column, [=](auto chosen, auto x) { return select(chosen, value, x); }, lanes, column);
        }
    }
    FROSTGRID_INLINE void take(Column& column, const Lanes& lanes, const Column& other) {
        this->map(
            column, [](auto chosen, auto yes, auto no) { return select(chosen, yes, no); }, lanes, other, column);
    }
    FROSTGRID_INLINE void drop(Column& column, const Lanes& lanes) { set(column, lanes, Limits::nan); }
    FROSTGRID_INLINE void drop_as(EdgeCase which, Column& column, const Lanes& lanes) {
        this->flag(which, lanes);
        drop(column, lanes);
    }
    FROSTGRID_INLINE void apply_range_policy(Column& column, const Lanes& beyond) {
        if (any(beyond)) {
            this->flag(EdgeCase::out_of_range, beyond);
            if (plan.drop_out_of_range) {
                drop(column, beyond);
            }
        }
    }

    /// out = f(route, in...): fitted for all, and then done anew for the `unfitted` and for those that f gave up on.
    /// Returns the cells that this left missing.
    template <class F, class... In>
    FROSTGRID_INLINE Lanes compute(Column& out, const Lanes& unfitted, const F& f, const In&... in) {
        this->map(out, lengthy([&](auto... x) { return f(Fitted(), x...); }), in...);
        const Lanes rare = this->surely_finite(out) ? unfitted : unfitted || above(out, Limits::largest);
        if (!any(rare)) {
            return rare;
        }
        this->mend(
            rare, out, [&](auto... x) { return f(Anywhere(), x...); }, in...);
        return rare && this->missing(out);
    }

    /// Hands over the running stage's output. No infinity gets past.
    template <class Value> FROSTGRID_INLINE void put(const Value& value, const Lanes& beyond = Lanes::none()) {
        constexpr Range<Real> finite = {-Limits::largest, Limits::largest};
        const bool all_finite = this->surely_finite(value);
        if (!all_finite) {
            this->flag(EdgeCase::undefined, outside(value, finite));
        }
        this->store(output, value, all_finite, beyond);
    }
    template <class F, class... In> FROSTGRID_INLINE void emit(const Lanes& beyond, const F& f, const In&... in) {
        Kept& value = this->result();
        this->map(value, f, in...);
        put(value, beyond);
    }
};

template <class C> using ColumnOf = typename C::Column;
template <class C> using LanesOf = typename C::Lanes;
template <class C> using SvpOf = typename C::Svp;

/// Names a stage: a bit of `need`, or an `Output`.
template <auto Which> struct Stage {};

// Each opens the definition of a stage, which works on `cells`.
#define FROSTGRID_SHARED(name) template <class C> FROSTGRID_INLINE void run(Stage<need::name>, C& cells)
#define FROSTGRID_OUTPUT(name) template <class C> FROSTGRID_INLINE void run(Stage<Output::name>, C& cells)

} // namespace frostgrid::physics
