// A plan, and its evaluation of contiguous arrays of one type, on the host or on a GPU.
#include "bindings/python/module.hpp"
#include "host/files/description.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/tables/corrections.hpp"

#include <nanobind/ndarray.h>

#include <bit>

namespace frostgrid::python {
namespace {

using Input = std::optional<nb::ndarray<nb::ro, nb::c_contig>>;
using Array = nb::ndarray<nb::c_contig>;

struct Call {
    const Input& temperature;
    const Input& humidity;
    const Input& pressure;
    std::optional<double> constant_pressure;
    std::size_t cells_per_level; ///< 0 if the pressure is a field.
    const Input& latitude;
    std::size_t cells_per_latitude;
    const std::vector<Array>& outputs;
    std::uintptr_t stream;
};

template <class Real, class AnyArray> std::span<Real> view(const AnyArray& array, const Array& like) {
    if (array.dtype() != nb::dtype<std::remove_const_t<Real>>() || array.device_type() != like.device_type() ||
        array.device_id() != like.device_id()) {
        throw UsageError("the arrays must all be float32 or all float64, and on one device");
    }
    return {static_cast<Real*>(array.data()), array.size()};
}

template <class Real> void evaluate_as(const Plan& plan, const Call& call) {
    const Array& first = call.outputs[0];
    const auto input = [&](const Input& array) {
        return array ? view<const Real>(*array, first) : std::span<const Real>();
    };
    Inputs<Real> inputs = {input(call.temperature), input(call.humidity)};
    if (call.constant_pressure) {
        inputs.pressure = Pressure<Real>::constant(static_cast<Real>(*call.constant_pressure));
    } else if (call.pressure) {
        inputs.pressure = call.cells_per_level > 0 ? Pressure<Real>::levels(input(call.pressure), call.cells_per_level)
                                                   : Pressure<Real>::field(input(call.pressure));
    }
    inputs.latitude = {input(call.latitude), call.cells_per_latitude};
    std::vector<std::span<Real>> outputs;
    outputs.reserve(call.outputs.size());
    for (const Array& array : call.outputs) {
        outputs.push_back(view<Real>(array, first));
    }
    const nb::gil_scoped_release unlocked;
    if (first.device_type() == nb::device::cpu::value) {
        plan.evaluate<Real>(inputs, outputs);
    } else {
        // DLPack numbers the default streams 1 and 2, as CUDA's own handles for them do.
        cuda::with_device(first.device_id(),
                          [&] { plan.evaluate_on_device<Real>(inputs, outputs, std::bit_cast<Stream>(call.stream)); });
    }
}

void evaluate(const Plan& plan, const Input& temperature, const Input& humidity, const Input& pressure,
              std::optional<double> constant_pressure, std::size_t cells_per_level, const Input& latitude,
              std::size_t cells_per_latitude, const std::vector<Array>& outputs, std::uintptr_t stream) {
    const Call call = {temperature,        humidity, pressure, constant_pressure, cells_per_level, latitude,
                       cells_per_latitude, outputs,  stream};
    outputs.at(0).dtype() == nb::dtype<float>() ? evaluate_as<float>(plan, call) : evaluate_as<double>(plan, call);
}

/// For a humidity with these attributes: the origin, its options, and the remarks on it.
std::tuple<io::Origin, Options, std::vector<std::string>> origin_for(const Plan& plan, const Attributes& own) {
    const Request& request = plan.request();
    io::Remarks remarks;
    const io::Origin origin =
        io::origin_of(request, {request.rh_over, "--rh-over"}, converted(own), {}, "the humidity", remarks);
    return {origin, options_of(origin), remarks.warnings};
}

std::pair<double, double> conversion(const std::string& units, const std::string& input) {
    const io::Role role = input == "temperature" ? io::Role::temperature
                          : input == "pressure"  ? io::Role::pressure
                          : input == "latitude"  ? io::Role::latitude
                                                 : static_cast<io::Role>(humidity_named(input));
    const io::Linear linear = io::conversion_from(units, role);
    return {linear.scale, linear.offset};
}

} // namespace

Options options_of(const io::Origin& origin) {
    Options options;
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (const std::string& name = origin.curves.at(static_cast<std::size_t>(phase)).value; !name.empty()) {
            options.emplace_back("input_" + std::string(name_of(phase)), name);
        }
    }
    if (origin.corrections) {
        options.emplace_back("input_corrections", describe_corrections(*origin.corrections));
    }
    return options;
}

nb::dict attributes_of(const Request& request, const io::Origin& origin, Output output) {
    nb::dict attributes;
    for (const auto& [name, attribute] : describe_output(request, origin, output, Precision::float64).attributes) {
        attributes[name.c_str()] =
            attribute.type == io::Type::text ? nb::cast(attribute.text) : nb::cast(attribute.numbers);
    }
    return attributes;
}

void bind_arrays(nb::module_& module) {
    const nb::class_<io::Origin> opaque(module, "Origin");
    nb::class_<Plan>(module, "Plan")
        .def("__init__", [](Plan* self, const Options& options) { new (self) Plan(request_from<Request>(options)); })
        .def("needs",
             [](const Plan& plan) {
                 const Needs needs = needs_of(plan.request());
                 return std::tuple(needs.temperature, needs.humidity, needs.pressure, needs_latitude(plan.request()));
             })
        .def("origin", &origin_for)
        .def(
            "attributes",
            [](const Plan& plan, std::size_t output, const std::optional<io::Origin>& origin) {
                return attributes_of(plan.request(), origin.value_or(io::Origin()), plan.request().outputs.at(output));
            },
            nb::arg("output"), nb::arg("origin").none())
        .def("evaluate", &evaluate, nb::arg("temperature").noconvert().none(), nb::arg("humidity").noconvert().none(),
             nb::arg("pressure").noconvert().none(), nb::arg("constant_pressure").none(), nb::arg("cells_per_level"),
             nb::arg("latitude").noconvert().none(), nb::arg("cells_per_latitude"), nb::arg("outputs").noconvert(),
             nb::arg("stream"));
    module.def("conversion", &conversion);
}

} // namespace frostgrid::python
