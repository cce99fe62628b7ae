// What is kept of one output in each cell of a result, and where that lies. The CPU and the GPU share the layout, and
// all bytes zero is the state before any value.
#pragma once

#include "kernels/sums/digits.hpp"

#include <cstddef>

namespace frostgrid::sums {

/// `count` bins [low, high) from `from` on, and an open one at each end.
struct Bins {
    double from = 0;
    double step = 0;
    std::uint32_t count = 0; ///< 0 is no histogram.

    [[nodiscard]] FROSTGRID_INLINE std::uint32_t with_open_ends() const { return count > 0 ? count + 2 : 0; }
    [[nodiscard]] FROSTGRID_INLINE double edge(double number) const { return from + number * step; }

    /// Of a finite value; 0 is the bin below `from`.
    [[nodiscard]] FROSTGRID_INLINE std::int32_t index_of(double value) const {
        const double near = (value - from) * (1 / step) + 0.5; // Rounding may be off by one, so the edge decides.
        const auto nearest = static_cast<std::int32_t>(near < 0 ? 0 : near > count ? count : near);
        return nearest + (value >= edge(nearest) ? 1 : 0);
    }
};

struct Recipe {
    bool is_flag = false;   ///< Its values are 0 and 1, so their number stands for their sum and their squares.
    bool is_double = false; ///< Products of its values are added with their rounding errors.
    bool weighted = false;
    bool sum = false;
    bool squares = false;
    bool lowest = false;
    bool highest = false;
    Bins bins{};

    /// Two places hold 32 bits at least below the largest term, and three 64.
    [[nodiscard]] FROSTGRID_INLINE int sum_length() const { return is_double || weighted ? 3 : 2; }
    [[nodiscard]] FROSTGRID_INLINE bool keeps_sum() const { return sum && (weighted || !is_flag); }
    [[nodiscard]] FROSTGRID_INLINE bool keeps_weight() const { return sum && weighted; }
    [[nodiscard]] FROSTGRID_INLINE bool keeps_squares() const { return squares && !is_flag; }
};

/// The terms that a value adds to the sum and to the squares. Its weight is 1 in an unweighted sum.
FROSTGRID_INLINE double sum_term(double value, double weight) { return weight * value; }
FROSTGRID_INLINE double square_term(double value, double weight) { return weight * value * value; }
/// In double, these are added too: the first only with weights.
FROSTGRID_INLINE double sum_term_error(double value, double weight) { return product_error(weight, value); }
FROSTGRID_INLINE double square_term_error(double value, double weight) {
    return product_error(weight * value, value) + product_error(weight, value) * value;
}

struct DigitPlanes {
    std::uint32_t* places = nullptr;
    std::uint64_t* digits = nullptr; ///< [digit][cell]
    std::size_t stride = 0;

    template <int Length> [[nodiscard]] FROSTGRID_INLINE Digits<Length> load(std::size_t cell) const {
        Digits<Length> sum;
        sum.place = places[cell];
        for (int k = 0; k < Length; ++k) {
            sum.digit[k] = digits[k * stride + cell];
        }
        return sum;
    }
    template <int Length> FROSTGRID_INLINE void store(std::size_t cell, const Digits<Length>& sum) const {
        places[cell] = sum.place;
        for (int k = 0; k < Length; ++k) {
            digits[k * stride + cell] = sum.digit[k];
        }
    }
};

/// Those that the recipe does not need are null.
struct Planes {
    Recipe recipe;
    std::uint32_t* count = nullptr;
    std::uint32_t* set = nullptr; ///< Of a flag.
    DigitPlanes sum;
    DigitPlanes weight; ///< Three places long, as are the squares.
    DigitPlanes squares;
    std::uint64_t* lowest = nullptr; ///< The greatest complement of a key.
    std::uint64_t* highest = nullptr;
    std::uint32_t* bins = nullptr; ///< [cell][bin]
};

/// The planes of `cells` cells, from `used` bytes after `memory` on. Adds their size to `used`; `memory` may be null.
inline Planes lay_out(const Recipe& recipe, std::size_t cells, std::byte* memory, std::size_t& used) {
    const std::size_t stride = (cells + 15) / 16 * 16;
    const auto take = [&](auto*& plane, std::size_t for_a_cell) {
        if (for_a_cell > 0 && memory != nullptr) {
            plane = reinterpret_cast<decltype(&*plane)>(memory + used);
        }
        used += for_a_cell * stride * sizeof(*plane);
    };
    const auto take_digits = [&](DigitPlanes& planes, int length) {
        take(planes.places, length > 0 ? 1 : 0);
        take(planes.digits, static_cast<std::size_t>(length));
        planes.stride = stride;
    };
    Planes planes = {recipe};
    take(planes.count, 1);
    take(planes.set, recipe.is_flag ? 1 : 0);
    take_digits(planes.sum, recipe.keeps_sum() ? recipe.sum_length() : 0);
    take_digits(planes.weight, recipe.keeps_weight() ? 3 : 0);
    take_digits(planes.squares, recipe.keeps_squares() ? 3 : 0);
    take(planes.lowest, recipe.lowest ? 1 : 0);
    take(planes.highest, recipe.highest ? 1 : 0);
    take(planes.bins, recipe.bins.with_open_ends());
    return planes;
}

} // namespace frostgrid::sums
