#include "bindings/python/source.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace frostgrid::python {
namespace {

constexpr std::array<std::string_view, 10> type_names = {"int8",   "uint8", "int16",  "uint16",  "int32",
                                                         "uint32", "int64", "uint64", "float32", "float64"};

void copy_box(const io::Resident& from, std::size_t size, const io::Shape& start, const io::Shape& count,
              io::Slab& slab) {
    slab.shape = count;
    slab.bytes.resize(io::cells_of(count) * size);
    io::Shape rows = count;
    const bool in_runs = !count.empty() && from.strides.back() == 1;
    const std::size_t run = size * (in_runs ? std::exchange(rows.back(), 1) : 1);
    io::Shape index(count.size());
    for (std::size_t done = 0; done < slab.bytes.size(); done += run, io::advance(index, rows)) {
        std::ptrdiff_t offset = 0;
        for (std::size_t d = 0; d < index.size(); ++d) {
            offset += static_cast<std::ptrdiff_t>(start[d] + index[d]) * from.strides[d];
        }
        std::memcpy(slab.bytes.data() + done, from.first + offset * static_cast<std::ptrdiff_t>(size), run);
    }
}

void check_view(const ArrayView& view, const io::Variable& variable, const io::Shape& shape) {
    if (view.type() != variable.type || view.shape() != shape) {
        throw Error(variable.label() + " gives values of another type or shape than it declares");
    }
}

class ArrayStorage final : public io::Storage {
  public:
    ArrayStorage(nb::handle array, const io::Variable& variable) : view_(array), whole_(view_.resident()) {
        check_view(view_, variable, variable.shape());
        resident = whole_;
    }

  private:
    void fetch(const io::Shape& start, const io::Shape& count, io::Slab& slab) override {
        copy_box(whole_, io::size_of(view_.type()), start, count, slab);
    }

    ArrayView view_;
    io::Resident whole_;
};

class CallbackStorage final : public io::Storage {
  public:
    CallbackStorage(nb::handle read, const io::Variable& variable) : read_(read), variable_(variable) {}

  private:
    void fetch(const io::Shape& start, const io::Shape& count, io::Slab& slab) override {
        const ArrayView box(read_(start, count));
        check_view(box, variable_, count);
        copy_box(box.resident(), io::size_of(variable_.type), io::Shape(start.size()), count, slab);
    }

    nb::handle read_;
    const io::Variable& variable_;
};

} // namespace

ArrayView::ArrayView(nb::handle array) {
    if (PyObject_GetBuffer(array.ptr(), &buffer_, PyBUF_RECORDS_RO) != 0) {
        throw nb::python_error();
    }
}

io::Type ArrayView::type() const {
    // NumPy puts a mark before the letter if the values are swapped or not aligned.
    const std::string_view format = buffer_.format;
    if (format == "f" || format == "d") {
        return format == "f" ? io::Type::f32 : io::Type::f64;
    }
    const std::size_t letter = format.size() == 1 ? std::string_view("bBhHiIlLqQ").find(format[0]) : SIZE_MAX;
    const auto width = static_cast<std::size_t>(std::countr_zero(static_cast<std::size_t>(buffer_.itemsize)));
    return letter == SIZE_MAX ? io::Type::other : static_cast<io::Type>(2 * width + letter % 2);
}

io::Resident ArrayView::resident() const {
    io::Resident resident = {static_cast<const std::byte*>(buffer_.buf), {}};
    for (int d = 0; d < buffer_.ndim; ++d) {
        resident.strides.push_back(buffer_.strides[d] / buffer_.itemsize);
    }
    return resident;
}

io::Type type_named(std::string_view name) {
    return static_cast<io::Type>(std::ranges::find(type_names, name) - type_names.begin());
}

io::Attributes converted(const Attributes& attributes) {
    io::Attributes result;
    for (const auto& [name, value] : attributes) {
        result[name] = {type_named(std::get<0>(value)), std::get<1>(value), std::get<2>(value)};
    }
    return result;
}

nb::object value_of(const io::Attribute& attribute) {
    if (!is_numeric(attribute.type)) {
        return nb::cast(attribute.text);
    }
    const nb::object array = nb::module_::import_("numpy").attr("array")(
        attribute.numbers, std::string(type_names.at(static_cast<std::size_t>(attribute.type))));
    return attribute.numbers.size() == 1 ? array.attr("__getitem__")(0) : array;
}

PythonSource::PythonSource(std::string label, std::vector<io::Variable> variables, std::vector<nb::object> values)
    : values_(std::move(values)) {
    name = std::move(label);
    list(std::move(variables));
}

std::optional<io::Dimension> PythonSource::dimension_named(std::string_view reference, std::string_view) const {
    for (const io::Variable& variable : variables()) {
        if (const auto found = std::ranges::find(variable.dimensions, reference, &io::Dimension::name);
            found != variable.dimensions.end()) {
            return *found;
        }
    }
    return std::nullopt;
}

std::unique_ptr<io::Storage> PythonSource::open(const io::Variable& variable) const {
    const nb::handle values = values_[variable.index];
    if (PyCallable_Check(values.ptr()) != 0) {
        return std::make_unique<CallbackStorage>(values, variable);
    }
    return std::make_unique<ArrayStorage>(values, variable);
}

std::vector<std::string> PythonSource::read_strings(const io::Variable& variable, const io::Shape& start,
                                                    const io::Shape& count) const {
    return nb::cast<std::vector<std::string>>(values_[variable.index](start, count));
}

} // namespace frostgrid::python
