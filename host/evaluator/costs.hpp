// The model by which `auto` chooses between the cores at hand and one GPU, for host arrays and for sums of files,
// in single precision. Double precision about doubles both sides.
#pragma once

#include "kernels/sums/planes.hpp"

#include <frostgrid/request.hpp>

#include <array>

namespace frostgrid {

/// Work that costs about the same wherever it is met.
enum class Step : unsigned char { output, curve, point, enhancement, mixing_line, threshold, uncertainty };
inline constexpr std::size_t step_count = 7;

/// ns that a core takes to add one value to each kind of plane.
struct PlaneTimes {
    double count, sum, extreme, bin;
};

/// Every figure is an estimate. `frostgrid-bench --costs` prints what a machine measures beside those for host arrays.
namespace estimates {
inline constexpr double gpu_start_up = 0.5; ///< s, for the context, the buffers and the check.
inline constexpr double bus_rate = 40e9;    ///< Bytes/s, up and down together: PCIe 4.
inline constexpr double copy_rate = 10e9;   ///< Bytes/s that a core moves to and from the pinned buffers.
inline constexpr double gpu_in_cores = 60;  ///< The cores that do a GPU's arithmetic in the same time.
/// ns that a core with AVX2 takes for a cell, by `Step`.
inline constexpr std::array<double, step_count> step_time = {0.15, 0.35, 0.25, 1.0, 0.65, 1.4, 1.2};

// For the sums of files.
inline constexpr double read_rate = 5e9;                          ///< Bytes/s of values that a core reads and decodes.
inline constexpr double inflate_rate = 1e9;                       ///< The same if they are compressed.
inline constexpr PlaneTimes to_each_cell = {0.2, 1.0, 0.3, 8};    ///< The table passes through the caches.
inline constexpr PlaneTimes to_one_cell = {0.15, 0.2, 0.05, 0.8}; ///< A run of values is summed in registers.
inline constexpr double least_gain = 0.1; ///< Of the CPU's time. The estimates cannot tell a smaller one from none.
} // namespace estimates

/// How many of each `Step` a cell takes.
std::array<int, step_count> steps_for(const Request& request);

/// Empty if a GPU should finish `expected_cells` before the request's threads would.
std::string why_a_gpu_is_slower(const Request& request);

/// A job that reads its inputs from files, and only sums its outputs.
struct SumsJob {
    std::vector<sums::Recipe> recipes;
    std::uint64_t table_bytes = 0;
    bool reduces_space = false;
    bool is_compressed = false;
};
std::string why_a_gpu_is_slower(const Request& request, const SumsJob& job);

} // namespace frostgrid
