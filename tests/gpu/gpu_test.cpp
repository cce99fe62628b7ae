// The GPU path. This suite is linked twice: to the CUDA runtime, and to the stand-in for it.
#include "tests/gpu/device_array.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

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
            this->expect_agreement_on(request, inputs_of(sweep), 601);
        }
    }
}

TYPED_TEST(Gpu, StagesEveryLayoutOfPressureInPieces) {
    using Real = TypeParam;
    for (const auto& [outer, levels, per_level] :
         {std::array<std::size_t, 3>{2, 2, 5003}, {2, 7, 1001}, {900, 5, 3}, {3, 2500, 1}}) {
        const std::size_t cells = outer * levels * per_level;
        const Sweep<Real> sweep(Request(), cells);
        std::vector<Real> a(levels);
        std::vector<Real> b(levels);
        std::vector<Real> surface(outer * per_level);
        std::generate(a.begin(), a.end(), [value = Real(2e4)]() mutable { return value += 7; });
        std::generate(b.begin(), b.end(), [value = Real(0.5)]() mutable { return value *= Real(0.999); });
        std::generate(surface.begin(), surface.end(), [value = Real(6e4)]() mutable { return value += 3; });
        surface[1] = NAN;
        for (const auto& pressure : {Pressure<Real>::constant(3e4), Pressure<Real>::levels(a, per_level),
                                     Pressure<Real>::hybrid(a, b, surface, per_level)}) {
            this->expect_agreement_on(request_for("rh_ice"), {sweep.temperature, sweep.humidity, pressure}, cells);
        }
    }
}

TYPED_TEST(Gpu, CountsAsTheReferenceDoes) {
    for (const char* vars : {"rh_ice,frost_point", "rh_liquid,qsat_ice,latent_heat_ice,svp_ice,status"}) {
        const Sweep<TypeParam> sweep(Request(), 9001);
        EXPECT_EQ(evaluate(this->plan_on_gpu(request_for(vars)), inputs_of(sweep), 9001).counts,
                  evaluate(Plan(request_for(vars, {{"device", "reference"}})), inputs_of(sweep), 9001).counts);
    }
}

TYPED_TEST(Gpu, TakesResidentArraysOfAnyLengthAndAlignment) {
    using Real = TypeParam;
    const cuda::OwnedStream stream = cuda::create_stream();
    for (const char* vars : {"rh_ice,frost_point", "rh_ice,status"}) {
        const Plan plan(request_for(vars));
        for (const std::size_t cells : {1, 2, 3, 5, 1023, 1024, 1027}) {
            for (std::size_t offset = 0; offset < 4; ++offset) {
                const Sweep<Real> sweep(plan.request(), cells);
                const DeviceArray t(sweep.temperature, offset), q(sweep.humidity), p(sweep.pressure, offset / 2);
                const DeviceArray first(std::vector<Real>(cells), offset), second(std::vector<Real>(cells), 3 - offset);
                const DeviceArray flags(std::vector<CellFlags>(cells, CellFlags{}));
                plan.evaluate_on_device<Real>({t.span(), q.span(), Pressure<Real>::field(p.span())},
                                              {first.span(), second.span()}, stream.get(), flags.span());
                const Counts counts = plan.count_on_device(flags.span(), stream.get());
                std::map<std::string, Evaluated<Real>> results = {
                    {"resident", {{first.download(), second.download()}, {}}}};
                expect_agreement(plan.request(), inputs_of(sweep), results);
                EXPECT_EQ(counts, evaluate(plan, inputs_of(sweep), cells).counts);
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
}

} // namespace
} // namespace frostgrid::testing
