#include "host/aggregate/gpu_totals.hpp"

#include <algorithm>
#include <utility>

namespace frostgrid::aggregation {

template <class Real>
Counts GpuTotals::add(const Plan& plan, const Inputs<Real>& inputs, std::size_t cells, std::span<const double> weights,
                      std::span<const sums::Fold> folds) {
    std::uint64_t depth = 0;
    for (const sums::Fold& fold : folds) {
        depth += fold.depth();
    }
    const std::shared_lock lock = make_room(plan, depth);
    return table_->add(plan, inputs, cells, {weights, folds, plan.request().out_of_range == OutOfRange::error});
}

template Counts GpuTotals::add(const Plan&, const Inputs<float>&, std::size_t, std::span<const double>,
                               std::span<const sums::Fold>);
template Counts GpuTotals::add(const Plan&, const Inputs<double>&, std::size_t, std::span<const double>,
                               std::span<const sums::Fold>);

std::shared_lock<std::shared_mutex> GpuTotals::make_room(const Plan& plan, std::uint64_t depth) {
    const auto is_on_its_gpu = [&] { return table_ && device_ == plan.device(); };
    for (;;) {
        if (std::shared_lock lock(mutex_); is_on_its_gpu() && (depth_ += depth) <= totals_.deepest()) {
            return lock;
        }
        const std::lock_guard lock(mutex_);
        if (!is_on_its_gpu() || depth_ > totals_.deepest()) { // Another thread may have come first.
            close();
            const std::unique_ptr<sums::Table> start = totals_.release(depth);
            table_ = detail::open_device_sums(plan, totals_.recipes(), totals_.cells(),
                                              start ? start->bytes() : std::span<std::byte>());
            device_ = plan.device();
            depth_ = start ? start->depth : 0;
        }
    }
}

void GpuTotals::close() {
    if (const std::unique_ptr<detail::DeviceSums> open = std::move(table_)) {
        auto table = std::make_unique<sums::Table>(totals_.recipes(), totals_.cells());
        counts_ += open->download(table->bytes());
        table->depth = std::min(depth_.load(), totals_.deepest());
        totals_.absorb(std::move(table));
    }
}

Counts GpuTotals::bring_back() {
    close();
    return std::exchange(counts_, {});
}

} // namespace frostgrid::aggregation
