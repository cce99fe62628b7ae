// Each instruction set that this processor has, against the reference and against itself.
#include "tests/support/evaluate.hpp"

#include <frostgrid/scalar.hpp>

#include <cfenv>
#include <thread>

namespace frostgrid::testing {
namespace {

template <class Real> class Backends : public ::testing::Test {
  protected:
    static void expect_targets_agree(Request request, std::size_t cells) {
        const Sweep<Real> sweep(request, cells);
        std::map<std::string, Evaluated<Real>> results;
        for (const std::string_view target : simd_targets()) {
            request.simd = target;
            results[request.simd] = evaluate(Plan(request), sweep.inputs(), cells);
        }
        expect_agreement(request, sweep.inputs(), results);
    }
};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Backends, Precisions);

TYPED_TEST(Backends, MeetTheTolerancesWithEveryFormulation) {
    for (const Request& request : requests_for_each_formulation()) {
        this->expect_targets_agree(request, 2003);
    }
}

TYPED_TEST(Backends, MeetTheTolerancesWithEveryOutputInputAndCorrection) {
    for (const Request& request : requests_for_every_output()) {
        this->expect_targets_agree(request, 1501);
    }
}

TYPED_TEST(Backends, MeetTheTolerancesOnADenseSweepOfTheDefaults) {
    this->expect_targets_agree(request_for("rh_ice,frost_point,rh_liquid,dew_point"), 100003);
}

TYPED_TEST(Backends, CountAsTheReferenceDoes) {
    for (const std::string& vars :
         {std::string("rh_ice,frost_point"), std::string("rh_liquid,qsat_ice,latent_heat_ice,status")}) {
        const Sweep<TypeParam> sweep(request_for(vars), 3001);
        const Counts expected =
            evaluate(Plan(request_for(vars, {{"device", "reference"}})), sweep.inputs(), 3001).counts;
        EXPECT_GT(expected.edge_case(EdgeCase::out_of_range), 0U);
        for (const std::string_view target : simd_targets()) {
            EXPECT_EQ(evaluate(Plan(request_for(vars, {{"simd", std::string(target)}})), sweep.inputs(), 3001).counts,
                      expected)
                << target;
        }
    }
}

TYPED_TEST(Backends, GiveTheSameBitsOnAnyNumberOfThreadsAndWithAnyOtherOutputs) {
    constexpr std::size_t cells = 150001;
    const Sweep<TypeParam> sweep(Request(), cells);
    const auto one = evaluate(Plan(request_for("rh_ice,frost_point", {{"threads", "1"}})), sweep.inputs(), cells);
    const auto many = evaluate(Plan(request_for("rh_ice,frost_point", {{"threads", "5"}})), sweep.inputs(), cells);
    const auto general = evaluate(Plan(request_for("rh_ice,frost_point,status,svp_ice_slope")), sweep.inputs(), cells);
    EXPECT_EQ(one.counts, many.counts);
    for (std::size_t i = 0; i < 2; ++i) {
        EXPECT_TRUE(same_bits(one.values[i], many.values[i]));
        EXPECT_TRUE(same_bits(one.values[i], general.values[i]));
    }
}

TYPED_TEST(Backends, FormPressureFromLevelsAndHybridCoefficients) {
    using Real = TypeParam;
    const std::vector<Real> a = {2000, 9000, 4000};
    const std::vector<Real> b = {0, 0.25, 0.75};
    for (const std::size_t per_level : {1, 5, 16, 1027}) {
        const std::size_t cells = 4 * a.size() * per_level;
        const Sweep<Real> sweep(Request(), cells);
        std::vector<Real> surface(4 * per_level);
        for (std::size_t i = 0; i < surface.size(); ++i) {
            surface[i] = i == 2 ? NAN : static_cast<Real>(90000 + 4 * i);
        }
        for (const std::string_view target : simd_targets()) {
            const Plan plan(request_for("pressure", {{"simd", std::string(target)}}));
            const auto levels = evaluate<Real>(plan, {{}, {}, Pressure<Real>::levels(a, per_level)}, cells).values[0];
            const auto hybrid =
                evaluate<Real>(plan, {{}, {}, Pressure<Real>::hybrid(a, b, surface, per_level)}, cells).values[0];
            for (std::size_t i = 0; i < cells; ++i) {
                const std::size_t level = i / per_level % 3;
                const Real expected = a[level] + b[level] * surface[i / (3 * per_level) * per_level + i % per_level];
                ASSERT_EQ(levels[i], a[level]);
                ASSERT_TRUE(hybrid[i] == expected || (std::isnan(hybrid[i]) && std::isnan(expected))) << i;
            }
        }
    }
}

TYPED_TEST(Backends, ServeManyThreadsFromOnePlan) {
    constexpr std::size_t cells = 40000;
    const Plan plan(request_for("rh_ice,frost_point"));
    const Sweep<TypeParam> sweep(Request(), cells);
    const auto whole = evaluate(plan, sweep.inputs(), cells);
    Evaluated<TypeParam> parts = {std::vector(2, std::vector<TypeParam>(cells)), {}};
    {
        const auto spans = parts.spans();
        const std::jthread first([&] { plan.evaluate_range<TypeParam>(sweep.inputs(), spans, 0, 12345); });
        const std::jthread second([&] { plan.evaluate_range<TypeParam>(sweep.inputs(), spans, 12345, cells); });
    }
    EXPECT_TRUE(same_bits(whole.values[0], parts.values[0]) && same_bits(whole.values[1], parts.values[1]));
}

TYPED_TEST(Backends, NeitherTrapNorLeaveFloatingPointFlags) {
    const Sweep<TypeParam> sweep(Request(), 1000);
    const Request request = request_for(all_outputs());
    std::feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const Counts counts = evaluate(Plan(request), sweep.inputs(), 1000).counts;
    const int raised = std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    fedisableexcept(FE_ALL_EXCEPT);
    EXPECT_EQ(raised, 0);
    EXPECT_GT(counts.edge_case(EdgeCase::missing_input), 0U);
}

TYPED_TEST(Backends, ScalarFunctionsMeetTheTolerances) {
    using Real = TypeParam;
    const Request request = request_for("svp_ice,svp_liquid,rh_ice,rh_liquid,frost_point,dew_point");
    const Sweep<Real> sweep(request, 20000);
    std::map<std::string, Evaluated<Real>> results = {{"scalar", {std::vector<std::vector<Real>>(6), {}}}};
    for (std::size_t i = 0; i < sweep.temperature.size(); ++i) {
        const Real t = sweep.temperature[i];
        const Real e = scalar::vapor_pressure(sweep.humidity[i], sweep.pressure[i]);
        const std::array found = {scalar::svp_ice(t),      scalar::svp_liquid(t),  scalar::rh_ice(t, e),
                                  scalar::rh_liquid(t, e), scalar::frost_point(e), scalar::dew_point(e)};
        for (std::size_t k = 0; k < found.size(); ++k) {
            results["scalar"].values[k].push_back(found[k]);
        }
    }
    expect_agreement(request, sweep.inputs(), results);
}

TEST(Tolerance, CatchesAValueJustBeyondIt) {
    const Request request = request_for("rh_ice,frost_point,ice_supersaturated", {{"device", "reference"}});
    const std::vector<float> t = {220};
    const std::vector<float> q = {5e-5F};
    const Inputs<float> inputs = {t, q, Pressure<float>::constant(25000)};
    auto result = evaluate(Plan(request), inputs, 1);
    result.values[0][0] *= 1 + 4.5e-6F;
    result.values[1][0] += 1.3e-4F;
    result.values[2][0] = 1;
    const auto worst = deviations<float>(reference::Model(request, Precision::float32),
                                         {checked_arrays<float>(request, inputs, result.spans())}, 0, 1);
    for (const Deviation& deviation : worst[0]) {
        EXPECT_EQ(deviation.failures, 1U);
    }
}

} // namespace
} // namespace frostgrid::testing
