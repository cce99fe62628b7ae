// The arrays that the benchmarks run on, and the program's settings.
#pragma once

#include <frostgrid/plan.hpp>

#include <benchmark/benchmark.h>

#include <chrono>
#include <cstdlib>

namespace frostgrid::bench {

struct Settings {
    std::size_t cells = std::size_t{1} << 25;
    int threads = 0;
    int gpu = 0;
    std::string simd = "auto"; ///< Of the cases that name none.
};

/// How a case's inputs differ from T and q on pressure levels.
enum class Variant {
    none,
    hybrid_levels,
    pressure_field,
    missing_temperatures, ///< 5 %, scattered.
    negative_humidities,  ///< 1 %, scattered.
    converted_humidity,   ///< To the measure that the request takes.
};

/// T and q on 32 pressure levels from 1 to 1000 hPa, with room for three outputs.
template <class Real> class Workload {
  public:
    /// Made once for each precision.
    static Workload& shared(const Settings& settings);

    [[nodiscard]] Inputs<Real> inputs() const {
        return {temperature, humidity, Pressure<Real>::levels(levels, temperature.size() / levels.size())};
    }
    /// Valid until the next call.
    Inputs<Real> inputs(Variant variant, const Request& request);

    std::vector<Real> levels;
    std::span<Real> temperature, humidity, first, second, third;

  private:
    explicit Workload(std::size_t cells);
    std::span<const Real> spoiled(std::span<const Real> values, double share, Real factor);

    std::unique_ptr<Real, void (*)(void*)> memory_;
    std::span<Real> spare_;
    std::vector<Real> hybrid_a_, hybrid_b_;
    std::vector<Real> latitudes_; ///< Of the rows of 128 columns.
};

template <class Function> double seconds_for(const Function& function) {
    const auto start = std::chrono::steady_clock::now();
    function();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Reports cells as items, and the bytes of the main case, which reads two arrays and writes two. Returns their rate.
template <class Real> double report(benchmark::State& state, std::size_t cells, double seconds) {
    const double rate = static_cast<double>(state.iterations()) * static_cast<double>(cells) / seconds;
    state.counters["items_per_second"] = rate;
    state.counters["bytes_per_second"] = rate * 4 * sizeof(Real);
    return rate * 4 * sizeof(Real);
}

template <class Real> const char* precision_name() { return sizeof(Real) == sizeof(float) ? "single" : "double"; }

/// One of the ways to read two arrays and write two.
struct StreamLoop {
    bool bypass_cache;
    bool prefetch;
};
void stream(StreamLoop loop, const void* a, const void* b, void* c, void* d, std::size_t bytes);

void print_costs(Settings settings);

/// Registers the GPU's benchmarks, if the settings name a usable one.
void register_gpu_benchmarks(const Settings& settings);

} // namespace frostgrid::bench
