// What one thread does to add values to sums. fold.cu joins the threads of a warp; the tests also run this as host
// code.
#pragma once

#include "kernels/cuda/fold_launch.hpp"
#include "kernels/cuda/intrinsics.cuh"

#include <cmath>

namespace frostgrid::cuda {

struct JoinCounts {
    FROSTGRID_INLINE std::uint32_t operator()(std::uint32_t a, std::uint32_t b) const { return a + b; }
};
struct JoinKeys {
    FROSTGRID_INLINE std::uint64_t operator()(std::uint64_t a, std::uint64_t b) const { return a > b ? a : b; }
};
struct JoinDigits {
    FROSTGRID_INLINE sums::Digits<3> operator()(sums::Digits<3> a, const sums::Digits<3>& b) const {
        a.add(b);
        return a;
    }
};

/// Calls `visit(part of a, part of b, its join)` for each part that the recipe keeps.
template <class Visit>
FROSTGRID_INLINE void for_each_part(const sums::Recipe& recipe, Subtotal& a, const Subtotal& b, const Visit& visit) {
    visit(a.count, b.count, JoinCounts());
    if (recipe.is_flag) {
        visit(a.set, b.set, JoinCounts());
    }
    if (recipe.keeps_sum()) {
        visit(a.sum, b.sum, JoinDigits());
    }
    if (recipe.keeps_weight()) {
        visit(a.weight, b.weight, JoinDigits());
    }
    if (recipe.keeps_squares()) {
        visit(a.squares, b.squares, JoinDigits());
    }
    if (recipe.lowest) {
        visit(a.lowest, b.lowest, JoinKeys());
    }
    if (recipe.highest) {
        visit(a.highest, b.highest, JoinKeys());
    }
}

struct JoinInto {
    template <class Part, class Join> FROSTGRID_INLINE void operator()(Part& to, const Part& more, Join join) const {
        to = join(to, more);
    }
};

/// `value` is finite.
FROSTGRID_INLINE void add_value(const sums::Recipe& recipe, double value, double weight, Subtotal& to) {
    ++to.count;
    to.set += value != 0 ? 1 : 0;
    if (recipe.keeps_sum()) {
        to.sum.add(sums::sum_term(value, weight));
    }
    if (recipe.keeps_weight()) {
        to.weight.add(weight);
        if (recipe.is_double && !recipe.is_flag) {
            to.sum.add(sums::sum_term_error(value, weight));
        }
    }
    if (recipe.keeps_squares()) {
        to.squares.add(sums::square_term(value, weight));
        if (recipe.is_double) {
            to.squares.add(sums::square_term_error(value, weight));
        }
    }
    to.lowest = JoinKeys()(to.lowest, ~sums::key_of(value));
    to.highest = JoinKeys()(to.highest, sums::key_of(value));
}

template <int Length>
FROSTGRID_INLINE void add_digits(const sums::DigitPlanes& to, std::size_t cell, const sums::Digits<3>& more) {
    sums::Digits<Length> sum = {more.place, {}};
    for (int k = 0; k < Length; ++k) {
        sum.digit[k] = more.digit[k];
    }
    sum.add(to.load<Length>(cell));
    to.store(cell, sum);
}

FROSTGRID_INLINE void add_to_table(const sums::Planes& planes, std::size_t cell, const Subtotal& more) {
    const sums::Recipe& recipe = planes.recipe;
    planes.count[cell] += more.count;
    if (recipe.is_flag) {
        planes.set[cell] += more.set;
    }
    if (recipe.keeps_sum()) {
        recipe.sum_length() == 2 ? add_digits<2>(planes.sum, cell, more.sum)
                                 : add_digits<3>(planes.sum, cell, more.sum);
    }
    if (recipe.keeps_weight()) {
        add_digits<3>(planes.weight, cell, more.weight);
    }
    if (recipe.keeps_squares()) {
        add_digits<3>(planes.squares, cell, more.squares);
    }
    if (recipe.lowest) {
        planes.lowest[cell] = JoinKeys()(planes.lowest[cell], more.lowest);
    }
    if (recipe.highest) {
        planes.highest[cell] = JoinKeys()(planes.highest[cell], more.highest);
    }
}

/// A thread's part in its team. Neighboring teams have neighboring cells.
class TeamMember {
  public:
    FROSTGRID_INLINE TeamMember(const FoldLaunch& launch, unsigned thread)
        : launch_(launch), team_(launch.in_warps ? thread / lanes_of_a_warp : thread),
          lane_(launch.in_warps ? thread % lanes_of_a_warp : 0), share_(launch.cells.into(team_)),
          cell_(team_ - share_ * launch.cells.value), first_(after(launch.first, cell_, 0, launch.kept_loops)) {}

    /// Those at the end of the last block have none.
    [[nodiscard]] FROSTGRID_INLINE bool has_work() const { return team_ < launch_.teams(); }
    [[nodiscard]] FROSTGRID_INLINE bool leads() const { return lane_ == 0; }

    FROSTGRID_INLINE void clear_bins(std::uint32_t* shared_bins) const {
        FROSTGRID_NO_UNROLL
        for (unsigned bin = lane_; bin < bin_count(); bin += lanes_of_a_warp) {
            shared_bins[bin] = 0;
        }
    }

    /// It also counts its values in the histogram.
    [[nodiscard]] FROSTGRID_INLINE Subtotal gather(std::uint32_t* shared_bins) const {
        const sums::Recipe& recipe = launch_.planes.recipe;
        Subtotal subtotal{};
        FROSTGRID_NO_UNROLL
        for (unsigned i = share_ * launch_.lanes() + lane_; i < launch_.depth; i += launch_.shares * launch_.lanes()) {
            if (launch_.from_subtotals != nullptr) {
                for_each_part(recipe, subtotal, launch_.from_subtotals[i * launch_.cells.value + cell_], JoinInto());
                continue;
            }
            const sums::Offsets at = after(first_, i, launch_.kept_loops, launch_.loop_count);
            const double value = recipe.is_double ? static_cast<const double*>(launch_.values)[at.value]
                                                  : static_cast<const float*>(launch_.values)[at.value];
            if (value > -HUGE_VAL && value < HUGE_VAL) {
                add_value(recipe, value, recipe.weighted ? launch_.weights[at.weight] : 1, subtotal);
                count_in_bin(value, shared_bins);
            }
        }
        return subtotal;
    }

    FROSTGRID_INLINE void hand_in_bins(const std::uint32_t* shared_bins) const {
        FROSTGRID_NO_UNROLL
        for (unsigned bin = lane_; bin < bin_count(); bin += lanes_of_a_warp) {
            if (shared_bins[bin] != 0) {
                add_atomically(bins_in_table()[bin], shared_bins[bin]);
            }
        }
    }

    /// That of the whole team.
    FROSTGRID_INLINE void hand_in(const Subtotal& subtotal) const {
        if (launch_.to_subtotals != nullptr) {
            launch_.to_subtotals[team_] = subtotal;
        } else {
            add_to_table(launch_.planes, first_.cell, subtotal);
        }
    }

  private:
    /// Where `turns` of some of the loops lead.
    [[nodiscard]] FROSTGRID_INLINE sums::Offsets after(sums::Offsets at, unsigned turns, unsigned first_loop,
                                                       unsigned end_loop) const {
        FROSTGRID_NO_UNROLL
        for (unsigned i = first_loop; i < end_loop; ++i) {
            const FoldLoop& loop = launch_.loops[i];
            const unsigned outer = loop.count.into(turns);
            const std::size_t own = turns - outer * loop.count.value;
            at = {at.value + own * loop.value_step, at.weight + own * loop.weight_step, at.cell + own * loop.cell_step};
            turns = outer;
        }
        return at;
    }

    [[nodiscard]] FROSTGRID_INLINE unsigned bin_count() const { return launch_.planes.recipe.bins.with_open_ends(); }
    [[nodiscard]] FROSTGRID_INLINE std::uint32_t* bins_in_table() const {
        return launch_.planes.bins + first_.cell * bin_count();
    }

    FROSTGRID_INLINE void count_in_bin(double value, std::uint32_t* shared_bins) const {
        if (launch_.planes.bins != nullptr) {
            const std::int32_t bin = launch_.planes.recipe.bins.index_of(value);
            launch_.has_shared_bins() ? add_atomically(shared_bins[bin], 1) : add_atomically(bins_in_table()[bin], 1);
        }
    }

    const FoldLaunch& launch_;
    unsigned team_;
    unsigned lane_;
    unsigned share_;
    unsigned cell_; ///< Among those of the fold.
    sums::Offsets first_;
};

} // namespace frostgrid::cuda
