// Which cell of a result each value of a block goes to.
#pragma once

#include <cstddef>
#include <vector>

namespace frostgrid::sums {

/// Positions in the block's values, in its weights and in the result, or steps in each.
struct Offsets {
    std::size_t value = 0;
    std::size_t weight = 0;
    std::size_t cell = 0;
};

/// One that does not step through the result is a reduction.
struct Loop {
    std::size_t count = 1;
    Offsets step;
};

/// Nested loops, the outermost first. Only reductions bring two of its values to one cell.
struct Fold {
    Offsets first;
    std::vector<Loop> loops;

    /// The values that each of its cells gets.
    [[nodiscard]] std::size_t depth() const {
        std::size_t values = 1;
        for (const Loop& loop : loops) {
            values *= loop.step.cell == 0 ? loop.count : 1;
        }
        return values;
    }
};

} // namespace frostgrid::sums
