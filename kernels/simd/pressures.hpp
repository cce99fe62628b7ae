// Forms the pressures of a tile from levels or hybrid coefficients.
#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/simd/lanes.hpp"

namespace frostgrid::simd::FROSTGRID_TARGET {
namespace {

/// Where a cell lies among the levels.
struct Place {
    std::size_t cell; ///< Within its level.
    std::size_t level;
    std::size_t surface; ///< Where its map of surface pressures starts.

    FROSTGRID_INLINE Place(const PressureArrays<Real>& source, std::size_t index)
        : cell(index % source.cells_per_level), level(index / source.cells_per_level % source.level_count),
          surface(index / source.cells_per_level / source.level_count * source.cells_per_level) {}
};

FROSTGRID_INLINE void form_hybrid(Real a, Real b, const Real* surface, Real* to, std::size_t count, Real fill_value) {
    std::size_t i = 0;
    for (; i + width_of<Wide> <= count; i += width_of<Wide>) {
        store(hybrid_pressure<Wide>(a, b, load<Wide>(surface + i), fill_value), to + i);
    }
    for (; i + Ops::lanes <= count; i += Ops::lanes) {
        store(hybrid_pressure<Narrow>(a, b, load<Narrow>(surface + i), fill_value), to + i);
    }
    for (; i < count; ++i) {
        store(hybrid_pressure<Narrow>(a, b, surface[i], fill_value), to + i);
    }
}

/// Whole vectors may overrun a level's end, so `to` has a vector to spare.
FROSTGRID_LOOP inline void form_pressures(const PressureArrays<Real>& source, Place place, std::size_t count,
                                          Real fill_value, Real* to) {
    for (std::size_t done = 0, run = 0; done < count; done += run, place.cell = 0) {
        run = smaller(count - done, source.cells_per_level - place.cell);
        const Real a = source.a[place.level];
        if (source.layout == PressureLayout::hybrid) {
            form_hybrid(a, source.b[place.level], source.values + place.surface + place.cell, to + done, run,
                        fill_value);
        } else {
            for (std::size_t i = 0; i < run; i += Ops::lanes) {
                store(Narrow(a), to + done + i);
            }
        }
        if (++place.level == source.level_count) {
            place.level = 0;
            place.surface += source.cells_per_level;
        }
    }
}

} // namespace
} // namespace frostgrid::simd::FROSTGRID_TARGET
