// Host arrays go through pinned buffers. Each calling thread takes a lane of two slots, each with its own stream: while
// one slot is filled or emptied, the other's upload, kernel and download are in flight, as are those of other lanes.
#include "kernels/cuda/counters.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/pieces.hpp"

#include <frostgrid/error.hpp>

#include <algorithm>
#include <array>
#include <condition_variable>
#include <cstring>
#include <mutex>
#include <vector>

namespace frostgrid::cuda {
namespace {

using physics::Arrays;
using physics::CellPlan;

constexpr std::size_t most_levels = 1024;
constexpr std::size_t fewest_cells = 4096;
constexpr std::size_t most_cells = std::size_t{1} << 18; // Copies of a few MB reach the bus's rate.

struct SlotSize {
    std::size_t cells;
    std::size_t arrays;

    [[nodiscard]] std::size_t bytes() const {
        return arrays * padded(cells * sizeof(double)) + 2 * most_levels * sizeof(double) + sizeof(DeviceCounts);
    }
};

/// The pinned and the device buffer have one layout: the inputs, the counts, the outputs. So the upload also clears the
/// counts, and the download brings them back.
class Slot {
  public:
    explicit Slot(const SlotSize& size)
        : device_(allocate_on_device(size.bytes())), pinned_(allocate_pinned(size.bytes())) {}

    template <class Real> void submit(const CellPlan<Real>& plan, Arrays<Real> piece) {
        std::size_t used = 0;
        for_each_input(piece, [&](const Real*& array, std::size_t count) {
            std::memcpy(pinned_.get() + used, array, count * sizeof(Real));
            array = reinterpret_cast<const Real*>(device_.get() + used);
            used += padded(count * sizeof(Real));
        });
        const std::size_t inputs = used;
        counts_ = new (pinned_.get() + inputs) DeviceCounts{};
        used += sizeof(DeviceCounts);
        for (Real*& output : piece.outputs) {
            if (output != nullptr) {
                results_.push_back({output, pinned_.get() + used, piece.cells * sizeof(Real)});
                output = reinterpret_cast<Real*>(device_.get() + used);
                used += padded(piece.cells * sizeof(Real));
            }
        }
        cells_ = piece.cells;
        check(cudaMemcpyAsync(device_.get(), pinned_.get(), inputs + sizeof(DeviceCounts), cudaMemcpyHostToDevice,
                              stream_.get()),
              "upload");
        enqueue(plan, piece, {.counts = reinterpret_cast<DeviceCounts*>(device_.get() + inputs)}, stream_.get());
        check(cudaMemcpyAsync(pinned_.get() + inputs, device_.get() + inputs, used - inputs, cudaMemcpyDeviceToHost,
                              stream_.get()),
              "download");
    }

    /// Waits for what was submitted, if anything, and hands it to the caller.
    void retire(Progress& progress) {
        if (results_.empty()) {
            return;
        }
        stream_.wait();
        for (const Result& result : results_) {
            std::memcpy(result.to, result.from, result.bytes);
        }
        results_.clear();
        progress.next += cells_;
        progress.counts += counts_of(*counts_);
    }

  private:
    struct Result {
        void* to;
        const void* from;
        std::size_t bytes;
    };

    DeviceMemory device_;
    PinnedMemory pinned_;
    const DeviceCounts* counts_ = nullptr;
    DrainedStream stream_;
    std::vector<Result> results_;
    std::size_t cells_ = 0;
};

struct Lane {
    explicit Lane(const SlotSize& size) : slots{Slot(size), Slot(size)} {}
    std::array<Slot, 2> slots;
};

class StagedGpu final : public Gpu {
  public:
    StagedGpu(int device, std::size_t arrays, std::size_t budget) : device_(device), size_{most_cells, arrays} {
        while (size_.cells > fewest_cells && 4 * size_.bytes() > budget) {
            size_.cells /= 2;
        }
        lanes_to_make_ = std::max<std::size_t>(1, budget / (2 * size_.bytes())) - 1;
        const CurrentDevice current(device_);
        idle_.push_back(std::make_unique<Lane>(size_)); // A GPU that is busy or full shows it now.
    }
    // To free memory while another device is current would make a context there.
    ~StagedGpu() override {
        try {
            with_device(device_, [&] { idle_.clear(); });
        } catch (const DeviceError&) { // The GPU is lost, or the process is ending.
        }
    }

    void evaluate(const CellPlan<float>& plan, const Arrays<float>& arrays, std::size_t end,
                  Progress& progress) override {
        run(plan, arrays, end, progress);
    }
    void evaluate(const CellPlan<double>& plan, const Arrays<double>& arrays, std::size_t end,
                  Progress& progress) override {
        run(plan, arrays, end, progress);
    }

  private:
    template <class Real>
    void run(const CellPlan<Real>& plan, const Arrays<Real>& arrays, std::size_t end, Progress& progress) {
        const CurrentDevice current(device_);
        std::unique_ptr<Lane> lane = take_lane();
        try {
            if (!lane) {
                lane = std::make_unique<Lane>(size_);
            }
            // At least two pieces, so that even one block of a file overlaps its copies.
            const std::size_t limit = std::clamp((end - progress.next + 1) / 2, fewest_cells, size_.cells);
            std::size_t turn = 0;
            for (std::size_t begin = progress.next; begin < end; ++turn) {
                Slot& slot = lane->slots[turn % 2];
                slot.retire(progress);
                const Arrays<Real> piece = piece_of(arrays, begin, std::min(limit, end - begin), most_levels);
                slot.submit(plan, piece);
                begin += piece.cells;
            }
            lane->slots[turn % 2].retire(progress); // The earlier first.
            lane->slots[(turn + 1) % 2].retire(progress);
        } catch (...) {
            lane.reset();
            return_lane(nullptr);
            throw;
        }
        return_lane(std::move(lane));
    }

    /// An idle lane, or null as leave to make one.
    std::unique_ptr<Lane> take_lane() {
        std::unique_lock lock(mutex_);
        lane_returned_.wait(lock, [&] { return !idle_.empty() || lanes_to_make_ > 0; });
        if (idle_.empty()) {
            --lanes_to_make_;
            return nullptr;
        }
        std::unique_ptr<Lane> lane = std::move(idle_.back());
        idle_.pop_back();
        return lane;
    }

    void return_lane(std::unique_ptr<Lane> lane) {
        const std::lock_guard lock(mutex_);
        if (lane) {
            idle_.push_back(std::move(lane));
        } else {
            ++lanes_to_make_;
        }
        lane_returned_.notify_one();
    }

    int device_;
    SlotSize size_;
    std::mutex mutex_;
    std::condition_variable lane_returned_;
    std::vector<std::unique_ptr<Lane>> idle_;
    std::size_t lanes_to_make_;
};

} // namespace

std::unique_ptr<Gpu> open_gpu(int device, int array_count, std::size_t budget) {
    return std::make_unique<StagedGpu>(device, static_cast<std::size_t>(array_count), budget);
}

} // namespace frostgrid::cuda
