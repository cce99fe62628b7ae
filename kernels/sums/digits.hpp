// Sums that no order of addition can change (after Demmel and Nguyen 2015). A term is cut into signed digits of 32
// bits at fixed places, and each place is summed as an integer, with no carry. A sum keeps the highest places that any
// of its terms reaches, so what it drops of a term depends on the largest term alone.
#pragma once

#include <frostgrid/physics/pack.hpp>

#include <cstdint>
#include <cstring>

namespace frostgrid::sums {

/// A digit at place p counts in units of 2^(32 p + lowest_exponent). One place ends at 2^18, so that two hold every bit
/// of a float between 1e-7 and a pressure in Pa.
inline constexpr int lowest_exponent = -973;
/// That of terms above 2^1010, and of those that have overflowed.
inline constexpr std::uint32_t overflow_place = 62;
/// With two digits of up to 2^31 for each, this many values keep a place within 63 bits.
inline constexpr std::uint64_t most_values = std::uint64_t{1} << 30;

template <class To, class From> FROSTGRID_INLINE To same_bits(From from) {
    To to;
    memcpy(&to, &from, sizeof(to));
    return to;
}

/// The highest place at which a term has a digit.
FROSTGRID_INLINE std::uint32_t place_of(double term) {
    const auto exponent = static_cast<std::uint32_t>(same_bits<std::uint64_t>(term) >> 52) & 0x7ffU;
    return ((exponent > 49 ? exponent : 49) - 49) >> 5;
}

/// `Length` places, from `place` down. The digits are in two's complement. All zero is the empty sum.
template <int Length> struct Digits {
    std::uint32_t place;
    std::uint64_t digit[Length];

    /// `at` must be no lower than the term's own place.
    FROSTGRID_INLINE static Digits of(double term, std::uint32_t at) {
        constexpr double rounder = 0x1.8p52; // Adding it leaves the nearest integer in the low bits.
        Digits result;
        result.place = at;
        double rest = term * same_bits<double>(std::uint64_t{1023 - lowest_exponent - 32 * at} << 52);
        for (int k = 0; k < Length; ++k) {
            const double shifted = rest + rounder;
            result.digit[k] = same_bits<std::uint64_t>(shifted) - same_bits<std::uint64_t>(rounder);
            rest = (rest - (shifted - rounder)) * 0x1p32;
        }
        return result;
    }

    /// Moves up to a place that is no lower than its own.
    FROSTGRID_INLINE void raise(std::uint32_t to) {
        const std::uint64_t by = to - place;
        for (int k = Length - 1; k >= 0; --k) {
            std::uint64_t moved = 0;
            for (int from = 0; from <= k; ++from) {
                moved = by == static_cast<std::uint64_t>(k - from) ? digit[from] : moved;
            }
            digit[k] = moved;
        }
        place = to;
    }

    FROSTGRID_INLINE void add(Digits other) {
        const std::uint32_t top = place > other.place ? place : other.place;
        raise(top);
        other.raise(top);
        for (int k = 0; k < Length; ++k) {
            digit[k] += other.digit[k];
        }
    }

    FROSTGRID_INLINE void add(double term) {
        const std::uint32_t own = place_of(term);
        raise(place > own ? place : own);
        const Digits cut = of(term, place);
        for (int k = 0; k < Length; ++k) {
            digit[k] += cut.digit[k];
        }
    }

    /// As if each of its terms had come that many times.
    FROSTGRID_INLINE Digits times(std::uint64_t count) const {
        Digits result = *this;
        result.place = count > 0 ? place : 0;
        for (std::uint64_t& one : result.digit) {
            one *= count;
        }
        return result;
    }
};

/// What rounding takes from the product of two numbers (Dekker 1971). It needs no fused multiply-add.
FROSTGRID_INLINE double product_error(double a, double b) {
    constexpr double splitter = 0x1p27 + 1;
    const double a_high = a * splitter - (a * splitter - a);
    const double b_high = b * splitter - (b * splitter - b);
    const double a_low = a - a_high;
    const double b_low = b - b_high;
    return a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low;
}

/// Rises with the value, and is never 0, so that the greatest key of none is the empty one. Its complement falls.
FROSTGRID_INLINE std::uint64_t key_of(double value) {
    const auto bits = same_bits<std::uint64_t>(value);
    return bits ^ ((0 - (bits >> 63)) | std::uint64_t{1} << 63);
}
FROSTGRID_INLINE double value_of_key(std::uint64_t key) {
    return same_bits<double>(key >> 63 != 0 ? key ^ std::uint64_t{1} << 63 : ~key);
}

} // namespace frostgrid::sums
