// Python's arrays as a `Source`.
#pragma once

#include "bindings/python/module.hpp"

namespace frostgrid::python {

/// The memory of a NumPy array or scalar. The GIL must be held to make and to destroy it.
class ArrayView {
  public:
    explicit ArrayView(nb::handle array);
    ArrayView(const ArrayView&) = delete;
    ArrayView& operator=(const ArrayView&) = delete;
    ~ArrayView() { PyBuffer_Release(&buffer_); }

    /// `other` unless it holds numbers, aligned and in the machine's byte order.
    [[nodiscard]] io::Type type() const;
    [[nodiscard]] std::span<const Py_ssize_t> extents() const {
        return {buffer_.shape, static_cast<std::size_t>(buffer_.ndim)};
    }
    [[nodiscard]] io::Shape shape() const { return {extents().begin(), extents().end()}; }
    [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(buffer_.len / buffer_.itemsize); }
    [[nodiscard]] bool is_contiguous() const { return PyBuffer_IsContiguous(&buffer_, 'C') != 0; }
    [[nodiscard]] bool is_writable() const { return buffer_.readonly == 0; }
    [[nodiscard]] io::Resident resident() const;
    /// Of a contiguous one of that type.
    template <class Value> [[nodiscard]] std::span<Value> values() const {
        return {static_cast<Value*>(buffer_.buf), size()};
    }

  private:
    Py_buffer buffer_{};
};

/// By NumPy's name for it; any other name is text.
io::Type type_named(std::string_view name);

/// Each has the name of its type, its text and its numbers.
using Attributes = std::map<std::string, std::tuple<std::string, std::string, std::vector<double>>>;
io::Attributes converted(const Attributes& attributes);
/// A string, a NumPy scalar or an array.
nb::object value_of(const io::Attribute& attribute);

class PythonSource final : public io::Source {
  public:
    /// The values of each are a NumPy array, or a function that gives one for the start and the count of a box. The GIL
    /// must be held to open any, and to read the latter.
    PythonSource(std::string label, std::vector<io::Variable> variables, std::vector<nb::object> values);

    [[nodiscard]] std::optional<io::Dimension> dimension_named(std::string_view reference,
                                                               std::string_view group) const override;
    [[nodiscard]] std::unique_ptr<io::Storage> open(const io::Variable& variable) const override;
    [[nodiscard]] std::vector<std::string> read_strings(const io::Variable& variable, const io::Shape& start,
                                                        const io::Shape& count) const override;

  private:
    std::vector<nb::object> values_;
};

} // namespace frostgrid::python
