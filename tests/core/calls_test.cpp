// What a caller can add to a call: the check of the inputs, and a poll that may stop it.
#include <frostgrid/plan.hpp>

#include <gmock/gmock.h>

#include <thread>

namespace frostgrid {
namespace {

template <class Real> class Calls : public ::testing::Test {};
using CallPrecisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Calls, CallPrecisions);

TYPED_TEST(Calls, CheckEveryLayoutOfPressure) {
    using Real = TypeParam;
    using Values = std::vector<Real>;
    const Values t = {288, 287, 229, 230};
    const Values q = {Real(8e-3), Real(7e-3), Real(1e-4), Real(1e-4)};
    const Plan plan;
    for (const Real unit : {Real(100), Real(1)}) {
        const Values levels = {1000 * unit, 300 * unit};
        const Values field = {levels[0], levels[0], levels[1], levels[1]};
        const Values a = {0, 100 * unit};
        const Values b = {1, Real(0.2)};
        const Values surface = {levels[0], levels[0]};
        for (const auto& pressure : {Pressure<Real>::levels(levels, 2), Pressure<Real>::field(field),
                                     Pressure<Real>::hybrid(a, b, surface, 2), Pressure<Real>::constant(levels[0])}) {
            const std::vector<std::string> warnings = plan.check_inputs<Real>({t, q, pressure});
            ASSERT_EQ(warnings.size(), unit == 1 ? 1U : 0U);
            EXPECT_THAT(warnings, ::testing::Each(::testing::HasSubstr("may be in hPa")));
        }
    }
}

TYPED_TEST(Calls, CheckRefusesArraysThatDoNotFit) {
    using Real = TypeParam;
    const std::vector<Real> four(4, 220);
    const std::vector<Real> three(3, 220);
    const Plan plan;
    for (const Inputs<Real>& inputs :
         {Inputs<Real>{four, three, Pressure<Real>::constant(3e4)}, Inputs<Real>{four, four},
          Inputs<Real>{four, four, Pressure<Real>::levels(three, 1)},
          Inputs<Real>{{}, four, Pressure<Real>::constant(3e4)}}) {
        EXPECT_THROW(static_cast<void>(plan.check_inputs(inputs)), UsageError);
    }
    EXPECT_TRUE(plan.check_inputs<Real>({}).empty());
}

TYPED_TEST(Calls, APollRunsOnTheCallersThreadAndMayStopTheWork) {
    using Real = TypeParam;
    const std::vector<Real> t(3'000'000, 200);
    for (const int threads : {1, 2}) {
        const Plan plan({.outputs = {Output::svp_ice}, .threads = threads});
        std::vector<Real> out(t.size());
        const auto caller = std::this_thread::get_id();
        const auto poll = [&] { EXPECT_EQ(std::this_thread::get_id(), caller); };
        EXPECT_EQ(plan.evaluate_and_poll<Real>({t}, {out}, poll).cells(), t.size());
        EXPECT_NEAR(out.back(), 0.16269145, 1e-6); // Murphy and Koop (2005), eq. 7

        std::ranges::fill(out, 0);
        EXPECT_THROW(plan.evaluate_and_poll<Real>({t}, {out}, [] { throw std::logic_error("stop"); }),
                     std::logic_error);
        EXPECT_EQ(out.front(), 0);
    }
}

} // namespace
} // namespace frostgrid
