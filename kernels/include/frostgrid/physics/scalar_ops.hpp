// The operations of `Pack` on a plain float or double: what a GPU thread runs. None is an approximate instruction.
#pragma once

#include <frostgrid/physics/pack.hpp>

#include <cmath>
#include <cstring>

namespace frostgrid::physics {

#if defined(__CUDACC__) || defined(FP_FAST_FMA)
inline constexpr bool hardware_fuses = true;
#else
inline constexpr bool hardware_fuses = false;
#endif

template <class Number, bool Fused = hardware_fuses> struct ScalarOps {
    using Real = Number;
    using Register = Real;
    using Mask = bool;
    using Index = unsigned;
    using Bits = typename Format<Real>::Bits;

    FROSTGRID_INLINE static Real broadcast(Real a) { return a; }
    FROSTGRID_INLINE static Real add(Real a, Real b) { return a + b; }
    FROSTGRID_INLINE static Real subtract(Real a, Real b) { return a - b; }
    FROSTGRID_INLINE static Real multiply(Real a, Real b) { return a * b; }
    FROSTGRID_INLINE static Real divide(Real a, Real b) { return a / b; }
    FROSTGRID_INLINE static Real mul_add(Real a, Real b, Real c) { return Fused ? std::fma(a, b, c) : a * b + c; }
    FROSTGRID_INLINE static Real mul_sub(Real a, Real b, Real c) { return mul_add(a, b, -c); }
    /// Both give `b` if `a` is missing.
    FROSTGRID_INLINE static Real lower(Real a, Real b) { return a < b ? a : b; }
    FROSTGRID_INLINE static Real higher(Real a, Real b) { return a > b ? a : b; }
    FROSTGRID_INLINE static Real abs(Real a) { return std::fabs(a); }
    FROSTGRID_INLINE static Real sqrt(Real a) { return std::sqrt(a); }

    FROSTGRID_INLINE static bool less(Real a, Real b) { return a < b; }
    FROSTGRID_INLINE static bool less_or_equal(Real a, Real b) { return a <= b; }
    FROSTGRID_INLINE static bool equal(Real a, Real b) { return a == b; }
    FROSTGRID_INLINE static Real select(bool mask, Real yes, Real no) { return mask ? yes : no; }

    FROSTGRID_INLINE static bool no_lanes() { return false; }
    FROSTGRID_INLINE static bool both(bool a, bool b) { return a && b; }
    FROSTGRID_INLINE static bool either(bool a, bool b) { return a || b; }
    FROSTGRID_INLINE static bool negate(bool a) { return !a; }
    FROSTGRID_INLINE static bool any(bool a) { return a; }

    FROSTGRID_INLINE static Real add_bits(Real a, Bits b) { return copy_bits<Real>(copy_bits<Bits>(a) + b); }
    FROSTGRID_INLINE static Real and_bits(Real a, Bits b) { return copy_bits<Real>(copy_bits<Bits>(a) & b); }
    FROSTGRID_INLINE static Real negate_exponent(Real a) {
        return copy_bits<Real>((Bits(2 * Format<Real>::bias) << Format<Real>::mantissa_bits) - copy_bits<Bits>(a));
    }
    FROSTGRID_INLINE static Real shift_up(Real a) {
        return copy_bits<Real>(copy_bits<Bits>(a) << Format<Real>::mantissa_bits);
    }
    FROSTGRID_INLINE static Real shift_down(Real a) {
        return copy_bits<Real>(copy_bits<Bits>(a) >> Format<Real>::mantissa_bits);
    }
    FROSTGRID_INLINE static Index index(Real a) { return static_cast<Index>(copy_bits<Bits>(a)) & 7U; }
    FROSTGRID_INLINE static Real look_up(const Real* row, Index index) { return row[index]; }

  private:
    template <class To, class From> FROSTGRID_INLINE static To copy_bits(From from) {
        static_assert(sizeof(To) == sizeof(From), "frostgrid needs a platform with a 64-bit long");
        To to;
        std::memcpy(&to, &from, sizeof(To));
        return to;
    }
};

/// One cell.
template <class Real> using Single = Pack<ScalarOps<Real>, 1>;

} // namespace frostgrid::physics
