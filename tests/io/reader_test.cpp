// The block reader, on variables in memory with any chunks, any order of dimensions and any choice of indices.
#include "io/read/block_reader.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>
#include <tbb/parallel_pipeline.h>

#include <numeric>
#include <random>

namespace frostgrid::io {
namespace {

/// Each value is its own position in the variable.
class CountingStorage final : public Storage {
  public:
    CountingStorage(Shape shape, Shape chunks) : shape_(std::move(shape)) { chunk = std::move(chunks); }
    std::map<Shape, int> reads;

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        slab.shape = chunk.empty() ? count : chunk;
        slab.bytes.resize(cells_of(slab.shape) * sizeof(double));
        Shape index(shape_.size());
        auto* value = slab.bytes.data<double>();
        do {
            std::size_t position = 0;
            for (std::size_t d = 0; d < shape_.size(); ++d) {
                position = position * shape_[d] + start[d] + index[d];
            }
            *value++ = static_cast<double>(position);
        } while (advance(index, slab.shape));
        const std::lock_guard lock(mutex_);
        ++reads[start];
    }

    Shape shape_;
    std::mutex mutex_;
};

Field random_field(const Shape& grid, Variable& variable, std::mt19937& random) {
    Shape axes(grid.size());
    std::iota(axes.begin(), axes.end(), std::size_t{0});
    std::shuffle(axes.begin(), axes.end(), random);
    axes.resize(axes.size() - random() % 2);
    Field field = {{&variable}};
    Shape chunk;
    for (const std::size_t axis : axes) {
        const std::size_t length = grid[axis] + random() % 3;
        Placement placement = {axis, length - grid[axis]};
        if (random() % 3 == 0) {
            placement.indices.resize(length);
            std::iota(placement.indices.rbegin(), placement.indices.rend(), std::size_t{0});
            std::shuffle(placement.indices.begin(),
                         placement.indices.begin() + static_cast<std::ptrdiff_t>(random() % length), random);
            placement.indices.resize(grid[axis]);
        }
        field.match.placements.push_back(placement);
        variable.dimensions.push_back({"", length});
        chunk.push_back(1 + random() % length);
    }
    variable.type = Type::f64;
    variable.opened = std::make_shared<CountingStorage>(variable.shape(), random() % 4 == 0 ? Shape() : chunk);
    return field;
}

bool holds_its_positions(const Field& field, const Box& box, const std::vector<double>& values) {
    Shape index(box.count.size());
    for (const double value : values) {
        std::size_t position = 0;
        for (std::size_t d = 0; d < field.match.placements.size(); ++d) {
            const Placement& placement = field.match.placements[d];
            position = position * field.variable().dimensions[d].length +
                       placement.at(box.start[placement.axis] + index[placement.axis]);
        }
        if (value != static_cast<double>(position)) {
            return false;
        }
        advance(index, box.count);
    }
    return true;
}

RC_GTEST_PROP(BlockReader, GivesEveryCellOnceAndReadsNoChunkTwiceWhileTheBudgetAllows, ()) {
    std::mt19937 random(*rc::gen::resize(100, rc::gen::arbitrary<unsigned>()));
    for (int round = 0; round < 10; ++round) {
        std::array<Variable, 2> variables;
        Selection selection;
        selection.shape = {1 + random() % 6, 1 + random() % 9, 1 + random() % 30};
        selection.reads_temperature = true;
        selection.anchor = random_field(selection.shape, variables[0], random);
        selection.humidity = random_field(selection.shape, variables[1], random);
        const bool ample = random() % 3 > 0;
        const std::size_t budget = ample ? 1 << 20 : 300;
        const Tiling tiling(selection, 1 + random() % 200, budget);
        BlockReader reader(selection, tiling, budget, 4);
        std::size_t next = 0;
        std::atomic<std::size_t> right = 0;
        const auto take = [&](tbb::flow_control& control) {
            next == tiling.block_count() ? control.stop() : void();
            return next < tiling.block_count() ? next++ : next;
        };
        const auto read = [&](std::size_t block) {
            std::vector<double> values(cells_of(tiling.box(block).count));
            for (const Field* field : selection.fields()) {
                reader.read(*field, block, values.data());
                right += holds_its_positions(*field, tiling.box(block), values) ? values.size() : 0;
            }
        };
        tbb::parallel_pipeline(4, tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, take) &
                                      tbb::make_filter<std::size_t, void>(tbb::filter_mode::parallel, read));
        RC_ASSERT(right.load() == 2 * cells_of(selection.shape));
        for (const Variable& variable : variables) {
            for (const auto& [start, count] : dynamic_cast<CountingStorage&>(*variable.opened).reads) {
                RC_ASSERT(count == 1 || !ample);
            }
        }
    }
}

TEST(Tiling, GivesATransposedFieldLongRuns) {
    std::array<Variable, 2> variables;
    Selection selection;
    selection.shape = {137, 721, 1440};
    selection.reads_temperature = true;
    selection.anchor = {{variables.data()}, {{{0}, {1}, {2}}}};
    selection.humidity = Field{{&variables[1]}, {{{1}, {2}, {0}}}};
    for (Variable& variable : variables) {
        variable.opened = std::make_shared<CountingStorage>(Shape(), Shape());
    }
    const Shape block = Tiling(selection, 160 << 10, 1 << 27).block();
    EXPECT_EQ(block[0], 137U);
    EXPECT_GE(block[2], 256U);
    EXPECT_LE(cells_of(block), 160U << 10);
}

TEST(Tiling, IndexesPastTwoToTheThirtyTwoCells) {
    Selection selection;
    selection.shape = {3, 90, 83886080};
    const Tiling tiling(selection, 1 << 17, 1 << 20);
    const Box last = tiling.box(tiling.block_count() - 1);
    EXPECT_EQ(last.start[0] + last.start[1], 2U + 89U);
    EXPECT_EQ(last.start[2] + last.count[2], 83886080U);
}

} // namespace
} // namespace frostgrid::io
