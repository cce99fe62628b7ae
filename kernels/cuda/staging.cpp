// Host arrays go through pinned buffers. Each calling thread takes a lane of two slots, each with its own stream: while
// one slot is filled or emptied, the other's upload, kernel and download are in flight, as are those of other lanes.
#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/reductions.hpp"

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
using physics::PressureLayout;

constexpr std::size_t alignment = 256;
constexpr std::size_t most_levels = 1024;
constexpr std::size_t fewest_cells = 4096;
constexpr std::size_t most_cells = std::size_t{1} << 18; // Copies of a few MB reach the bus's rate.

std::size_t aligned(std::size_t bytes) { return (bytes + alignment - 1) / alignment * alignment; }

/// The longest run from `begin`, of at most `limit` cells, whose pressure is again an array [outer][level][cell].
template <class Real> Arrays<Real> piece_of(Arrays<Real> arrays, std::size_t begin, std::size_t limit) {
    const auto advance = [](auto*& array, std::size_t by) { array = array != nullptr ? array + by : nullptr; };
    arrays.cells = limit;
    advance(arrays.temperature, begin);
    advance(arrays.humidity, begin);
    for (Real*& output : arrays.outputs) {
        advance(output, begin);
    }
    auto& p = arrays.pressure;
    if (p.layout <= PressureLayout::field) {
        advance(p.values, begin);
        return arrays;
    }
    const std::size_t in_map = begin % p.cells_per_level;
    const std::size_t level = begin / p.cells_per_level % p.level_count;
    const std::size_t block = p.cells_per_level * p.level_count;
    advance(p.values, begin / block * p.cells_per_level + in_map);
    advance(p.a, level);
    advance(p.b, level);
    if (in_map > 0 || limit < p.cells_per_level) {
        arrays.cells = p.cells_per_level = std::min(limit, p.cells_per_level - in_map);
        p.level_count = 1;
    } else if (level > 0 || limit < block || p.level_count > most_levels) {
        p.level_count = std::min({p.level_count - level, limit / p.cells_per_level, most_levels});
        arrays.cells = p.level_count * p.cells_per_level;
    } else {
        arrays.cells = limit / block * block;
    }
    return arrays;
}

struct SlotSize {
    std::size_t cells;
    std::size_t outputs;

    [[nodiscard]] std::size_t staged_bytes() const {
        return (3 + outputs) * aligned(cells * sizeof(double)) + 2 * most_levels * sizeof(double);
    }
    [[nodiscard]] std::size_t device_bytes() const { return staged_bytes() + cells * sizeof(CellFlags); }
};

/// The pinned and the device buffer have one layout: the inputs, then the outputs. The flags stay on the device.
class Slot {
  public:
    explicit Slot(const SlotSize& size)
        : pinned_(allocate_pinned(size.staged_bytes())), device_(allocate_on_device(size.device_bytes())),
          flags_(reinterpret_cast<CellFlags*>(device_.get() + size.staged_bytes())), stream_(create_stream()) {}
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    // After a failure, copies may still be in flight.
    ~Slot() { static_cast<void>(cudaStreamSynchronize(stream_.get())); }

    template <class Real> void submit(const CellPlan<Real>& plan, Arrays<Real> piece) {
        std::size_t used = 0;
        const auto stage = [&](const Real*& array, std::size_t count) {
            if (array != nullptr) {
                std::memcpy(pinned_.get() + used, array, count * sizeof(Real));
                array = reinterpret_cast<const Real*>(device_.get() + used);
                used += aligned(count * sizeof(Real));
            }
        };
        auto& p = piece.pressure;
        stage(piece.temperature, piece.cells);
        stage(piece.humidity, piece.cells);
        stage(p.values, piece.cells / p.level_count);
        stage(p.a, p.level_count);
        stage(p.b, p.level_count);
        const std::size_t inputs = used;
        for (Real*& output : piece.outputs) {
            if (output != nullptr) {
                results_.push_back({output, pinned_.get() + used, piece.cells * sizeof(Real)});
                output = reinterpret_cast<Real*>(device_.get() + used);
                used += aligned(piece.cells * sizeof(Real));
            }
        }
        cells_ = piece.cells;
        check(cudaMemcpyAsync(device_.get(), pinned_.get(), inputs, cudaMemcpyHostToDevice, stream_.get()), "upload");
        enqueue(plan, piece, flags_, stream_.get());
        check(cudaMemcpyAsync(pinned_.get() + inputs, device_.get() + inputs, used - inputs, cudaMemcpyDeviceToHost,
                              stream_.get()),
              "download");
    }

    /// Waits for what was submitted, if anything, and hands it to the caller.
    void retire(physics::OutputSet outputs, Counts& counts) {
        if (results_.empty()) {
            return;
        }
        check(cudaStreamSynchronize(stream_.get()), "finish its work");
        for (const Result& result : results_) {
            std::memcpy(result.to, result.from, result.bytes);
        }
        results_.clear();
        counts += count_flags({flags_, cells_}, outputs, scratch_, stream_.get());
    }

  private:
    struct Result {
        void* to;
        const void* from;
        std::size_t bytes;
    };

    PinnedMemory pinned_;
    DeviceMemory device_;
    CellFlags* flags_;
    Scratch scratch_;
    OwnedStream stream_;
    std::vector<Result> results_;
    std::size_t cells_ = 0;
};

struct Lane {
    explicit Lane(const SlotSize& size) : slots{Slot(size), Slot(size)} {}
    std::array<Slot, 2> slots;
};

class StagedGpu final : public Gpu {
  public:
    StagedGpu(int device, std::size_t outputs, std::size_t budget) : device_(device), size_{most_cells, outputs} {
        while (size_.cells > fewest_cells && 4 * size_.device_bytes() > budget) {
            size_.cells /= 2;
        }
        lanes_to_make_ = std::max<std::size_t>(1, budget / (2 * size_.device_bytes()));
    }

    Counts evaluate(const CellPlan<float>& plan, const Arrays<float>& arrays, std::size_t begin,
                    std::size_t end) override {
        return run(plan, arrays, begin, end);
    }
    Counts evaluate(const CellPlan<double>& plan, const Arrays<double>& arrays, std::size_t begin,
                    std::size_t end) override {
        return run(plan, arrays, begin, end);
    }

  private:
    template <class Real>
    Counts run(const CellPlan<Real>& plan, const Arrays<Real>& arrays, std::size_t begin, std::size_t end) {
        const CurrentDevice current(device_);
        std::unique_ptr<Lane> lane = take_lane();
        Counts counts;
        try {
            if (!lane) {
                lane = std::make_unique<Lane>(size_);
            }
            // At least two pieces, so that even one block of a file overlaps its copies.
            const std::size_t limit = std::clamp((end - begin + 1) / 2, fewest_cells, size_.cells);
            for (std::size_t turn = 0; begin < end; ++turn) {
                Slot& slot = lane->slots[turn % 2];
                slot.retire(plan.outputs, counts);
                const Arrays<Real> piece = piece_of(arrays, begin, std::min(limit, end - begin));
                slot.submit(plan, piece);
                begin += piece.cells;
            }
            for (Slot& last : lane->slots) {
                last.retire(plan.outputs, counts);
            }
        } catch (...) {
            lane.reset();
            return_lane(nullptr);
            throw;
        }
        return_lane(std::move(lane));
        return counts;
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

std::unique_ptr<Gpu> open_gpu(int device, int output_count, std::size_t budget) {
    return std::make_unique<StagedGpu>(device, static_cast<std::size_t>(output_count), budget);
}

} // namespace frostgrid::cuda
