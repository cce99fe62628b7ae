// Nitric acid trihydrate (Hanson and Mauersberger 1988).
#pragma once

#include <frostgrid/physics/elementary.hpp>

namespace frostgrid::physics {

/// log pN = constant + over_t/T + t T + (log_e + t_log_e T) log e, with pN and e in Torr.
struct NatEquilibrium {
    double constant = 38.9855, over_t = -11397.0, t = 0.009179, log_e = -2.7836, t_log_e = -0.00088;
    double torr = 101325.0 / 760; ///< Pa
};

/// The temperature [K] below which it can exist, at `e` and `p` [Pa]. `log_hno3` is log10 of the mole fraction.
template <class V> FROSTGRID_INLINE V nat_temperature(const V& e, const V& p, RealOf<V> log_hno3) {
    constexpr NatEquilibrium c;
    const auto log_in_torr = [](const V& pressure) {
        return mul_add(log2(pressure), V(ln_2 / ln_10), V(-2.124903020132939)); // -log10(torr)
    };
    const V log_e = log_in_torr(e);
    // The positive root of a T² + b T + over_t, in the form that does not cancel.
    const V a = mul_add(log_e, V(c.t_log_e), V(c.t));
    const V b = mul_add(log_e, V(c.log_e), V(c.constant)) - (log_in_torr(p) + log_hno3);
    return -2 * c.over_t / (b + sqrt(b * b - a * (4 * c.over_t)));
}

} // namespace frostgrid::physics
