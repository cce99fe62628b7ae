// The GPU kernel. It has no barrier, no shared memory and no launch syntax, so the tests also run it as host code.
#pragma once

#include "kernels/cell/general.hpp"
#include "kernels/cell/ordinary.hpp"
#include "kernels/cuda/launch.hpp"

#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid::cuda {

using namespace physics;

/// The cells of one thread: one 16-byte load or store.
template <class Real> struct alignas(16) Group { Real cells[cells_per_thread<Real>]; };
template <class Real> using GroupPack = Pack<ScalarOps<Real, true>, cells_per_thread<Real>>;
template <class Real> using CellPack = Pack<ScalarOps<Real, true>, 1>;

template <class Real> FROSTGRID_INLINE bool is_aligned(const Real* address) {
    return reinterpret_cast<std::uintptr_t>(address) % alignof(Group<Real>) == 0;
}

template <class Real> FROSTGRID_INLINE GroupPack<Real> load_group(const Real* array, std::size_t cell) {
    constexpr int N = cells_per_thread<Real>;
    if (array == nullptr) {
        return 0;
    }
    if (is_aligned(array + cell)) {
        const Group<Real> group = *reinterpret_cast<const Group<Real>*>(array + cell);
        FROSTGRID_EACH_PART(GroupPack<Real>, group.cells[i]);
    }
    FROSTGRID_EACH_PART(GroupPack<Real>, array[cell + i]);
}

template <class Real> FROSTGRID_INLINE void store_group(const GroupPack<Real>& value, Real* to) {
    Group<Real> group;
    FROSTGRID_UNROLL
    for (int i = 0; i < cells_per_thread<Real>; ++i) {
        group.cells[i] = value.part[i];
    }
    if (is_aligned(to)) {
        *reinterpret_cast<Group<Real>*>(to) = group;
        return;
    }
    FROSTGRID_UNROLL
    for (int i = 0; i < cells_per_thread<Real>; ++i) {
        to[i] = group.cells[i];
    }
}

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

template <class Real>
FROSTGRID_INLINE Real cell_pressure(const PressureArrays<Real>& pressure, std::size_t cell, Real fill_value) {
    if (pressure.layout <= PressureLayout::field) {
        return pressure.layout == PressureLayout::field ? pressure.values[cell] : pressure.constant;
    }
    const Place place = place_of(pressure, cell);
    if (pressure.layout == PressureLayout::levels) {
        return pressure.a[place.level];
    }
    return hybrid_pressure<CellPack<Real>>(pressure.a[place.level], pressure.b[place.level],
                                           pressure.values[place.surface], fill_value)
        .part[0];
}

template <class Real>
FROSTGRID_INLINE GroupPack<Real> group_pressure(const PressureArrays<Real>& pressure, std::size_t cell,
                                                Real fill_value) {
    constexpr int N = cells_per_thread<Real>;
    if (pressure.layout <= PressureLayout::field) {
        return pressure.layout == PressureLayout::field ? load_group(pressure.values, cell)
                                                        : GroupPack<Real>(pressure.constant);
    }
    const Place place = place_of(pressure, cell);
    if (place.in_map + N > pressure.cells_per_level) {
        FROSTGRID_EACH_PART(GroupPack<Real>, cell_pressure(pressure, cell + i, fill_value));
    }
    if (pressure.layout == PressureLayout::levels) {
        return pressure.a[place.level];
    }
    return hybrid_pressure<GroupPack<Real>>(pressure.a[place.level], pressure.b[place.level],
                                            load_group(pressure.values, place.surface), fill_value);
}

template <class Real> struct GroupSink {
    const Arrays<Real>& arrays;
    std::size_t cell;
    bool with_flags;
    std::uint64_t marks[cells_per_thread<Real>];

    FROSTGRID_INLINE void mark(int bit, const MaskOf<GroupPack<Real>>& lanes) {
        if (with_flags) {
            FROSTGRID_UNROLL
            for (int i = 0; i < cells_per_thread<Real>; ++i) {
                marks[i] |= std::uint64_t{lanes.part[i]} << bit;
            }
        }
    }
    FROSTGRID_INLINE void put_known(Output output, const GroupPack<Real>& value) {
        store_group<Real>(value, arrays.outputs[static_cast<int>(output)] + cell);
    }
    FROSTGRID_INLINE void look_ahead(int /*input*/) {}
    FROSTGRID_INLINE void count_outside(Output output, const MaskOf<GroupPack<Real>>& lanes) {
        mark(static_cast<int>(output), lanes);
    }
    FROSTGRID_INLINE void count(EdgeCase which, const MaskOf<GroupPack<Real>>& lanes) {
        mark(first_edge_case_bit + static_cast<int>(which), lanes);
    }
};

template <class Real> struct CellSink {
    using Mask = MaskOf<CellPack<Real>>;
    const Arrays<Real>& arrays;
    std::size_t cell;
    CellFlags flags;

    FROSTGRID_INLINE void put(Output output, const CellPack<Real>& value, const Mask& missing, const Mask& outside) {
        const int index = static_cast<int>(output);
        arrays.outputs[index][cell] = value.part[0];
        flags.words[marks_word] |= std::uint64_t{outside.part[0]} << index;
        flags.words[missing_word] |= std::uint64_t{missing.part[0]} << index;
    }
    FROSTGRID_INLINE void count(EdgeCase which, const Mask& lanes) {
        flags.words[marks_word] |= std::uint64_t{lanes.part[0]} << (first_edge_case_bit + static_cast<int>(which));
    }
};

template <class Real>
FROSTGRID_INLINE bool evaluate_group(const CellPlan<Real>& plan, const Arrays<Real>& arrays, std::size_t cell,
                                     CellFlags* flags) {
    GroupSink<Real> sink = {arrays, cell, flags != nullptr, {}};
    const GroupPack<Real> t = load_group(arrays.temperature, cell);
    const GroupPack<Real> humidity = load_group(arrays.humidity, cell);
    const GroupPack<Real> p = group_pressure(arrays.pressure, cell, plan.fill_value);
    if (!(DefaultJob::matches(plan) ? evaluate_ordinary(DefaultJob(), plan, t, humidity, p, sink)
                                    : evaluate_ordinary(plan, plan, t, humidity, p, sink))) {
        return false;
    }
    if (flags != nullptr) {
        FROSTGRID_UNROLL
        for (int i = 0; i < cells_per_thread<Real>; ++i) {
            flags[cell + i] = {{sink.marks[i], 0}};
        }
    }
    return true;
}

template <bool Basic, class Real>
FROSTGRID_INLINE void evaluate_cell(const CellPlan<Real>& plan, const Arrays<Real>& arrays, std::size_t cell,
                                    CellFlags* flags) {
    CellSink<Real> sink = {arrays, cell, {}};
    const CellPack<Real> t = arrays.temperature != nullptr ? arrays.temperature[cell] : 0;
    const CellPack<Real> humidity = arrays.humidity != nullptr ? arrays.humidity[cell] : 0;
    evaluate_general<Basic>(plan, t, humidity, CellPack<Real>(cell_pressure(arrays.pressure, cell, plan.fill_value)),
                            sink);
    if (flags != nullptr) {
        flags[cell] = sink.flags;
    }
}

/// The basic kernel is bound by memory, and gives each thread a group of cells. The full one is bound by arithmetic,
/// and gives each thread one cell, so that a warp's accesses stay contiguous.
template <class Real, bool Basic>
__global__ void __launch_bounds__(threads_per_block)
    evaluate_cells(const __grid_constant__ CellPlan<Real> plan, const __grid_constant__ Arrays<Real> arrays,
                   CellFlags* flags) {
    constexpr std::size_t group = Basic ? cells_per_thread<Real> : 1;
    const std::size_t stride = std::size_t{gridDim.x} * threads_per_block * group;
    for (std::size_t first = (std::size_t{blockIdx.x} * threads_per_block + threadIdx.x) * group; first < arrays.cells;
         first += stride) {
        const bool whole = first + group <= arrays.cells;
        if constexpr (Basic) {
            if (whole && plan.ordinary.possible && evaluate_group(plan, arrays, first, flags)) {
                continue;
            }
        }
        const std::size_t end = whole ? first + group : arrays.cells;
        FROSTGRID_NO_UNROLL
        for (std::size_t cell = first; cell < end; ++cell) {
            evaluate_cell<Basic>(plan, arrays, cell, flags);
        }
    }
}

} // namespace frostgrid::cuda
