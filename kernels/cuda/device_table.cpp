// Each block takes a berth, with its own buffers and stream, so its upload and its evaluation overlap those of others.
// Only the additions to the table take turns: each waits for an event that the one before has recorded.
#include "kernels/cuda/device_table.hpp"

#include "kernels/cuda/counters.hpp"
#include "kernels/cuda/fold_launch.hpp"
#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/pieces.hpp"

#include <frostgrid/error.hpp>

#include <cstring>
#include <deque>
#include <mutex>
#include <utility>

namespace frostgrid::cuda {
namespace {

/// The pinned buffer has the weights and the inputs. The device's has those, and then what the kernels write.
class Berth {
  public:
    [[nodiscard]] Stream stream() const { return stream_.get(); }
    void wait() const { stream_.wait(); }

    /// Returns the arrays on the device, with room for these outputs.
    template <class Real>
    physics::Arrays<Real> upload(physics::Arrays<Real> arrays, std::span<const double> host_weights,
                                 std::span<const Output> outputs) {
        std::size_t input_bytes = padded(host_weights.size_bytes());
        for_each_input(arrays, [&](const Real*&, std::size_t count) { input_bytes += padded(count * sizeof(Real)); });
        const std::size_t output_bytes = padded(arrays.cells * sizeof(Real));
        wait(); // For the block that was here before.
        reserve(pinned_, pinned_bytes_, input_bytes, allocate_pinned);
        reserve(device_, device_bytes_,
                input_bytes + outputs.size() * output_bytes + sizeof(DeviceCounts) +
                    subtotals_for(arrays.cells) * sizeof(Subtotal),
                allocate_on_device);

        std::byte* next = device_.get();
        const auto stage = [&]<class Value>(const Value*& array, std::size_t count) {
            std::memcpy(pinned_.get() + (next - device_.get()), array, count * sizeof(Value));
            array = reinterpret_cast<const Value*>(std::exchange(next, next + padded(count * sizeof(Value))));
        };
        weights = host_weights.data();
        stage(weights, host_weights.size());
        for_each_input(arrays, stage);
        for (const Output output : outputs) {
            arrays.outputs[static_cast<int>(output)] =
                reinterpret_cast<Real*>(std::exchange(next, next + output_bytes));
        }
        counts = reinterpret_cast<DeviceCounts*>(next);
        subtotals = reinterpret_cast<Subtotal*>(next + sizeof(DeviceCounts));
        check(cudaMemcpyAsync(device_.get(), pinned_.get(), input_bytes, cudaMemcpyHostToDevice, stream()), "upload");
        return arrays;
    }

    // On the device, for the last upload.
    const double* weights = nullptr;
    DeviceCounts* counts = nullptr;
    Subtotal* subtotals = nullptr;

  private:
    template <class Memory>
    static void reserve(Memory& memory, std::size_t& held, std::size_t bytes, Memory (&allocate)(std::size_t)) {
        if (bytes > held) {
            held = 0;
            memory.reset();
            memory = allocate(bytes);
            held = bytes;
        }
    }

    DeviceMemory device_;
    PinnedMemory pinned_;
    std::size_t device_bytes_ = 0;
    std::size_t pinned_bytes_ = 0;
    DrainedStream stream_;
};

class ResidentTable final : public DeviceTable {
  public:
    ResidentTable(int device, std::span<const Output> outputs)
        : device_(device), outputs_(outputs.begin(), outputs.end()) {}
    // To free memory while another device is current would make a context there.
    ~ResidentTable() override {
        try {
            with_device(device_, [&] {
                idle_.clear();
                last_addition_.reset();
                memory_.reset();
            });
        } catch (const DeviceError&) { // The GPU is lost, or the process is ending.
        }
    }

    void open(std::span<const sums::Recipe> recipes, std::size_t cells, std::span<const std::byte> start) {
        const CurrentDevice current(device_);
        for (const sums::Recipe& recipe : recipes) {
            sums::lay_out(recipe, cells, nullptr, bytes_);
        }
        memory_ = allocate_on_device(bytes_ + sizeof(DeviceCounts));
        last_addition_ = create_event();
        std::size_t used = 0;
        for (const sums::Recipe& recipe : recipes) {
            planes_.push_back(sums::lay_out(recipe, cells, memory_.get(), used));
        }
        const Berth& berth = *idle_.emplace_back(std::make_unique<Berth>());
        check(cudaMemsetAsync(memory_.get(), 0, bytes_ + sizeof(DeviceCounts), berth.stream()), "clear the sums");
        berth.wait();
        if (!start.empty()) {
            check(cudaMemcpy(memory_.get(), start.data(), bytes_, cudaMemcpyHostToDevice), "upload the sums");
            // From pageable memory, that may return before the bytes have arrived, and no berth's stream would wait.
            check(cudaDeviceSynchronize(), "upload the sums");
        }
    }

    Counts add(const physics::CellPlan<float>& plan, const physics::Arrays<float>& inputs,
               const Summing& summing) override {
        return add_block(plan, inputs, summing);
    }
    Counts add(const physics::CellPlan<double>& plan, const physics::Arrays<double>& inputs,
               const Summing& summing) override {
        return add_block(plan, inputs, summing);
    }

    Counts download(std::span<std::byte> to) override {
        const CurrentDevice current(device_);
        const Berth& berth = *idle_.back();
        await_last_addition(berth);
        const Counts counts = fetch_counts(all_counts(), berth.stream());
        check(cudaMemcpy(to.data(), memory_.get(), bytes_, cudaMemcpyDeviceToHost), "download the sums");
        return counts;
    }

  private:
    [[nodiscard]] DeviceCounts* all_counts() const { return reinterpret_cast<DeviceCounts*>(memory_.get() + bytes_); }

    void await_last_addition(const Berth& berth) const {
        check(cudaStreamWaitEvent(berth.stream(), last_addition_.get(), 0), "order its work");
    }

    template <class Real>
    Counts add_block(const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& inputs, const Summing& summing) {
        const CurrentDevice current(device_);
        std::unique_ptr<Berth> berth = take_berth();
        const Stream stream = berth->stream();
        const physics::Arrays<Real> arrays = berth->upload(inputs, summing.weights, outputs_);
        if (summing.counts_now) {
            check(cudaMemsetAsync(berth->counts, 0, sizeof(DeviceCounts), stream), "clear the counts");
        }
        enqueue(plan, arrays, {.counts = summing.counts_now ? berth->counts : all_counts()}, stream);
        {
            const std::lock_guard turn(turns_);
            await_last_addition(*berth);
            for (std::size_t i = 0; i < outputs_.size(); ++i) {
                for (const sums::Fold& fold : summing.folds) {
                    enqueue_fold(planes_[i], arrays.outputs[static_cast<int>(outputs_[i])], berth->weights, fold,
                                 berth->subtotals, stream);
                }
            }
            check(cudaEventRecord(last_addition_.get(), stream), "order its work");
        }
        const Counts counts = summing.counts_now ? fetch_counts(berth->counts, stream) : Counts();
        const std::lock_guard lock(idle_mutex_);
        idle_.push_back(std::move(berth));
        return counts;
    }

    /// The one that has been idle longest, but never the last to come back, which is likely to be at work still. So
    /// there is at most one more than there are threads.
    std::unique_ptr<Berth> take_berth() {
        if (const std::lock_guard lock(idle_mutex_); idle_.size() > 1) {
            std::unique_ptr<Berth> berth = std::move(idle_.front());
            idle_.pop_front();
            return berth;
        }
        return std::make_unique<Berth>();
    }

    int device_;
    std::vector<Output> outputs_;
    std::size_t bytes_ = 0;
    DeviceMemory memory_; ///< The table, and then the counts.
    std::vector<sums::Planes> planes_;
    OwnedEvent last_addition_;
    std::mutex turns_;
    std::mutex idle_mutex_;
    std::deque<std::unique_ptr<Berth>> idle_;
};

} // namespace

void check_sums(int device, std::span<const sums::Recipe> recipes) {
    const CurrentDevice current(device);
    std::ranges::for_each(recipes, check_folds);
}

std::unique_ptr<DeviceTable> open_table(int device, std::span<const Output> outputs,
                                        std::span<const sums::Recipe> recipes, std::size_t cells,
                                        std::span<const std::byte> start) {
    auto table = std::make_unique<ResidentTable>(device, outputs);
    table->open(recipes, cells, start); // Not in the constructor, whose failure would pass the destructor by.
    return table;
}

} // namespace frostgrid::cuda
