// A value with its derivative, so that each formula is written once and its slope follows from it.
#pragma once

#include <frostgrid/physics/elementary.hpp>

namespace frostgrid::physics {

template <class V> struct Dual {
    V value;
    V slope;

    FROSTGRID_INLINE static Dual variable(const V& x) { return {x, V(1)}; }
    FROSTGRID_INLINE static Dual constant(const V& x) { return {x, V(0)}; }

    FROSTGRID_INLINE friend Dual operator+(const Dual& a, const Dual& b) {
        return {a.value + b.value, a.slope + b.slope};
    }
    FROSTGRID_INLINE friend Dual operator-(const Dual& a, const Dual& b) {
        return {a.value - b.value, a.slope - b.slope};
    }
    FROSTGRID_INLINE friend Dual operator*(const Dual& a, const Dual& b) {
        return {a.value * b.value, mul_add(a.slope, b.value, a.value * b.slope)};
    }
    FROSTGRID_INLINE friend Dual operator/(const Dual& a, const Dual& b) {
        const V quotient = a.value / b.value;
        return {quotient, (a.slope - quotient * b.slope) / b.value};
    }
    FROSTGRID_INLINE friend Dual operator+(const Dual& a, const V& b) { return {a.value + b, a.slope}; }
    FROSTGRID_INLINE friend Dual operator-(const Dual& a, const V& b) { return {a.value - b, a.slope}; }
    FROSTGRID_INLINE friend Dual operator-(const V& a, const Dual& b) { return {a - b.value, -b.slope}; }
    FROSTGRID_INLINE friend Dual operator*(const Dual& a, const V& b) { return {a.value * b, a.slope * b}; }
    FROSTGRID_INLINE friend Dual operator/(const V& a, const Dual& b) { return constant(a) / b; }
};

template <class V> FROSTGRID_INLINE Dual<V> exp(const Dual<V>& x) {
    const V value = exp(x.value);
    return {value, value * x.slope};
}

template <class V> FROSTGRID_INLINE Dual<V> quick_exp(const Dual<V>& x) {
    const V value = quick_exp(x.value);
    return {value, value * x.slope};
}

template <class V> FROSTGRID_INLINE Dual<V> expm1(const Dual<V>& x) {
    const V value = expm1(x.value);
    return {value, (value + 1) * x.slope};
}

template <class V> FROSTGRID_INLINE Dual<V> log(const Dual<V>& x) { return {log(x.value), x.slope / x.value}; }

template <class V> FROSTGRID_INLINE Dual<V> log1p(const Dual<V>& x) {
    return {log1p(x.value), x.slope / (x.value + 1)};
}

template <class V> FROSTGRID_INLINE Dual<V> select(const MaskOf<V>& mask, const Dual<V>& yes, const Dual<V>& no) {
    return {select(mask, yes.value, no.value), select(mask, yes.slope, no.slope)};
}

template <class V> FROSTGRID_INLINE const V& value_of(const V& x) { return x; }
template <class V> FROSTGRID_INLINE const V& value_of(const Dual<V>& x) { return x.value; }

/// c0 + c1 x + c2 x² + ...
template <class V, class First, class... Rest>
FROSTGRID_INLINE Dual<V> polynomial(const Dual<V>& x, First c0, Rest... rest) {
    if constexpr (sizeof...(rest) == 1) {
        return {mul_add(x.value, V(rest...), V(c0)), x.slope * V(rest...)};
    } else {
        const Dual<V> inner = polynomial(x, rest...);
        return {mul_add(inner.value, x.value, V(c0)), mul_add(inner.slope, x.value, inner.value * x.slope)};
    }
}

} // namespace frostgrid::physics
