// The C functions of one cell: their values everywhere, and that no argument and no mode makes them trap.
#include "tests/support/floating_point.hpp"

#include <frostgrid.h>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

namespace frostgrid::testing {
namespace {

/// MK eq. 7 and 10 as printed, and the rules for impossible air.
namespace as_printed {

using Wide = long double;
constexpr Wide none = NAN;

Wide ln_ice(Wide t) { return 9.550426L - 5723.265L / t + 3.53068L * std::log(t) - 0.00728332L * t; }
Wide ln_liquid(Wide t) {
    return 54.842763L - 6763.22L / t - 4.210L * std::log(t) + 0.000367L * t +
           std::tanh(0.0415L * (t - 218.8L)) * (53.878L - 1331.22L / t - 9.44523L * std::log(t) + 0.014025L * t);
}

Wide vapor_pressure(Wide q, Wide p) {
    constexpr Wide epsilon = 18.015268L / 28.96546L;
    const bool possible = std::isfinite(q) && q < 1 && std::isfinite(p) && p > 0;
    return !possible ? none : q <= 0 ? 0 : q * p / (epsilon + (1 - epsilon) * q);
}
template <auto ln> Wide svp(Wide t, Wide) { return t >= 50 && t <= 650 ? std::exp(ln(t)) : none; }
template <auto ln> Wide rh(Wide t, Wide e) {
    return 100 * e <= std::numeric_limits<double>::max() ? 100 * (e < 0 ? 0 : e) / svp<ln>(t, 0) : none;
}

/// By the secant method in 1/T, in which the curves are nearly straight.
template <auto ln> Wide point(Wide e, Wide) {
    if (!(e >= svp<ln>(50, 0) && e <= svp<ln>(650, 0))) {
        return none;
    }
    Wide last = 1 / 50.0L;
    Wide x = 1 / 650.0L;
    while (std::abs(x - last) > 1e-16L * x) {
        const Wide slope = (ln(1 / x) - ln(1 / last)) / (x - last);
        last = x;
        x -= (ln(1 / x) - std::log(e)) / slope;
    }
    return 1 / x;
}

} // namespace as_printed

/// Arguments are drawn evenly in their logarithm.
struct Span {
    double low;
    double high;
};

template <class Real> struct CellFunction {
    const char* name;
    Real (*call)(Real, Real);
    long double (*expected)(long double, long double);
    Span first;
    Span second;
    bool is_point = false;
};

template <class Real, auto wide, auto narrow> Real call_in(Real first, Real second) {
    constexpr auto function = std::get < std::is_same_v<Real, float> ? 1 : 0 > (std::pair(wide, narrow));
    if constexpr (std::is_invocable_v<decltype(function), Real>) {
        return function(first);
    } else {
        return function(first, second);
    }
}

template <class Real> std::vector<CellFunction<Real>> cell_functions() {
    using namespace as_printed;
    constexpr Span t = {45, 700};
    constexpr Span e = {1e-44, 1e11};
    constexpr Span unused = {1, 1};
#define BOTH(name) #name, call_in < Real, frostgrid_##name, frostgrid_##name##_float>
    return {{BOTH(vapor_pressure), vapor_pressure, {1e-30, 2}, {1e-15, 1e15}},
            {BOTH(svp_ice), svp<ln_ice>, t, unused},
            {BOTH(svp_liquid), svp<ln_liquid>, t, unused},
            {BOTH(rh_ice), rh<ln_ice>, t, e},
            {BOTH(rh_liquid), rh<ln_liquid>, t, e},
            {BOTH(frost_point), point<ln_ice>, e, unused, true},
            {BOTH(dew_point), point<ln_liquid>, e, unused, true}};
#undef BOTH
}

template <class Real> using BitsOf = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;

/// Every kind of number, and the limits between the ways of computing, each with its neighbors and in both signs.
template <class Real> std::vector<Real> awkward_numbers() {
    using Kind = std::numeric_limits<Real>;
    std::vector<Real> numbers;
    for (const Real center : std::initializer_list<Real>{0,
                                                         Kind::min(),
                                                         Kind::max(),
                                                         Kind::quiet_NaN(),
                                                         Kind::signaling_NaN(),
                                                         Kind::infinity(),
                                                         9.96921e36F,
                                                         999,
                                                         50,
                                                         100,
                                                         218.8F,
                                                         650,
                                                         651,
                                                         0x1p-149,
                                                         0x1p-64,
                                                         0x1p-32,
                                                         1e-4F,
                                                         1,
                                                         0x1p17,
                                                         0x1p32}) {
        for (const int step : {-1, 0, 1}) {
            const BitsOf<Real> bits = std::bit_cast<BitsOf<Real>>(center) + step;
            numbers.push_back(std::bit_cast<Real>(bits));
            numbers.push_back(std::bit_cast<Real>(bits ^ std::bit_cast<BitsOf<Real>>(-Real(0))));
        }
    }
    return numbers;
}

template <class Real> class CScalars : public ::testing::Test {
  protected:
    using Arguments = std::vector<std::pair<Real, Real>>;

    /// Within the tolerances of double, and then rounded to `Real`.
    static bool is_right(const CellFunction<Real>& function, Real found, long double expected) {
        using Kind = std::numeric_limits<Real>;
        if (!(expected <= Kind::max())) {
            return std::isnan(found);
        }
        const long double rounding = sizeof(Real) == 4 ? Kind::epsilon() * expected : 0;
        const long double tolerance = function.is_point ? std::min(1e-10L, 1e-12L * expected) : 1e-12L * expected;
        return std::abs(found - expected) <= tolerance + rounding + 2 * Kind::denorm_min();
    }

    /// A trap ends the program, which fails the test.
    static void expect_right_and_quiet(const CellFunction<Real>& function, const Arguments& arguments) {
        std::vector<long double> expected;
        for (const auto& [first, second] : arguments) {
            expected.push_back(function.expected(first, second));
        }
        std::vector<Real> found(arguments.size());
        for (const Modes& modes : modes_of_callers()) {
            const auto [before, after] = under(modes, [&] {
                for (std::size_t i = 0; i < arguments.size(); ++i) {
                    found[i] = function.call(arguments[i].first, arguments[i].second);
                }
            });
            EXPECT_EQ(after.without_flags(FE_INEXACT), before) << function.name << ", " << modes.name;
            for (std::size_t i = 0; i < arguments.size(); ++i) {
                ASSERT_TRUE(is_right(function, found[i], expected[i]))
                    << fmt::format("{}({}, {}) is {}, not {}; {}", function.name, arguments[i].first,
                                   arguments[i].second, found[i], expected[i], modes.name);
            }
        }
    }

    Real drawn_from(const Span& span) {
        return static_cast<Real>(span.low *
                                 std::pow(span.high / span.low, std::generate_canonical<double, 53>(random)));
    }
    Real any_bits() { return std::bit_cast<Real>(static_cast<BitsOf<Real>>(random())); }

    std::mt19937_64 random{20050101};
};
using CellPrecisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(CScalars, CellPrecisions);

TYPED_TEST(CScalars, FollowThePrintedFormulasOverTheWholeDomain) {
    for (const auto& function : cell_functions<TypeParam>()) {
        typename TestFixture::Arguments arguments(10000);
        for (auto& pair : arguments) {
            pair = {this->drawn_from(function.first), this->drawn_from(function.second)};
        }
        this->expect_right_and_quiet(function, arguments);
    }
}

TYPED_TEST(CScalars, TakeEveryPairOfAwkwardNumbers) {
    typename TestFixture::Arguments arguments;
    for (const TypeParam first : awkward_numbers<TypeParam>()) {
        for (const TypeParam second : awkward_numbers<TypeParam>()) {
            arguments.emplace_back(first, second);
        }
    }
    for (const auto& function : cell_functions<TypeParam>()) {
        this->expect_right_and_quiet(function, arguments);
    }
}

TYPED_TEST(CScalars, TakeAnyBits) {
    for (const auto& function : cell_functions<TypeParam>()) {
        typename TestFixture::Arguments arguments;
        for (int i = 0; i < 3000; ++i) {
            arguments.emplace_back(this->any_bits(), this->any_bits());
            arguments.emplace_back(this->any_bits(), this->drawn_from(function.second));
            arguments.emplace_back(this->drawn_from(function.first), this->any_bits());
        }
        this->expect_right_and_quiet(function, arguments);
    }
}

TEST(CConversions, AreQuietAndGiveNanForWhatOverflows) {
    const std::vector<float> floats = awkward_numbers<float>();
    std::vector<double> doubles = awkward_numbers<double>();
    doubles.insert(doubles.end(), floats.begin(), floats.end());
    std::vector<double> widened(floats.size());
    std::vector<float> narrowed(doubles.size());
    for (const Modes& modes : modes_of_callers()) {
        const auto [before, after] = under(modes, [&] {
            std::ranges::transform(floats, widened.begin(), frostgrid_from_float);
            std::ranges::transform(doubles, narrowed.begin(), frostgrid_to_float);
        });
        EXPECT_EQ(after.without_flags(FE_INEXACT), before) << modes.name;
        for (std::size_t i = 0; i < floats.size(); ++i) {
            EXPECT_TRUE(std::isnan(floats[i]) ? std::isnan(widened[i]) : widened[i] == floats[i]) << floats[i];
        }
        for (std::size_t i = 0; i < doubles.size(); ++i) {
            if (std::abs(doubles[i]) <= std::numeric_limits<float>::max()) {
                EXPECT_NEAR(narrowed[i], doubles[i], 0x1p-23 * std::abs(doubles[i]) + 0x1p-150);
            } else {
                EXPECT_TRUE(std::isnan(narrowed[i])) << doubles[i];
            }
        }
    }
}

} // namespace
} // namespace frostgrid::testing
