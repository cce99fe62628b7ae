// The GPU path. This suite is linked to the CUDA runtime, and to the stand-in for it with each kind of kernel.
#include "host/evaluator/device_choice.hpp"
#include "tests/gpu/device_array.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

/// One for each kernel, and one that is done cell by cell.
constexpr std::array jobs = {"rh_ice,frost_point", "persistent_contrail,contrail_temperature", "dew_point,rh_ifs",
                             "rh_ice_uncertainty,status"};

template <class Real> class Gpu : public ::testing::Test {
  protected:
    void SetUp() override {
        if (const std::string problem = survey_gpus().problem; !problem.empty()) {
            GTEST_SKIP() << "no usable GPU: " << problem;
        }
    }

    static Plan plan_on_gpu(Request request) {
        request.device = "cuda";
        request.check_gpu = false;
        request.memory = request.memory > 0 ? request.memory : 1 << 20;
        return Plan(request);
    }

    static void expect_agreement_on(const Request& request, const Inputs<Real>& inputs, std::size_t cells) {
        std::map<std::string, Evaluated<Real>> results = {{"cuda", evaluate(plan_on_gpu(request), inputs, cells)}};
        expect_agreement(request, inputs, results);
    }
};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Gpu, Precisions);

TYPED_TEST(Gpu, MeetsTheTolerancesWithEveryFormulationAndOutput) {
    for (const auto& requests : {requests_for_each_formulation(), requests_for_every_output()}) {
        for (const Request& request : requests) {
            const Sweep<TypeParam> sweep(request, 601);
            this->expect_agreement_on(request, sweep.inputs(), 601);
        }
    }
}

TYPED_TEST(Gpu, GivesTheBitsAndCountsOfTheCpu) {
    if (simd_targets()[0] == "sse4" || simd_targets()[0] == "portable") {
        GTEST_SKIP() << "this processor has no fused multiply-add";
    }
    for (const Request& request : requests_for_every_output()) {
        const Sweep<TypeParam> sweep(request, 601);
        const auto found = evaluate(this->plan_on_gpu(request), sweep.inputs(), 601);
        const auto expected = evaluate(Plan(request), sweep.inputs(), 601);
        for (std::size_t i = 0; i < request.outputs.size(); ++i) {
            EXPECT_TRUE(same_bits(found.values[i], expected.values[i])) << name_of(request.outputs[i]);
        }
        EXPECT_EQ(found.counts, expected.counts);
    }
}

/// Tables for cells in the order [outer][level][per_level].
template <class Real> struct Levels {
    explicit Levels(const std::array<std::size_t, 3>& shape)
        : per_level(shape[2]), cells(shape[0] * shape[1] * per_level), a(shape[1]), b(shape[1]),
          surface(shape[0] * per_level) {
        std::generate(a.begin(), a.end(), [value = Real(2e4)]() mutable { return value += 7; });
        std::generate(b.begin(), b.end(), [value = Real(0.5)]() mutable { return value *= Real(0.999); });
        std::generate(surface.begin(), surface.end(), [value = Real(6e4)]() mutable { return value += 3; });
        surface[1] = NAN;
    }

    std::size_t per_level, cells;
    std::vector<Real> a, b, surface;
};
constexpr std::array<std::array<std::size_t, 3>, 4> shapes = {{{2, 2, 5003}, {2, 7, 1001}, {900, 5, 3}, {3, 2500, 1}}};

TYPED_TEST(Gpu, StagesEveryLayoutOfPressureInPieces) {
    using Real = TypeParam;
    for (const auto& shape : shapes) {
        const auto [per_level, cells, a, b, surface] = Levels<Real>(shape);
        const Sweep<Real> sweep(Request(), cells);
        for (const auto& pressure : {Pressure<Real>::constant(3e4), Pressure<Real>::levels(a, per_level),
                                     Pressure<Real>::hybrid(a, b, surface, per_level)}) {
            for (const char* vars : {"rh_ice", "pressure"}) {
                this->expect_agreement_on(request_for(vars), {sweep.temperature, sweep.humidity, pressure}, cells);
            }
        }
    }
}

TYPED_TEST(Gpu, StagesLatitudesOfAnyRankInPieces) {
    using Real = TypeParam;
    const Request request = request_for("rh_ice", {{"humidity_scaling", "teoh-2024"}});
    for (const auto& [outer, count, per_value] : {shapes[0], shapes[2], {1, 9000, 1}, {2, 4507, 2}}) {
        const std::size_t cells = outer * count * per_value;
        const Sweep<Real> sweep(request, cells);
        const std::vector<Real> levels = {2e4, 3e4};
        const Latitude<Real> latitude = {std::span(sweep.latitude).first(count), per_value};
        this->expect_agreement_on(
            request, {sweep.temperature, sweep.humidity, Pressure<Real>::levels(levels, cells / 2), latitude}, cells);
    }
}

TYPED_TEST(Gpu, StagesEngineEfficienciesBesideEveryOtherInput) {
    using Real = TypeParam;
    const Request request =
        request_for("persistent_contrail", {{"engine_efficiency", "input"}, {"humidity_scaling", "teoh-2024"}});
    for (const auto& [outer, count, per_value] : {shapes[2], {1, 2, 4507}, {1, 9000, 1}}) {
        const std::size_t cells = outer * count * per_value;
        const Sweep<Real> sweep(request, cells);
        Inputs<Real> inputs = sweep.inputs();
        inputs.engine_efficiency = {std::span(sweep.engine_efficiency).last(count), per_value};
        this->expect_agreement_on(request, inputs, cells);
    }
}

TYPED_TEST(Gpu, GivesEachCellItsOwnEngine) {
    for (const char* enhancement : {"none", "buck-1996"}) {
        const Plan plan =
            this->plan_on_gpu(request_for_own_engines({{"enhancement", enhancement}, {"fill_value", "-999"}}));
        expect_agreement_with_each_engine<TypeParam>(plan);
        expect_bad_engines_to_cost_only_contrails<TypeParam>(plan);
    }
}

// What arrays of more than 2^31 cells meet.
TYPED_TEST(Gpu, SplitsResidentArraysIntoLaunches) {
    using Real = TypeParam;
    const cuda::OwnedStream stream = cuda::create_stream();
    const Request request = request_for("rh_ice");
    for (const auto& shape : shapes) {
        const auto [per_level, cells, a, b, surface] = Levels<Real>(shape);
        const Sweep<Real> sweep(request, cells);
        const DeviceArray t(sweep.temperature), q(sweep.humidity), offsets(a), factors(b), ground(surface),
            rh(sweep.pressure);
        const DeviceArray flags{std::vector<CellFlags>(cells)};
        const DeviceArray counts{std::vector<DeviceCounts>(1)};
        const auto pressure = Pressure<Real>::hybrid(offsets.span(), factors.span(), ground.span(), per_level);
        cuda::enqueue(Prepared<Real>(request).cells,
                      checked_arrays<Real>(request, {t.span(), q.span(), pressure}, {rh.span()}),
                      {flags.span().data(), counts.span().data()}, stream.get(), 2100);
        const Inputs<Real> inputs = {sweep.temperature, sweep.humidity,
                                     Pressure<Real>::hybrid(a, b, surface, per_level)};
        const Counts expected = evaluate(Plan(request), inputs, cells).counts;
        EXPECT_EQ(Plan(request).fetch_counts(counts.span().data(), stream.get()), expected);
        EXPECT_EQ(Plan(request).count_on_device(flags.span(), stream.get()), expected);
        std::map<std::string, Evaluated<Real>> results = {{"resident", {{rh.download()}, {}}}};
        expect_agreement(request, inputs, results);
    }
}

// A cell beyond the fits is done a second time, after its inputs have been overwritten.
TYPED_TEST(Gpu, WorksInPlace) {
    using Real = TypeParam;
    const cuda::OwnedStream stream = cuda::create_stream();
    for (const char* vars : jobs) {
        const Plan plan(request_for(vars));
        const Sweep<Real> sweep(plan.request(), 1027);
        for (std::size_t first = 0; first < 3; ++first) {
            const std::array in = {DeviceArray(sweep.temperature), DeviceArray(sweep.humidity),
                                   DeviceArray(sweep.pressure)};
            const DeviceArray other(sweep.pressure);
            plan.evaluate_on_device<Real>({in[0].span(), in[1].span(), Pressure<Real>::field(in[2].span())},
                                          {in[first].span(), other.span()}, stream.get());
            ASSERT_EQ(cudaStreamSynchronize(stream.get()), cudaSuccess);
            std::map<std::string, Evaluated<Real>> results = {{vars, {{in[first].download(), other.download()}, {}}}};
            expect_agreement(plan.request(), sweep.inputs(), results);
        }
    }
}

TYPED_TEST(Gpu, AddsTheCountsOfSeveralLaunchesAndKeepsFlagsForEachCell) {
    using Real = TypeParam;
    constexpr std::size_t cells = 3001;
    const std::array streams = {cuda::create_stream(), cuda::create_stream()};
    for (const char* vars : jobs) {
        const Plan plan(request_for(vars));
        const Sweep<Real> sweep(plan.request(), cells);
        const DeviceArray t(sweep.temperature), q(sweep.humidity), p(sweep.pressure);
        const DeviceArray counts{std::vector<DeviceCounts>(1)};
        const DeviceArray flags{std::vector<CellFlags>(cells)};
        const Inputs<Real> inputs = {t.span(), q.span(), Pressure<Real>::field(p.span())};
        const std::array out = {DeviceArray(sweep.pressure), DeviceArray(sweep.pressure), DeviceArray(sweep.pressure),
                                DeviceArray(sweep.pressure)};
        plan.evaluate_and_count_on_device<Real>(inputs, {out[0].span(), out[1].span()}, streams[0].get(),
                                                counts.span().data());
        plan.evaluate_and_count_on_device<Real>(inputs, {out[2].span(), out[3].span()}, streams[1].get(),
                                                counts.span().data());
        ASSERT_EQ(cudaStreamSynchronize(streams[0].get()), cudaSuccess);
        auto expected = evaluate(plan, sweep.inputs(), cells);
        EXPECT_EQ(plan.fetch_counts(counts.span().data(), streams[1].get()), Counts(expected.counts) += expected.counts)
            << vars;

        plan.evaluate_on_device<Real>(inputs, {out[0].span(), out[1].span()}, streams[0].get(), flags.span());
        EXPECT_EQ(plan.count_on_device(flags.span().subspan(2502, 411), streams[0].get()),
                  plan.evaluate_range<Real>(sweep.inputs(), expected.spans(), 2502, 2502 + 411))
            << vars;
    }
}

TYPED_TEST(Gpu, CountsAsTheReferenceDoes) {
    for (const char* vars : {"rh_ice,frost_point", "rh_liquid,qsat_ice,latent_heat_ice,svp_ice,status"}) {
        const Sweep<TypeParam> sweep(Request(), 9001);
        EXPECT_EQ(evaluate(this->plan_on_gpu(request_for(vars)), sweep.inputs(), 9001).counts,
                  evaluate(Plan(request_for(vars, {{"device", "reference"}})), sweep.inputs(), 9001).counts);
    }
}

TYPED_TEST(Gpu, TakesResidentArraysOfAnyLengthAndAlignment) {
    using Real = TypeParam;
    const cuda::OwnedStream stream = cuda::create_stream();
    for (const char* vars : {jobs[0], jobs[2]}) {
        const Plan plan(request_for(vars));
        for (const std::size_t cells : {1, 2, 3, 5, 128, 131, 2048, 2051}) {
            for (std::size_t offset = 0; offset < 5; ++offset) { // With 0, all are aligned.
                const Sweep<Real> sweep(plan.request(), cells);
                const DeviceArray t(sweep.temperature, offset), q(sweep.humidity), p(sweep.pressure, offset / 2);
                const DeviceArray first(std::vector<Real>(cells), offset), second(std::vector<Real>(cells), offset / 4);
                const DeviceArray flags(std::vector<CellFlags>(cells, CellFlags{}));
                plan.evaluate_on_device<Real>({t.span(), q.span(), Pressure<Real>::field(p.span())},
                                              {first.span(), second.span()}, stream.get(), flags.span());
                const Counts counts = plan.count_on_device(flags.span(), stream.get());
                std::map<std::string, Evaluated<Real>> results = {
                    {"resident", {{first.download(), second.download()}, {}}}};
                expect_agreement(plan.request(), sweep.inputs(), results);
                EXPECT_EQ(counts, evaluate(plan, sweep.inputs(), cells).counts);
            }
        }
    }
}

TYPED_TEST(Gpu, RunsTwoPlansOnTwoStreams) {
    using Real = TypeParam;
    const DeviceArray t(std::vector<Real>(64, 200)), koop(std::vector<Real>(64)), simple(std::vector<Real>(64));
    const std::array streams = {cuda::create_stream(), cuda::create_stream()};
    // Each plan is gone before its kernel has run.
    Plan(request_for("svp_ice")).evaluate_on_device<Real>({t.span()}, {koop.span()}, streams[0].get());
    Plan(request_for("svp_ice", {{"ice", "murphy-koop-2005-simple"}}))
        .evaluate_on_device<Real>({t.span()}, {simple.span()}, streams[1].get());
    for (const auto& stream : streams) {
        ASSERT_EQ(cudaStreamSynchronize(stream.get()), cudaSuccess);
    }
    EXPECT_NEAR(koop.download()[63], 0.16269145, 1e-6);
    EXPECT_NEAR(simple.download()[63], std::exp(28.9074 - 6143.7 / 200), 1e-6);
}

TYPED_TEST(Gpu, ReducesRangesAndErrors) {
    using Real = TypeParam;
    const cuda::OwnedStream stream = cuda::create_stream();
    const DeviceArray values(std::vector<Real>{4, NAN, -999, 2, 9}), expected(std::vector<Real>{4, NAN, -999, 1, 7}),
        lacking(std::vector<Real>{4, 5, -999, 2, 9});
    const ValueRange range = range_on_device(values.span(), -999, stream.get());
    EXPECT_EQ(std::pair(range.low, range.high), std::pair(2.0, 9.0));
    const LargestError absolute = largest_error_on_device(values.span(), expected.span(), false, stream.get());
    const LargestError relative = largest_error_on_device(values.span(), expected.span(), true, stream.get());
    EXPECT_EQ(std::tuple(absolute.error, absolute.cell, relative.error, relative.cell), std::tuple(2.0, 4U, 1.0, 3U));
    EXPECT_EQ(largest_error_on_device(values.span(), lacking.span(), false, stream.get()).error, HUGE_VAL);
}

TYPED_TEST(Gpu, KeepsTheRangePolicy) {
    using Real = TypeParam;
    const Plan plan = this->plan_on_gpu(request_for("svp_ice", {{"out_of_range", "error"}}));
    const std::vector<Real> warm = {280};
    EXPECT_THROW(evaluate<Real>(plan, {warm}, 1), RangeError);
    const DeviceArray t(warm);
    EXPECT_FAILS(plan.evaluate_on_device<Real>({t.span()}, {t.span()}, nullptr), UsageError, "need flags");
    EXPECT_FAILS(plan.evaluate_and_count_on_device<Real>({t.span()}, {t.span()}, nullptr, nullptr), UsageError, "null");
    const cuda::OwnedStream stream = cuda::create_stream();
    const DeviceArray counts{std::vector<DeviceCounts>(1)};
    plan.evaluate_and_count_on_device<Real>({t.span()}, {t.span()}, stream.get(), counts.span().data());
    EXPECT_THROW(plan.fetch_counts(counts.span().data(), stream.get()), RangeError);
}

} // namespace
} // namespace frostgrid::testing
