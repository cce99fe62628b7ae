#include "kernels/cuda/counters.hpp"
#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/pieces.hpp"

namespace frostgrid::cuda {
namespace {

template <class Real> bool is_aligned(const physics::Arrays<Real>& arrays) {
    const auto aligned = [](const Real* array) { return reinterpret_cast<std::uintptr_t>(array) % 16 == 0; };
    return aligned(arrays.temperature) && aligned(arrays.humidity) &&
           (arrays.pressure.layout != physics::PressureLayout::field || aligned(arrays.pressure.values)) &&
           std::ranges::all_of(arrays.outputs, aligned);
}

template <class Real> bool is_in_place(const physics::Arrays<Real>& arrays) {
    return std::ranges::any_of(arrays.outputs, [&](const Real* to) {
        return to != nullptr && (to == arrays.temperature || to == arrays.humidity || to == arrays.pressure.values);
    });
}

template <class Kernel, class Real>
void launch_as(const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& piece, Tallies tallies,
               Stream stream) {
    const auto cells = static_cast<unsigned>(piece.cells);
    const Launch<Real> launch = {piece,
                                 Divisor(static_cast<unsigned>(piece.pressure.cells_per_level)),
                                 Divisor(static_cast<unsigned>(piece.pressure.level_count)),
                                 BroadcastDivisors(piece.latitude),
                                 BroadcastDivisors(piece.engine_efficiency),
                                 cells,
                                 is_aligned(piece) ? cells : 0,
                                 tallies,
                                 is_in_place(piece)};
    const unsigned blocks = (cells - 1) / cells_per_block<Kernel, Real> + 1;
    check(launch_kernel<Kernel>(blocks, plan, launch, stream), "launch the kernel");
}

} // namespace

template <class Real>
void enqueue(const physics::CellPlan<Real>& plan, const physics::Arrays<Real>& arrays, Tallies tallies, Stream stream,
             std::size_t most_cells) {
    const auto launch = covers<Lean>(plan)        ? launch_as<Lean, Real>
                        : covers<Contrails>(plan) ? launch_as<Contrails, Real>
                                                  : launch_as<General, Real>;
    for (std::size_t begin = 0; begin < arrays.cells;) {
        const physics::Arrays<Real> piece = piece_of(arrays, begin, std::min(most_cells, arrays.cells - begin));
        launch(plan, piece, {tallies.flags != nullptr ? tallies.flags + begin : nullptr, tallies.counts}, stream);
        begin += piece.cells;
    }
}

template void enqueue(const physics::CellPlan<float>&, const physics::Arrays<float>&, Tallies, Stream, std::size_t);
template void enqueue(const physics::CellPlan<double>&, const physics::Arrays<double>&, Tallies, Stream, std::size_t);

Counts fetch_counts(const DeviceCounts* counts, Stream stream) {
    DeviceCounts totals{};
    check(cudaMemcpyAsync(&totals, counts, sizeof(totals), cudaMemcpyDeviceToHost, stream), "download the counts");
    check(cudaStreamSynchronize(stream), "finish its work");
    return counts_of(totals);
}

} // namespace frostgrid::cuda
