#include "kernels/simd/targets.hpp"

#include "kernels/tables/names.hpp"

#include <frostgrid/error.hpp>

#include <hwy/targets.h>

#include <vector>

#define FROSTGRID_DECLARE(name)                                                                                        \
    namespace name {                                                                                                   \
    void run(const Work<float>&, Tally&);                                                                              \
    void run(const Work<double>&, Tally&);                                                                             \
    }

namespace frostgrid::simd {

FROSTGRID_DECLARE(avx512)
FROSTGRID_DECLARE(avx2)
FROSTGRID_DECLARE(sse4)
FROSTGRID_DECLARE(neon)
FROSTGRID_DECLARE(portable)

std::span<const Target> available_targets() {
    static const std::vector<Target> targets = [] {
        std::vector<Target> found;
        [[maybe_unused]] const std::int64_t supported = hwy::SupportedTargets();
#ifdef FROSTGRID_WITH_AVX512
        if ((supported & HWY_AVX3) != 0) {
            found.push_back({"avx512", avx512::run, avx512::run});
        }
#endif
#ifdef FROSTGRID_WITH_AVX2
        if ((supported & HWY_AVX2) != 0) {
            found.push_back({"avx2", avx2::run, avx2::run});
        }
#endif
#ifdef FROSTGRID_WITH_SSE4
        if ((supported & HWY_SSE4) != 0) {
            found.push_back({"sse4", sse4::run, sse4::run});
        }
#endif
#ifdef FROSTGRID_WITH_NEON
        found.push_back({"neon", neon::run, neon::run});
#endif
#ifdef FROSTGRID_WITH_PORTABLE
        found.push_back({"portable", portable::run, portable::run});
#endif
        if (found.empty()) {
            throw Error("this build is for another kind of processor; make one for all kinds, with `./dev build` or "
                        "-DFROSTGRID_SIMD=all");
        }
        return found;
    }();
    return targets;
}

const Target& target_named(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Target& target : available_targets()) {
        names.push_back(target.name);
    }
    return available_targets()[name == "auto"
                                   ? 0
                                   : position_of(name, names, "instruction set in this build and processor named")];
}

} // namespace frostgrid::simd
