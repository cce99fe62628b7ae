// Where a thread's cells lie in the arrays, and how they are read and written.
#pragma once

#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/marks.cuh"

#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid::cuda {

using namespace physics;

template <class Real, int N> using Numbers = Pack<ScalarOps<Real, true>, N>;

/// The inputs of N cells.
template <class Real, int N> struct Given { Numbers<Real, N> temperature, humidity, pressure; };

inline constexpr unsigned warp_size = 32;

/// N cells in vectors of 16 bytes, which lie a warp's width apart so that its accesses are contiguous; or one cell.
template <class Real, int N> class Group {
  public:
    using Column = Numbers<Real, N>;

    FROSTGRID_INLINE Group(const Launch<Real>& launch, unsigned first)
        : launch_(launch), first_(first), wide_(N > 1 && cell(N - 1) < launch.aligned_cells) {
        if (N > 1 && FROSTGRID_RARELY(!wide_)) {
            FROSTGRID_UNROLL
            for (int i = 1; i < N; ++i) {
                present_.bits &= cell(i) < launch.cells ? ~0U : ~(1U << i);
            }
        }
    }

    [[nodiscard]] FROSTGRID_INLINE unsigned cell(int i) const { return first_ + offset(i); }
    /// Those before the end of the arrays. The others repeat the first.
    [[nodiscard]] FROSTGRID_INLINE LaneSet present() const { return present_; }

    /// Every load is in flight before the first is needed.
    [[nodiscard]] FROSTGRID_INLINE Given<Real, N> load(const CellPlan<Real>& plan) const {
        Given<Real, N> given;
        if ((plan.needs & need::temperature) != 0) {
            given.temperature = load_cells(launch_.arrays.temperature);
        }
        if ((plan.needs & need::humidity) != 0) {
            given.humidity = load_cells(launch_.arrays.humidity);
        }
        if ((plan.needs & need::pressure) != 0) {
            given.pressure = load_pressure(plan.fill_value);
        }
        return given;
    }

    /// The latitude or the engine's efficiency. No output may replace them, so they are read when they are needed.
    [[nodiscard]] FROSTGRID_INLINE Column load_broadcast(Input input) const {
        const auto& source = input == Input::latitude ? launch_.arrays.latitude : launch_.arrays.engine_efficiency;
        const BroadcastDivisors& divisors = input == Input::latitude ? launch_.latitude : launch_.engine_efficiency;
        FROSTGRID_EACH_PART(Column, value_of(source, divisors, present_cell(i)));
    }

    FROSTGRID_INLINE void store(const Column& value, Output output) const {
        Real* to = launch_.arrays.outputs[static_cast<int>(output)] + first_;
        if (FROSTGRID_RARELY(!wide_)) {
            FROSTGRID_UNROLL
            for (int i = 0; i < N; ++i) {
                if (present_.has(i)) {
                    store_once(to + offset(i), value.part[i]);
                }
            }
        } else if constexpr (N > 1) {
            FROSTGRID_UNROLL
            for (int i = 0; i < N; i += width) {
                Vector<Real> vector;
                std::memcpy(&vector, &value.part[i], sizeof(vector));
                store_once(reinterpret_cast<Vector<Real>*>(to + offset(i)), vector);
            }
        }
    }

  private:
    static constexpr int width = vector_cells<Real>;

    FROSTGRID_INLINE static unsigned offset(int i) { return i / width * width * warp_size + i % width; }
    [[nodiscard]] FROSTGRID_INLINE unsigned present_cell(int i) const { return present_.has(i) ? cell(i) : first_; }

    [[nodiscard]] FROSTGRID_INLINE Column load_cells(const Real* array) const {
        if constexpr (N > 1) {
            if (!FROSTGRID_RARELY(!wide_)) {
                Column column;
                FROSTGRID_UNROLL
                for (int i = 0; i < N; i += width) {
                    const auto vector = load_once(reinterpret_cast<const Vector<Real>*>(array + first_ + offset(i)));
                    std::memcpy(&column.part[i], &vector, sizeof(vector));
                }
                return column;
            }
        }
        FROSTGRID_EACH_PART(Column, load_once(array + present_cell(i)));
    }

    FROSTGRID_INLINE static Real value_of(const BroadcastArray<Real>& source, const BroadcastDivisors& divisors,
                                          unsigned index) {
        const unsigned run = divisors.cells_per_value.into(static_cast<unsigned>(source.skip) + index);
        return source.values[run - divisors.count.into(run) * divisors.count.value];
    }

    /// A cell's indices in the tables of a pressure on levels.
    struct Place {
        unsigned level;
        unsigned in_level;
        unsigned surface;
    };
    [[nodiscard]] FROSTGRID_INLINE Place place_of(unsigned index) const {
        const unsigned map = launch_.cells_per_level.into(index);
        const unsigned outer = launch_.level_count.into(map);
        const unsigned in_level = index - map * launch_.cells_per_level.value;
        return {map - outer * launch_.level_count.value, in_level, outer * launch_.cells_per_level.value + in_level};
    }

    /// Of the first `Count` cells of a group that starts `at` and lies on one level.
    template <int Count> FROSTGRID_INLINE void level_pressures(const Place& at, Real fill_value, Real* to) const {
        const PressureArrays<Real>& source = launch_.arrays.pressure;
        const Real a = source.a[at.level];
        if (source.layout == PressureLayout::levels) {
            FROSTGRID_UNROLL
            for (int i = 0; i < Count; ++i) {
                to[i] = a;
            }
            return;
        }
        const Real b = source.b[at.level];
        const Real* surface = source.values + at.surface;
        FROSTGRID_UNROLL
        for (int i = 0; i < Count; ++i) {
            to[i] = hybrid_pressure<Numbers<Real, 1>>(a, b, surface[offset(i)], fill_value).part[0];
        }
    }

    [[nodiscard]] FROSTGRID_INLINE Column load_pressure(Real fill_value) const {
        const PressureArrays<Real>& source = launch_.arrays.pressure;
        if (source.layout <= PressureLayout::field) {
            return source.layout == PressureLayout::field ? load_cells(source.values) : Column(source.constant);
        }
        Column p;
        const Place at = place_of(first_);
        // The arrays end with a level, so a group on one level is present as a whole.
        if (N > 1 && FROSTGRID_RARELY(at.in_level + offset(N - 1) >= launch_.cells_per_level.value)) {
            FROSTGRID_FOR_PARTS(level_pressures<1>(place_of(present_cell(i)), fill_value, &p.part[i]));
        } else {
            level_pressures<N>(at, fill_value, p.part);
        }
        return p;
    }

    const Launch<Real>& launch_;
    unsigned first_;
    bool wide_; ///< All cells are present, and their vectors aligned.
    LaneSet present_ = {all_lanes<N>};
};

} // namespace frostgrid::cuda
