// The accumulators of `aggregate` and `stats`. Their results do not depend on how the values were ordered or shared
// out.
#pragma once

#include "host/sums/table.hpp"

namespace frostgrid::sums {

enum class Statistic : std::uint8_t {
    mean,
    sd,
    min,
    max,
    count,
    histogram, ///< A value for each bin.
    set,       ///< How often a flag is.
};

/// Some tables, which together hold all that was added: one for each thread where they are small, and a further one
/// whenever one is full.
class Totals {
  public:
    Totals(std::vector<Recipe> recipes, std::size_t cells, std::uint64_t deepest = most_values);

    /// Adds a block, with an array of values for each recipe. Any number of threads may do so at once; nothing else may
    /// be called meanwhile.
    template <class Real>
    void add(std::span<const Real* const> outputs, const double* weights, std::span<const Fold> folds);
    /// Takes in sums of the same recipes and cells.
    void absorb(std::unique_ptr<Table> table);
    /// Hands over a table that has room for `depth` more values, to be absorbed again later. Null if it has none.
    std::unique_ptr<Table> release(std::uint64_t depth);
    /// For totals of one cell: takes in every cell of others with the same recipes.
    void absorb_cells_of(const Totals& other);
    /// As few as will hold it all.
    const std::vector<std::unique_ptr<Table>>& tables();

    /// Fills `to` from cell `first` on, with NaN where there is no value to give.
    void finish(std::size_t output, Statistic statistic, std::size_t first, std::span<double> to) const;

    [[nodiscard]] const std::vector<Recipe>& recipes() const { return recipes_; }
    [[nodiscard]] std::size_t cells() const { return cells_; }
    [[nodiscard]] std::uint64_t deepest() const { return deepest_; }

  private:
    Table& enter(std::uint64_t depth);
    void leave(const Table& table);

    std::vector<Recipe> recipes_;
    std::size_t cells_;
    std::uint64_t deepest_;
    std::vector<std::unique_ptr<Table>> tables_;
    std::vector<const Table*> in_use_;
    std::mutex mutex_;
};

} // namespace frostgrid::sums
