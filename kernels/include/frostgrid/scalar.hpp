// One cell at a time with the default formulations (Murphy and Koop 2005), for your own loop or CUDA kernel.
// Header-only. `Real` is float or double; units are K, Pa, kg/kg and percent. A missing or impossible input gives NaN.
// Nothing here reports edge cases or ranges: for those, and for every other formulation, use `Plan`.
#pragma once

#include <frostgrid/physics/equation.hpp>
#include <frostgrid/physics/humidity.hpp>
#include <frostgrid/physics/scalar_ops.hpp>
#include <frostgrid/physics/solve.hpp>

namespace frostgrid::scalar {
namespace detail {

using namespace physics;

template <bool Ice, class Real> FROSTGRID_INLINE Dual<Single<Real>> ln_default(const Single<Real>& t) {
    constexpr Equation<Real> equation = Ice ? murphy_koop_ice_equation<Real>() : murphy_koop_liquid_equation<Real>();
    return ln_saturation(equation, keep_if(t >= lowest_temperature && t <= highest_temperature, t));
}

template <bool Ice, class Real> FROSTGRID_INLINE Real svp(Real t) {
    return exp(ln_default<Ice, Real>(t).value).part[0];
}

template <bool Ice, class Real> FROSTGRID_INLINE Real rh(Real t, Real e) {
    const Single<Real> ratio = 100 * at_least(Single<Real>(e), 0) / svp<Ice>(t);
    return keep_if(is_finite(ratio), ratio).part[0];
}

template <bool Ice, class Real> FROSTGRID_INLINE Real point(Real e) {
    using V = Single<Real>;
    const V ln_e = log(V(e));
    const auto residual = [&](const V& t) { return ln_default<Ice, Real>(t) - ln_e; };
    return solve_rising<V>(residual, lowest_temperature, highest_temperature, frost_point_fit(at_most(ln_e, 25)),
                           branch_temperature)
        .part[0];
}

} // namespace detail

/// From specific humidity; a negative one counts as zero.
template <class Real> FROSTGRID_INLINE Real vapor_pressure(Real specific_humidity, Real pressure) {
    const physics::Single<Real> q = specific_humidity;
    const physics::Single<Real> p = pressure;
    return keep_if(q < 1 && is_finite(q) && p > 0 && is_finite(p),
                   physics::vapor_pressure_from_specific_humidity(at_least(q, 0), p))
        .part[0];
}

template <class Real> FROSTGRID_INLINE Real svp_ice(Real temperature) { return detail::svp<true>(temperature); }
template <class Real> FROSTGRID_INLINE Real svp_liquid(Real temperature) { return detail::svp<false>(temperature); }
template <class Real> FROSTGRID_INLINE Real rh_ice(Real temperature, Real vapor_pressure) {
    return detail::rh<true>(temperature, vapor_pressure);
}
template <class Real> FROSTGRID_INLINE Real rh_liquid(Real temperature, Real vapor_pressure) {
    return detail::rh<false>(temperature, vapor_pressure);
}
template <class Real> FROSTGRID_INLINE Real frost_point(Real vapor_pressure) {
    return detail::point<true>(vapor_pressure);
}
template <class Real> FROSTGRID_INLINE Real dew_point(Real vapor_pressure) {
    return detail::point<false>(vapor_pressure);
}

} // namespace frostgrid::scalar
