// Properties that hold for any input. CTest fixes RapidCheck's seed.
#include "tests/support/evaluate.hpp"

#include <fmt/ranges.h>
#include <rapidcheck/gtest.h>

namespace frostgrid::testing {
namespace {

double between(double low, double high) {
    return std::lerp(low, high, *rc::gen::resize(100, rc::gen::inRange(0, 1000001)) / 1e6);
}

RC_GTEST_PROP(Properties, TheInverseOfACurveGivesBackItsTemperature, ()) {
    const FormulationInfo info =
        formulations()[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, formulations().size()))];
    const std::string phase(name_of(info.phase));
    const char* point = info.phase == Phase::ice ? "frost_point" : "dew_point";
    Options options = {{phase, std::string(info.name)},
                       {"enhancement", *rc::gen::element<std::string>("none", "murphy-koop-2005", "buck-1996")},
                       {"cubic_ice", *rc::gen::element<std::string>("0", "100")},
                       {"particle_diameter", *rc::gen::element<std::string>("0", "1e-7")},
                       {"convert_scale", *rc::gen::element<std::string>("true", "false")}};
    const double t = between(info.min_temperature, info.max_temperature);
    const double e = cell(request_for("svp_" + phase, options), t, NAN, 5e4)[0];
    options.emplace_back("humidity", "vapor_pressure");
    RC_ASSERT(std::abs(cell(request_for(point, options), NAN, e, 5e4)[0] - t) < 1e-9);
}

TEST(Properties, EveryCurveRisesThroughItsRangeAsItsSlopeSays) {
    for (const auto& info : formulations()) {
        const std::string phase(name_of(info.phase));
        std::vector<double> t(4001);
        for (std::size_t i = 0; i < t.size(); ++i) {
            t[i] = std::lerp(info.min_temperature, info.max_temperature, static_cast<double>(i) / 4000);
        }
        const Plan plan(request_for(fmt::format("svp_{0},svp_{0}_slope", phase), {{phase, std::string(info.name)}}));
        const auto found = evaluate<double>(plan, {t}, t.size()).values;
        for (std::size_t i = 1; i + 1 < t.size(); ++i) {
            ASSERT_GT(found[0][i], found[0][i - 1]) << info.name;
            const double secant = std::log(found[0][i + 1] / found[0][i - 1]) / (t[i + 1] - t[i - 1]);
            ASSERT_NEAR(found[1][i] / found[0][i] / secant, 1, 1e-3) << info.name << " " << t[i];
        }
    }
}

TEST(Properties, DewPointToRhAndBackWithEveryFormulation) {
    for (const auto& info : formulations()) {
        if (info.phase == Phase::liquid) {
            const std::string name(info.name);
            const double rh =
                cell(request_for("rh_liquid", {{"liquid", name}, {"humidity", "dew_point"}}), 262, 251.5)[0];
            const Options back = {{"liquid", name}, {"humidity", "relative_humidity"}, {"rh_over", "liquid"}};
            EXPECT_NEAR(cell(request_for("dew_point", back), 262, rh)[0], 251.5, 1e-10) << name;
        }
    }
}

RC_GTEST_PROP(Properties, EveryMeasureOfHumidityConvertsToEveryOther, ()) {
    const std::vector<std::string> measures = {"specific_humidity", "mixing_ratio", "mole_fraction", "vapor_pressure",
                                               "frost_point",       "dew_point",    "rh_liquid",     "rh_ice",
                                               "rh_cmip",           "rh_ifs",       "rh_gfs",        "rh_cam"};
    const std::string list = fmt::format("{}", fmt::join(measures, ","));
    const std::string enhancement = *rc::gen::element<std::string>("none", "murphy-koop-2005");
    const double t = between(180, 310);
    const double p = between(1e4, 1.05e5);
    const auto first =
        cell(request_for(list, {{"humidity", "dew_point"}, {"enhancement", enhancement}}), t, t - between(-2, 25), p);
    for (std::size_t from = 0; from < measures.size(); ++from) {
        const bool rh = measures[from].starts_with("rh_");
        const Options options = {{"humidity", rh ? "relative_humidity" : measures[from]},
                                 {"rh_over", rh ? measures[from].substr(3) : "ice"},
                                 {"enhancement", enhancement}};
        const auto again = cell(request_for(list, options), t, first[from], p);
        for (std::size_t to = 0; to < measures.size(); ++to) {
            RC_ASSERT(std::abs(again[to] / first[to] - 1) < 1e-11);
        }
    }
}

RC_GTEST_PROP(Properties, AnySubsetOrOrderOfCellsGivesTheSameBits, ()) {
    constexpr std::size_t cells = 600;
    const std::string target(*rc::gen::elementOf(simd_targets()));
    const Plan plan(
        request_for(*rc::gen::element<std::string>("rh_ice,frost_point,dew_point", all_outputs()), {{"simd", target}}));
    const Sweep<float> sweep(Request(), cells);
    const auto picks = *rc::gen::scale(
        3, rc::gen::container<std::vector<std::size_t>>(rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, cells))));
    const auto picked = [&](const std::vector<float>& all) {
        std::vector<float> some(picks.size());
        std::transform(picks.begin(), picks.end(), some.begin(), [&](std::size_t i) { return all[i]; });
        return some;
    };
    const std::array inputs = {picked(sweep.temperature), picked(sweep.humidity), picked(sweep.pressure)};
    const auto whole = evaluate(plan, sweep.inputs(), cells);
    const auto part = evaluate<float>(plan, {inputs[0], inputs[1], Pressure<float>::field(inputs[2])}, picks.size());
    for (std::size_t i = 0; i < whole.values.size(); ++i) {
        RC_ASSERT(same_bits(picked(whole.values[i]), part.values[i]));
    }
}

} // namespace
} // namespace frostgrid::testing
