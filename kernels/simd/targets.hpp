// The CPU kernels, one pair for each instruction set.
#pragma once

#include "kernels/cell/arrays.hpp"
#include "kernels/cell/plan.hpp"

#include <span>
#include <string_view>

namespace frostgrid::simd {

/// Plain counters: the kernels may call no inline function that code for another instruction set could share.
struct Tally {
    std::uint64_t marks[physics::mark_count];
    std::uint64_t missing[output_count];
    std::uint64_t out_of_range[output_count];
};

template <class Real> struct Work {
    const physics::CellPlan<Real>& plan;
    const physics::Arrays<Real>& arrays;
    std::size_t begin;
    std::size_t end;
    bool bypass_cache; ///< The outputs are too large to be read back from the cache.
};

struct Target {
    std::string_view name;
    void (*run_single)(const Work<float>&, Tally&);
    void (*run_double)(const Work<double>&, Tally&);

    void run(const Work<float>& work, Tally& tally) const { run_single(work, tally); }
    void run(const Work<double>& work, Tally& tally) const { run_double(work, tally); }
};

/// Those of the build that this processor can run, best first. Throws `Error` if there is none.
std::span<const Target> available_targets();

/// "auto" is the best. Throws `UsageError` for one that this processor cannot run.
const Target& target_named(std::string_view name);

} // namespace frostgrid::simd
