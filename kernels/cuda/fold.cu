// One kernel serves every recipe, shape and precision: all threads of a launch take the same side of those branches,
// and the wheel compiles each instance for every architecture.
#include "kernels/cuda/fold.cuh"

#include <cub/warp/warp_reduce.cuh>

namespace frostgrid::cuda {

constexpr unsigned fold_warps = fold_threads / lanes_of_a_warp;

/// Leaves the result in the first lane.
struct JoinAcrossWarp {
    template <class Part, class Join>
    __device__ __forceinline__ void operator()(Part& to, const Part& own, Join join) const {
        // A whole warp reduces by shuffles, and leaves its storage alone.
        __shared__ typename cub::WarpReduce<Part>::TempStorage storage[fold_warps];
        to = cub::WarpReduce<Part>(storage[threadIdx.x / lanes_of_a_warp]).Reduce(own, join);
    }
};

__global__ void __launch_bounds__(fold_threads) fold_values(const __grid_constant__ FoldLaunch launch) {
    __shared__ std::uint32_t bins_of_warps[fold_warps][most_shared_bins];
    std::uint32_t* bins = bins_of_warps[threadIdx.x / lanes_of_a_warp];
    const TeamMember member(launch, blockIdx.x * fold_threads + threadIdx.x);
    if (launch.has_shared_bins()) {
        member.clear_bins(bins);
        __syncthreads();
    }
    Subtotal subtotal = member.has_work() ? member.gather(bins) : Subtotal{};
    if (launch.has_shared_bins()) {
        __syncthreads();
        member.hand_in_bins(bins);
    }
    if (launch.in_warps) {
        for_each_part(launch.planes.recipe, subtotal, subtotal, JoinAcrossWarp());
    }
    if (member.has_work() && member.leads()) {
        member.hand_in(subtotal);
    }
}

cudaError_t launch_fold(unsigned blocks, const FoldLaunch& launch, Stream stream) {
    void* arguments[] = {const_cast<FoldLaunch*>(&launch)};
    return cudaLaunchKernel(reinterpret_cast<const void*>(&fold_values), dim3(blocks), dim3(fold_threads), arguments, 0,
                            stream);
}

} // namespace frostgrid::cuda
