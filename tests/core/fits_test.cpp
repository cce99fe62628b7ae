// Which fits a plan makes. A missing one costs no accuracy, so no other test would notice it; it costs speed.
#include "kernels/setup/setup.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

template <class Real> class Fits : public ::testing::Test {
  protected:
    static std::map<std::string, physics::Fit<Real>> made_for(const Request& request) {
        const auto plan = setup::make_cell_plan<Real>(reference::Model(request, reference::precision_of<Real>));
        std::map<std::string, physics::Fit<Real>> fits = {{"ice", plan.ice.pure.rest},
                                                          {"ice slope", plan.ice.slope},
                                                          {"frost point", plan.ice.inverse},
                                                          {"liquid", plan.liquid.pure.rest},
                                                          {"liquid slope", plan.liquid.slope},
                                                          {"dew point", plan.liquid.inverse},
                                                          {"input ice", plan.input.ice.pure.rest},
                                                          {"input liquid", plan.input.liquid.pure.rest},
                                                          {"distance", plan.ice_uncertainty.distance},
                                                          {"subgrid", plan.subgrid.bias},
                                                          {"tangent", plan.exhaust.tangent},
                                                          {"melting", plan.melting.temperature}};
        for (std::size_t i = 0; i < std::size(plan.models); ++i) {
            fits[fmt::format("model {} ice", i)] = plan.models[i].ice.rest;
            fits[fmt::format("model {} liquid", i)] = plan.models[i].liquid.rest;
        }
        std::erase_if(fits, [](const auto& fit) { return !(fit.second.domain.low < fit.second.domain.high); });
        return fits;
    }

    static void expect_just(const Request& request, const std::vector<std::string>& expected) {
        std::vector<std::string> names;
        for (const auto& [name, fit] : made_for(request)) {
            names.push_back(name);
        }
        EXPECT_THAT(names, ::testing::UnorderedElementsAreArray(expected));
    }
};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Fits, Precisions);

TYPED_TEST(Fits, AreMadeOnlyIfNeeded) {
    this->expect_just(request_for("vapor_pressure"), {});
    this->expect_just(request_for("rh_ice,frost_point"), {"ice", "frost point"});
    this->expect_just(request_for("rh_gfs"), {"model 1 ice", "model 1 liquid"});
    this->expect_just(request_for("persistent_contrail"), {"ice", "liquid", "tangent"});
    this->expect_just(request_for("contrail_temperature"), {"liquid", "liquid slope", "tangent"});
    this->expect_just(request_for("rh_ice_uncertainty,persistent_contrail"),
                      {"ice", "ice slope", "distance", "liquid", "tangent"});
    this->expect_just(request_for("svp_ice", {{"humidity", "relative_humidity"}, {"rh_over", "ifs"}}), {"ice"});
    this->expect_just(request_for("frost_point", {{"humidity_scaling", "teoh-2024"}}),
                      {"ice", "liquid", "frost point"});
}

TYPED_TEST(Fits, AreMadeForTheCurvesOfEveryConvention) {
    const std::map<std::string_view, std::vector<std::string>> of_one_phase = {
        {"liquid", {"liquid"}},      {"ice", {"ice"}},          {"gfs-17", {"input liquid"}},
        {"sonde", {"input liquid"}}, {"wrf", {"input liquid"}}, {"um-liquid", {"input liquid"}},
        {"icon", {"input liquid"}}};
    for (int i = 0; i < convention_count; ++i) {
        const std::string name(name_of(static_cast<RhConvention>(i)));
        this->expect_just(request_for("vapor_pressure", {{"humidity", "relative_humidity"}, {"rh_over", name}}),
                          of_one_phase.contains(name) ? of_one_phase.at(name)
                                                      : std::vector<std::string>{"input ice", "input liquid"});
    }
}

TYPED_TEST(Fits, AreAllMadeForEveryFormulation) {
    for (const FormulationInfo& info : formulations()) {
        const auto fits =
            this->made_for(request_for(all_outputs(), {{std::string(name_of(info.phase)), std::string(info.name)}}));
        EXPECT_EQ(fits.size(), 16U) << info.name;
    }
}

TYPED_TEST(Fits, ServeContrailsAtEveryPressureOfTheAir) {
    for (const char* fuel : {"kerosene", "hydrogen"}) {
        for (const char* enhancement : {"none", "murphy-koop-2005", "hardy-1998"}) {
            const auto fits =
                this->made_for(request_for("persistent_contrail", {{"fuel", fuel}, {"enhancement", enhancement}}));
            EXPECT_LT(fits.at("tangent").domain.low, 1) << fuel << " " << enhancement;
            EXPECT_GT(fits.at("tangent").domain.high, 1.1e5) << fuel << " " << enhancement;
        }
    }
}

TYPED_TEST(Fits, OfTheDefaultsHaveTheLengthThatIsUnrolled) {
    const auto fits = this->made_for(Request());
    EXPECT_EQ(fits.at("ice").terms, physics::usual_curve_terms<TypeParam>);
    EXPECT_EQ(fits.at("frost point").terms, physics::usual_inverse_terms<TypeParam>);
}

} // namespace
} // namespace frostgrid::testing
