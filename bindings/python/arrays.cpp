// A plan, and its evaluation of contiguous arrays of one type, on the host or on a GPU.
#include "bindings/python/source.hpp"
#include "kernels/cuda/gpu.hpp"

#include <nanobind/ndarray.h>

#include <algorithm>
#include <bit>

namespace frostgrid::python {
namespace {

using Warnings = std::vector<std::string>;

/// The check comes first, since an output may replace an input.
template <class Real> Warnings check_and_evaluate(const Plan& plan, const Inputs<Real>& inputs, Outputs<Real> outputs) {
    constexpr std::size_t few_cells = 2048; // Done sooner than a busy interpreter gives the GIL back.
    Warnings warnings = plan.check_inputs(inputs);
    if (outputs[0].size() <= few_cells) {
        plan.evaluate(inputs, outputs);
    } else {
        Signals signals;
        const nb::gil_scoped_release unlocked;
        plan.evaluate(inputs, outputs, [&] { signals.poll(); });
    }
    return warnings;
}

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

/// The commonest call, with as little as can be between Python and the kernel: each of the temperature, the humidity
/// and the pressure is a Python number, or a contiguous `numpy.ndarray` of the one type and shape.
class Shortcut {
  public:
    explicit Shortcut(const Plan& plan) : plan_(plan), needs_(needs_of(plan.request())) {
        const nb::module_ numpy = nb::module_::import_("numpy");
        ndarray_ = numpy.attr("ndarray");
        empty_like_ = numpy.attr("empty_like");
        float64_ = numpy.attr("float64");
    }

    /// The warnings and the outputs, or None if the inputs are of another kind.
    [[nodiscard]] nb::object evaluate(nb::handle temperature, nb::handle humidity, nb::handle pressure) const {
        std::array<Given, 3> given;
        const Given* model = nullptr;
        const std::array<nb::handle, 3> objects = {temperature, humidity, pressure};
        const std::array<bool, 3> needed = {needs_.temperature, needs_.humidity, needs_.pressure};
        for (std::size_t i = 0; i < given.size(); ++i) {
            // A pressure that is not needed still serves the check.
            if (!needed[i] && (i < 2 || objects[i].is_none())) {
                continue;
            }
            if (!take(objects[i], given[i]) ||
                (given[i].array && !(model != nullptr ? fits(given[i], *model) : needed[i]))) {
                return nb::none();
            }
            model = model == nullptr && given[i].array ? &given[i] : model;
        }
        if (model == nullptr) {
            return run<double>(given, {}, 1);
        }
        const std::size_t cells = model->array->size();
        return model->array->type() == io::Type::f32 ? run<float>(given, model->object, cells)
                                                     : run<double>(given, model->object, cells);
    }

  private:
    struct Given {
        nb::handle object; ///< Null if it is not read.
        std::optional<ArrayView> array;
        double number = 0;
    };

    bool take(nb::handle object, Given& given) const {
        given.object = object;
        if (!object.type().is(ndarray_)) {
            return (PyFloat_Check(object.ptr()) || PyLong_CheckExact(object.ptr())) &&
                   nb::try_cast(object, given.number);
        }
        try {
            const ArrayView& array = given.array.emplace(object);
            return is_floating(array.type()) && array.is_contiguous() && !array.extents().empty();
        } catch (const nb::python_error&) { // Such as dates, which have no buffer.
            return false;
        }
    }

    static bool fits(const Given& a, const Given& b) {
        return a.array->type() == b.array->type() && std::ranges::equal(a.array->extents(), b.array->extents());
    }

    /// Without a `model`, the one cell gives NumPy scalars.
    template <class Real> nb::object run(const std::array<Given, 3>& given, nb::handle model, std::size_t cells) const {
        std::array<std::vector<Real>, 2> spread;
        const auto values = [&](std::size_t i) -> std::span<const Real> {
            if (given[i].array) {
                return given[i].array->template values<const Real>();
            }
            spread.at(i).assign(given[i].object ? cells : 0, static_cast<Real>(given[i].number));
            return spread[i];
        };
        const Inputs<Real> inputs = {values(0), values(1),
                                     given[2].array    ? Pressure<Real>::field(values(2))
                                     : given[2].object ? Pressure<Real>::constant(static_cast<Real>(given[2].number))
                                                       : Pressure<Real>()};
        const std::size_t count = plan_.request().outputs.size();
        std::array<Real, output_count> numbers{};
        std::array<std::span<Real>, output_count> outputs;
        nb::list results;
        for (std::size_t i = 0; i < count; ++i) {
            outputs[i] = {&numbers[i], 1};
            if (model) {
                const nb::object result = empty_like_(model);
                outputs[i] = ArrayView(result, true).values<Real>();
                results.append(result);
            }
        }
        const Warnings warnings = check_and_evaluate<Real>(plan_, inputs, Outputs<Real>(outputs.data(), count));
        for (std::size_t i = 0; i < count && !model; ++i) {
            results.append(float64_(numbers[i]));
        }
        return nb::make_tuple(warnings, results);
    }

    Plan plan_;
    Needs needs_;
    nb::object ndarray_, empty_like_, float64_;
};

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
    nb::class_<Shortcut>(module, "Shortcut")
        .def(nb::init<const Plan&>())
        .def("evaluate", &Shortcut::evaluate, nb::arg().none(), nb::arg().none(), nb::arg().none());
}

} // namespace frostgrid::python
