// DefaultFloatingPoint gives the default modes, and then the caller's modes and flags again.
#include "host/evaluator/environment.hpp"
#include "tests/support/floating_point.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

namespace frostgrid::testing {
namespace {

/// Raises every exception, and tells whether the results are those of the default modes.
template <class Real> bool computes_by_default() {
    using Kind = std::numeric_limits<Real>;
    const volatile Real zero = 0;
    const volatile Real one = 1;
    const volatile Real smallest = Kind::min();
    const volatile Real largest = Kind::max();
    const volatile Real subnormal = smallest / 3;
    return std::isnan(zero / zero) && std::isinf(one / zero) && std::isinf(largest * 2) && subnormal * 2 > 0 &&
           one + Kind::epsilon() / 4 == 1 && one - Kind::epsilon() / 8 == 1 && one + Kind::epsilon() > 1;
}

TEST(Environment, HasTheDefaultsAndRestoresTheModes) {
    for (const Modes& modes : modes_of_callers()) {
        for (const auto computes : {computes_by_default<double>, computes_by_default<long double>}) {
            bool by_default = false;
            const auto [before, after] = under(modes, [&] {
                const DefaultFloatingPoint environment;
                by_default = computes();
            });
            EXPECT_TRUE(by_default) << modes.name;
            EXPECT_EQ(after, before) << modes.name;
        }
    }
}

TEST(Environment, UndoesWhatIsSetWithinIt) {
    for (const Modes& modes : modes_of_callers()) {
        const auto [before, after] = under({"the defaults"}, [&] {
            const DefaultFloatingPoint environment;
            set_modes(modes);
        });
        EXPECT_EQ(after, before) << modes.name;
    }
}

/// On x86-64, a flag of long double whose trap is turned on later goes off at the next such instruction.
TEST(Environment, KeepsTheCallersFlagsAlsoWhereTheirTrapsAreOn) {
    for (const Modes& modes : modes_of_callers()) {
        for (const bool clears : {false, true}) {
            std::fesetenv(FE_DFL_ENV);
            const volatile long double zero = 0;
            [[maybe_unused]] const volatile long double infinity = 1 / zero;
            std::feraiseexcept(FE_INVALID);
            set_modes(modes);
            const Snapshot before;
            {
                const DefaultFloatingPoint environment;
                computes_by_default<long double>();
                std::feclearexcept(clears ? FE_ALL_EXCEPT : 0);
            }
            const Snapshot after;
            std::fesetenv(FE_DFL_ENV);
            EXPECT_EQ(before.flags, FE_INVALID | FE_DIVBYZERO);
            EXPECT_EQ(after, before) << modes.name;
        }
    }
}

} // namespace
} // namespace frostgrid::testing
