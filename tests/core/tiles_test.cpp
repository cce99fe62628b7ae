// The CPU's tiles take short cuts: they skip tests that their extremes settle, gather rare cells, and store late. None
// may show in a result, so each is held to the same cells evaluated one at a time.
#include "kernels/setup/setup.hpp"
#include "kernels/simd/targets.hpp"
#include "tests/support/evaluate.hpp"

#include <random>

namespace frostgrid::testing {
namespace {

template <class Real> struct Air {
    std::vector<Real> t, humidity, p;

    void add(double temperature, double amount, double pressure) {
        t.push_back(static_cast<Real>(temperature));
        humidity.push_back(static_cast<Real>(amount));
        p.push_back(static_cast<Real>(pressure));
    }
    [[nodiscard]] Inputs<Real> inputs(std::size_t first = 0, std::size_t count = std::dynamic_extent) const {
        const auto part = [&](const std::vector<Real>& all) { return std::span(all).subspan(first, count); };
        return {part(t), part(humidity), Pressure<Real>::field(part(p))};
    }
};

template <class Real> Evaluated<Real> one_at_a_time(const Plan& plan, const Air<Real>& air) {
    Evaluated<Real> all = {std::vector<std::vector<Real>>(plan.request().outputs.size()), {}};
    for (std::size_t cell = 0; cell < air.t.size(); ++cell) {
        const auto one = evaluate(plan, air.inputs(cell, 1), 1);
        all.counts += one.counts;
        for (std::size_t i = 0; i < all.values.size(); ++i) {
            all.values[i].push_back(one.values[i][0]);
        }
    }
    return all;
}

template <class Real>
void expect_same(const Plan& plan, const Evaluated<Real>& found, const Evaluated<Real>& expected) {
    EXPECT_EQ(found.counts, expected.counts) << plan.backend();
    for (std::size_t i = 0; i < found.values.size(); ++i) {
        EXPECT_TRUE(same_bits(found.values[i], expected.values[i]))
            << plan.backend() << " " << name_of(plan.request().outputs[i]);
    }
}

std::vector<Plan> on_each_target(Request request) {
    std::vector<Plan> plans;
    for (const std::string_view target : simd_targets()) {
        request.simd = target;
        plans.emplace_back(request);
    }
    return plans;
}

template <class Real> class Tiles : public ::testing::Test {};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Tiles, Precisions);

TYPED_TEST(Tiles, ALoneOddCellInAnyLaneIsFoundAndHarmsNoOther) {
    using Real = TypeParam;
    constexpr std::size_t cells = 64 + 3;
    const std::array<double, 3> plain = {225, 6e-5, 25000};
    const std::vector<std::pair<std::size_t, double>> oddities = {
        {0, NAN},  {0, -999},  {0, 40},   {0, 140},  {0, 280},      {0, 400}, {0, HUGE_VAL}, {1, NAN},
        {1, -999}, {1, -1e-7}, {1, -0.0}, {1, 0},    {1, 1e-12},    {1, 0.3}, {1, 1},        {1, 1e-44},
        {2, -NAN}, {2, -999},  {2, 0},    {2, 0.01}, {2, HUGE_VAL}, {2, 3},   {2, 3e8}};
    Air<Real> air;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        air.add(plain[0], plain[1], plain[2]);
    }
    const std::array inputs = {&air.t, &air.humidity, &air.p};
    for (const Plan& plan : on_each_target(request_for(all_outputs(), {{"fill_value", "-999"}}))) {
        const auto usual = evaluate(plan, air.inputs(0, 1), 1);
        const auto before = evaluate(plan, air.inputs(0, cells - 1), cells - 1);
        for (const auto& [input, value] : oddities) {
            (*inputs[input])[0] = static_cast<Real>(value);
            const auto odd = evaluate(plan, air.inputs(0, 1), 1);
            (*inputs[input])[0] = static_cast<Real>(plain[input]);
            for (std::size_t lane = 0; lane < cells; ++lane) {
                Evaluated<Real> expected = {{}, before.counts};
                expected.counts += odd.counts;
                for (std::size_t i = 0; i < usual.values.size(); ++i) {
                    expected.values.emplace_back(cells, usual.values[i][0])[lane] = odd.values[i][0];
                }
                (*inputs[input])[lane] = static_cast<Real>(value);
                expect_same(plan, evaluate(plan, air.inputs(), cells), expected);
                (*inputs[input])[lane] = static_cast<Real>(plain[input]);
                ASSERT_FALSE(this->HasFailure()) << "input " << input << " is " << value << " in cell " << lane;
            }
        }
    }
}

// Here the bounds on e, from those on q and p, lie far beyond the fits although no cell does.
TYPED_TEST(Tiles, ExtremesOfDifferentCellsHideNoEdgeCase) {
    std::mt19937 random(3); // NOLINT(cert-msc51-cpp)
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    for (const char* liquid : {"murphy-koop-2005", "goff-1957", "buck-1981"}) {
        for (const Plan& plan :
             on_each_target(request_for("rh_ice,rh_liquid,frost_point,dew_point", {{"liquid", liquid}}))) {
            for (int round = 0; round < 40; ++round) {
                Air<TypeParam> air;
                for (const double reach : {0.0, between(0, 14)}) { // Every lane gets both, so that none saves another.
                    const double e = std::pow(10, between(-4, 4.2));
                    const double p = 3 * e * std::pow(10, reach);
                    for (int cell = 0; cell < 32; ++cell) {
                        air.add(250, 0.622 * e / p, p);
                    }
                }
                expect_same(plan, evaluate(plan, air.inputs(), 64), one_at_a_time(plan, air));
            }
        }
    }
}

TYPED_TEST(Tiles, EachOutputAloneHasTheBitsThatItHasAmongAll) {
    for (Request request : requests_for_every_output()) {
        const Sweep<TypeParam> sweep(request, 700);
        const auto all = evaluate(Plan(request), sweep.inputs(), 700);
        const std::vector<Output> outputs = request.outputs;
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            request.outputs = {outputs[i]};
            if (outputs[i] != Output::status) { // It describes the others.
                const auto alone = evaluate(Plan(request), sweep.inputs(), 700);
                EXPECT_TRUE(same_bits(alone.values[0], all.values[i])) << name_of(outputs[i]);
                EXPECT_EQ(alone.counts.out_of_range(outputs[i]), all.counts.out_of_range(outputs[i]));
            }
        }
    }
}

TYPED_TEST(Tiles, ALevelGivesTheBitsOfAFieldOfItsPressure) {
    using Real = TypeParam;
    const std::vector<Real> levels = {Real(0.1), 300, 25000, NAN, -1, 1e5};
    constexpr std::size_t per_level = 3300;
    const Sweep<Real> sweep(Request(), levels.size() * per_level);
    std::vector<Real> field;
    for (const Real level : levels) {
        field.insert(field.end(), per_level, level);
    }
    const Plan plan(request_for(all_outputs(), {{"out_of_range", "missing"}}));
    expect_same(plan,
                evaluate<Real>(plan, {sweep.temperature, sweep.humidity, Pressure<Real>::levels(levels, per_level)},
                               field.size()),
                evaluate<Real>(plan, {sweep.temperature, sweep.humidity, Pressure<Real>::field(field)}, field.size()));
}

// An input that goes out unchanged is copied straight from its array. Reading past that shows under ASan.
TYPED_TEST(Tiles, CopyingToAnyAlignmentReadsOnlyTheInput) {
    using Real = TypeParam;
    const Request request = request_for("temperature,pressure");
    const auto cell_plan = setup::make_cell_plan<Real>(reference::Model(request, reference::precision_of<Real>));
    const std::vector<Real> t(128, 220);
    const std::vector<Real> p(128, 3e4);
    for (const simd::Target& target : simd::available_targets()) {
        alignas(64) std::array<Real, 300> memory{};
        const std::span<Real> first(memory.data(), 128);
        const std::span<Real> second(memory.data() + 129, 128);
        const auto arrays = checked_arrays<Real>(request, {t, {}, Pressure<Real>::field(p)}, {first, second});
        simd::Tally tally{};
        target.run(simd::Work<Real>{cell_plan, arrays, 0, 128, true}, tally);
        EXPECT_TRUE(std::ranges::equal(first, t) && std::ranges::equal(second, p)) << target.name;
    }
}

// Large outputs bypass the cache, and are stored during the next tile's loops.
TYPED_TEST(Tiles, StoringLateOrInPlaceChangesNothing) {
    using Real = TypeParam;
    constexpr std::size_t cells = 9001;
    constexpr std::size_t stride = 9216;
    for (const char* vars :
         {"rh_ice,frost_point", "vapor_pressure,temperature,pressure", "svp_ice,rh_liquid,rh_ice,status",
          "rh_ice,frost_point,dew_point,vapor_pressure,frost_point_uncertainty,persistent_contrail,status"}) {
        const Request request = request_for(vars, {{"fill_value", "-999"}});
        Sweep<Real> sweep(request, cells);
        sweep.temperature[3500] = sweep.humidity[5000] = -999;
        const auto cell_plan = setup::make_cell_plan<Real>(reference::Model(request, reference::precision_of<Real>));
        for (const Plan& plan : on_each_target(request)) {
            const auto expected = evaluate(plan, sweep.inputs(), cells);
            for (std::size_t variant = 0; variant < 6; ++variant) {
                const bool in_place = variant % 2 == 1;
                const std::size_t skew = variant / 2; // Of each array against the last.
                std::vector<Real> memory((3 + request.outputs.size()) * stride, 7);
                const auto array = [&](std::size_t i) { return std::span(memory).subspan(i * (stride + skew), cells); };
                std::ranges::copy(sweep.temperature, array(0).begin());
                std::ranges::copy(sweep.humidity, array(1).begin());
                std::ranges::copy(sweep.pressure, array(2).begin());
                std::vector<std::span<Real>> outputs;
                for (std::size_t i = 0; i < request.outputs.size(); ++i) {
                    outputs.push_back(array(in_place ? i : 3 + i));
                }
                const auto arrays =
                    checked_arrays<Real>(request, {array(0), array(1), Pressure<Real>::field(array(2))}, outputs);
                simd::Tally tally{};
                simd::target_named(plan.request().simd).run(simd::Work<Real>{cell_plan, arrays, 0, cells, true}, tally);
                for (std::size_t i = 0; i < outputs.size(); ++i) {
                    EXPECT_TRUE(same_bits(std::vector(outputs[i].begin(), outputs[i].end()), expected.values[i]))
                        << vars << variant;
                    EXPECT_EQ(tally.missing[static_cast<int>(request.outputs[i])],
                              expected.counts.missing(request.outputs[i]));
                    EXPECT_EQ(outputs[i].data()[cells], 7);
                }
            }
        }
    }
}

} // namespace
} // namespace frostgrid::testing
