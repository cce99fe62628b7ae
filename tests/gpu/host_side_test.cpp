// What only the stand-in can show: which calls are made, the choice of device, and failures.
#include "host/evaluator/costs.hpp"
#include "host/evaluator/device_choice.hpp"
#include "kernels/cuda/launch.hpp"
#include "tests/gpu/device_array.hpp"
#include "tests/gpu/fake_runtime.hpp"
#include "tests/support/evaluate.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <random>
#include <thread>

namespace frostgrid::testing {
namespace {

using ::testing::HasSubstr;

void restart(const fake_cuda::Settings& settings = {.devices = 2}) {
    fake_cuda::reset(settings);
    forget_gpus();
}

class HostSide : public ::testing::Test {
  protected:
    void SetUp() override { restart(); }
    void TearDown() override {
        const fake_cuda::Usage usage = fake_cuda::usage();
        EXPECT_EQ(usage.device_bytes + usage.pinned_bytes + static_cast<std::size_t>(usage.streams), 0U)
            << "a handle leaked";
        restart({});
    }

    /// A job that `auto` gives to a GPU.
    static Request request_on(const char* device) {
        return request_for("contrail_temperature",
                           {{"device", device}, {"expected_cells", "1e10"}, {"memory", "4M"}, {"threads", "1"}});
    }
    static Plan plan_on(const char* device) { return Plan(request_on(device)); }
};

/// Two GPUs in exclusive-process mode, some of which another process holds.
class ExclusiveGpus {
  public:
    explicit ExclusiveGpus(const std::vector<int>& busy) {
        EXPECT_NE(mkdtemp(folder_.data()), nullptr);
        for (const int gpu : busy) {
            files_.push_back(open(fmt::format("{}/{}", folder_, gpu).c_str(), O_RDWR | O_CREAT, 0644));
            EXPECT_EQ(flock(files_.back(), LOCK_EX), 0);
        }
        restart({.devices = 2, .exclusive = folder_});
    }
    ExclusiveGpus(const ExclusiveGpus&) = delete;
    ExclusiveGpus& operator=(const ExclusiveGpus&) = delete;
    ~ExclusiveGpus() {
        std::ranges::for_each(files_, close);
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

  private:
    std::string folder_ = ::testing::TempDir() + "gpus-XXXXXX";
    std::vector<int> files_;
};

TEST(Divisor, DividesExactly) {
    std::mt19937 random(7); // NOLINT(cert-msc51-cpp)
    constexpr unsigned top = 0x7fffffff;
    for (unsigned round = 0; round < 20000; ++round) {
        const unsigned by = round < 96 ? std::clamp((1U << round / 3) + round % 3 - 1, 1U, top + 1)
                                       : 1 + (random() & top >> round % 31);
        for (const unsigned n :
             {0U, by - 1, std::min(by, top), top / by * by - (by <= top ? 1 : 0), top / by * by, top}) {
            ASSERT_EQ(cuda::Divisor(by).into(n), n / by) << n << " / " << by;
        }
    }
}

TEST_F(HostSide, AResidentCallOnlyLaunches) {
    const cuda::OwnedStream stream = cuda::create_stream();
    const DeviceArray t(std::vector<float>(5000, 200)), out(std::vector<float>(5000, -1));
    const Plan plan(request_for("svp_ice"));
    restart();
    plan.evaluate_on_device<float>({t.span()}, {out.span()}, stream.get());
    EXPECT_THAT(fake_cuda::usage().calls, ::testing::ElementsAre(std::pair<const std::string, int>("launch", 1)));
    EXPECT_EQ(out.download()[0], -1);
    cudaStreamSynchronize(stream.get());
    EXPECT_THAT(out.download(), ::testing::Each(::testing::FloatNear(0.16269145F, 1e-6F)));
}

TEST_F(HostSide, StagingOverlapsWithinItsBudgetAndRestoresTheDevice) {
    constexpr std::size_t cells = 2200000;
    ASSERT_EQ(cudaSetDevice(0), cudaSuccess);
    const Plan plan(request_for("rh_ice", {{"device", "cuda:1"}, {"memory", "4M"}}));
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

TEST_F(HostSide, MakesAContextOnlyOnTheGpuThatItUses) {
    const Sweep<float> sweep(Request(), 100);
    std::optional<Plan> plan = plan_on("cuda:1");
    std::thread([&] { evaluate(*plan, sweep.inputs(), 100); }).join();
    std::thread([&] { plan.reset(); }).join(); // Its current device is 0.
    EXPECT_THAT(fake_cuda::usage().contexts, ::testing::ElementsAre(1));

    restart();
    ASSERT_EQ(cudaSetDevice(1), cudaSuccess);
    EXPECT_EQ(plan_on("cuda").device(), "cuda:1");
    EXPECT_THAT(fake_cuda::usage().contexts, ::testing::ElementsAre(1));
}

TEST_F(HostSide, PassesOverABusyGpu) {
    for (const int busy : {0, 1}) {
        for (const unsigned rank : {0, 1, 3}) {
            const ExclusiveGpus gpus({busy});
            Request request = request_on(rank == 3 ? "auto" : "cuda");
            request.first_gpu = rank;
            request.check_gpu = rank != 1;
            EXPECT_EQ(Plan(request).device(), fmt::format("cuda:{}", 1 - busy));
            EXPECT_EQ(cudaPeekAtLastError(), cudaSuccess);
        }
    }
    const ExclusiveGpus gpus({0, 1});
    EXPECT_FAILS(plan_on("cuda"), DeviceError, "Another process holds");
    EXPECT_THAT(plan_on("auto").fallback(), ::testing::AllOf(HasSubstr("GPU 0"), HasSubstr("GPU 1")));
}

TEST_F(HostSide, SharesFreeGpusOutByRank) {
    Request request = request_on("cuda");
    for (const unsigned rank : {0, 1, 2, 5}) {
        request.first_gpu = rank;
        EXPECT_EQ(Plan(request).device(), fmt::format("cuda:{}", rank % 2));
    }
}

TEST_F(HostSide, SurveysAndChecksOnce) {
    EXPECT_THAT(plan_on("auto").backend(), HasSubstr("cuda:0 (Fake GPU), checked"));
    const fake_cuda::Usage first = fake_cuda::usage();
    EXPECT_EQ(first.calls.at("cudaGetDeviceCount"), 1);
    Request other = request_on("cuda");
    other.humidity = Humidity::mixing_ratio;
    EXPECT_THAT(Plan(other).backend(), HasSubstr("checked"));
    for (const char* call : {"cudaGetDeviceCount", "cudaGetDeviceProperties", "launch"}) {
        EXPECT_EQ(fake_cuda::usage().calls.at(call), first.calls.at(call)) << call;
    }
}

TEST_F(HostSide, RefusesAGpuThatMissesTheReference) {
    restart({.miscompute = 1});
    EXPECT_THAT(plan_on("auto").fallback(), HasSubstr("where the reference has"));
    EXPECT_FAILS(plan_on("cuda"), DeviceError, "where the reference has");
}

TEST_F(HostSide, AutoWeighsTheCopiesAndTheStagesAgainstTheCores) {
    const auto choice = [](const char* vars, const char* threads, const char* cells) {
        return Plan(request_for(vars, {{"device", "auto"}, {"threads", threads}, {"expected_cells", cells}})).backend();
    };
    for (const char* threads : {"1", "2", "64"}) {
        EXPECT_THAT(choice("rh_ice,frost_point", threads, "1e18"), HasSubstr("the copies to a GPU"));
    }
    EXPECT_THAT(choice("contrail_temperature", "2", "1e6"), HasSubstr("too little work"));
    EXPECT_THAT(choice("contrail_temperature", "64", "1e18"), HasSubstr("the copies to a GPU"));
    EXPECT_TRUE(fake_cuda::usage().calls.empty());
    EXPECT_THAT(choice("contrail_temperature", "2", "1e10"), ::testing::StartsWith("cuda:0"));
    // An output, ei and ew with the slope of ew, the mixing line, and the threshold.
    EXPECT_THAT(steps_for(request_for("contrail_temperature,rh_ice")), ::testing::ElementsAre(2, 3, 0, 0, 1, 1, 0));
}

template <class Real> void expect_the_cpu_to_take_over() {
    constexpr std::size_t cells = 13000;
    Request request = request_for("contrail_temperature",
                                  {{"device", "auto"}, {"expected_cells", "1e10"}, {"memory", "1M"}, {"threads", "1"}});
    request.check_gpu = false;
    const Sweep<Real> sweep(request, cells);
    const Counts expected = evaluate(Plan(request_for("contrail_temperature")), sweep.inputs(), cells).counts;
    for (int call = 1;; ++call) {
        restart({.fail_at = call, .error = call % 3 == 0 ? cudaErrorMemoryAllocation : cudaErrorLaunchFailure});
        const Plan plan(request);
        std::map<std::string, Evaluated<Real>> results = {{"in place", {{sweep.temperature}, {}}}};
        std::vector<Real>& values = results.begin()->second.values[0];
        EXPECT_EQ(plan.evaluate<Real>({values, sweep.humidity, Pressure<Real>::field(sweep.pressure)}, {values}),
                  expected);
        expect_agreement(request, sweep.inputs(), results);
        if (plan.device() != "cpu") {
            EXPECT_EQ(plan.fallback(), "");
            EXPECT_GT(call, 20);
            return;
        }
        EXPECT_THAT(plan.fallback(), HasSubstr("CUDA could not"));
        EXPECT_THAT(plan.backend(), ::testing::StartsWith("cpu"));
    }
}

TEST_F(HostSide, UnderAutoTheCpuGoesOnWhereTheGpuFailed) {
    expect_the_cpu_to_take_over<float>();
    expect_the_cpu_to_take_over<double>();
}

TEST_F(HostSide, AnUnusableGpuGetsItsRealReason) {
    const std::vector<std::pair<fake_cuda::Settings, const char*>> cases = {
        {{.driver = 0}, "no NVIDIA driver"},
        {{.driver = 11040}, "too old: it serves CUDA 11.4"},
        {{.devices = 0}, "finds no device"},
        {{.architecture = 75}, "sm_75 was not built"}};
    for (const auto& [settings, reason] : cases) {
        restart(settings);
        EXPECT_FAILS(plan_on("cuda"), DeviceError, reason);
        EXPECT_THAT(plan_on("auto").backend(), ::testing::AllOf(::testing::StartsWith("cpu"), HasSubstr(reason)));
    }
    restart({.driver = CUDART_VERSION / 1000 * 1000, .architecture = 120}); // PTX needs the toolkit's own driver.
    EXPECT_EQ(survey_gpus().problem.empty(), CUDART_VERSION % 1000 == 0);
    restart({.devices = 2, .architecture = 120});
    EXPECT_EQ(plan_on("cuda").device(), "cuda:0");
    EXPECT_FAILS(plan_on("cuda:2"), DeviceError, "there is no cuda:2");
}

TEST_F(HostSide, ThePtxServesAGpuBetweenTwoBuiltArchitectures) {
    restart({.architecture = 90}); // Neither sm_80's machine code nor sm_100's runs on it.
    EXPECT_EQ(plan_on("cuda").device(), "cuda:0");
}

TEST_F(HostSide, AFailureOfAnyCallIsAClearErrorAndLeaksNothing) {
    const Sweep<float> sweep(Request(), 13000);
    Request request = request_for("rh_ice", {{"device", "cuda:0"}, {"memory", "1M"}});
    request.check_gpu = false;
    evaluate(Plan(request), sweep.inputs(), 13000);
    int calls = -2; // The last two are the destructors' own.
    for (const char* name : {"cudaMalloc", "cudaMallocHost", "cudaStreamCreateWithFlags", "cudaMemcpyAsync", "launch",
                             "cudaStreamSynchronize"}) {
        calls += fake_cuda::usage().calls.at(name);
    }
    ASSERT_GT(calls, 20);
    for (int call = 1; call <= calls; ++call) {
        restart({.fail_at = call});
        EXPECT_FAILS(evaluate(Plan(request), sweep.inputs(), 13000), DeviceError, "out of memory. Lower --memory");
        restart({.fail_at = call, .error = cudaErrorLaunchFailure});
        EXPECT_FAILS(evaluate(Plan(request), sweep.inputs(), 13000), DeviceError, "may be lost");
    }
}

} // namespace
} // namespace frostgrid::testing
