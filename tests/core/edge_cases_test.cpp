// The cells at the edge, and requests that are refused.
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::Gt;
using ::testing::IsNan;

class Edge : public OnEachPath {
  protected:
    static constexpr const char* job = "rh_ice,frost_point,status";
};
FROSTGRID_ON_EACH_PATH(Edge);

TEST_P(Edge, AMissingInputSparesTheOutputsThatDoNotNeedIt) {
    EXPECT_THAT(at(job, NAN, 1e-4, 3e4), ElementsAre(IsNan(), Gt(200), 1));
    EXPECT_THAT(at("svp_ice,rh_ice,status", 220, NAN, 3e4), ElementsAre(Gt(0), IsNan(), 1));
    EXPECT_THAT(at("svp_ice,status", 220), ElementsAre(Gt(0), 0));
    EXPECT_THAT(at(job, -999, 1e-4, 3e4, {{"fill_value", "-999"}}), ElementsAre(-999, Gt(200), 1));
    EXPECT_THAT(at("rh_ice", 220, 1e-4, 9999, {{"fill_value", "9999"}}), ElementsAre(9999));
}

TEST_P(Edge, AnImpossibleInputCountsAsMissing) {
    for (const double t : {49.9, 650.1, -5.0, HUGE_VAL}) {
        EXPECT_THAT(at(job, t, 1e-4, 3e4), ElementsAre(IsNan(), Gt(200), 2));
    }
    for (const auto& [q, p] : {std::pair{1e-4, 0.0}, {1e-4, -1}, {1e-4, HUGE_VAL}, {1, 3e4}, {-HUGE_VAL, 3e4}}) {
        EXPECT_THAT(at(job, 220, q, p), ElementsAre(IsNan(), IsNan(), 2));
    }
    EXPECT_THAT(at("specific_humidity,status", NAN, 500, 400, {{"humidity", "vapor_pressure"}}),
                ElementsAre(IsNan(), 2));
}

TEST_P(Edge, DryAirHasNoFrostPoint) {
    EXPECT_THAT(at(job, 220, -1e-7, 3e4), ElementsAre(0, IsNan(), 4));
    EXPECT_THAT(at(job, 220, 0, 3e4), ElementsAre(0, IsNan(), 8));
    EXPECT_FALSE(std::signbit(at(job, 220, -0.0, 3e4)[0]));
}

TEST_P(Edge, SaturationAboveThePressureLeavesRh) {
    EXPECT_THAT(at("qsat_ice,rh_ice,status", 270, 3e-6, 100), ElementsAre(IsNan(), Gt(0), 16));
}

TEST_P(Edge, TheRangePolicyDecides) {
    EXPECT_THAT(at(job, 280, 1e-4, 8e4), ElementsAre(Gt(0), Gt(200), 32));
    EXPECT_THAT(at(job, 280, 1e-4, 8e4, {{"out_of_range", "missing"}}), ElementsAre(IsNan(), Gt(200), 32));
    EXPECT_THAT(at(job, 270, 1e-2, 8e4, {{"out_of_range", "missing"}}), ElementsAre(Gt(100), IsNan(), 32));
    EXPECT_FAILS(at(job, 280, 1e-4, 8e4, {{"out_of_range", "error"}}), RangeError,
                 "110 to 273.16 K; temperatures from 280");
    EXPECT_THAT(at("svp_ice,status", 273.16, NAN, NAN, {{"out_of_range", "error"}}), ElementsAre(Gt(611), 0));
}

TEST_P(Edge, ACurveThatDoesNotRiseGivesNothing) {
    EXPECT_THAT(at("svp_liquid,status", 155, NAN, NAN, {{"liquid", "wmo-2000"}}), ElementsAre(IsNan(), 64 + 32));
    EXPECT_THAT(at("svp_liquid,status", 648, NAN, NAN, {{"liquid", "wagner-pruss-1993"}}),
                ElementsAre(IsNan(), 64 + 32));
    EXPECT_THAT(at("dew_point,status", NAN, 1e-12, NAN, {{"liquid", "wmo-2000"}, {"humidity", "vapor_pressure"}}),
                ElementsAre(IsNan(), 64));
}

TEST_P(Edge, NoInfinityIsWritten) {
    const auto found = at("rh_ice,status", 51, 1000, NAN, {{"humidity", "vapor_pressure"}});
    EXPECT_EQ(std::isnan(found[0]), single());
    EXPECT_EQ(found[1], single() ? 64 + 32 : 32);
}

TEST_P(Edge, AQuotientByAVanishingPressureOverflows) {
    const Options magnus = {{"liquid", "alduchov-eskridge-1996"}, {"humidity", "vapor_pressure"}};
    EXPECT_THAT(at("rh_liquid", 50, 0, NAN, magnus), ElementsAre(0));
    EXPECT_EQ(std::isnan(at("water_activity", 50, 2e-38, NAN, magnus)[0]), single());
    EXPECT_EQ(std::isnan(at("water_activity_excess", 50, 0, NAN, magnus)[0]), single());
}

TEST_P(Edge, SaturatedAirIsNotSupersaturated) {
    for (int kelvin = 190; kelvin < 273; kelvin += 3) {
        const double t = kelvin + 0.37;
        const Options capped = {{"humidity", "relative_humidity"}, {"rh_over", "cmip"}};
        const auto is_100 = ::testing::DoubleNear(100, std::get<0>(GetParam()) == std::string("cpu") ? 0 : 1e-13);
        EXPECT_THAT(at("rh_ice,ice_supersaturated", t, 100, NAN, capped), ElementsAre(is_100, 0));
        EXPECT_THAT(at("rh_liquid", t, t, NAN, {{"humidity", "dew_point"}}), ElementsAre(is_100));
    }
}

TEST_P(Edge, TheTriplePointIsAFrostPointInRange) {
    EXPECT_THAT(at("frost_point_uncertainty,status", NAN, 273.16, NAN,
                   {{"humidity", "frost_point"}, {"humidity_uncertainty", "1e-4"}}),
                ElementsAre(Gt(1e-4), 0));
    EXPECT_THAT(at("frost_point_uncertainty,status", NAN, 611.7, NAN, {{"humidity", "vapor_pressure"}}),
                ElementsAre(IsNan(), 32));
}

TEST(Requests, AMistypedNameGetsTheNearest) {
    EXPECT_FAILS(request_for("rh_ise"), UsageError, "Did you mean rh_ice");
    EXPECT_FAILS(request_for("rh_ice", {{"ice", "iapws"}}), UsageError, "Did you mean iapws-2011");
    EXPECT_FAILS(request_for("rh_ice", {{"ice", "bolton-1980"}}), UsageError, "no ice formulation");
    EXPECT_FAILS(request_for("rh_ice", {{"cubic", "1"}}), UsageError, "cubic_ice");
    EXPECT_FAILS(Plan(request_for("rh_ice", {{"device", "gpu"}})), UsageError, "no device");
    EXPECT_FAILS(Plan(request_for("rh_ice", {{"device", "cuda:x"}})), UsageError, "no device");
}

TEST(Requests, ImpossibleParametersAreRefused) {
    for (const char* option : {"cubic_ice", "particle_diameter", "subgrid_sd", "nucleation_rate", "engine_efficiency",
                               "humidity_uncertainty"}) {
        for (const char* value : {"-1", "nan", "inf"}) {
            EXPECT_FAILS(Plan(request_for("rh_ice", {{option, value}})), UsageError, "must be");
        }
    }
    EXPECT_FAILS(Plan(request_for("rh_ice", {{"humidity", "relative_humidity"}})), UsageError, "--rh-over");
    EXPECT_FAILS(request_for("rh_ice", {{"subgrid_sd", "1K"}}), UsageError, "not a number");
}

TEST(Requests, OneNameSetsEachPhaseThatHasIt) {
    Request request;
    EXPECT_EQ(set_option(request, "formulation", "goff-1957"), "");
    EXPECT_EQ(request.ice + request.liquid, "goff-1957goff-1957");
    EXPECT_THAT(set_option(request, "formulation", "iapws-2011"), ::testing::HasSubstr("ice only"));
}

TEST(Requests, ArraysThatDoNotFitAreRefused) {
    const Plan plan(request_for("rh_ice"));
    std::vector<float> a(7, 220);
    std::vector<float> out(6);
    const std::span<float> six = std::span(a).first(6);
    const auto p = Pressure<float>::constant(3e4);
    EXPECT_FAILS(plan.evaluate<float>({six, a, p}, {out}), UsageError, "humidity has 7 values");
    EXPECT_FAILS(plan.evaluate<float>({six, six}, {out}), UsageError, "need the pressure");
    EXPECT_FAILS(plan.evaluate<float>({six, six, Pressure<float>::levels(six.first(4), 1)}, {out}), UsageError,
                 "4 levels");
    EXPECT_FAILS(plan.evaluate<float>({six, six, p}, {std::span(a).last(6)}), UsageError, "overlaps");
    EXPECT_FAILS(plan.evaluate<float>({six, six, p}, {out, out}), UsageError, "2 arrays");
}

TEST(Text, SizesAndForeignText) {
    EXPECT_EQ(parse_size("1.5G"), std::size_t{3} << 29);
    EXPECT_EQ(parse_size("64 MiB"), std::size_t{64} << 20);
    EXPECT_FAILS(parse_size("-1M"), UsageError, "not a size");
    EXPECT_EQ(printable("°C\x1b[2J\xff\xc2\x9b"), "°C\\x1b[2J\\xff\\xc2\\x9b");
}

} // namespace
} // namespace frostgrid::testing
