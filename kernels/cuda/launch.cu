// Compiled once for each precision (FROSTGRID_REAL) and kernel (FROSTGRID_BASIC), so that ptxas can check each alone.
#if FROSTGRID_BASIC
#define FROSTGRID_OUTLINE FROSTGRID_INLINE
#endif

#include "kernels/cuda/kernel.cuh"

namespace frostgrid::cuda {

template <class Real, bool Basic>
cudaError_t launch(unsigned blocks, const CellPlan<Real>& plan, const Arrays<Real>& arrays, CellFlags* flags,
                   Stream stream) {
    // Unlike <<<>>> with cudaGetLastError, this reports its own error and leaves the caller's earlier ones alone.
    void* arguments[] = {const_cast<CellPlan<Real>*>(&plan), const_cast<Arrays<Real>*>(&arrays), &flags};
    return cudaLaunchKernel(reinterpret_cast<const void*>(&evaluate_cells<Real, Basic>), dim3(blocks),
                            dim3(threads_per_block), arguments, 0, stream);
}

template cudaError_t launch<FROSTGRID_REAL, FROSTGRID_BASIC>(unsigned, const CellPlan<FROSTGRID_REAL>&,
                                                             const Arrays<FROSTGRID_REAL>&, CellFlags*, Stream);

} // namespace frostgrid::cuda
