// Moves a tile's cells from the caller's arrays and back. Memory is slower than any one loop, so the next inputs are
// fetched, and the last outputs stored, in the background of the loops that have most arithmetic.
#pragma once

#include "kernels/simd/column.hpp"
#include "kernels/simd/pressures.hpp"
#include "kernels/simd/targets.hpp"

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace {

/// What one long loop moves on the side.
struct Background {
    std::uintptr_t fetch[3]; ///< Integers, since they may lie past an array. 0 ends the list.
    const Real* from;
    Debt debt;

    /// The share of the pack at `cell`.
    template <class V> FROSTGRID_INLINE void move(std::size_t cell) const {
        FROSTGRID_UNROLL
        for (const std::uintptr_t first : fetch) {
            if (first == 0) {
                break;
            }
            FROSTGRID_UNROLL
            for (std::size_t line = 0; line < sizeof(V); line += cache_line) {
                // NOLINTNEXTLINE(performance-no-int-to-ptr)
                __builtin_prefetch(reinterpret_cast<const void*>(first + cell * sizeof(Real) + line));
            }
        }
        if (debt.to != nullptr) {
            debt.pay(load<V>(from + cell), cell);
        }
    }
};

class Transfers {
  public:
    Transfers(const Work<Real>& work, Tally& tally) : work_(work), tally_(tally) {
        const Arrays<Real>& arrays = work.arrays;
        for (OutputSet left = work.plan.outputs; left != 0; left &= left - 1) {
            const Real* output = arrays.outputs[__builtin_ctzll(left)];
            in_place_ |= output == arrays.temperature || output == arrays.humidity || output == arrays.pressure.values;
        }
    }

    void move_to(std::size_t first, std::size_t cells) {
        first_ = first;
        cells_ = cells;
        padded_ = (cells + word_cells - 1) / word_cells * word_cells;
    }

    FROSTGRID_INLINE void flag(EdgeCase which, const Lanes& lanes) { marks_[static_cast<int>(which)] |= lanes; }
    [[nodiscard]] const Lanes& flagged(EdgeCase which) const { return marks_[static_cast<int>(which)]; }

    void finish_tile() {
        for (int i = 0; i < mark_count; ++i) {
            tally_.marks[i] += marks_[i].count(cells_);
            marks_[i] = Lanes::none();
        }
    }

    /// Stores what is still owed.
    void finish() {
        for (const Column* column : debtors_) {
            column != nullptr ? column->pay() : void();
        }
        if (work_.bypass_cache) {
            Ops::end_streams();
        }
    }

    FROSTGRID_INLINE static void fill(Column& out, Real value) {
        if (!out.uniform || __builtin_memcmp(out.cells, &value, sizeof(Real)) != 0) {
            refill(out, value);
        }
    }

    FROSTGRID_INLINE static void share(Column& out, const Column& in) {
        out.rewrite(in.uniform);
        out.cells = in.cells;
        out.extremes = in.extremes;
    }

    FROSTGRID_INLINE void load(Input input, Column& out) {
        const Arrays<Real>& arrays = work_.arrays;
        if (input == Input::latitude || input == Input::engine_efficiency) {
            load_broadcast(input == Input::latitude ? arrays.latitude : arrays.engine_efficiency, out);
        } else if (input != Input::pressure) {
            load_array(input == Input::temperature ? arrays.temperature : arrays.humidity, out);
        } else if (arrays.pressure.layout == PressureLayout::field) {
            load_array(arrays.pressure.values, out);
        } else if (arrays.pressure.layout == PressureLayout::constant) {
            fill(out, arrays.pressure.constant);
        } else {
            load_levels(arrays.pressure, out);
        }
    }

    /// A column for an output.
    Kept& result() {
        turn_ ^= results_[turn_].debt.to != nullptr ? 1U : 0U;
        return results_[turn_];
    }

    /// What is not finite becomes the fill value, and counts as missing.
    template <class Value> void store(Output output, const Value& value, bool all_finite, const Lanes& out_of_range) {
        const int index = static_cast<int>(output);
        Real* const to = work_.arrays.outputs[index] + first_;
        tally_.out_of_range[index] += out_of_range.count(cells_);
        all_finite ? send(value, to) : send(filled(value, tally_.missing[index]), to);
    }

  protected:
    [[nodiscard]] std::size_t padded_cells() const { return padded_; }

    /// For a loop over the whole tile: what follows the inputs loaded since the last such loop, and the latest debt.
    FROSTGRID_INLINE Background take_background() {
        Background work = next_;
        next_ = {};
        for (int i = 1; i >= 0 && work.debt.to == nullptr && cells_ == tile_cells; --i) {
            if (const Column* debtor = debtors_[i]; debtor != nullptr && debtor->debt.to != nullptr) {
                work.from = debtor->cells;
                work.debt = debtor->debt;
                debtor->debt = {};
            }
        }
        return work;
    }

    /// A tile tends to be like the last, so the quick way is tried only if it would have served then.
    void measure(Column& column) const {
        column.extremes = extremes_of(column.cells, padded_, column.was_positive);
        column.was_positive = !any(column.extremes.low <= 0 || !is_known(column.extremes.witness));
    }

  private:
    void fetch_after(const Real* cells) {
        std::uintptr_t* slot = next_.fetch;
        while (*slot != 0 && slot < next_.fetch + 2) {
            ++slot;
        }
        *slot = reinterpret_cast<std::uintptr_t>(cells + cells_);
    }

    FROSTGRID_LOOP static void refill(Column& out, Real value) {
        Real* const to = out.rewrite(true);
        for (std::size_t i = 0; i < word_cells; i += width_of<Wide>) {
            simd::store(Wide(value), to + i);
        }
        out.extremes = {};
        out.extremes.add(value);
    }

    /// The cells past the end of a short tile repeat its last. They are treated like it, and not counted or stored.
    FROSTGRID_INLINE void pad_and_measure(Column& out) const {
        const Narrow last = out.storage[cells_ - 1];
        for (std::size_t i = cells_; i < padded_; i += Ops::lanes) {
            simd::store(last, out.storage + i);
        }
        measure(out);
    }

    void load_array(const Real* array, Column& out) {
        Real* const to = out.rewrite(false);
        fetch_after(array + first_);
        if (cells_ == padded_ && !in_place_) {
            out.cells = array + first_;
            measure(out);
        } else {
            __builtin_memcpy(to, array + first_, cells_ * sizeof(Real));
            pad_and_measure(out);
        }
    }

    void load_levels(const PressureArrays<Real>& source, Column& out) {
        const Place place(source, first_);
        if (source.layout == PressureLayout::hybrid) {
            fetch_after(source.values + place.surface + place.cell);
        } else if (place.cell + cells_ <= source.cells_per_level) {
            return fill(out, source.a[place.level]);
        }
        form_pressures(source, place, cells_, work_.plan.fill_value, out.rewrite(false));
        pad_and_measure(out);
    }

    void load_broadcast(const BroadcastArray<Real>& source, Column& out) {
        const PressureArrays<Real> as_levels = {.layout = PressureLayout::levels,
                                                .a = source.values,
                                                .level_count = source.count,
                                                .cells_per_level = source.cells_per_value};
        Place place(as_levels, source.skip + first_);
        if (source.count == 1 || place.cell + cells_ <= source.cells_per_value) {
            return fill(out, source.values[place.level]);
        }
        Real* const to = out.rewrite(false);
        if (source.cells_per_value > 1) {
            form_pressures(as_levels, place, cells_, 0, to);
        } else {
            for (std::size_t done = 0, run = 0; done < cells_; done += run, place.level = 0) {
                run = smaller(cells_ - done, source.count - place.level);
                __builtin_memcpy(to + done, source.values + place.level, run * sizeof(Real));
            }
        }
        pad_and_measure(out);
    }

    /// A result is filled where it is; any other column may yet be needed as it is.
    FROSTGRID_LOOP const Kept& filled(const Column& value, std::uint64_t& missing) {
        ColumnReader from = reader(value);
        const bool last_is_missing = !__builtin_isfinite(from.cells[(cells_ - 1) * from.step]);
        Kept& out = &value == &results_[turn_] ? results_[turn_] : result();
        Real* const to = out.rewrite(false);
        const Wide fill_value = work_.plan.fill_value;
        const std::size_t end = padded_;
        std::size_t finite_cells = 0;
        for (std::size_t i = 0; i < end; i += width_of<Wide>, from.advance(width_of<Wide>)) {
            const Wide pack = from.at<Wide>(0);
            const MaskOf<Wide> finite = is_finite(pack);
            simd::store(select(finite, pack, fill_value), to + i);
            finite_cells += __builtin_popcountll(bits_of(finite));
        }
        missing += (last_is_missing ? cells_ : padded_) - finite_cells;
        return out;
    }

    /// A whole tile of a column that lasts is only owed for now.
    void send(const Kept& value, Real* to) {
        if (cells_ < tile_cells || value.uniform || (work_.bypass_cache && cells_to_line(to) > 0)) {
            return send(static_cast<const Column&>(value), to);
        }
        value.pay();
        if (const Column* last = debtors_[1]; last != nullptr && last->debt.to != nullptr) {
            if (debtors_[0] != nullptr && debtors_[0] != last) {
                debtors_[0]->pay();
            }
            debtors_[0] = last;
        }
        debtors_[1] = &value;
        value.debt = {to, work_.bypass_cache};
    }

    /// Only whole cache lines bypass the cache.
    FROSTGRID_LOOP void send(const Column& value, Real* to) const {
        ColumnReader from = reader(value);
        const Debt debt = {to, work_.bypass_cache};
        const std::size_t cells = cells_;
        std::size_t done = 0;
        const auto by_vectors = [&](std::size_t end) {
            for (std::size_t count = 0; done < end; done += count, from.advance(count)) {
                count = smaller(Ops::lanes, end - done);
                if (count == Ops::lanes) {
                    simd::store(from.at<Narrow>(0), to + done);
                } else { // A whole vector could reach past the end of the caller's array.
                    __builtin_memcpy(to + done, from.cells, count * sizeof(Real));
                }
            }
        };
        by_vectors(debt.bypass_cache ? smaller(cells, cells_to_line(to)) : 0);
        for (; done + width_of<Wide> <= cells; done += width_of<Wide>, from.advance(width_of<Wide>)) {
            debt.pay(from.at<Wide>(0), done);
        }
        by_vectors(cells);
    }

    const Work<Real>& work_;
    Tally& tally_;
    bool in_place_ = false; ///< Some output is the array of an input.
    std::size_t first_ = 0;
    std::size_t cells_ = 0;
    std::size_t padded_ = 0;
    Lanes marks_[mark_count];
    Background next_ = {};
    const Column* debtors_[2] = {}; ///< The last is the latest.
    unsigned turn_ = 0;
    Kept results_[2];
};

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
