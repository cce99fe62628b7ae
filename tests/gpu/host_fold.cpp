// The source of the kernel that adds to sums, run as host code. A loop over the lanes stands for CUB's reduction.
#include "kernels/cuda/fold.cuh"
#include "tests/gpu/fake_runtime.hpp"

#include <algorithm>

namespace frostgrid::cuda {
namespace {

void require_on_the_device(const FoldLaunch& launch, const fake_cuda::Memory& memory) {
    for (const void* array : std::initializer_list<const void*>{launch.planes.count, launch.values, launch.weights,
                                                                launch.from_subtotals, launch.to_subtotals}) {
        if (array != nullptr && std::ranges::none_of(memory, [&](const auto& some) { return some->holds(array, 1); })) {
            fake_cuda::trap("a kernel may touch only its own device's memory");
        }
    }
}

void run_team(const FoldLaunch& launch, unsigned first_thread) {
    std::uint32_t bins[most_shared_bins];
    const auto on_each_lane = [&](bool wanted, const auto& step) {
        for (unsigned lane = 0; wanted && lane < launch.lanes(); ++lane) {
            step(TeamMember(launch, first_thread + lane));
        }
    };
    Subtotal subtotal{};
    on_each_lane(launch.has_shared_bins(), [&](const TeamMember& member) { member.clear_bins(bins); });
    on_each_lane(true, [&](const TeamMember& member) {
        for_each_part(launch.planes.recipe, subtotal, member.gather(bins), JoinInto());
    });
    on_each_lane(launch.has_shared_bins(), [&](const TeamMember& member) { member.hand_in_bins(bins); });
    TeamMember(launch, first_thread).hand_in(subtotal);
}

} // namespace

cudaError_t launch_fold(unsigned blocks, const FoldLaunch& launch, Stream stream) {
    return fake_cuda::launch(stream, [=](const fake_cuda::Memory& memory) {
        require_on_the_device(launch, memory);
        for (unsigned thread = blocks * fold_threads; thread > 0;) { // A GPU promises no order.
            thread -= launch.lanes();
            if (TeamMember(launch, thread).has_work()) {
                run_team(launch, thread);
            }
        }
    });
}

} // namespace frostgrid::cuda
