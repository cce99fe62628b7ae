// The operations of `Pack` on one Highway vector, for the instruction set that this file is compiled for.
// `Tag` is a type with internal linkage, so that nothing made from these is shared between instruction sets.
#pragma once

#include <frostgrid/physics/scalar_ops.hpp>

#include <cstddef>
#include <cstdint>

#ifndef FROSTGRID_PORTABLE
#include <hwy/cache_control.h>
#include <hwy/highway.h>
#endif

namespace frostgrid::simd {

#ifdef FROSTGRID_PORTABLE

template <class Real, class Tag> struct VectorOps : physics::ScalarOps<Real> {
    static constexpr std::size_t lanes = 1;
    FROSTGRID_INLINE static Real load(const Real* from) { return *from; }
    FROSTGRID_INLINE static void store(Real a, Real* to) { *to = a; }
    FROSTGRID_INLINE static void stream(Real a, Real* to) { *to = a; }
    FROSTGRID_INLINE static void end_streams() {}
    FROSTGRID_INLINE static Real lower_bits(Real a, Real b) { return bits(a) < bits(b) ? a : b; }
    FROSTGRID_INLINE static Real higher_bits(Real a, Real b) { return bits(a) > bits(b) ? a : b; }
    FROSTGRID_INLINE static auto bits(Real a) { return __builtin_bit_cast(typename physics::Format<Real>::Bits, a); }
    FROSTGRID_INLINE static std::uint64_t to_bits(bool mask) { return mask ? 1 : 0; }
    FROSTGRID_INLINE static bool from_bits(std::uint64_t bits) { return (bits & 1U) != 0; }
};

#else

namespace hn = hwy::HWY_NAMESPACE;

template <class Number, class Tag> struct VectorOps {
    using Real = Number;
    using Bits = typename physics::Format<Real>::Bits;
    using D = hn::ScalableTag<Real>;
    using Unsigned = hn::RebindToUnsigned<D>;
    using Signed = hn::RebindToSigned<D>;
    using Register = hn::Vec<D>;
    using R = Register;
    using Mask = hn::Mask<D>;
    using Index = hn::Vec<Signed>;
    static constexpr std::size_t lanes = hn::MaxLanes(D());
    static constexpr int mantissa_bits = physics::Format<Real>::mantissa_bits;

    FROSTGRID_INLINE static R broadcast(Real a) { return hn::Set(D(), a); }
    FROSTGRID_INLINE static R add(R a, R b) { return hn::Add(a, b); }
    FROSTGRID_INLINE static R subtract(R a, R b) { return hn::Sub(a, b); }
    FROSTGRID_INLINE static R multiply(R a, R b) { return hn::Mul(a, b); }
    FROSTGRID_INLINE static R divide(R a, R b) { return hn::Div(a, b); }
    FROSTGRID_INLINE static R mul_add(R a, R b, R c) { return hn::MulAdd(a, b, c); }
    FROSTGRID_INLINE static R mul_sub(R a, R b, R c) { return hn::MulSub(a, b, c); }
    // Both give `b` if `a` is missing, as the instructions of x86 do.
    FROSTGRID_INLINE static R lower(R a, R b) { return HWY_ARCH_X86 ? hn::Min(a, b) : select(less(a, b), a, b); }
    FROSTGRID_INLINE static R higher(R a, R b) { return HWY_ARCH_X86 ? hn::Max(a, b) : select(less(b, a), a, b); }
    // Bounds on the two as unsigned integers. For doubles they are of each half, and so a little wide.
    FROSTGRID_INLINE static auto words(R a) { return hn::BitCast(hn::Repartition<std::uint32_t, D>(), a); }
    FROSTGRID_INLINE static R lower_bits(R a, R b) { return hn::BitCast(D(), hn::Min(words(a), words(b))); }
    FROSTGRID_INLINE static R higher_bits(R a, R b) { return hn::BitCast(D(), hn::Max(words(a), words(b))); }
    FROSTGRID_INLINE static R abs(R a) { return hn::Abs(a); }
    FROSTGRID_INLINE static R sqrt(R a) { return hn::Sqrt(a); }

    FROSTGRID_INLINE static Mask less(R a, R b) { return hn::Lt(a, b); }
    FROSTGRID_INLINE static Mask less_or_equal(R a, R b) { return hn::Le(a, b); }
    FROSTGRID_INLINE static Mask equal(R a, R b) { return hn::Eq(a, b); }
    FROSTGRID_INLINE static R select(Mask mask, R yes, R no) { return hn::IfThenElse(mask, yes, no); }

    FROSTGRID_INLINE static Mask no_lanes() { return hn::FirstN(D(), 0); }
    FROSTGRID_INLINE static Mask both(Mask a, Mask b) { return hn::And(a, b); }
    FROSTGRID_INLINE static Mask either(Mask a, Mask b) { return hn::Or(a, b); }
    FROSTGRID_INLINE static Mask negate(Mask a) { return hn::Not(a); }
    FROSTGRID_INLINE static bool any(Mask a) { return !hn::AllFalse(D(), a); }
    FROSTGRID_INLINE static std::uint64_t to_bits(Mask a) {
        std::uint64_t word = 0;
        hn::StoreMaskBits(D(), a, reinterpret_cast<std::uint8_t*>(&word));
        return word;
    }
    /// From the lowest bits.
    FROSTGRID_INLINE static Mask from_bits(std::uint64_t word) {
        return hn::LoadMaskBits(D(), reinterpret_cast<const std::uint8_t*>(&word));
    }

    FROSTGRID_INLINE static auto bits(R a) { return hn::BitCast(Unsigned(), a); }
    FROSTGRID_INLINE static R add_bits(R a, Bits b) {
        return hn::BitCast(D(), hn::Add(bits(a), hn::Set(Unsigned(), b)));
    }
    FROSTGRID_INLINE static R and_bits(R a, Bits b) {
        return hn::BitCast(D(), hn::And(bits(a), hn::Set(Unsigned(), b)));
    }
    FROSTGRID_INLINE static R negate_exponent(R a) {
        constexpr Bits twice_one = Bits(2 * physics::Format<Real>::bias) << mantissa_bits;
        return hn::BitCast(D(), hn::Sub(hn::Set(Unsigned(), twice_one), bits(a)));
    }
    FROSTGRID_INLINE static R shift_up(R a) { return hn::BitCast(D(), hn::ShiftLeft<mantissa_bits>(bits(a))); }
    FROSTGRID_INLINE static R shift_down(R a) { return hn::BitCast(D(), hn::ShiftRight<mantissa_bits>(bits(a))); }
    FROSTGRID_INLINE static Index index(R a) { return hn::BitCast(Signed(), and_bits(a, 7)); }
    FROSTGRID_INLINE static R look_up(const Real* row, Index index) {
        if constexpr (lanes >= 8) {
            return hn::TableLookupLanes(load(row), hn::IndicesFromVec(D(), index));
        } else {
            return hn::GatherIndex(D(), row, index);
        }
    }

    FROSTGRID_INLINE static R load(const Real* from) { return hn::LoadU(D(), from); }
    FROSTGRID_INLINE static void store(R a, Real* to) { hn::StoreU(a, D(), to); }
    /// A store that bypasses the cache, to an aligned address.
    FROSTGRID_INLINE static void stream(R a, Real* to) { hn::Stream(a, D(), to); }
    FROSTGRID_INLINE static void end_streams() { hwy::FlushStream(); }
};

#endif

template <class V> inline constexpr std::size_t width_of = V::Ops::lanes* V::parts;

template <class V> FROSTGRID_INLINE V load(const physics::RealOf<V>* from) {
    constexpr int N = V::parts;
    FROSTGRID_EACH_PART(V, V::Ops::load(from + i * V::Ops::lanes));
}

template <class V> FROSTGRID_INLINE void store(const V& value, physics::RealOf<V>* to) {
    FROSTGRID_UNROLL
    for (int i = 0; i < V::parts; ++i) {
        V::Ops::store(value.part[i], to + i * V::Ops::lanes);
    }
}

template <class V> FROSTGRID_INLINE void stream(const V& value, physics::RealOf<V>* to) {
    FROSTGRID_UNROLL
    for (int i = 0; i < V::parts; ++i) {
        V::Ops::stream(value.part[i], to + i * V::Ops::lanes);
    }
}

/// A bit for each lane, of at most 64.
template <class Ops, int N> FROSTGRID_INLINE std::uint64_t bits_of(const physics::PackMask<Ops, N>& mask) {
    std::uint64_t bits = 0;
    FROSTGRID_UNROLL
    for (int i = 0; i < N; ++i) {
        bits |= Ops::to_bits(mask.part[i]) << (i * Ops::lanes);
    }
    return bits;
}

} // namespace frostgrid::simd
