// An engine efficiency for each cell.
#include "tests/support/engines.hpp"

namespace frostgrid::testing {
namespace {

template <class Real> class Engines : public ::testing::Test {
  protected:
    /// The request on the reference, and on each instruction set.
    static std::vector<Request> on_every_backend(const Request& request) {
        std::vector<Request> requests = {request};
        requests[0].device = "reference";
        for (const std::string_view target : simd_targets()) {
            requests.emplace_back(request).simd = target;
        }
        return requests;
    }
};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Engines, Precisions);

TYPED_TEST(Engines, AgreeWithPlansForOneEfficiency) {
    std::vector<Options> variants = {{{"fuel", "hydrogen"}, {"particle_diameter", "1e-7"}},
                                     {{"fuel", "9,1.2e7"}, {"out_of_range", "missing"}},
                                     {{"humidity", "dew_point"}, {"input_corrections", "enhancement buck-1996"}}};
    for (const char* enhancement : {"murphy-koop-2005", "buck-1996", "hardy-1998"}) {
        variants.push_back({{"enhancement", enhancement}});
    }
    for (const auto& info : formulations()) {
        if (info.phase == Phase::liquid) {
            const char* policy = variants.size() % 2 == 0 ? "missing" : "extrapolate";
            variants.push_back({{"liquid", std::string(info.name)}, {"out_of_range", policy}});
        }
    }
    for (const Options& options : variants) {
        for (const Request& request : this->on_every_backend(request_for_own_engines(options))) {
            expect_agreement_with_each_engine<TypeParam>(Plan(request));
        }
    }
}

TYPED_TEST(Engines, ThatAreMissingOrImpossibleCostOnlyTheContrails) {
    for (const Request& request : this->on_every_backend(request_for_own_engines({{"fill_value", "-999"}}))) {
        expect_bad_engines_to_cost_only_contrails<TypeParam>(Plan(request));
    }
}

TYPED_TEST(Engines, BreakTheRangePolicyAsPlansForOneEfficiencyDo) {
    using Real = TypeParam;
    // In this dry air, only the better engine has a threshold within the formulation's range.
    const Options options = {{"liquid", "bolton-1980"}, {"out_of_range", "error"}};
    const double lowest = describe(Phase::liquid, "bolton-1980").min_temperature;
    const std::vector<Real> t = {static_cast<Real>(lowest + 1)}, q = {0};
    const auto air = [&](std::span<const Real> efficiency) {
        return Inputs<Real>{t, q, Pressure<Real>::constant(25000), {}, {efficiency}};
    };
    const std::vector<Real> poor = {0.25}, good = {0.9375};
    for (Request request : this->on_every_backend(request_for_own_engines(options))) {
        request.outputs = {Output::contrail_temperature};
        EXPECT_THROW(evaluate(Plan(request), air(poor), 1), RangeError);
        EXPECT_NO_THROW(evaluate(Plan(request), air(good), 1));
        set_option(request, "engine_efficiency", "0.25");
        EXPECT_THROW(evaluate(Plan(request), air({}), 1), RangeError);
        set_option(request, "engine_efficiency", "0.9375");
        EXPECT_NO_THROW(evaluate(Plan(request), air({}), 1));
    }
}

TYPED_TEST(Engines, WhoseThresholdInSaturatedAirIsJustInRangeAreNotFlagged) {
    using Real = TypeParam;
    const double lowest = describe(Phase::liquid, "buck-1996").min_temperature;
    const std::vector<Real> t = {250}, q = {Real(0.01)}, efficiency = {Real(0.31025)};
    for (const Request& request : this->on_every_backend(request_for_own_engines({{"liquid", "buck-1996"}}))) {
        const Plan plan(request);
        for (int p = 29454; p < 29480; ++p) {
            const auto found =
                evaluate<Real>(plan, {t, q, Pressure<Real>::constant(static_cast<Real>(p)), {}, {efficiency}}, 1);
            EXPECT_NEAR(found.values[0][0], lowest + 0.005, 0.005);
            EXPECT_EQ(found.counts.out_of_range(Output::contrail_temperature), 0U) << p;
        }
    }
}

TYPED_TEST(Engines, OfAnyRankGiveTheBitsOfOneForEachCell) {
    using Real = TypeParam;
    constexpr std::size_t cells = std::size_t{2} * 3 * 1700;
    const std::vector<Real> levels = {2e4, 3e4};
    for (const Request& request : this->on_every_backend(request_for_own_engines())) {
        const Plan plan(request);
        const Sweep<Real> sweep(request, cells);
        for (const auto& [count, per_value] :
             {std::pair<std::size_t, std::size_t>{1, 1}, {3, 1700}, {17, 5}, {100, 1}}) {
            const auto some = std::span(sweep.engine_efficiency).subspan(1, count);
            std::vector<Real> each(cells);
            for (std::size_t i = 0; i < cells; ++i) {
                each[i] = some[i / per_value % count];
            }
            Inputs<Real> inputs = {
                sweep.temperature, sweep.humidity, Pressure<Real>::levels(levels, cells / 2), {}, {each}};
            const auto expected = evaluate(plan, inputs, cells);
            inputs.engine_efficiency = {some, per_value};
            const auto found = evaluate(plan, inputs, cells);
            EXPECT_TRUE(std::ranges::equal(found.values, expected.values, same_bits<Real>)) << count;
            EXPECT_EQ(found.counts, expected.counts);
        }
    }
}

TYPED_TEST(Engines, ThatDoNotFitAreRefused) {
    using Real = TypeParam;
    const Plan plan(request_for("contrail", {{"engine_efficiency", "input"}}));
    const std::vector<Real> t(6, 220), q(6, Real(1e-5));
    std::vector<Real> eta(6, 0.25);
    const auto air = [&](const Broadcast<Real>& efficiency) {
        return Inputs<Real>{t, q, Pressure<Real>::constant(25000), {}, efficiency};
    };
    EXPECT_FAILS(evaluate(plan, air({}), 6), UsageError, "needs an array of efficiencies");
    EXPECT_FAILS(evaluate(plan, air({std::span(eta).first(4)}), 6), UsageError, "4 engine efficiencies");
    EXPECT_FAILS(evaluate(plan, air({eta, 0}), 6), UsageError, "of 0 cells");
    EXPECT_FAILS(plan.evaluate<Real>(air({eta}), {eta}), UsageError, "overlaps");
    EXPECT_FAILS(evaluate(Plan(request_for("contrail")), air({eta}), 6), UsageError, "engine_efficiency=input");
    EXPECT_EQ(evaluate(Plan(request_for("rh_ice")), air({eta}), 6).counts.cells(), 6U);
}

TEST(Requests, NeedEngineEfficienciesOnlyForTheMixingLine) {
    for (const OutputInfo& info : outputs()) {
        EXPECT_EQ(needs_engine_efficiency(request_for(info.name, {{"engine_efficiency", "input"}})),
                  info.name.find("contrail") != std::string_view::npos)
            << info.name;
        EXPECT_FALSE(needs_engine_efficiency(request_for(info.name)));
    }
    const Request undone = request_for("contrail", {{"engine_efficiency", "input"}, {"engine_efficiency", "0.4"}});
    EXPECT_FALSE(undone.engine_efficiency_is_input);
    EXPECT_EQ(undone.engine_efficiency, 0.4);
}

} // namespace
} // namespace frostgrid::testing
