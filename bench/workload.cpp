#include "bench/workload.hpp"

#include "bench/atmosphere.hpp"

#include <sys/mman.h>

namespace frostgrid::bench {

template <class Real> Workload<Real>::Workload(std::size_t cells) : memory_(nullptr, std::free) {
    constexpr std::size_t level_count = 32;
    constexpr std::size_t distinct = 1 << 14; // Columns; the map repeats them.
    constexpr std::size_t huge_page = 2 << 20;
    // The arrays are a little apart, so that one cell of each does not fall in one cache set.
    const std::size_t stride = cells + 4352;
    const std::size_t bytes = (4 * stride * sizeof(Real) / huge_page + 1) * huge_page;
    memory_.reset(static_cast<Real*>(std::aligned_alloc(huge_page, bytes)));
    if (!memory_) {
        throw std::bad_alloc();
    }
    madvise(memory_.get(), bytes, MADV_HUGEPAGE); // As NumPy asks for its large arrays.
    std::fill_n(memory_.get(), 4 * stride, Real{0});
    temperature = {memory_.get(), cells};
    humidity = {memory_.get() + stride, cells};
    first = {memory_.get() + 2 * stride, cells};
    second = {memory_.get() + 3 * stride, cells};

    const std::size_t per_level = cells / level_count;
    for (std::size_t level = 0; level < level_count; ++level) {
        levels.push_back(
            static_cast<Real>(1000 + 99000 * std::pow(static_cast<double>(level) / (level_count - 1), 1.5)));
        for (std::size_t i = level * per_level, column = 0; column < per_level; ++i, ++column) {
            const std::size_t row = column / 128;
            const Air air = column < distinct ? air_at(levels.back(), 1.4 * static_cast<double>(row) - 89,
                                                       2.8 * static_cast<double>(column % 128), 0)
                                              : Air{temperature[i - distinct], humidity[i - distinct]};
            temperature[i] = static_cast<Real>(air.temperature);
            humidity[i] = static_cast<Real>(air.specific_humidity);
        }
    }
}

template <class Real> Workload<Real>& Workload<Real>::shared(const Settings& settings) {
    static Workload workload(settings.cells);
    return workload;
}

template class Workload<float>;
template class Workload<double>;

} // namespace frostgrid::bench
