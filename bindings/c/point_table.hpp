// A frost or dew point without a logarithm or an iteration: one polynomial for each power of two of the pressure.
#pragma once

#include <frostgrid/physics/pack.hpp>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace frostgrid {

/// With e = 2^k m and m from 1 to 2, ln e is smooth in z = (m - √2)/(m + √2), and so is the temperature.
class PointTable {
  public:
    /// Pa, without the upper end. These are frost points of 83 to 359 K, and dew points of 81 to 380 K.
    static constexpr physics::Range<double> domain = {0x1p-64, 0x1p17};

    /// Interpolates `point`, which gives K from Pa, at Chebyshev's nodes. That is good to 1e-11 K.
    explicit PointTable(double (*point)(double)) {
        Polynomial nodes{};
        for (int i = 0; i < terms; ++i) {
            nodes[i] = variable(2) * std::cos(std::numbers::pi * (i + 0.5) / terms);
        }
        double power_of_two = domain.low;
        for (Polynomial& row : rows_) {
            for (int i = 0; i < terms; ++i) {
                row[i] = point(power_of_two * std::numbers::sqrt2 * (1 + nodes[i]) / (1 - nodes[i]));
            }
            values_to_coefficients(nodes, row);
            power_of_two *= 2;
        }
    }

    /// K, for `e` [Pa] in the domain. In any rounding mode, this raises no exception but inexact.
    double operator()(double e) const {
        const auto bits = std::bit_cast<std::uint64_t>(e);
        const Polynomial& c = rows_[(bits - std::bit_cast<std::uint64_t>(domain.low)) >> mantissa_bits];
        const double z = variable(std::bit_cast<double>((bits & mantissa_mask) | std::bit_cast<std::uint64_t>(1.0)));
        // Estrin's scheme, whose terms do not wait for each other.
        const double z2 = z * z;
        const double z4 = z2 * z2;
        const auto cubic = [&](int k) { return (c[k] + c[k + 2] * z2) + (c[k + 1] + c[k + 3] * z2) * z; };
        return cubic(0) + (cubic(4) + cubic(8) * z4) * z4;
    }

  private:
    static constexpr int terms = 12;
    static constexpr int mantissa_bits = physics::Format<double>::mantissa_bits;
    static constexpr std::uint64_t mantissa_mask = (std::uint64_t(1) << mantissa_bits) - 1;
    static constexpr std::size_t row_count =
        (std::bit_cast<std::uint64_t>(domain.high) - std::bit_cast<std::uint64_t>(domain.low)) >> mantissa_bits;
    using Polynomial = std::array<double, terms>; ///< Lowest power first.

    static double variable(double m) { return (m - std::numbers::sqrt2) / (m + std::numbers::sqrt2); }

    /// Björck and Pereyra (1970): divided differences, and then Newton's form multiplied out.
    static void values_to_coefficients(const Polynomial& nodes, Polynomial& c) {
        for (int k = 1; k < terms; ++k) {
            for (int i = terms - 1; i >= k; --i) {
                c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k]);
            }
        }
        for (int k = terms - 2; k >= 0; --k) {
            for (int i = k; i < terms - 1; ++i) {
                c[i] -= nodes[k] * c[i + 1];
            }
        }
    }

    std::array<Polynomial, row_count> rows_{};
};

} // namespace frostgrid
