#pragma once

#include <frostgrid/physics/dual.hpp>

namespace frostgrid::physics {

/// The temperature in `bracket` at which `residual` (a function from V to Dual<V>) rises through zero; missing if
/// there is none, or if `guess` is missing. Newton's method, with bisection when a step leaves the bracket. Where the
/// residual does not rise, the root is sought towards `pivot`. A lane that has finished is never changed again, so a
/// cell's result does not depend on its neighbors.
template <class V, class Residual>
FROSTGRID_INLINE V solve_rising(const Residual& residual, V low, V high, const V& guess, const V& pivot) {
    constexpr double resolution = is_single<V> ? 2.5e-7 : 1e-14;
    auto active = is_known(guess);
    auto low_rises = MaskOf<V>::none();
    auto high_rises = MaskOf<V>::none();
    V root = missing<V>();
    V x = at_most(at_least(guess, low), high);
    FROSTGRID_NO_UNROLL
    for (int iteration = 0; iteration < 100; ++iteration) {
        if (!any(active)) {
            break;
        }
        const Dual<V> r = residual(keep_if(active, x));
        const auto rises = r.slope > 0 && is_finite(r.value);
        const auto below = (rises && r.value < 0) || (!rises && x < pivot);
        low = select(below, x, low);
        high = select(below, high, x);
        low_rises = (below && rises) || (!below && low_rises);
        high_rises = (below && high_rises) || (!below && rises);

        const V step = r.value / r.slope;
        const V next = x - step;
        const auto converged = rises && abs(step) <= x * resolution;
        // The bracket closes on rounding noise, on a seam between two sets of coefficients, or on a branch's end.
        const auto closed = high - low <= x * resolution;
        root = select(active && converged, next, select(active && closed && low_rises && high_rises, x, root));
        active = active && !converged && !closed;
        x = select(rises && next > low && next < high, next, (low + high) * 0.5);
    }
    return root;
}

} // namespace frostgrid::physics
