// The humidity scaling and its latitudes. tests/python/test_pycontrails.py holds its values against pycontrails.
#include "kernels/cuda/pieces.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Gt;
using ::testing::IsNan;

class Scaling : public OnEachPath {
  protected:
    static Options scaled_by(const char* scaling, Options others = {}) {
        others.insert(others.end(),
                      {{"humidity", "relative_humidity"}, {"rh_over", "ice"}, {"humidity_scaling", scaling}});
        return others;
    }
};
FROSTGRID_ON_EACH_PATH(Scaling);

TEST_P(Scaling, DividesRaisesAndCaps) {
    const auto rh = [](double percent) { return at("rh_ice", 220, percent, NAN, scaled_by("0.8,2,1.5"))[0]; };
    EXPECT_EQ(rh(0), 0);
    EXPECT_NEAR(rh(40), 50, 1e-3);
    EXPECT_NEAR(rh(96), 144, 1e-3);
    EXPECT_NEAR(rh(120), 150, 1e-3);
}

TEST_P(Scaling, ConsultsACurveOnlyWhereItNeedsIt) {
    const Options narrow = {
        {"latitude", "50"}, {"liquid", "ifs"}, {"out_of_range", "missing"}, {"input_ice", "goff-1957"}};
    const auto e = [&](double t) { return at("vapor_pressure,status", t, 90, NAN, scaled_by("teoh-2024", narrow)); };
    EXPECT_THAT(e(230), ElementsAre(Gt(0), 0));
    EXPECT_THAT(e(240), ElementsAre(IsNan(), 32));
    EXPECT_THAT(e(260), ElementsAre(Gt(0), 0));
    EXPECT_THAT(e(330), ElementsAre(Gt(0), 0));
    EXPECT_THAT(e(NAN), ElementsAre(IsNan(), 1));
}

TEST_P(Scaling, ThatOverflowsIsMissing) {
    EXPECT_THAT(at("rh_ice,status", 220, 1000, NAN, scaled_by("1,1000,inf")), ElementsAre(IsNan(), 64));
    EXPECT_THAT(at("rh_ice,status", 220, 1000, NAN, scaled_by("1,1000,2")), ElementsAre(DoubleNear(200, 1e-3), 0));
}

template <class Real> class Latitudes : public ::testing::Test {};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Latitudes, Precisions);

TYPED_TEST(Latitudes, ThatAreMissingOrBeyondThePoleAreMissingInputsAndCappedCellsAreCounted) {
    using Real = TypeParam;
    const std::vector<Real> t = {220, 220, 220, 220, 220, 280};
    const std::vector<Real> rh = {150, 50, 150, 150, 150, 150};
    const std::vector<Real> latitude = {-90, 90, NAN, Real(90.01), 7, 0};
    for (const char* device : {"cpu", "reference"}) {
        const Plan plan(request_for("status,ice_supersaturated", {{"humidity", "relative_humidity"},
                                                                  {"rh_over", "ice"},
                                                                  {"humidity_scaling", "teoh-2024"},
                                                                  {"fill_value", "7"},
                                                                  {"device", device}}));
        ASSERT_TRUE(needs_latitude(plan.request()));
        const auto found = evaluate<Real>(plan, {t, rh, {}, {latitude}}, t.size());
        EXPECT_THAT(found.values[0], ElementsAre(0, 0, 1, 1, 1, 0));
        EXPECT_THAT(found.values[1], ElementsAre(1, 0, 7, 7, 7, 0));
        EXPECT_EQ(found.counts.capped(), 1U);
    }
}

TYPED_TEST(Latitudes, OfAnyRankGiveTheBitsOfOneForEachCell) {
    using Real = TypeParam;
    const Request request = request_for("rh_ice,persistent_contrail", {{"humidity_scaling", "teoh-2024"}});
    const Plan plan(request);
    constexpr std::size_t cells = std::size_t{2} * 3 * 5 * 7 * 16 * 11;
    const Sweep<Real> sweep(request, cells);
    for (const auto& [count, per_value] :
         {std::pair<std::size_t, std::size_t>{1, 1}, {1, 7}, {7, 1}, {3360, 1}, {15, 11}, {6, 6160}}) {
        const std::span<const Real> some = std::span(sweep.latitude).subspan(1, count);
        std::vector<Real> each(cells);
        for (std::size_t i = 0; i < cells; ++i) {
            each[i] = some[i / per_value % count];
        }
        Inputs<Real> inputs = sweep.inputs();
        inputs.latitude = {each};
        const auto expected = evaluate(plan, inputs, cells);
        inputs.latitude = {some, per_value};
        const auto found = evaluate(plan, inputs, cells);
        EXPECT_TRUE(same_bits(found.values[0], expected.values[0])) << count << " of " << per_value;
        EXPECT_EQ(found.counts, expected.counts);
    }
}

TYPED_TEST(Latitudes, ThatDoNotFitAreRefused) {
    using Real = TypeParam;
    const Options options = {{"humidity", "vapor_pressure"}, {"humidity_scaling", "teoh-2024"}};
    const Plan plan(request_for("rh_ice", options));
    std::vector<Real> a(6, 20);
    const std::vector<Real> t(6, 220);
    EXPECT_FAILS(evaluate<Real>(plan, {t, a}, 6), UsageError, "needs the latitude");
    EXPECT_FAILS(evaluate<Real>(plan, {t, a, {}, {std::span(a).first(4)}}, 6), UsageError, "4 latitudes");
    EXPECT_FAILS(evaluate<Real>(plan, {t, a, {}, {a, 0}}, 6), UsageError, "of 0 cells");
    EXPECT_FAILS(plan.evaluate<Real>({t, t, {}, {a}}, {a}), UsageError, "overlaps");
    Request fixed = plan.request();
    fixed.latitude = 45;
    EXPECT_FALSE(needs_latitude(fixed));
    EXPECT_FAILS(evaluate<Real>(Plan(fixed), {t, a, {}, {a}}, 6), UsageError, "twice");
}

// No test could hold arrays of this size, so only the indices are followed.
TEST(BroadcastPieces, KeepTheirIndicesWithin31Bits) {
    constexpr std::size_t huge = std::size_t{3} << 30;
    const std::array<float, 5> values{};
    for (const std::size_t per_value : {huge, huge / 5, std::size_t{1440}}) {
        for (const std::size_t begin : {std::size_t{0}, huge - 2, 2 * huge + 12345}) {
            physics::BroadcastArray<float> piece = {values.data(), values.size(), per_value};
            const std::size_t cells = cuda::cut_broadcast(piece, begin, std::size_t{1} << 31);
            ASSERT_GT(cells, 0U);
            EXPECT_LE(piece.skip + cells, std::size_t{1} << 31);
            EXPECT_LE(piece.cells_per_value, std::size_t{1} << 30);
            for (const std::size_t i : {std::size_t{0}, cells / 2, cells - 1}) {
                EXPECT_EQ(piece.values + (piece.skip + i) / piece.cells_per_value % piece.count,
                          &values.at((begin + i) / per_value % values.size()));
            }
        }
    }
}

TEST(Requests, AScalingOrAFuelThatMakesNoSenseIsRefused) {
    const auto plan = [](const char* option, const char* value, const char* vars = "rh_ice") {
        return Plan(request_for(vars, {{option, value}}));
    };
    EXPECT_FAILS(plan("humidity_scaling", "teoh-2025"), UsageError, "Did you mean teoh-2022 or teoh-2024");
    EXPECT_FAILS(plan("humidity_scaling", "0.97,1.7"), UsageError, "an exponent and a cap");
    for (const char* numbers : {"0", "-1", "nan", "inf", "1,0,1", "1,1,0", "1,1,nan"}) {
        EXPECT_FAILS(plan("humidity_scaling", numbers), UsageError, "must be");
    }
    EXPECT_FAILS(plan("humidity_scaling", "constant", "rh_ice_uncertainty"), UsageError, "scaled humidity");
    EXPECT_FAILS(plan("latitude", "91"), UsageError, "-90 to 90");
    EXPECT_FAILS(plan("fuel", "1.23"), UsageError, "such as 1.36,44.2e6");
    EXPECT_FAILS(plan("fuel", "1.23,43.13"), UsageError, "J/kg");
    EXPECT_FAILS(plan("hno3", "10"), UsageError, "15 ppbv");
    EXPECT_EQ(name_of(plan("fuel", "1.36,44.2e6").request().fuel), "custom");
    EXPECT_EQ(name_of(plan("humidity_scaling", "0.9").request().humidity_scaling), "custom");
}

} // namespace
} // namespace frostgrid::testing
