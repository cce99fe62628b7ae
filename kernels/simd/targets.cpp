#include "kernels/simd/targets.hpp"

#include "kernels/tables/names.hpp"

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
#if defined(FROSTGRID_PORTABLE)
#elif defined(__x86_64__)
        const std::int64_t supported = hwy::SupportedTargets();
        if ((supported & HWY_AVX3) != 0) {
            found.push_back({"avx512", avx512::run, avx512::run});
        }
        if ((supported & HWY_AVX2) != 0) {
            found.push_back({"avx2", avx2::run, avx2::run});
        }
        if ((supported & HWY_SSE4) != 0) {
            found.push_back({"sse4", sse4::run, sse4::run});
        }
#elif defined(__aarch64__)
        found.push_back({"neon", neon::run, neon::run});
#endif
        found.push_back({"portable", portable::run, portable::run});
        return found;
    }();
    return targets;
}

const Target& target_named(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Target& target : available_targets()) {
        names.push_back(target.name);
    }
    return available_targets()[name == "auto" ? 0
                                              : position_of(name, names, "instruction set on this processor named")];
}

} // namespace frostgrid::simd
