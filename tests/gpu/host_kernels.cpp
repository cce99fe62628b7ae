// The product's kernel source, run as host code over its whole launch grid.
#include "kernels/cuda/kernel.cuh"
#include "tests/gpu/fake_runtime.hpp"

#include <algorithm>

namespace frostgrid::cuda {
namespace {

template <class Real> void require_own_memory(const Launch<Real>& launch, const fake_cuda::Memory& memory) {
    const auto require = [&](const auto* array, std::size_t count) {
        const auto holds = [&](const auto& some) { return some->holds(array, count * sizeof(*array)); };
        if (array != nullptr && std::ranges::none_of(memory, holds)) {
            fake_cuda::trap("a kernel may touch only its own device's memory");
        }
    };
    const auto& p = launch.arrays.pressure;
    require(launch.arrays.temperature, launch.cells);
    require(launch.arrays.humidity, launch.cells);
    require(p.values, launch.cells / p.level_count);
    require(p.a, p.level_count);
    require(p.b, p.level_count);
    require(launch.arrays.latitude.values, launch.arrays.latitude.count);
    require(launch.arrays.engine_efficiency.values, launch.arrays.engine_efficiency.count);
    require(launch.tallies.flags, launch.cells);
    require(launch.tallies.counts, 1);
    for (const Real* output : launch.arrays.outputs) {
        require(output, launch.cells);
    }
}

} // namespace

template <class Kernel, class Real>
cudaError_t launch_kernel(unsigned blocks, const CellPlan<Real>& plan, const Launch<Real>& launch, Stream stream) {
    return fake_cuda::launch(stream, [=](const fake_cuda::Memory& memory) {
        require_own_memory(launch, memory);
        for (unsigned block = blocks; block-- > 0;) { // A GPU promises no order.
            BlockCounts counts;
            const auto on_each_thread = [&](const auto& step) {
                for (unsigned index = 0; index < threads_per_block; ++index) {
                    step(Thread{block, index, counts});
                }
            };
            on_each_thread([](const Thread& thread) { clear_counts(thread); });
            on_each_thread([&](const Thread& thread) { evaluate_group<Kernel>(plan, launch, thread); });
            if (launch.tallies.counts != nullptr) {
                on_each_thread([&](const Thread& thread) { add_counts(launch, thread); });
            }
        }
        if (fake_cuda::settings().miscompute != 0) {
            launch.arrays.outputs[__builtin_ctzll(plan.outputs)][0] *= Real(1.001);
        }
    });
}

template cudaError_t launch_kernel<Lean>(unsigned, const CellPlan<float>&, const Launch<float>&, Stream);
template cudaError_t launch_kernel<Lean>(unsigned, const CellPlan<double>&, const Launch<double>&, Stream);
template cudaError_t launch_kernel<Contrails>(unsigned, const CellPlan<float>&, const Launch<float>&, Stream);
template cudaError_t launch_kernel<Contrails>(unsigned, const CellPlan<double>&, const Launch<double>&, Stream);
template cudaError_t launch_kernel<General>(unsigned, const CellPlan<float>&, const Launch<float>&, Stream);
template cudaError_t launch_kernel<General>(unsigned, const CellPlan<double>&, const Launch<double>&, Stream);

} // namespace frostgrid::cuda
