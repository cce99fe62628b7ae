// Exponentials and logarithms from multiply-adds alone, so that every backend computes the same thing.
// The coefficients are Chebyshev interpolants, made in 40-digit arithmetic and good to the last bit or two. The
// `quick` functions, for the fitted route, have the shortest minimax polynomials that leave the tolerances most of
// their room.
#pragma once

#include <frostgrid/physics/constants.hpp>
#include <frostgrid/physics/pack.hpp>

namespace frostgrid::physics {

template <class V> inline constexpr bool is_single = sizeof(RealOf<V>) == sizeof(float);

/// c0 + c1 x + c2 x² + ...
template <class V, class First, class... Rest> FROSTGRID_INLINE V polynomial(const V& x, First c0, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
        return V(c0);
    } else {
        return mul_add(polynomial(x, rest...), x, V(c0));
    }
}

/// Adding this rounds a number to a whole one, and leaves it in the low bits with the exponent's bias added.
template <class Real>
inline constexpr Real rounding_shift = Real(3UL << (Format<Real>::mantissa_bits - 1)) + Real(Format<Real>::bias);

template <class V> FROSTGRID_INLINE V nearest_whole(const V& x) {
    return (x + rounding_shift<RealOf<V>>)-rounding_shift<RealOf<V>>;
}

/// 2^n for a whole n within the type's normal exponents.
template <class V> FROSTGRID_INLINE V power_of_two(const V& n) {
    return (n + rounding_shift<RealOf<V>>).low_bits_to_exponent();
}

/// (2^f - 1)/f for |f| <= 1/2.
template <class V> FROSTGRID_INLINE V exp2_quotient(const V& f) {
    if constexpr (is_single<V>) {
        return polynomial(f, 0.693147188, 0.2402265076, 0.05550357114, 0.009618082557, 0.001339086336, 0.0001545316295);
    } else {
        return polynomial(f, 0.693147180559945309, 0.240226506959100982, 0.0555041086648215943, 0.00961812910760688853,
                          0.00133335581464169353, 1.54035304417360502e-4, 1.52527338298361184e-5,
                          1.32154425879216897e-6, 1.01780624458457735e-7, 7.0725859492692237e-9,
                          4.45496059818651839e-10);
    }
}

/// 2^(Sign f) for |f| <= 1/2, to 1e-7 in single and 2e-14 in double.
template <int Sign = 1, class V> FROSTGRID_INLINE V quick_exp2_of_fraction(const V& f) {
    if constexpr (is_single<V>) {
        return polynomial(f, 1, Sign * 0.6931469776, 0.2402224206, Sign * 0.05550733806, 0.009671513926,
                          Sign * 0.001326470841);
    } else {
        return polynomial(f, 1, Sign * 0.693147180559885151, 0.240226506957227961, Sign * 0.055504108668416331,
                          0.00961812918116867021, Sign * 0.00133335576253949343, 1.54034408814846714e-4,
                          Sign * 1.52529900522970578e-5, 1.32583359834000898e-6, Sign * 1.01483345495498801e-7);
    }
}

/// 2^f for |f| <= 1/2.
template <class V> FROSTGRID_INLINE V exp2_of_fraction(const V& f) { return mul_add(exp2_quotient(f), f, V(1)); }

/// A base-2 logarithm in two parts. As one float, log2 of a pressure would be good to only 1e-6.
template <class V> struct Log2 {
    V whole;
    V fraction;

    FROSTGRID_INLINE static Log2 split(const V& y) {
        const V n = nearest_whole(y);
        return {n, y - n};
    }
    FROSTGRID_INLINE Log2 plus(const V& y) const {
        const Log2 sum = split(fraction + y);
        return {whole + sum.whole, sum.fraction};
    }
    FROSTGRID_INLINE Log2 negated() const { return {-whole, -fraction}; }
    /// This logarithm less another, as a natural logarithm.
    FROSTGRID_INLINE V ln_over(const Log2& other) const {
        return ((whole - other.whole) + (fraction - other.fraction)) * ln_2;
    }
};

/// 2^(Sign y), for a result that is known to be a normal number.
template <int Sign = 1, class V> FROSTGRID_INLINE V quick_exp2(const V& y) {
    const V shift = rounding_shift<RealOf<V>>;
    const V shifted = Sign > 0 ? shift + y : shift - y;
    const V fraction = Sign > 0 ? y - (shifted - shift) : y + (shifted - shift);
    return quick_exp2_of_fraction<Sign>(fraction) * shifted.low_bits_to_exponent();
}

/// a 2^y, for a result and a factor 2^y that are known to be normal numbers.
template <class V> FROSTGRID_INLINE V scale_normal(const V& a, const Log2<V>& y) {
    return a * exp2_of_fraction(y.fraction) * power_of_two(y.whole);
}

/// a 2^y for any y: it overflows or underflows only if the result does.
template <class V> FROSTGRID_OUTLINE V scale(const V& a, const Log2<V>& y) {
    constexpr int limit = Format<RealOf<V>>::bias - 2;
    const V whole = at_most(at_least(y.whole, -3 * limit), 3 * limit);
    const V third = nearest_whole(whole * (1.0 / 3));
    const V factor = power_of_two(third);
    const V fraction = select(abs(y.whole) > 3 * limit, 0, y.fraction);
    return a * exp2_of_fraction(fraction) * factor * factor * power_of_two(whole - third - third);
}

template <class V> FROSTGRID_INLINE V exp(const V& x) { return scale(V(1), Log2<V>::split(x * (1 / ln_2))); }

/// exp(x), for a result that is known to be a normal number.
template <class V> FROSTGRID_INLINE V quick_exp(const V& x) { return quick_exp2(x * (1 / ln_2)); }

/// exp(x) - 1, accurate near 0.
template <class V> FROSTGRID_INLINE V expm1(const V& x) {
    const V y = x * (1 / ln_2);
    return select(abs(y) <= 0.5, exp2_quotient(y) * y, exp(x) - 1);
}

/// log2(1 + f) + addend, for 1 + f from sqrt(1/2) to sqrt(2).
template <class V> FROSTGRID_INLINE V log2_near_one(const V& f, const V& addend) {
    if constexpr (is_single<V>) {
        return mul_add(polynomial(f, 1.442695004, -0.7213474682, 0.4809107535, -0.3606932681, 0.2879032609,
                                  -0.2391698814, 0.2160782255, -0.2058618805, 0.1231096847),
                       f, addend);
    } else {
        const V z = f / (f + 2);
        return mul_add(polynomial(z * z, 2.88539008177792681, 0.961796693925989729, 0.577078016345520229,
                                  0.412198585840900534, 0.320598534913959861, 0.262334352504183019,
                                  0.220913084231176796, 0.213658956943192694),
                       z, addend);
    }
}

/// A positive normal number as 2^exponent (1 + excess), with 1 + excess from sqrt(1/2) to sqrt(2).
template <class V> struct Binary {
    V exponent;
    V excess;

    FROSTGRID_INLINE explicit Binary(const V& x) {
        using F = Format<RealOf<V>>;
        using Bits = typename F::Bits;
        constexpr Bits unit = Bits(1) << F::mantissa_bits;
        // Moves the step of the exponent from mantissa 1 to mantissa sqrt(2).
        const V moved = x.add_bits(F::bias * unit - F::sqrt_half);
        excess = moved.and_bits(unit - 1).add_bits(F::sqrt_half) - 1;
        exponent = moved.exponent_to_low_bits().add_bits((F::bias + F::mantissa_bits) * unit) - (unit + F::bias);
    }
};

/// log2 of a positive normal number, to 3e-7 in single and 7e-15 in double. Anything else gives a value of no meaning.
template <class V> FROSTGRID_INLINE V quick_log2(const V& x) {
    const auto [exponent, f] = Binary<V>(x);
    if constexpr (is_single<V>) {
        return mul_add(polynomial(f, 1.442699728, -0.721375867, 0.4804649248, -0.3589621009, 0.2972643977, -0.27269572,
                                  0.1706250524),
                       f, exponent);
    } else {
        const V z = f / (f + 2);
        return mul_add(polynomial(z * z, 2.88539008177742286, 0.961796694403402231, 0.577077887206470838,
                                  0.412213533928660682, 0.319760288151873581, 0.284695980411347046),
                       z, exponent);
    }
}

/// The same to the last bit or two.
template <class V> FROSTGRID_INLINE V log2_normal(const V& x) {
    const auto [exponent, f] = Binary<V>(x);
    return log2_near_one(f, exponent);
}

/// Missing unless x is a positive normal number.
template <class V> FROSTGRID_INLINE V log2(const V& x) {
    using F = Format<RealOf<V>>;
    return keep_if(x >= F::smallest && x <= F::largest, log2_normal(x));
}

template <class V> FROSTGRID_INLINE V log(const V& x) { return log2(x) * ln_2; }

/// ln(1 + x) for |x| <= 0.06, to 2e-8 in single.
template <class V> FROSTGRID_INLINE V quick_log1p(const V& x) {
    return is_single<V> ? polynomial(x, 1, -1.0 / 2, 1.0 / 3, -1.0 / 4, 1.0 / 5) * x : log2_near_one(x, V(0)) * ln_2;
}

/// ln(1 + x), accurate near 0.
template <class V> FROSTGRID_INLINE V log1p(const V& x) {
    return select(abs(x) < 0.29, log2_near_one(x, V(0)), log2(x + 1)) * ln_2;
}

} // namespace frostgrid::physics
