#include <frostgrid.h>

#include "host/evaluator/environment.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <frostgrid/plan.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

struct frostgrid_plan {
    frostgrid::Plan plan;
};

namespace {

using namespace frostgrid;

// As with errno, each thread has its own.
thread_local std::array<char, 4096> last_message{};
thread_local Counts last_counts;

frostgrid_status fail(frostgrid_status status, std::string_view message) {
    last_message[message.copy(last_message.data(), last_message.size() - 1)] = '\0';
    return status;
}

template <class Body> frostgrid_status guarded(const Body& body) noexcept {
    try {
        const DefaultFloatingPoint environment;
        body();
        return FROSTGRID_OK;
    } catch (const UsageError& error) {
        return fail(FROSTGRID_USAGE_ERROR, error.what());
    } catch (const RangeError& error) {
        return fail(FROSTGRID_RANGE_ERROR, error.what());
    } catch (const DeviceError& error) {
        return fail(FROSTGRID_DEVICE_ERROR, error.what());
    } catch (const std::exception& error) {
        return fail(FROSTGRID_ERROR, error.what());
    } catch (...) {
        return fail(FROSTGRID_ERROR, "an unknown failure");
    }
}

void require(const void* pointer, const char* name) {
    if (pointer == nullptr) {
        throw UsageError(std::string(name) + " is null");
    }
}

template <class Real> std::span<const Real> view(const void* values, std::size_t count) {
    return {static_cast<const Real*>(values), values != nullptr ? count : 0};
}

template <class Real> Pressure<Real> pressure_from(const frostgrid_pressure* p, std::size_t cells) {
    switch (p != nullptr ? p->layout : FROSTGRID_PRESSURE_NONE) {
    case FROSTGRID_PRESSURE_NONE: return {};
    case FROSTGRID_PRESSURE_CONSTANT: return Pressure<Real>::constant(static_cast<Real>(p->constant));
    case FROSTGRID_PRESSURE_FIELD: return Pressure<Real>::field(view<Real>(p->values, cells));
    case FROSTGRID_PRESSURE_LEVELS: return Pressure<Real>::levels(view<Real>(p->a, p->level_count), p->cells_per_level);
    case FROSTGRID_PRESSURE_HYBRID:
        return Pressure<Real>::hybrid(view<Real>(p->a, p->level_count), view<Real>(p->b, p->level_count),
                                      view<Real>(p->values, cells / std::max<std::size_t>(p->level_count, 1)),
                                      p->cells_per_level);
    default: throw UsageError("the pressure's layout is none of FROSTGRID_PRESSURE_*");
    }
}

template <class Real>
Inputs<Real> inputs_from(std::size_t cells, const Real* temperature, const Real* humidity,
                         const frostgrid_pressure* pressure) {
    return {view<Real>(temperature, cells), view<Real>(humidity, cells), pressure_from<Real>(pressure, cells)};
}

template <class Real> void add_inputs(const frostgrid_input* more, std::size_t count, Inputs<Real>& inputs) {
    constexpr std::array<std::string_view, 2> names = {"latitude", "engine_efficiency"};
    const std::array places = {&inputs.latitude, &inputs.engine_efficiency};
    for (std::size_t i = 0; i < count; ++i) {
        require(more, "the list of further inputs");
        require(more[i].name, "the name of an input");
        *places[position_of(more[i].name, names, "further input")] = {view<Real>(more[i].values, more[i].count),
                                                                      more[i].cells_per_value};
    }
}

template <class Real>
frostgrid_status evaluate(const frostgrid_plan* plan, std::size_t cells, const Real* temperature, const Real* humidity,
                          const frostgrid_pressure* pressure, const frostgrid_input* more, std::size_t more_count,
                          Real* const* outputs, std::optional<Stream> stream) {
    return guarded([&] {
        require(plan, "the plan");
        require(outputs, "the list of outputs");
        std::array<std::span<Real>, output_count> spans;
        const std::size_t count = frostgrid_plan_output_count(plan);
        for (std::size_t i = 0; i < count && cells > 0; ++i) {
            require(outputs[i], "an output");
            spans[i] = {outputs[i], cells};
        }
        Inputs<Real> inputs = inputs_from(cells, temperature, humidity, pressure);
        add_inputs(more, more_count, inputs);
        last_counts = {};
        if (stream) {
            plan->plan.evaluate_on_device<Real>(inputs, Outputs<Real>(spans.data(), count), *stream);
        } else {
            last_counts = plan->plan.evaluate<Real>(inputs, Outputs<Real>(spans.data(), count));
        }
    });
}

template <class Real>
frostgrid_status check_inputs(const frostgrid_plan* plan, std::size_t cells, const Real* temperature,
                              const Real* humidity, const frostgrid_pressure* pressure) {
    std::string warnings;
    const frostgrid_status status = guarded([&] {
        require(plan, "the plan");
        const Inputs<Real> inputs = inputs_from(cells, temperature, humidity, pressure);
        warnings = fmt::to_string(fmt::join(plan->plan.check_inputs(inputs), "\n"));
    });
    return warnings.empty() ? status : fail(FROSTGRID_IMPLAUSIBLE_INPUT, warnings);
}

Request request_from(std::string text) {
    Request request;
    std::ranges::replace_if(
        text, [](char c) { return c == '\t' || c == '\n' || c == '\r'; }, ' ');
    for (const std::string_view word : split(text, ' ')) {
        const std::size_t equals = word.find('=');
        if (!word.empty()) {
            set_option(request, word.substr(0, equals),
                       equals == std::string_view::npos ? "true" : word.substr(equals + 1));
        }
    }
    return request;
}

std::uint64_t count_named(std::string_view name) {
    if (name.starts_with("missing:") || name.starts_with("out_of_range:")) {
        const Output output = output_named(name.substr(name.find(':') + 1));
        return name.starts_with("missing:") ? last_counts.missing(output) : last_counts.out_of_range(output);
    }
    std::vector<std::string_view> names = {"cells", "capped"};
    for (int i = 0; i < edge_case_count; ++i) {
        names.push_back(name_of(static_cast<EdgeCase>(i)));
    }
    const std::size_t position = position_of(name, names, "count");
    return position == 0   ? last_counts.cells()
           : position == 1 ? last_counts.capped()
                           : last_counts.edge_case(static_cast<EdgeCase>(position - 2));
}

} // namespace

const char* frostgrid_version() { return version(); }
const char* frostgrid_message() { return last_message.data(); }

frostgrid_status frostgrid_plan_create(const char* options, frostgrid_plan** plan) {
    return guarded([&] {
        require(plan, "the place for the plan");
        *plan = nullptr;
        *plan = new frostgrid_plan{Plan(request_from(options != nullptr ? options : ""))};
    });
}

void frostgrid_plan_destroy(frostgrid_plan* plan) { delete plan; }
size_t frostgrid_plan_output_count(const frostgrid_plan* plan) {
    return plan != nullptr ? plan->plan.request().outputs.size() : 0;
}
const char* frostgrid_plan_backend(const frostgrid_plan* plan) {
    return plan != nullptr ? plan->plan.backend().c_str() : "";
}

frostgrid_status frostgrid_evaluate_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                          const float* humidity, const frostgrid_pressure* pressure,
                                          float* const* outputs) {
    return evaluate(plan, cells, temperature, humidity, pressure, nullptr, 0, outputs, std::nullopt);
}

frostgrid_status frostgrid_evaluate_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                           const double* humidity, const frostgrid_pressure* pressure,
                                           double* const* outputs) {
    return evaluate(plan, cells, temperature, humidity, pressure, nullptr, 0, outputs, std::nullopt);
}

frostgrid_status frostgrid_evaluate_device_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                                 const float* humidity, const frostgrid_pressure* pressure,
                                                 float* const* outputs, void* stream) {
    return evaluate(plan, cells, temperature, humidity, pressure, nullptr, 0, outputs, static_cast<Stream>(stream));
}

frostgrid_status frostgrid_evaluate_device_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                                  const double* humidity, const frostgrid_pressure* pressure,
                                                  double* const* outputs, void* stream) {
    return evaluate(plan, cells, temperature, humidity, pressure, nullptr, 0, outputs, static_cast<Stream>(stream));
}

frostgrid_status frostgrid_evaluate_with_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                               const float* humidity, const frostgrid_pressure* pressure,
                                               const frostgrid_input* more, size_t more_count, float* const* outputs) {
    return evaluate(plan, cells, temperature, humidity, pressure, more, more_count, outputs, std::nullopt);
}

frostgrid_status frostgrid_evaluate_with_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                                const double* humidity, const frostgrid_pressure* pressure,
                                                const frostgrid_input* more, size_t more_count,
                                                double* const* outputs) {
    return evaluate(plan, cells, temperature, humidity, pressure, more, more_count, outputs, std::nullopt);
}

frostgrid_status frostgrid_evaluate_device_with_float(const frostgrid_plan* plan, size_t cells,
                                                      const float* temperature, const float* humidity,
                                                      const frostgrid_pressure* pressure, const frostgrid_input* more,
                                                      size_t more_count, float* const* outputs, void* stream) {
    return evaluate(plan, cells, temperature, humidity, pressure, more, more_count, outputs,
                    static_cast<Stream>(stream));
}

frostgrid_status frostgrid_evaluate_device_with_double(const frostgrid_plan* plan, size_t cells,
                                                       const double* temperature, const double* humidity,
                                                       const frostgrid_pressure* pressure, const frostgrid_input* more,
                                                       size_t more_count, double* const* outputs, void* stream) {
    return evaluate(plan, cells, temperature, humidity, pressure, more, more_count, outputs,
                    static_cast<Stream>(stream));
}

frostgrid_status frostgrid_check_inputs_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                              const float* humidity, const frostgrid_pressure* pressure) {
    return check_inputs(plan, cells, temperature, humidity, pressure);
}

frostgrid_status frostgrid_check_inputs_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                               const double* humidity, const frostgrid_pressure* pressure) {
    return check_inputs(plan, cells, temperature, humidity, pressure);
}

frostgrid_status frostgrid_count(const char* name, uint64_t* count) {
    return guarded([&] {
        require(name, "the name");
        require(count, "the place for the count");
        *count = count_named(name);
    });
}

frostgrid_status frostgrid_usage_error_with(const char* message) {
    return fail(FROSTGRID_USAGE_ERROR, message != nullptr ? message : "");
}
