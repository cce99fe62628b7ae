// Which curves an input is decoded on, and the cells in which a curve is consulted at all.
#include "kernels/tables/corrections.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Gt;
using ::testing::IsNan;

class Decoding : public OnEachPath {
  protected:
    static Options rh_over(const char* convention, Options others = {}) {
        others.insert(others.end(), {{"humidity", "relative_humidity"}, {"rh_over", convention}});
        return others;
    }
    static auto near(double value) { return DoubleNear(value, std::abs(value) * (single() ? 1e-5 : 1e-11)); }
    static double svp(const std::string& phase, const char* name, double t) {
        return cell(request_for("svp_" + phase, {{phase, name}, {"device", "reference"}}), t)[0];
    }
};
FROSTGRID_ON_EACH_PATH(Decoding);

TEST_P(Decoding, ASoundingIsATenthMoisterThanTheDefaultCurveWouldMakeIt) {
    EXPECT_NEAR(at("rh_liquid", 200, 50, NAN, rh_over("sonde"))[0], 55, 0.05);
    const Options dew_point = {{"humidity", "dew_point"}, {"rh_over", "sonde"}};
    EXPECT_THAT(at("vapor_pressure", NAN, 200, NAN, dew_point),
                ElementsAre(near(svp("liquid", "hyland-wexler-1983", 200))));
}

TEST_P(Decoding, AModelDoesNotFixTheCurveOfAPoint) {
    EXPECT_THAT(at("dew_point", NAN, 200, NAN, {{"humidity", "dew_point"}, {"rh_over", "wrf"}}),
                ElementsAre(near(200)));
    EXPECT_THAT(at("frost_point", NAN, 200, NAN, {{"humidity", "frost_point"}, {"rh_over", "sonde"}}),
                ElementsAre(near(200)));
}

TEST_P(Decoding, TheOutputsFormulationsLeaveAFixedConventionAlone) {
    for (int i = static_cast<int>(RhConvention::ifs); i < convention_count; ++i) {
        const std::string name(name_of(static_cast<RhConvention>(i)));
        for (const double t : {205.0, 262.0, 290.0}) {
            const Options others = {{"formulation", "wmo-2008"}, {"cubic_ice", "155"}, {"particle_diameter", "1e-7"}};
            EXPECT_EQ(at("vapor_pressure", t, 70, 6e4, rh_over(name.c_str())),
                      at("vapor_pressure", t, 70, 6e4, rh_over(name.c_str(), others)))
                << name;
        }
    }
}

TEST_P(Decoding, AFlagReplacesOneCurveOfAConvention) {
    const double alpha = std::pow(11.84 / 23, 2);
    EXPECT_THAT(at("vapor_pressure", 262, 100, NAN, rh_over("ifs", {{"input_ice", "goff-1957"}})),
                ElementsAre(near(alpha * svp("liquid", "ifs", 262) + (1 - alpha) * svp("ice", "goff-1957", 262))));
}

TEST_P(Decoding, AFixedCurveHasNoRange) {
    const Options chosen = rh_over("liquid", {{"liquid", "bolton-1980"}});
    EXPECT_THAT(at("rh_ice,status", 210, 50, NAN, chosen), ElementsAre(Gt(0), 32));
    EXPECT_THAT(at("rh_ice,status", 210, 50, NAN, rh_over("liquid", {{"input_liquid", "bolton-1980"}})),
                ElementsAre(Gt(0), 0));
    EXPECT_THAT(at("rh_ice,status", 210, 50, NAN, rh_over("wrf")), ElementsAre(Gt(0), 0));
}

TEST_P(Decoding, AStepBetweenThePhasesLiesWhereItsProducerPutsIt) {
    const auto e = [](const char* convention, double t) {
        return at("vapor_pressure", t, 100, 1e5, rh_over(convention))[0];
    };
    EXPECT_THAT(e("mpas", 273.16), near(svp("ice", "goff-gratch-1946", 273.16)));
    EXPECT_THAT(e("mpas", 273.17), near(svp("liquid", "goff-gratch-1946", 273.17)));
    EXPECT_THAT(e("um", 273.15), near(svp("ice", "goff-1957", 273.15) * 1.0045));
    EXPECT_THAT(e("um-liquid", 273.15), near(svp("liquid", "goff-1957", 273.15) * 1.0045));
}

TEST_P(Decoding, MpasHoldsSaturationToAShareOfThePressure) {
    EXPECT_THAT(at("mole_fraction", 270, 100, 1000, rh_over("mpas")), ElementsAre(near(0.15)));
}

TEST_P(Decoding, AnOutputGoesBackInWithTheCorrectionsThatMadeIt) {
    const Options made = {{"humidity", "vapor_pressure"}, {"ice", "wexler-1977"},        {"convert_scale", "true"},
                          {"cubic_ice", "155"},           {"particle_diameter", "2e-7"}, {"enhancement", "buck-1996"}};
    const Request request = request_for("rh_ice", made);
    const Options back = {{"input_ice", request.ice},
                          {"input_corrections", describe_corrections(corrections_of(request))}};
    const double rh = at("rh_ice", 215, 1.25, 3e4, made)[0];
    EXPECT_THAT(at("vapor_pressure", 215, rh, 3e4, rh_over("ice", back)), ElementsAre(near(1.25)));
}

TEST_P(Decoding, WarmCellsAreNoContrailsAndConsultNoCurve) {
    const char* flags = "ice_supersaturated,contrail,persistent_contrail,status";
    for (const char* policy : {"extrapolate", "missing", "error"}) {
        const Options options = {{"out_of_range", policy}, {"liquid", "koop-2000"}};
        EXPECT_THAT(at(flags, 273.16, 0.01, 9e4, options), ElementsAre(0, 0, 0, 0));
        EXPECT_THAT(at(flags, 300, 120, 9e4, rh_over("ice", options)), ElementsAre(0, 0, 0, 0));
        EXPECT_THAT(at(flags, 300, NAN, 9e4, options), ElementsAre(IsNan(), IsNan(), IsNan(), 1));
        EXPECT_THAT(at(flags, 300, 0.01, NAN, options), ElementsAre(IsNan(), IsNan(), IsNan(), 1));
        EXPECT_THAT(at(flags, 300, 50, NAN, rh_over("liquid", options)), ElementsAre(0, IsNan(), IsNan(), 1));
    }
    EXPECT_THAT(at("ice_supersaturated,rh_ice,status", 300, 0.01, 9e4, {{"out_of_range", "missing"}}),
                ElementsAre(0, IsNan(), 32));
}

TEST_P(Decoding, AVeryWetExhaustCondensesInWarmAirAndDoesNotPersist) {
    const Options fuel_cell = rh_over("liquid", {{"fuel", "9,1.2e7"}});
    EXPECT_THAT(at("contrail_temperature,contrail,persistent_contrail", 278, 100, 9e4, fuel_cell),
                ElementsAre(Gt(278), 1, 0));
}

TEST(Corrections, ReadBackFromTheirText) {
    const Corrections all = {Enhancement::hardy_1998, 50.5, 1.5e-7, true};
    EXPECT_EQ(parse_corrections(describe_corrections(all)), all);
    EXPECT_EQ(parse_corrections("none"), Corrections());
    for (const char* text : {"", "cubic ice", "cubic ice 155 kJ/mol", "time lag", "none;"}) {
        EXPECT_FAILS(parse_corrections(text), UsageError, "no correction");
    }
    EXPECT_FAILS(Plan(request_for("rh_ice", {{"input_corrections", "cubic ice -1 J/mol"}})), UsageError, "must be");
}

} // namespace
} // namespace frostgrid::testing
