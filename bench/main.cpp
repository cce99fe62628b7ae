// frostgrid-bench: BACKEND/PRECISION/CASE, in cells per second by the wall clock.
#include "bench/atmosphere.hpp"
#include "bench/workload.hpp"

#include <fmt/format.h>
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <fstream>

namespace frostgrid::bench {
namespace {

using Options = std::vector<std::pair<std::string, std::string>>;
constexpr std::size_t cells_per_task = 1 << 15;

/// Google Benchmark would append "/real_time" to the name, so the rate is set here, from the wall clock.
template <class Real, class Function>
void measure(benchmark::State& state, std::size_t cells, const Function& function) {
    double seconds = 0;
    for ([[maybe_unused]] const auto iteration : state) {
        seconds += seconds_for(function);
    }
    report<Real>(state, cells, seconds);
}

Request request_for(const Settings& settings, const std::string& backend, const Options& options) {
    Request request;
    request.device = backend == "reference" ? backend : "cpu";
    request.threads = settings.threads;
    request.simd = settings.simd;
    for (const auto& [option, value] : options) {
        set_option(request, option, value);
    }
    return request;
}

template <class Real, class Run> void add(const std::string& backend, const std::string& name, const Run& run) {
    benchmark::RegisterBenchmark(fmt::format("{}/{}/{}", backend, precision_name<Real>(), name).c_str(), run)
        ->Unit(benchmark::kMillisecond);
}

template <class Real>
void add_case(const Settings& settings, const std::string& backend, const std::string& name, const Options& options,
              Variant variant = Variant::none) {
    add<Real>(backend, name, [=](benchmark::State& state) {
        const Plan plan(request_for(settings, backend, options));
        auto& work = Workload<Real>::shared(settings);
        const Inputs<Real> inputs = work.inputs(variant, plan.request());
        std::vector<std::span<Real>> outputs = {work.first, work.second, work.third};
        outputs.resize(plan.request().outputs.size());
        measure<Real>(state, settings.cells, [&] { plan.evaluate<Real>(inputs, outputs); });
    });
}

/// One column of a model after another, as a host model calls it; with `planning`, each with a new plan.
template <class Real> void add_column(const Settings& settings, const std::string& name, bool planning) {
    add<Real>("column", name, [=](benchmark::State& state) {
        constexpr std::size_t cells = 137;
        const std::size_t columns = planning ? 10 : 1000;
        std::array<Real, cells> t{}, q{}, p{}, rh{}, point{};
        for (std::size_t i = 0; i < cells; ++i) {
            p[i] = static_cast<Real>(100 + 99900 * std::pow(static_cast<double>(i) / (cells - 1), 2));
            const Air air = air_at(p[i], 45, 10, 0);
            t[i] = static_cast<Real>(air.temperature);
            q[i] = static_cast<Real>(air.specific_humidity);
        }
        const Request request = request_for(settings, "cpu", {});
        Plan plan(request);
        measure<Real>(state, cells * columns, [&] {
            for (std::size_t column = 0; column < columns; ++column) {
                if (planning) {
                    plan = Plan(request);
                }
                plan.evaluate<Real>({t, q, Pressure<Real>::field(p)}, {rh, point});
            }
        });
    });
}

template <class Real> void add_stream(const Settings& settings) {
    const auto run = [=](benchmark::State& state) {
        auto& work = Workload<Real>::shared(settings);
        tbb::task_arena arena(settings.threads > 0 ? settings.threads : available_threads());
        const auto copy = [&](StreamLoop loop) {
            arena.execute([&] {
                tbb::parallel_for(tbb::blocked_range<std::size_t>(0, settings.cells / cells_per_task),
                                  [&](const auto& tasks) {
                                      const std::size_t i = tasks.begin() * cells_per_task;
                                      stream(loop, &work.temperature[i], &work.humidity[i], &work.first[i],
                                             &work.second[i], tasks.size() * cells_per_task * sizeof(Real));
                                  });
            });
        };
        static const StreamLoop fastest = [&] {
            std::pair<double, StreamLoop> best = {HUGE_VAL, {}};
            for (unsigned trial = 0; trial < 16; ++trial) {
                const StreamLoop loop = {(trial & 1U) != 0, (trial & 2U) != 0};
                const double seconds = seconds_for([&] { copy(loop); });
                best = seconds < best.first ? std::pair(seconds, loop) : best;
            }
            return best.second;
        }();
        state.SetLabel(fmt::format("{} stores{}", fastest.bypass_cache ? "non-temporal" : "plain",
                                   fastest.prefetch ? ", prefetch" : ""));
        measure<Real>(state, settings.cells, [&] { copy(fastest); });
    };
    add<Real>("stream", "main", run);
}

/// The jobs that docs/performance.md holds against the main case.
void add_jobs(const Settings& settings) {
    const auto job = [&](const std::string& name, const Options& options, Variant variant = Variant::none) {
        add_case<float>(settings, "cpu", name, options, variant);
    };
    job("hybrid", {}, Variant::hybrid_levels);
    job("pressure_field", {}, Variant::pressure_field);
    job("missing", {}, Variant::missing_temperatures);
    job("negative", {}, Variant::negative_humidities);
    job("from:dew_point", {{"humidity", "dew_point"}}, Variant::converted_humidity);
    for (const std::string convention : {"liquid", "ifs", "gfs", "sonde", "um"}) {
        job("from:rh_" + convention, {{"humidity", "relative_humidity"}, {"rh_over", convention}},
            Variant::converted_humidity);
    }
    job("status", {{"vars", "rh_ice,status"}});
    job("enhancement", {{"enhancement", "murphy-koop-2005"}});
    for (const std::string kind : {"buck-1996", "hardy-1998"}) {
        job("enhancement:" + kind, {{"enhancement", kind}});
    }
    job("contrail", {{"vars", "persistent_contrail"}});
    for (const std::string vars :
         {"rh_ice,ice_supersaturated", "rh_ice,frost_point,status", "rh_ice,rh_ifs", "rh_ice,rh_ice_freezing",
          "rh_ice,persistent_contrail", "contrail_temperature,persistent_contrail"}) {
        job("vars:" + vars, {{"vars", vars}});
    }
    for (const std::string scaling : {"constant", "teoh-2022", "teoh-2024"}) {
        job("scaling:" + scaling, {{"humidity_scaling", scaling}});
    }
    job("scaled_contrail", {{"vars", "rh_ice,contrail,persistent_contrail"}, {"humidity_scaling", "teoh-2024"}});
    job("uncertainty", {{"vars", "rh_ice,rh_ice_uncertainty"}, {"temperature_uncertainty", "0.5"}});
    for (const OutputInfo& info : outputs()) {
        job(fmt::format("only:{}", info.name), {{"vars", std::string(info.name)}});
    }
}

void register_benchmarks(const Settings& settings) {
    add_stream<float>(settings);
    add_case<float>(settings, "cpu", "main", {});
    add_stream<double>(settings);
    add_case<double>(settings, "cpu", "main", {});
    add_case<double>(settings, "reference", "main", {});
    add_case<float>(settings, "cpu", "liquid", {{"vars", "rh_liquid,dew_point"}});
    for (const FormulationInfo& info : formulations()) {
        if (info.phase == Phase::ice && info.name != Request().ice) {
            add_case<float>(settings, "cpu", fmt::format("ice:{}", info.name), {{"ice", std::string(info.name)}});
        }
    }
    for (const std::string_view target : simd_targets()) {
        add_case<float>(settings, "cpu", fmt::format("simd:{}", target), {{"simd", std::string(target)}});
    }
    add_jobs(settings);
    add_column<float>(settings, "main", false);
    add_column<double>(settings, "main", false);
    add_column<float>(settings, "with_plan", true);
#ifdef FROSTGRID_BENCH_GPU
    register_gpu_benchmarks(settings);
#endif
}

void describe_machine(const Settings& settings) {
    std::ifstream processors("/proc/cpuinfo");
    for (std::string line; std::getline(processors, line);) {
        if (line.starts_with("model name")) {
            benchmark::AddCustomContext("processor", line.substr(line.find(':') + 2));
            break;
        }
    }
    benchmark::AddCustomContext("simd", settings.simd == "auto" ? std::string(simd_targets()[0]) : settings.simd);
    benchmark::AddCustomContext("threads",
                                std::to_string(settings.threads > 0 ? settings.threads : available_threads()));
    benchmark::AddCustomContext("cells", std::to_string(settings.cells));
    const GpuSurvey survey = survey_gpus();
    benchmark::AddCustomContext("gpu", survey.problem.empty()
                                           ? survey.gpus.at(static_cast<std::size_t>(settings.gpu)).name
                                           : "none: " + survey.problem);
}

} // namespace
} // namespace frostgrid::bench

int main(int argc, char** argv) try {
    using namespace frostgrid::bench;
    benchmark::Initialize(&argc, argv);
    Settings settings;
    bool costs = false;
    for (const std::string argument : std::span(argv, static_cast<std::size_t>(argc)).subspan(1)) {
        const std::size_t equals = argument.find('=');
        const std::string flag = argument.substr(0, equals);
        if (argument == "--costs") {
            costs = true;
            continue;
        }
        if (flag == "--simd" && equals != std::string::npos) {
            settings.simd = frostgrid::Plan({.device = "cpu", .simd = argument.substr(equals + 1)}).request().simd;
            continue;
        }
        if (equals == std::string::npos || (flag != "--cells" && flag != "--threads" && flag != "--gpu")) {
            fmt::print(stderr, "frostgrid-bench takes --cells=N, --threads=N, --gpu=N, --simd=NAME, --costs and the "
                               "flags that --help lists\n");
            return 2;
        }
        const std::size_t value = std::stoul(argument.substr(equals + 1));
        settings.cells =
            flag == "--cells" ? std::max<std::size_t>(1, value / cells_per_task) * cells_per_task : settings.cells;
        settings.threads = flag == "--threads" ? static_cast<int>(value) : settings.threads;
        settings.gpu = flag == "--gpu" ? static_cast<int>(value) : settings.gpu;
    }
    if (costs) {
        print_costs(settings);
        return 0;
    }
    describe_machine(settings);
    register_benchmarks(settings);
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "frostgrid-bench: %s\n", error.what());
    return 1;
}
