#include "bench/workload.hpp"

#include "bench/atmosphere.hpp"

#include <sys/mman.h>

#include <random>

namespace frostgrid::bench {

template <class Real> Workload<Real>::Workload(std::size_t cells) : memory_(nullptr, std::free) {
    constexpr std::size_t level_count = 32;
    constexpr std::size_t distinct = 1 << 14; // Columns; the map repeats them.
    constexpr std::size_t array_count = 6;
    constexpr std::size_t huge_page = 2 << 20;
    // The arrays are a little apart, so that one cell of each does not fall in one cache set.
    const std::size_t stride = cells + 4352;
    const std::size_t bytes = (array_count * stride * sizeof(Real) / huge_page + 1) * huge_page;
    memory_.reset(static_cast<Real*>(std::aligned_alloc(huge_page, bytes)));
    if (!memory_) {
        throw std::bad_alloc();
    }
    madvise(memory_.get(), bytes, MADV_HUGEPAGE); // As NumPy asks for its large arrays.
    std::fill_n(memory_.get(), array_count * stride, Real{0});
    temperature = {memory_.get(), cells};
    humidity = {memory_.get() + stride, cells};
    first = {memory_.get() + 2 * stride, cells};
    second = {memory_.get() + 3 * stride, cells};
    third = {memory_.get() + 4 * stride, cells};
    spare_ = {memory_.get() + 5 * stride, cells};

    for (std::size_t row = 0; row < distinct / 128; ++row) {
        latitudes_.push_back(static_cast<Real>(1.4 * static_cast<double>(row) - 89));
    }
    const std::size_t per_level = cells / level_count;
    for (std::size_t level = 0; level < level_count; ++level) {
        levels.push_back(
            static_cast<Real>(100 + 99900 * std::pow(static_cast<double>(level) / (level_count - 1), 1.5)));
        hybrid_b_.push_back(static_cast<Real>(std::pow(levels.back() / 1e5, 2)));
        hybrid_a_.push_back(levels.back() - Real(1e5) * hybrid_b_.back());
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

template <class Real>
std::span<const Real> Workload<Real>::spoiled(std::span<const Real> values, double share, Real factor) {
    std::ranges::copy(values, spare_.begin());
    std::mt19937_64 random(1); // NOLINT(cert-msc51-cpp): every run is to have the same cells.
    std::geometric_distribution<std::size_t> gap(share);
    for (std::size_t i = gap(random); i < spare_.size(); i += 1 + gap(random)) {
        spare_[i] *= factor;
    }
    return spare_;
}

template <class Real> Inputs<Real> Workload<Real>::inputs(Variant variant, const Request& request) {
    Inputs<Real> result = inputs();
    const std::size_t per_level = temperature.size() / levels.size();
    const auto derived = [&](std::string_view output) {
        Plan({.outputs = {output_named(output)}, .device = "cpu"}).evaluate<Real>(inputs(), {spare_});
        return spare_;
    };
    switch (variant) {
    case Variant::none: break;
    case Variant::hybrid_levels:
        for (std::size_t i = 0; i < per_level; ++i) {
            spare_[i] = static_cast<Real>(99000 + 2000 * std::sin(0.01 * static_cast<double>(i)));
        }
        result.pressure = Pressure<Real>::hybrid(hybrid_a_, hybrid_b_, spare_.first(per_level), per_level);
        break;
    case Variant::pressure_field: result.pressure = Pressure<Real>::field(derived("pressure")); break;
    case Variant::missing_temperatures: result.temperature = spoiled(temperature, 0.05, NAN); break;
    case Variant::negative_humidities: result.humidity = spoiled(humidity, 0.01, Real(-0.01)); break;
    case Variant::converted_humidity: result.humidity = derived(output_like_input(request)); break;
    }
    if (needs_latitude(request)) {
        result.latitude = {latitudes_, 128};
    }
    return result;
}

template <class Real> Workload<Real>& Workload<Real>::shared(const Settings& settings) {
    static Workload workload(settings.cells);
    return workload;
}

template class Workload<float>;
template class Workload<double>;

} // namespace frostgrid::bench
