// What only the stand-in can show: which calls are made, the choice of device, and failures.
#include "tests/gpu/device_array.hpp"
#include "tests/gpu/fake_runtime.hpp"
#include "tests/support/evaluate.hpp"

namespace frostgrid::testing {
namespace {

using ::testing::HasSubstr;

class HostSide : public ::testing::Test {
  protected:
    void TearDown() override {
        const fake_cuda::Usage usage = fake_cuda::usage();
        EXPECT_EQ(usage.device_bytes + usage.pinned_bytes + static_cast<std::size_t>(usage.streams), 0U)
            << "a handle leaked";
        fake_cuda::reset();
    }
    static Plan plan_on(const char* device, const char* expected_cells = "0") {
        return Plan(request_for("rh_ice", {{"device", device}, {"expected_cells", expected_cells}, {"memory", "4M"}}));
    }
};

TEST_F(HostSide, AResidentCallOnlyLaunches) {
    const cuda::OwnedStream stream = cuda::create_stream();
    const DeviceArray t(std::vector<float>(5000, 200)), out(std::vector<float>(5000, -1));
    const Plan plan(request_for("svp_ice"));
    fake_cuda::reset({.most_blocks = 2}); // Each thread then takes several turns, as on the largest arrays.
    plan.evaluate_on_device<float>({t.span()}, {out.span()}, stream.get());
    EXPECT_THAT(fake_cuda::usage().calls, ::testing::ElementsAre(std::pair<const std::string, int>("launch", 1)));
    EXPECT_EQ(out.download()[0], -1);
    cudaStreamSynchronize(stream.get());
    EXPECT_THAT(out.download(), ::testing::Each(::testing::FloatNear(0.16269145F, 1e-6F)));
}

TEST_F(HostSide, StagingOverlapsWithinItsBudgetAndRestoresTheDevice) {
    constexpr std::size_t cells = 2200000;
    const Plan plan = plan_on("cuda:1");
    const std::vector<float> t(cells, 220);
    const std::vector<float> q(cells, 5e-5F);
    const auto found = evaluate<float>(plan, {t, q, Pressure<float>::constant(25000)}, cells).values[0];
    const float expected = cell<float>(request_for("rh_ice"), 220, 5e-5F, 25000)[0];
    EXPECT_TRUE(std::ranges::all_of(found, [&](float value) { return std::abs(value - expected) < 1e-3; }));
    const fake_cuda::Usage usage = fake_cuda::usage();
    EXPECT_GE(usage.most_busy_streams, 2);
    EXPECT_LE(std::max(usage.most_device_bytes, usage.most_pinned_bytes), 4U << 20);
    EXPECT_FALSE(usage.launches.contains(0));
    int device = -1;
    cudaGetDevice(&device);
    EXPECT_EQ(device, 0);
}

TEST_F(HostSide, AutoTakesACheckedGpuForLargeWorkOnly) {
    EXPECT_THAT(plan_on("auto", "1000").backend(), HasSubstr("too little work"));
    EXPECT_TRUE(fake_cuda::usage().calls.empty());
    EXPECT_THAT(plan_on("auto", "1e10").backend(), HasSubstr("cuda:0 (Fake GPU), checked"));
    fake_cuda::reset({.miscompute = 1});
    EXPECT_EQ(plan_on("auto", "1e10").device(), "cpu");
    EXPECT_FAILS(plan_on("cuda"), DeviceError, "where the reference has");
}

TEST_F(HostSide, AnUnusableGpuGetsItsRealReason) {
    const std::vector<std::pair<fake_cuda::Settings, const char*>> cases = {
        {{.driver = 0}, "no NVIDIA driver"},
        {{.driver = 11040}, "too old: it serves CUDA 11.4"},
        {{.devices = 0}, "finds no device"},
        {{.architecture = 75}, "sm_75 was not built"}};
    for (const auto& [settings, reason] : cases) {
        fake_cuda::reset(settings);
        EXPECT_FAILS(plan_on("cuda"), DeviceError, reason);
        EXPECT_THAT(plan_on("auto", "1e10").backend(),
                    ::testing::AllOf(::testing::StartsWith("cpu"), HasSubstr(reason)));
    }
    fake_cuda::reset({.architecture = 120}); // By PTX.
    EXPECT_EQ(plan_on("cuda").device(), "cuda:0");
    EXPECT_FAILS(plan_on("cuda:2"), DeviceError, "there is no cuda:2");
}

TEST_F(HostSide, AFailureOfAnyCallIsAClearErrorAndLeaksNothing) {
    const Sweep<float> sweep(Request(), 13000);
    Request request = request_for("rh_ice", {{"device", "cuda:0"}, {"memory", "1M"}});
    request.check_gpu = false;
    evaluate(Plan(request), inputs_of(sweep), 13000);
    int calls = -2; // The last two are the destructors' own.
    for (const auto& [name, count] : fake_cuda::usage().calls) {
        calls += count;
    }
    ASSERT_GT(calls, 20);
    for (int call = 1; call <= calls; ++call) {
        fake_cuda::reset({.fail_at = call});
        EXPECT_FAILS(evaluate(Plan(request), inputs_of(sweep), 13000), DeviceError, "out of memory. Lower --memory");
        fake_cuda::reset({.fail_at = call, .error = cudaErrorLaunchFailure});
        EXPECT_FAILS(evaluate(Plan(request), inputs_of(sweep), 13000), DeviceError, "may be lost");
    }
}

} // namespace
} // namespace frostgrid::testing
