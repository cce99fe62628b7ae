// The accumulators, against integer arithmetic and long sums, and against themselves in any order.
#include "host/sums/folding.hpp"
#include "host/sums/totals.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace frostgrid::sums {
namespace {

template <class Real> class Accumulators : public testing::Test {};
using BothReals = testing::Types<float, double>;
TYPED_TEST_SUITE(Accumulators, BothReals);

template <class Real> Recipe everything(bool weighted) {
    return {false, sizeof(Real) == 8, weighted, true, true, true, true, {-1, 0.1, 20}};
}

std::vector<double> results_of(const Totals& totals, std::size_t cell) {
    std::vector<double> all(5 + totals.recipes()[0].bins.with_open_ends());
    for (std::size_t i = 0; i <= 5; ++i) {
        totals.finish(0, static_cast<Statistic>(i), cell, std::span(all).subspan(i, i < 5 ? 1 : all.size() - 5));
    }
    return all;
}

template <class Real>
void add_all(Totals& totals, const std::vector<Real>& values, const double* weights, const Fold& fold) {
    totals.add<Real>(std::array{values.data()}, weights, {&fold, 1});
}

TYPED_TEST(Accumulators, NoOrderOrSharingOutChangesABit) {
    using Real = TypeParam;
    for (unsigned seed = 0; seed < 40; ++seed) {
        std::mt19937 random(seed);
        const auto uniform = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
        const double orders = seed % 4 == 0 ? 100 : 20; // Of two, so that terms fall off the lowest place.
        std::vector<Real> values(1 + random() % 2500);
        std::vector<double> weights(values.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            values[i] = random() % 9 == 0 && i > 0
                            ? NAN
                            : static_cast<Real>(uniform(-1, 1) * std::exp2(uniform(-orders, orders)));
            weights[i] = seed % 3 == 0 ? 0.3 : uniform(0, 1e9);
        }
        const std::vector recipes = {everything<Real>(seed % 2 == 0)};
        Totals at_once(recipes, 1);
        add_all(at_once, values, weights.data(), {{}, {{values.size(), {1, seed % 3 == 0 ? 0U : 1U, 0}}}});

        // One by one in another order, to cells of their own in shallow tables, which are then joined.
        std::vector<std::size_t> order(values.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::shuffle(order, random);
        Totals apart(recipes, 7, 100);
        for (const std::size_t i : order) {
            add_all(apart, values, weights.data(), {{i, i, random() % 7}, {{1, {1, 1, 1}}}});
        }
        EXPECT_GE(apart.tables().size(), values.size() / 100);
        Totals joined(recipes, 1, 250);
        joined.absorb_cells_of(apart);
        EXPECT_EQ(results_of(joined, 0), results_of(at_once, 0)) << seed;
    }
}

TYPED_TEST(Accumulators, SmallTermsSurviveLargeOnesThatCancel) {
    using Real = TypeParam;
    const std::vector<Real> values = {1e5, Real(0x1p-30), -1e5, Real(0x3p-30)};
    Totals totals({everything<Real>(false)}, 1);
    add_all(totals, values, nullptr, {{}, {{4, {1, 0, 0}}}});
    EXPECT_EQ(results_of(totals, 0)[0], 0x1p-30);
}

TYPED_TEST(Accumulators, ATinySpreadAroundALargeMeanIsResolved) {
    using Real = TypeParam;
    const Real spread = sizeof(Real) == 4 ? 0x1p-12 : 0x1p-8;
    const Real mean = sizeof(Real) == 4 ? 250.125 : 250.1;
    const std::vector<Real> values = {mean - spread, mean + spread, mean, mean};
    const std::vector weights = {0.7, 0.7, 0.3, 0.9};
    for (const bool weighted : {false, true}) {
        Totals totals({everything<Real>(weighted)}, 2);
        add_all(totals, values, weights.data(), {{}, {{1000, {0, 0, 0}}, {2, {2, 2, 1}}, {2, {1, 1, 0}}}});
        EXPECT_NEAR(results_of(totals, 0)[1] / spread, 1, sizeof(Real) == 4 && weighted ? 1e-3 : 1e-9);
        EXPECT_EQ(results_of(totals, 1)[1], 0);
    }
}

TEST(Digits, SumsPassSixtyFourBitsAcrossTables) {
    Totals totals({{.sum = true}}, 1);
    const std::vector<float> values = {0x1.fffffep17F}; // The largest digit.
    for (int i = 0; i < 20; ++i) {
        auto table = std::make_unique<Table>(totals.recipes(), 1);
        const Planes& planes = table->planes(0);
        planes.sum.store(0, Digits<2>::of(values[0], place_of(values[0])).times(most_values));
        planes.count[0] = table->depth = most_values;
        totals.absorb(std::move(table));
    }
    double mean = 0;
    double count = 0;
    totals.finish(0, Statistic::mean, 0, {&mean, 1});
    totals.finish(0, Statistic::count, 0, {&count, 1});
    EXPECT_EQ(mean, values[0]);
    EXPECT_EQ(count, 20 * 0x1p30);
}

TEST(Digits, WhatOverflowsIsMissing) {
    Totals totals({everything<double>(false)}, 2);
    add_all<double>(totals, {1e200, HUGE_VAL, 3e200, -HUGE_VAL}, nullptr, {{}, {{2, {2, 0, 0}}, {2, {1, 0, 1}}}});
    using testing::IsNan;
    const std::vector<double> huge = results_of(totals, 0);
    const std::vector<double> none = results_of(totals, 1);
    EXPECT_THAT(std::vector(huge.begin(), huge.begin() + 5),
                testing::ElementsAre(testing::DoubleEq(2e200), IsNan(), 1e200, 3e200, 2));
    EXPECT_THAT(std::vector(none.begin(), none.begin() + 5),
                testing::ElementsAre(IsNan(), IsNan(), IsNan(), IsNan(), 0));
}

TEST(Bins, ABinHasItsLowerEdgeAndNotItsUpper) {
    for (const Bins bins : {Bins{0, 5, 40}, Bins{-0.3, 0.1, 17}, Bins{180, 1e-3, 9000}}) {
        for (std::int32_t edge = 0; edge <= static_cast<std::int32_t>(bins.count); ++edge) {
            const double value = bins.from + edge * bins.step;
            ASSERT_EQ(bins.index_of(value), edge + 1);
            ASSERT_EQ(bins.index_of(std::nextafter(value, -HUGE_VAL)), edge);
        }
        EXPECT_EQ(bins.index_of(-1e300), 0);
        EXPECT_EQ(bins.index_of(1e300), static_cast<std::int32_t>(bins.count) + 1);
    }
}

TEST(Folding, EveryValueOfABlockGoesToItsCell) {
    for (unsigned seed = 0; seed < 200; ++seed) {
        std::mt19937 random(seed);
        const std::size_t rank = 1 + random() % 4;
        io::Box box;
        Folding folding = {io::Shape(rank), random() % 3 == 0 ? io::absent : random() % rank, {}};
        std::size_t cells = 1;
        std::size_t time_stride = 0;
        for (std::size_t axis = 0; axis < rank; ++axis) {
            box.start.push_back(random() % 2);
            box.count.push_back(axis == seed % rank && seed % 2 == 0 ? 70 : 1 + random() % 4);
        }
        for (std::size_t axis = rank; axis-- > 0;) {
            const bool kept = random() % 3 > 0;
            (axis == folding.time_axis ? time_stride : folding.strides[axis]) = kept ? cells : 0;
            cells *= !kept ? 1 : axis == folding.time_axis ? 3 : box.start[axis] + box.count[axis];
        }
        for (std::size_t time = 0; time < 80; ++time) {
            folding.groups.push_back(time_stride * ((seed % 5 == 0 ? time : random()) % 3));
        }
        std::vector<double> values;
        std::vector<double> sums(cells);
        std::vector<double> counts(cells);
        io::Shape index(rank);
        do {
            const std::size_t time =
                folding.time_axis == io::absent ? 0 : box.start[folding.time_axis] + index[folding.time_axis];
            const std::size_t cell = folding.groups[time] + io::offset_of(index, folding.strides) +
                                     io::offset_of(box.start, folding.strides);
            sums[cell] += values.emplace_back(random() % 1000);
            ++counts[cell];
        } while (io::advance(index, box.count));

        Totals totals({{.is_double = true, .sum = true}}, cells);
        totals.add<double>(std::array<const double*, 1>{values.data()}, nullptr,
                           folding.folds_of(box, io::Shape(rank)));
        std::vector<double> found(cells);
        totals.finish(0, Statistic::count, 0, found);
        ASSERT_EQ(found, counts) << seed;
        totals.finish(0, Statistic::mean, 0, found);
        for (std::size_t cell = 0; cell < cells; ++cell) {
            ASSERT_THAT(found[cell], testing::NanSensitiveDoubleEq(counts[cell] > 0 ? sums[cell] / counts[cell] : NAN))
                << seed;
        }
    }
}

} // namespace
} // namespace frostgrid::sums
