// A plan, and its evaluation of contiguous arrays of one type, on the host or on a GPU.
#include "bindings/python/source.hpp"
#include "kernels/cuda/gpu.hpp"

#include <nanobind/ndarray.h>

#include <bit>

namespace frostgrid::python {
namespace {

using Array = nb::ndarray<nb::c_contig>;
/// The values, and how many neighboring cells share each; for a pressure, 0 is a field.
using Input = std::pair<nb::ndarray<nb::ro, nb::c_contig>, std::size_t>;
using NamedInputs = std::map<std::string, Input>;

template <class Real, class AnyArray> std::span<Real> view(const AnyArray& array, const Array& like) {
    if (array.dtype() != nb::dtype<std::remove_const_t<Real>>() || array.device_type() != like.device_type() ||
        array.device_id() != like.device_id()) {
        throw UsageError("the arrays must all be float32 or all float64, and on one device");
    }
    return {static_cast<Real*>(array.data()), array.size()};
}

template <class Real>
Warnings evaluate_as(const Plan& plan, const NamedInputs& given, std::optional<double> constant_pressure,
                     const std::vector<Array>& results, std::uintptr_t stream) {
    const Array& first = results[0];
    const auto input = [&](const char* name) -> Broadcast<Real> {
        const auto found = given.find(name);
        return found == given.end()
                   ? Broadcast<Real>()
                   : Broadcast<Real>{view<const Real>(found->second.first, first), found->second.second};
    };
    Inputs<Real> inputs = {
        input("temperature").values, input("humidity").values, {}, input("latitude"), input("engine_efficiency")};
    if (constant_pressure) {
        inputs.pressure = Pressure<Real>::constant(static_cast<Real>(*constant_pressure));
    } else if (const auto [values, per_level] = input("pressure"); given.contains("pressure")) {
        inputs.pressure = per_level > 0 ? Pressure<Real>::levels(values, per_level) : Pressure<Real>::field(values);
    }
    std::vector<std::span<Real>> outputs;
    outputs.reserve(results.size());
    for (const Array& array : results) {
        outputs.push_back(view<Real>(array, first));
    }
    if (first.device_type() == nb::device::cpu::value) {
        return check_and_evaluate<Real>(plan, inputs, outputs);
    }
    const nb::gil_scoped_release unlocked;
    // DLPack numbers the default streams 1 and 2, as CUDA's own handles for them do.
    cuda::with_device(first.device_id(),
                      [&] { plan.evaluate_on_device<Real>(inputs, outputs, std::bit_cast<Stream>(stream)); });
    return {};
}

Warnings evaluate(const Plan& plan, const NamedInputs& inputs, std::optional<double> constant_pressure,
                  const std::vector<Array>& outputs, std::uintptr_t stream) {
    return (outputs.at(0).dtype() == nb::dtype<float>() ? evaluate_as<float> : evaluate_as<double>)(plan, inputs,
                                                                                                    constant_pressure,
                                                                                                    outputs, stream);
}

/// For a humidity with these attributes: the origin, its options, and the remarks on it.
std::tuple<io::Origin, Options, Warnings> origin_for(const Plan& plan, const Attributes& own) {
    const Request& request = plan.request();
    io::Remarks remarks;
    const io::Origin origin =
        io::origin_of(request, {request.rh_over, "--rh-over"}, converted(own), {}, "the humidity", remarks);
    return {origin, options_of(origin), remarks.warnings};
}

} // namespace

void bind_arrays(nb::module_& module) {
    const nb::class_<io::Origin> opaque(module, "Origin");
    nb::class_<Plan>(module, "Plan")
        .def("__init__", [](Plan* self, const Options& options) { new (self) Plan(request_from<Request>(options)); })
        .def("origin", &origin_for)
        .def(
            "attributes",
            [](const Plan& plan, std::size_t output, const std::optional<io::Origin>& origin) {
                return attributes_of(plan.request(), origin.value_or(io::Origin()), plan.request().outputs.at(output));
            },
            nb::arg("output"), nb::arg("origin").none())
        .def("evaluate", &evaluate, nb::arg("inputs").noconvert(), nb::arg("constant_pressure").none(),
             nb::arg("outputs").noconvert(), nb::arg("stream"));
}

} // namespace frostgrid::python
