// The memory limit: loops that only read two arrays and write two, in the widest vectors that the processor has.
#include "bench/workload.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/stream.cpp"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace frostgrid::bench::HWY_NAMESPACE {

void stream_floats(StreamLoop loop, const float* a, const float* b, float* c, float* d, std::size_t count) {
    namespace hn = hwy::HWY_NAMESPACE;
    constexpr std::size_t line = 16;
    constexpr std::size_t ahead = 256;
    const hn::ScalableTag<float> tag;
    for (std::size_t first = 0; first < count; first += line) {
        if (loop.prefetch) {
            hwy::Prefetch(a + first + ahead);
            hwy::Prefetch(b + first + ahead);
        }
        for (const auto& [from, to] : {std::pair{a, c}, {b, d}}) {
            for (std::size_t i = first; i < first + line; i += hn::Lanes(tag)) {
                loop.bypass_cache ? hn::Stream(hn::Load(tag, from + i), tag, to + i)
                                  : hn::Store(hn::Load(tag, from + i), tag, to + i);
            }
        }
    }
    hwy::FlushStream();
}

} // namespace frostgrid::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frostgrid::bench {

HWY_EXPORT(stream_floats);

void stream(StreamLoop loop, const void* a, const void* b, void* c, void* d, std::size_t bytes) {
    const auto run = HWY_DYNAMIC_DISPATCH(stream_floats);
    run(loop, static_cast<const float*>(a), static_cast<const float*>(b), static_cast<float*>(c),
        static_cast<float*>(d), bytes / sizeof(float));
}

} // namespace frostgrid::bench
#endif
