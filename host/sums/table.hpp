// The sums of some outputs, for each cell of a result, in one piece of memory.
#pragma once

#include "kernels/sums/fold.hpp"
#include "kernels/sums/planes.hpp"

#include <array>
#include <memory>
#include <mutex>
#include <span>

namespace frostgrid::sums {

std::size_t bytes_for(std::span<const Recipe> recipes, std::size_t cells);

class Table {
  public:
    /// Empty.
    Table(std::span<const Recipe> recipes, std::size_t cells);

    /// Adds the finite values of one output. Any number of threads may do so at once. `weights` is read only if its
    /// recipe is weighted.
    template <class Real> void add(std::size_t output, const Real* values, const double* weights, const Fold& fold);
    /// Adds to its cells those of another, from `first` on.
    void merge(const Table& other, std::size_t first = 0);

    [[nodiscard]] const Planes& planes(std::size_t output) const { return planes_[output]; }
    [[nodiscard]] std::span<std::byte> bytes() const { return {memory_.get(), memory_.get_deleter().bytes}; }

    std::uint64_t depth = 0; ///< No cell has had more values. Its owner keeps this within `most_values`.

  private:
    struct Unmap {
        std::size_t bytes;
        void operator()(std::byte* memory) const;
    };
    std::size_t cells_;
    std::unique_ptr<std::byte, Unmap> memory_;
    std::vector<Planes> planes_;
    std::array<std::mutex, 64> locks_; ///< Each guards the runs of cells that fall to it in turn.
};

} // namespace frostgrid::sums
