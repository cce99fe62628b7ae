// Values from the papers and the definitions, on the reference and on the kernels.
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::IsNan;

class Science : public ::testing::TestWithParam<const char*> {
  protected:
    static std::vector<double> at(std::string_view vars, double t, double humidity = NAN, double p = NAN,
                                  Options options = {}) {
        options.emplace_back("device", GetParam());
        return cell(request_for(vars, options), t, humidity, p);
    }
    static double svp(std::string_view phase, std::string_view name, double t) {
        return at(fmt::format("svp_{}", phase), t, NAN, NAN, {{std::string(phase), std::string(name)}})[0];
    }
    /// What a correction multiplies an output by.
    static double factor(const char* output, double t, double p, const Options& options) {
        return at(output, t, NAN, p, options)[0] / at(output, t)[0];
    }
};
INSTANTIATE_TEST_SUITE_P(Devices, Science, ::testing::Values("reference", "cpu"),
                         [](const auto& test) { return std::string(test.param); });

TEST_P(Science, NothingIsClippedOrClamped) {
    EXPECT_THAT(at("rh_liquid,rh_ice", 250, 0.005, 1e4), ElementsAre(DoubleNear(84.1, 0.05), DoubleNear(105.4, 0.05)));
    EXPECT_NEAR(at("svp_ice", 180)[0], 0.0053975, 5e-8);
}

TEST_P(Science, TheFrostPointLiesAboveTheDewPoint) {
    EXPECT_NEAR(253 - at("dew_point", NAN, 253, NAN, {{"humidity", "frost_point"}})[0], 2.26, 0.005);
}

TEST_P(Science, TheFrostPointFitIsWithinItsStatedError) {
    for (const double point : {120.0, 200.0, 273.0}) {
        EXPECT_NEAR(at("frost_point_fit", NAN, point, NAN, {{"humidity", "frost_point"}})[0], point, 0.047);
    }
}

TEST_P(Science, Enhancement) {
    const Options hardy = {{"enhancement", "hardy-1998"}};
    EXPECT_NEAR(factor("svp_ice", 253.15, 1e5, hardy), 1.00417, 5e-6);
    EXPECT_NEAR(factor("svp_liquid", 253.15, 1e5, hardy), 1.00414, 5e-6);
    EXPECT_NEAR(factor("svp_liquid", 293.15, 101325, hardy), 1.00399, 5e-6);
    EXPECT_LT(factor("svp_ice", 200, 1e4, hardy), 1);
    EXPECT_NEAR(factor("svp_ice", 200, 1e5, {{"enhancement", "murphy-koop-2005"}}), 1 + 1e-2 * (4.923 - 6.5 + 2.336),
                1e-12);
    EXPECT_NEAR(factor("svp_ice", 253.15, 1e5, {{"enhancement", "buck-1996"}}), 1 + 1e-4 * (2.2 + 38.3 + 2.56), 1e-12);
    EXPECT_NEAR(factor("svp_liquid", 253.15, 1e5, {{"enhancement", "buck-1996"}}), 1 + 1e-4 * (7.2 + 32 + 2.36), 1e-12);
}

TEST_P(Science, CubicIceCurvatureAndScale) {
    EXPECT_NEAR(factor("svp_ice", 200, NAN, {{"cubic_ice", "50.5"}}), 1.03, 0.005);
    EXPECT_NEAR(factor("svp_ice", 200, NAN, {{"cubic_ice", "160"}}), 1.10, 0.005);
    EXPECT_EQ(factor("svp_liquid", 200, NAN, {{"cubic_ice", "160"}}), 1);
    EXPECT_NEAR(factor("svp_ice", 200, NAN, {{"particle_diameter", "1e-7"}}),
                std::exp(4 * 0.106 * 0.018015268 / (917 * 8.31447 * 200e-7)), 1e-11);
    EXPECT_NEAR(factor("svp_liquid", 200, NAN, {{"particle_diameter", "1e-7"}}),
                std::exp(4 * 0.076 * 0.018015268 / (8314.47 * 200e-7)), 1e-11);
    const double converted = at("svp_ice", 223.15, NAN, NAN, {{"ice", "wexler-1977"}, {"convert_scale", "true"}})[0];
    EXPECT_NEAR(converted / svp("ice", "wexler-1977", 223.15 - 0.0096), 1, 7e-6);
    EXPECT_EQ(factor("svp_ice", 223.15, NAN, {{"convert_scale", "true"}}), 1);
}

TEST_P(Science, TheModelsCurvesAreNeverCorrected) {
    EXPECT_EQ(at("rh_ifs,rh_gfs,rh_cam", 260, 1e-3, 8e4),
              at("rh_ifs,rh_gfs,rh_cam", 260, 1e-3, 8e4, {{"formulation", "npl-1999"}, {"cubic_ice", "100"}}));
}

TEST_P(Science, ConventionsBlendAsTheirModelsDo) {
    constexpr double epsilon = 18.015268 / 28.96546;
    const auto q = [&](double e) { return epsilon * e / (8e4 - (1 - epsilon) * e); };
    const auto blend = [](const char* name, double alpha) {
        return alpha * svp("liquid", name, 263) + (1 - alpha) * svp("ice", name, 263);
    };
    EXPECT_THAT(at("rh_ifs,rh_gfs,rh_cam,rh_cmip", 263, 200, 8e4, {{"humidity", "vapor_pressure"}}),
                ElementsAre(DoubleNear(2e4 / blend("ifs", std::pow(12.84 / 23, 2)), 1e-9),
                            DoubleNear(100 * q(200) / q(blend("gfs", 9.84 / 20)), 1e-9),
                            DoubleNear(100 * q(200) / q(blend("goff-gratch-1946", 9.85 / 20)), 1e-9),
                            DoubleNear(2e4 / blend("murphy-koop-2005", 0), 1e-9)));
    const auto warm = at("rh_cmip,rh_liquid", 273.15, 1e-3, 8e4);
    EXPECT_EQ(warm[0], warm[1]);
}

TEST_P(Science, Uncertainties) {
    EXPECT_NEAR(at("svp_ice_uncertainty", 200, NAN, NAN, {{"ice", "iapws-2011"}})[0], 0.00366, 5e-6);
    EXPECT_NEAR(at("svp_ice_uncertainty", 248.15, NAN, NAN, {{"ice", "wexler-1977"}})[0], (1016e-6 + 1411e-6) / 2,
                1e-12);
    const double distance = svp("ice", "murray-1967", 200) / svp("ice", "iapws-2011", 200) - 1;
    EXPECT_NEAR(at("svp_ice_uncertainty", 200, NAN, NAN, {{"ice", "murray-1967"}})[0], std::hypot(0.00366, distance),
                5e-6);
    EXPECT_THAT(at("svp_ice_uncertainty", 274), ElementsAre(IsNan()));

    const Options options = {{"ice", "iapws-2011"},
                             {"humidity", "frost_point"},
                             {"temperature_uncertainty", "0.2"},
                             {"humidity_uncertainty", "0.05"}};
    const double slope = std::log(svp("ice", "iapws-2011", 200.001) / svp("ice", "iapws-2011", 199.999)) / 0.002;
    EXPECT_THAT(at("rh_ice_uncertainty,frost_point_uncertainty", 200, 200, NAN, options),
                ElementsAre(DoubleNear(100 * std::hypot(0.2 * slope, 0.05), 1e-4), DoubleNear(0.05 / slope, 1e-5)));

    // On another curve nothing cancels, which adds 9e-4 K. The frost point itself moves a little.
    Options on_other_ice = options;
    on_other_ice.emplace_back("input_ice", "wagner-1994");
    EXPECT_NEAR(at("frost_point_uncertainty", 200, 200, NAN, on_other_ice)[0], std::hypot(0.00366, 0.05) / slope, 1e-4);
}

TEST_P(Science, SubgridBias) {
    EXPECT_NEAR(at("subgrid_bias", 255)[0], 0.0041, 5e-5);
    EXPECT_NEAR(at("subgrid_bias", 200)[0], 0.011, 5e-4);
}

TEST_P(Science, HomogeneousFreezing) {
    const double threshold = at("rh_ice_freezing", 210)[0];
    EXPECT_NEAR(threshold, 156.16, 0.005);
    const Options over_ice = {{"humidity", "relative_humidity"}, {"rh_over", "ice"}};
    EXPECT_NEAR(at("log10_nucleation_rate", 210, threshold, NAN, over_ice)[0], 13, 1e-8);
    EXPECT_THAT(at("log10_nucleation_rate,water_activity_excess", 210, 100, NAN, over_ice),
                ElementsAre(IsNan(), DoubleNear(0, 1e-12)));
    EXPECT_THAT(at("rh_ice_freezing", 245), ElementsAre(IsNan()));
}

TEST_P(Science, Contrails) {
    const Options over_liquid = {{"humidity", "relative_humidity"}, {"rh_over", "liquid"}};
    EXPECT_NEAR(at("contrail_temperature", 220, 0, 25000)[0], 221.829, 5e-4);
    EXPECT_NEAR(at("contrail_temperature", 220, 120, 25000, over_liquid)[0], 231.2547775, 1e-7); // T_LM, by mpmath
    EXPECT_THAT(at("persistent_contrail,ice_supersaturated", 220, 80, 25000, over_liquid), ElementsAre(1, 1));
    EXPECT_THAT(at("persistent_contrail,ice_supersaturated", 220, 30, 25000, over_liquid), ElementsAre(0, 0));
    EXPECT_THAT(at("persistent_contrail,ice_supersaturated", 235, 90, 25000, over_liquid), ElementsAre(0, 1));
    EXPECT_THAT(at("ice_supersaturated", 280, 130, 25000, over_liquid), ElementsAre(0));
}

TEST_P(Science, Heats) {
    const auto molar = [](const char* output, double t) { return at(output, t)[0] * 0.018015268; };
    EXPECT_NEAR(molar("heat_capacity_ice", 210), 29.47, 0.005);
    EXPECT_NEAR(molar("latent_heat_ice", 210), 51081, 0.5);
    EXPECT_NEAR(molar("latent_heat_liquid", 240), 46567, 0.5);
    EXPECT_NEAR(molar("heat_capacity_liquid", 180), 31.76, 0.005);
    EXPECT_NEAR(molar("heat_capacity_liquid", 210), 84.23, 0.005);
    EXPECT_THAT(at("latent_heat_liquid,heat_capacity_liquid,status", 233), ElementsAre(IsNan(), IsNan(), 32));
    EXPECT_FALSE(std::isnan(molar("heat_capacity_ice", 25)));
}

TEST_P(Science, MeltingCurvesAndTheirInverse) {
    const std::vector<std::tuple<const char*, double, double, double>> checks = {{"ih", 260, 138.268e6, 500},
                                                                                 {"iii", 254, 268.685e6, 500},
                                                                                 {"v", 265, 479.640e6, 500},
                                                                                 {"vi", 320, 1356.76e6, 5e3},
                                                                                 {"vii", 550, 6308.71e6, 5e3}};
    for (const auto& [ice, t, p, half_digit] : checks) {
        EXPECT_NEAR(at(fmt::format("melting_pressure_{}", ice), t)[0], p, half_digit);
        EXPECT_NEAR(at("melting_temperature", NAN, NAN, p)[0], t, 1e-3);
    }
    EXPECT_NEAR(at("melting_temperature", NAN, NAN, 611.657)[0], 273.16, 1e-9);
    EXPECT_THAT(at("melting_temperature,melting_pressure_ih", 250, NAN, 600), ElementsAre(IsNan(), IsNan()));
}

} // namespace
} // namespace frostgrid::testing
