// The CPU's backend of the stages: each step is one tight loop over a tile. kernels/cell/cells.hpp has the contract.
#pragma once

#include "kernels/simd/column.hpp"
#include "kernels/simd/targets.hpp"

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace { // NOLINT(cert-dcl59-cpp, google-build-namespaces)

#ifndef XL
#define XL 3
#endif
#define FROSTGRID_LOOP __attribute__((noinline, flatten))

class Tile {
  public:
    using Real = FROSTGRID_REAL;
    using Column = FROSTGRID_TARGET::Column;
    using Lanes = FROSTGRID_TARGET::Lanes;
    static constexpr unsigned possible_needs = ~0U;
    static constexpr OutputSet possible_outputs = ~OutputSet{0};

    Tile(const Work<Real>& work, Tally& tally) : work_(work), tally_(tally) {}

    void move_to(std::size_t first, std::size_t cells) {
        first_ = first;
        cells_ = cells;
        padded_ = padded(cells);
        const auto ahead = [&](const Real* array) {
            return array == nullptr ? 0 : reinterpret_cast<std::uintptr_t>(array + first) + tile_cells * sizeof(Real);
        };
        ahead_[0] = ahead(work_.arrays.temperature);
        ahead_[1] = ahead(work_.arrays.humidity);
        ahead_[2] = 0;
        next_ = 0;
    }

    static void fill(Column& out, Real value) {
        if (!out.uniform || __builtin_memcmp(out.cells(), &value, sizeof(Real)) != 0) {
            out.uniform = true;
            for (std::size_t i = 0; i < Column::uniform_cells; i += width_of<Wide>) {
                simd::store(Wide(value), out.cells() + i);
            }
            out.extremes = {};
            out.extremes.add(value);
        }
    }

    template <class F, class... In> FROSTGRID_LOOP void map(Column& out, const F& f, const In&... in) {
        generate(out, (is_uniform(in) && ...),
                 [&f, ... in = reader(in)](std::size_t i) { return f(in.template at<Wide>(i)...); });
    }
    template <class F, class... In> FROSTGRID_LOOP void map_long(Column& out, const F& f, const In&... in) {
        const std::uintptr_t ahead = ahead_[next_ < 2 ? next_++ : 2];
        generate(out, (is_uniform(in) && ...), [&f, ahead, ... in = reader(in)](std::size_t i) {
            if (ahead != 0) {
                FROSTGRID_UNROLL
                for (std::size_t line = 0; line < sizeof(Wide); line += cache_line) {
                    __builtin_prefetch(reinterpret_cast<const void*>(ahead + i * sizeof(Real) + line), 0, XL);
                }
            }
            return f(in.template at<Wide>(i)...);
        });
    }

    template <class Out, class F, class... In>
    __attribute__((noinline)) void mend(const Lanes& lanes, Out& out, const F& f, const In&... in) {
        unsigned places[tile_cells + Ops::lanes];
        const std::size_t count = list(lanes, places);
        spread(out);
        for (std::size_t i = 0; i < count; i += Ops::lanes) {
            scatter(f(reader(in).gather(places + i)...), places + i, out);
        }
        measure(out);
    }

    template <class F, class... In> [[nodiscard]] FROSTGRID_LOOP Lanes where(const F& f, const In&... in) const {
        return Lanes::from_words([&f, cells = cells_, ... in = reader(in)](std::size_t word) {
            const std::size_t first = word * word_cells;
            std::uint64_t bits = 0;
            if (first < cells) {
                FROSTGRID_UNROLL
                for (std::size_t i = 0; i < word_cells; i += Ops::lanes) {
                    bits |= Ops::to_bits(f(in.template at<Narrow>(first, i)...).part[0]) << i;
                }
                bits &= ~std::uint64_t{0} >> (word_cells - smaller(word_cells, cells - first));
            }
            return bits;
        });
    }
    template <class F, class... In> [[nodiscard]] FROSTGRID_INLINE Lanes where_low(const F& f, const In&... in) const {
        return any(f(lowest(in)...)) ? where(f, in...) : Lanes::none();
    }
    template <class F, class... In> [[nodiscard]] FROSTGRID_INLINE Lanes where_high(const F& f, const In&... in) const {
        return any(f(highest(in)...)) ? where(f, in...) : Lanes::none();
    }
    [[nodiscard]] FROSTGRID_INLINE Lanes equal(const Column& in, Real value) const {
        return any(lowest(in) <= value && highest(in) >= value) ? where([=](Narrow x) { return x == value; }, in)
                                                                : Lanes::none();
    }
    [[nodiscard]] FROSTGRID_INLINE Lanes missing(const Column& in) const {
        return any(!is_known(in.extremes.sum)) ? where([](Narrow x) { return !is_known(x); }, in) : Lanes::none();
    }

    FROSTGRID_LOOP void load(Input input, Column& out) {
        const auto& pressure = work_.arrays.pressure;
        if (input != Input::pressure || pressure.layout == PressureLayout::field) {
            const Real* array = input == Input::temperature ? work_.arrays.temperature
                                : input == Input::humidity  ? work_.arrays.humidity
                                                            : pressure.values;
            load_array(array + first_, out);
        } else if (pressure.layout == PressureLayout::constant) {
            fill(out, pressure.constant);
        } else {
            load_levels(pressure, out);
        }
    }

    FROSTGRID_LOOP void store(Output output, const Column& value, const Lanes& missing, const Lanes& out_of_range) {
        const int index = static_cast<int>(output);
        tally_.missing[index] += missing.count();
        tally_.out_of_range[index] += out_of_range.count();
        Real* to = work_.arrays.outputs[index] + first_;
        if (any(missing)) {
            write(value, to,
                  [fill = Narrow(work_.plan.fill_value)](Narrow x) { return select(is_finite(x), x, fill); });
        } else {
            write(value, to, [](Narrow x) { return x; });
        }
    }

  private:
    /// `pack_at` gives the pack that starts at a cell.
    template <class F> FROSTGRID_INLINE void generate(Column& out, bool uniform, const F& pack_at) const {
        out.uniform = uniform;
        Real* const to = out.cells();
        const std::size_t end = uniform ? Column::uniform_cells : padded_;
        Extremes extremes;
        FROSTGRID_NO_UNROLL
        for (std::size_t i = 0; i < end; i += width_of<Wide>) {
            const Wide pack = pack_at(i);
            simd::store(pack, to + i);
            extremes.add(pack);
        }
        out.extremes = extremes;
    }

    /// Gives each cell a number of its own, and finds the extremes anew.
    FROSTGRID_LOOP void measure(Column& column) const {
        generate(column, false, [in = reader(column)](std::size_t i) { return in.at<Wide>(i); });
    }
    void measure(Saturation<Column>& es) const { measure(es.inverse), measure(es.boost); }
    void spread(Column& column) const { column.uniform ? measure(column) : void(); }
    void spread(Saturation<Column>& es) const { spread(es.inverse), spread(es.boost); }

    /// The last place is repeated to fill a vector.
    static std::size_t list(const Lanes& lanes, unsigned* places) {
        std::size_t count = 0;
        for (std::size_t word = 0; word < Lanes::word_count; ++word) {
            for (std::uint64_t bits = lanes.words[word]; bits != 0; bits &= bits - 1) {
                places[count++] = static_cast<unsigned>(word * word_cells) + __builtin_ctzll(bits);
            }
        }
        for (std::size_t i = count; i % Ops::lanes != 0; ++i) {
            places[i] = places[count - 1];
        }
        return count;
    }

    static void scatter(const Narrow& pack, const unsigned* places, Column& out) {
        Real values[Ops::lanes];
        simd::store(pack, values);
        for (std::size_t i = 0; i < Ops::lanes; ++i) {
            out.storage[places[i]] = values[i];
        }
    }
    static void scatter(const Saturation<Narrow>& es, const unsigned* places, Saturation<Column>& out) {
        scatter(es.inverse, places, out.inverse);
        scatter(es.boost, places, out.boost);
    }

    /// The cells past the end of a short tile repeat its last, so that they cost no more than it does.
    FROSTGRID_INLINE void pad(Column& out) const {
        out.uniform = false;
        const Narrow last = out.storage[cells_ - 1];
        for (std::size_t i = cells_; i < padded_; i += Ops::lanes) {
            simd::store(last, out.storage + i);
        }
        measure(out);
    }

    FROSTGRID_INLINE void load_array(const Real* from, Column& out) const {
        if (cells_ == padded_) {
            return generate(out, false, [=](std::size_t i) { return simd::load<Wide>(from + i); });
        }
        __builtin_memcpy(out.storage, from, cells_ * sizeof(Real));
        pad(out);
    }

    FROSTGRID_INLINE void load_levels(const PressureArrays<Real>& source, Column& out) const {
        const std::size_t per_level = source.cells_per_level;
        const std::size_t map = first_ / per_level;
        std::size_t cell = first_ % per_level;
        std::size_t level = map % source.level_count;
        const Real* surface = source.values;
        const bool hybrid = source.layout == PressureLayout::hybrid;
        const Real fill_value = work_.plan.fill_value;
        if (!hybrid && cell + cells_ <= per_level) {
            return fill(out, source.a[level]);
        }
        surface += hybrid ? map / source.level_count * per_level : 0;
        // Whole vectors may overrun a level's end, into cells that are written later or not used.
        for (std::size_t done = 0; done < cells_; cell = 0) {
            const std::size_t run = smaller(cells_ - done, per_level - cell);
            const Narrow a = source.a[level];
            const Narrow b = hybrid ? source.b[level] : 0;
            std::size_t i = 0;
            for (; hybrid && i + Ops::lanes <= run; i += Ops::lanes) {
                simd::store(hybrid_pressure<Narrow>(a, b, simd::load<Narrow>(surface + cell + i), fill_value),
                            out.storage + done + i);
            }
            for (; i < run; i += hybrid ? 1 : Ops::lanes) {
                simd::store(hybrid ? hybrid_pressure<Narrow>(a, b, surface[cell + i], fill_value) : a,
                            out.storage + done + i);
            }
            done += run;
            if (++level == source.level_count) {
                level = 0;
                surface += hybrid ? per_level : 0;
            }
        }
        pad(out);
    }

    /// Writes f(value). Only whole cache lines bypass the cache.
    template <class F> FROSTGRID_INLINE void write(const Column& value, Real* to, const F& f) const {
        const ColumnReader from = reader(value);
        const auto plainly = [&](std::size_t begin, std::size_t end) {
            for (; begin + Ops::lanes <= end; begin += Ops::lanes) {
                simd::store(f(from.at<Narrow>(begin)), to + begin);
            }
            if (begin < end) {
                Real rest[Ops::lanes];
                simd::store(f(from.at<Narrow>(begin)), rest);
                __builtin_memcpy(to + begin, rest, (end - begin) * sizeof(Real));
            }
        };
        constexpr std::size_t line = cache_line / sizeof(Real);
        const std::size_t cells = cells_;
        std::size_t i = 0;
        if (work_.bypass_cache) {
            i = smaller(cells, -reinterpret_cast<std::uintptr_t>(to) % cache_line / sizeof(Real));
            plainly(0, i);
            for (; i + line <= cells; i += line) {
                FROSTGRID_UNROLL
                for (std::size_t k = 0; k < line; k += Ops::lanes) {
                    Ops::stream(f(from.at<Narrow>(i, k)).part[0], to + i + k);
                }
            }
        }
        plainly(i, cells);
    }

    const Work<Real>& work_;
    Tally& tally_;
    std::size_t first_ = 0;
    std::size_t cells_ = 0;
    std::size_t padded_ = 0;
    std::uintptr_t ahead_[3] = {};
    int next_ = 0;
};

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
