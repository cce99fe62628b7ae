// Sums on a GPU against those on the host. Like the suite in gpu_test.cpp, it runs on the runtime and its stand-in.
#include "host/aggregate/gpu_totals.hpp"
#include "host/sums/folding.hpp"
#include "tests/support/evaluate.hpp"

#include <thread>

namespace frostgrid::testing {
namespace {

template <class Real> class GpuSums : public ::testing::Test {
  protected:
    void SetUp() override {
        if (const std::string problem = survey_gpus().problem; !problem.empty()) {
            GTEST_SKIP() << "no usable GPU: " << problem;
        }
    }

    /// Three threads each add a block of this shape to the same cells, twice, with a checkpoint between.
    static void expect_the_sums_of_the_host(const io::Shape& shape, const io::Shape& strides, bool weighted,
                                            std::uint32_t bins, std::uint64_t deepest = sums::most_values) {
        constexpr std::size_t threads = 3;
        const std::size_t values = io::cells_of(shape);
        Request request = request_for("rh_ice,ice_supersaturated");
        request.device = "cuda";
        request.check_gpu = false;
        request.memory = 1 << 20;
        const Plan plan(request);
        const Sweep<Real> sweep(request, values);
        const Evaluated<Real> outputs = evaluate(plan, sweep.inputs(), values);

        const sums::Recipe amount = {false, sizeof(Real) == 8, weighted, true, true, true, true, {0, 0.3, bins}};
        const std::vector<sums::Recipe> recipes = {amount, {true, amount.is_double, weighted, true}};
        std::size_t cells = 1;
        io::Shape weight_strides(shape.size());
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
            cells += (shape[axis] - 1) * strides[axis];
        }
        weight_strides.back() = 1;
        std::vector<double> weights(shape.back());
        std::ranges::generate(weights, [next = 1.0]() mutable { return next = std::fmod(next * 1.7e3, 1e12); });
        const auto folds = sums::Folding{strides}.folds_of({io::Shape(shape.size()), shape}, weight_strides);

        sums::Totals expected(recipes, cells, deepest);
        sums::Totals found(recipes, cells, deepest);
        aggregation::GpuTotals on_gpu(found);
        for (int round = 0; round < 2; ++round) {
            std::vector<std::jthread> adding;
            Counts counts;
            while (adding.size() < threads) {
                adding.emplace_back([&] { on_gpu.add(plan, sweep.inputs(), values, weights, folds); });
                expected.add<Real>(std::array{outputs.values[0].data(), outputs.values[1].data()}, weights.data(),
                                   folds);
                counts += outputs.counts;
            }
            adding.clear();
            EXPECT_EQ(on_gpu.bring_back(), counts);
        }
        ASSERT_EQ(found.tables().size(), expected.tables().size());
        for (std::size_t i = 0; i < found.tables().size(); ++i) {
            EXPECT_TRUE(std::ranges::equal(found.tables()[i]->bytes(), expected.tables()[i]->bytes()))
                << "the sums differ";
        }
    }
};
using SumPrecisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(GpuSums, SumPrecisions);

TYPED_TEST(GpuSums, AThreadSumsACell) {
    this->expect_the_sums_of_the_host({1, 301}, {0, 1}, false, 0);
    this->expect_the_sums_of_the_host({2, 3, 2, 5, 7}, {90, 0, 40, 0, 1}, true, 5);
}

TYPED_TEST(GpuSums, ThreadsShareACell) { this->expect_the_sums_of_the_host({49, 33}, {0, 1}, false, 5); }

TYPED_TEST(GpuSums, AWarpSumsACell) {
    this->expect_the_sums_of_the_host({5, 71}, {1, 0}, true, 510);
    this->expect_the_sums_of_the_host({45, 3}, {0, 1}, false, 511); // Too many bins for shared memory.
}

TYPED_TEST(GpuSums, WarpsShareACell) { this->expect_the_sums_of_the_host({17 * 512 + 3}, {0}, true, 40); }

TYPED_TEST(GpuSums, AFullTableComesBack) { this->expect_the_sums_of_the_host({3, 50}, {1, 0}, false, 0, 120); }

} // namespace
} // namespace frostgrid::testing
