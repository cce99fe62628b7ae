// What every backend must make of an engine efficiency for each cell.
#pragma once

#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {

/// The first three outputs rest on the mixing line.
inline Request request_for_own_engines(Options options = {}) {
    options.emplace_back("engine_efficiency", "input");
    return request_for("contrail_temperature,contrail,persistent_contrail,ice_supersaturated,rh_ice,status", options);
}

/// Neighbors have different engines. Each cell is held to the reference of a plan for its engine alone.
template <class Real> void expect_agreement_with_each_engine(const Plan& plan) {
    const std::vector<Real> engines = {0, Real(0.23), Real(0.41), Real(0.9)};
    constexpr std::size_t each = 120;
    const Sweep<Real> sweep(plan.request(), each);
    std::vector<Real> t, humidity, p;
    for (std::size_t i = 0; i < each; ++i) {
        t.insert(t.end(), engines.size(), sweep.temperature[i]);
        humidity.insert(humidity.end(), engines.size(), sweep.humidity[i]);
        p.insert(p.end(), engines.size(), sweep.pressure[i]);
    }
    const auto mixed = evaluate<Real>(plan, {t, humidity, Pressure<Real>::field(p), {}, {engines}}, t.size());
    for (std::size_t engine = 0; engine < engines.size(); ++engine) {
        Request alone = plan.request();
        alone.engine_efficiency_is_input = false;
        alone.engine_efficiency = engines[engine];
        std::map<std::string, Evaluated<Real>> results;
        Evaluated<Real>& picked = results[fmt::format("{}, efficiency {}", plan.backend(), engines[engine])];
        for (const std::vector<Real>& all : mixed.values) {
            std::vector<Real>& some = picked.values.emplace_back();
            for (std::size_t i = engine; i < all.size(); i += engines.size()) {
                some.push_back(all[i]);
            }
        }
        expect_agreement<Real>(alone, {sweep.temperature, sweep.humidity, Pressure<Real>::field(sweep.pressure)},
                               results);
    }
}

/// For a plan of `request_for_own_engines` that has a fill value, in cold cells and in warm ones.
template <class Real> void expect_bad_engines_to_cost_only_contrails(const Plan& plan) {
    SCOPED_TRACE(plan.backend());
    const auto fill = static_cast<Real>(plan.request().fill_value);
    const std::vector<Real> engines = {0.25, NAN, fill, 30, 1, Real(-1e-7), INFINITY, -INFINITY, 0.25};
    const std::size_t cells = engines.size();
    for (const Real temperature : {Real(220), Real(280)}) {
        const std::vector<Real> t(cells, temperature), q(cells, Real(1e-4));
        Inputs<Real> inputs = {t, q, Pressure<Real>::constant(25000), {}, {std::span(engines).first(1)}};
        const auto sound = evaluate(plan, inputs, cells);
        ASSERT_EQ(sound.counts.missing(Output::contrail_temperature) + sound.counts.missing(Output::contrail), 0U);
        auto expected = sound.values;
        for (std::size_t i = 1; i + 1 < cells; ++i) {
            expected[0][i] = expected[1][i] = expected[2][i] = fill;
            expected[5][i] +=
                static_cast<Real>(1 << static_cast<int>(i < 3 ? EdgeCase::missing_input : EdgeCase::impossible_input));
        }
        inputs.engine_efficiency = {engines};
        const auto found = evaluate(plan, inputs, cells);
        EXPECT_EQ(found.values, expected) << temperature;
        EXPECT_EQ(found.counts.edge_case(EdgeCase::missing_input), 2U);
        EXPECT_EQ(found.counts.edge_case(EdgeCase::impossible_input), 5U);
        EXPECT_EQ(found.counts.missing(Output::persistent_contrail), 7U);
        EXPECT_EQ(found.counts.missing(Output::ice_supersaturated), 0U);
    }
}

} // namespace frostgrid::testing
