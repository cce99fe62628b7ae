// The commonest calls, with as little as can be between Python and the kernel: the temperature, the humidity and the
// pressure are numbers or plain NumPy arrays, and these are either short, or contiguous and alike.
#include "bindings/python/source.hpp"
#include "io/read/strided_copy.hpp"

#include <algorithm>

namespace frostgrid::python {
namespace {

constexpr std::size_t most_cells_copied = 16384;

struct Operand {
    bool is_read = false;
    std::optional<ArrayView> array;
    double number = 0;
};
using Operands = std::array<Operand, 3>;
using Extents = std::span<const Py_ssize_t>;

/// Whether an array of these extents can be broadcast to the `grid`.
bool fits(Extents own, Extents grid) {
    return own.size() <= grid.size() &&
           std::ranges::equal(own, grid.last(own.size()), [](Py_ssize_t a, Py_ssize_t b) { return a == b || a == 1; });
}

template <class Real> bool is_ready(const ArrayView& array, std::size_t cells) {
    return array.type() == (sizeof(Real) == 4 ? io::Type::f32 : io::Type::f64) && array.size() == cells &&
           array.is_contiguous();
}

/// Its value in each cell of the grid; in `copy`, unless they lie ready.
template <class Real>
std::span<const Real> values_on(const Operand& operand, Extents grid, std::size_t cells, double fill_value,
                                std::vector<Real>& copy) {
    if (operand.array && is_ready<Real>(*operand.array, cells)) {
        return operand.array->values<const Real>();
    }
    copy.assign(operand.is_read ? cells : 0, static_cast<Real>(operand.number));
    if (operand.array && cells > 0) {
        const Extents own = operand.array->extents();
        const io::Resident from = operand.array->resident();
        std::vector<io::CopyLoop> loops(grid.size());
        std::ptrdiff_t stride = 1;
        for (std::size_t axis = grid.size(), d = own.size(); axis-- > 0; stride *= grid[axis]) {
            const bool varies = d > 0 && own[--d] > 1;
            loops[axis] = {static_cast<std::size_t>(grid[axis]), varies ? from.strides[d] : 0, stride};
        }
        io::Encoding encoding(operand.array->type());
        encoding.missing.assign(std::isnan(fill_value) ? 0 : 1, fill_value); // Before it is rounded to another type.
        io::decode_strided(encoding, from.first, copy.data(), loops);
    }
    return copy;
}

class Shortcut {
  public:
    explicit Shortcut(const Plan& plan)
        : plan_(plan), needs_(needs_of(plan.request())), numpy_(nb::module_::import_("numpy")),
          ndarray_(numpy_.attr("ndarray")),
          empty_(numpy_.attr("empty")), types_{numpy_.attr("float32"), numpy_.attr("float64")} {}

    /// The warnings and the outputs. None if the call is of another kind or is wrong, and must go the long way.
    /// `out` is None, or for the only output.
    [[nodiscard]] nb::object evaluate(nb::handle temperature, nb::handle humidity, nb::handle pressure,
                                      nb::handle out) const {
        Operands operands;
        const ArrayView* leading = nullptr; // It sets the precision,
        const ArrayView* largest = nullptr; // and this the shape.
        const std::array<nb::handle, 3> objects = {temperature, humidity, pressure};
        const std::array<bool, 3> needed = {needs_.temperature, needs_.humidity, needs_.pressure};
        for (std::size_t i = 0; i < operands.size(); ++i) {
            operands[i].is_read = needed[i] || !objects[i].is_none(); // One that is not needed still serves the check.
            if (operands[i].is_read && !take(objects[i], operands[i])) {
                return nb::none();
            }
            if (const std::optional<ArrayView>& array = operands[i].array; array && needed[i]) {
                leading =
                    leading == nullptr || (leading->extents().empty() && !array->extents().empty()) ? &*array : leading;
                largest = largest == nullptr || !fits(array->extents(), largest->extents()) ? &*array : largest;
            }
        }
        const Extents grid = largest != nullptr ? largest->extents() : Extents();
        const std::size_t cells = largest != nullptr ? largest->size() : 1;
        try {
            return leading != nullptr && leading->type() == io::Type::f32 ? run<float>(operands, grid, cells, out)
                                                                          : run<double>(operands, grid, cells, out);
        } catch (const UsageError&) {
            return nb::none();
        }
    }

  private:
    bool take(nb::handle object, Operand& operand) const {
        if (PyFloat_CheckExact(object.ptr()) || PyLong_CheckExact(object.ptr())) {
            return nb::try_cast(object, operand.number);
        }
        if (!object.type().is(ndarray_) && !object.type().is(types_[0]) && !object.type().is(types_[1])) {
            return false;
        }
        try {
            return is_numeric(operand.array.emplace(object).type());
        } catch (const nb::python_error&) { // Such as dates, which have no buffer.
            return false;
        }
    }

    template <class Real>
    nb::object run(const Operands& operands, Extents grid, std::size_t cells, nb::handle out) const {
        const auto is_usable = [&](const Operand& operand) {
            if (!operand.array) {
                return cells <= most_cells_copied || !operand.is_read || &operand == &operands[2];
            }
            return fits(operand.array->extents(), grid) &&
                   (cells <= most_cells_copied || is_ready<Real>(*operand.array, cells));
        };
        if (!std::ranges::all_of(operands, is_usable) || !(out.is_none() || out.type().is(ndarray_))) {
            return nb::none();
        }
        const std::size_t count = plan_.request().outputs.size();
        std::array<std::span<Real>, output_count> outputs;
        nb::list results;
        for (std::size_t i = 0; i < count; ++i) {
            const nb::object result =
                out.is_none() ? empty_(shape_of(grid), types_[sizeof(Real) / 8]) : nb::borrow(out);
            const ArrayView view(result);
            if (!is_ready<Real>(view, cells) || !std::ranges::equal(view.extents(), grid) || !view.is_writable()) {
                return nb::none();
            }
            outputs[i] = view.values<Real>();
            results.append(result);
        }
        std::array<std::vector<Real>, 3> copies;
        const auto values = [&](std::size_t i) {
            return values_on(operands[i], grid, cells, plan_.request().fill_value, copies[i]);
        };
        const Operand& p = operands[2];
        const Inputs<Real> inputs = {values(0), values(1),
                                     p.array     ? Pressure<Real>::field(values(2))
                                     : p.is_read ? Pressure<Real>::constant(static_cast<Real>(p.number))
                                                 : Pressure<Real>()};
        const Warnings warnings = check_and_evaluate<Real>(plan_, inputs, Outputs<Real>(outputs.data(), count));
        for (std::size_t i = 0; i < count; ++i) {
            if (plan_.request().outputs[i] == Output::status && out.is_none()) {
                results[i] = results[i].attr("astype")("int8");
            }
            if (grid.empty() && out.is_none()) {
                results[i] = nb::object(results[i])[nb::tuple()];
            }
        }
        return nb::make_tuple(warnings, results);
    }

    static nb::object shape_of(Extents grid) {
        return grid.size() == 1 ? nb::cast(grid[0]) : nb::cast(std::vector<Py_ssize_t>(grid.begin(), grid.end()));
    }

    Plan plan_;
    Needs needs_;
    nb::object numpy_, ndarray_, empty_;
    std::array<nb::object, 2> types_; ///< Single and double.
};

} // namespace

void bind_shortcut(nb::module_& module) {
    nb::class_<Shortcut>(module, "Shortcut")
        .def(nb::init<const Plan&>())
        .def("evaluate", &Shortcut::evaluate, nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg().none());
}

} // namespace frostgrid::python
