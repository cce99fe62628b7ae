// Keeps one table of some totals on a GPU while blocks are added to it. The table is in one place at a time, so the
// host never needs memory for a second.
#pragma once

#include "host/evaluator/device_sums.hpp"
#include "host/sums/totals.hpp"

#include <atomic>
#include <shared_mutex>

namespace frostgrid::aggregation {

/// After a `DeviceError` the totals lack what was on the GPU, and are of no more use.
class GpuTotals {
  public:
    explicit GpuTotals(sums::Totals& totals) : totals_(totals) {}

    /// Evaluates a block on the plan's GPU, and adds it there. Any number of threads may do so at once. Under
    /// `out_of_range = error` it returns the block's counts, for the caller to judge; otherwise `bring_back` has them.
    template <class Real>
    Counts add(const Plan& plan, const Inputs<Real>& inputs, std::size_t cells, std::span<const double> weights,
               std::span<const sums::Fold> folds);

    /// Makes the totals whole. Returns the counts that no call has returned yet.
    [[nodiscard]] Counts bring_back();

  private:
    /// The table has room for `depth` more values, and stays while the lock is held.
    std::shared_lock<std::shared_mutex> make_room(const Plan& plan, std::uint64_t depth);
    void close();

    sums::Totals& totals_;
    std::shared_mutex mutex_;
    std::unique_ptr<detail::DeviceSums> table_;
    std::string device_;
    std::atomic<std::uint64_t> depth_ = 0; ///< With that of the blocks that found no room.
    Counts counts_;
};

} // namespace frostgrid::aggregation
