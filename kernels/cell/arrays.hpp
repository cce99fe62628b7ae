// The arrays that a kernel reads and writes, already checked against the plan.
#pragma once

#include <frostgrid/physics/pack.hpp>
#include <frostgrid/vocabulary.hpp>

#include <cstddef>

namespace frostgrid::physics {

enum class Input : unsigned char { temperature, humidity, pressure, latitude, engine_efficiency };
enum class PressureLayout : unsigned char { constant, field, levels, hybrid };

/// With levels, the cells are an array [outer][level][cells_per_level], and `values` of hybrid ones
/// [outer][cells_per_level].
template <class Real> struct PressureArrays {
    PressureLayout layout = PressureLayout::constant;
    Real constant = 0;
    const Real* values = nullptr; ///< The field, or the surface pressure.
    const Real* a = nullptr;      ///< The level's pressure, or its hybrid offset.
    const Real* b = nullptr;
    std::size_t level_count = 1;
    std::size_t cells_per_level = 1;
};

/// Cell i has the value (skip + i)/cells_per_value % count.
template <class Real> struct BroadcastArray {
    const Real* values = nullptr;
    std::size_t count = 1;
    std::size_t cells_per_value = 1;
    std::size_t skip = 0;
};

template <class Real> struct Arrays {
    std::size_t cells = 0;
    const Real* temperature = nullptr;
    const Real* humidity = nullptr;
    PressureArrays<Real> pressure;
    Real* outputs[output_count] = {}; ///< By `Output`; null where not asked for.
    BroadcastArray<Real> latitude;
    BroadcastArray<Real> engine_efficiency;
};

/// a + b ps. A surface pressure that is missing or impossible is passed on, so that the cell is flagged as such.
template <class V> FROSTGRID_INLINE V hybrid_pressure(const V& a, const V& b, const V& surface, const V& fill_value) {
    return select(surface > 0 && is_finite(surface) && !(surface == fill_value), mul_add(b, surface, a), surface);
}

} // namespace frostgrid::physics
