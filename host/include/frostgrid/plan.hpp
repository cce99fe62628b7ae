// The evaluator: a request, checked and prepared once, and then run on arrays from any thread.
#pragma once

#include <frostgrid/device.hpp>
#include <frostgrid/error.hpp>
#include <frostgrid/request.hpp>
#include <frostgrid/tables.hpp>

#include <functional>
#include <initializer_list>
#include <memory>
#include <span>

namespace frostgrid {

namespace detail {
struct PlanAccess;
} // namespace detail

/// The air pressure [Pa] of each cell. It refers to the caller's arrays, and copies none.
template <class Real> class Pressure {
  public:
    enum class Layout : std::uint8_t { none, constant, field, levels, hybrid };

    Pressure() = default;
    /// The same in every cell.
    static Pressure constant(Real value) { return {Layout::constant, value, {}, {}, {}, 1}; }
    /// One value for each cell.
    static Pressure field(std::span<const Real> values) { return {Layout::field, 0, values, {}, {}, 1}; }
    /// For cells in the order [anything][level][cells_per_level].
    static Pressure levels(std::span<const Real> pressures, std::size_t cells_per_level) {
        return {Layout::levels, 0, {}, pressures, {}, cells_per_level};
    }
    /// a [Pa] + b surface, at full levels. The cells are ordered as for `levels`; `surface` is
    /// [anything][cells_per_level].
    static Pressure hybrid(std::span<const Real> a, std::span<const Real> b, std::span<const Real> surface,
                           std::size_t cells_per_level) {
        return {Layout::hybrid, 0, surface, a, b, cells_per_level};
    }

    [[nodiscard]] Layout layout() const { return layout_; }
    [[nodiscard]] Real value() const { return value_; }
    [[nodiscard]] std::span<const Real> values() const { return values_; }
    [[nodiscard]] std::span<const Real> a() const { return a_; }
    [[nodiscard]] std::span<const Real> b() const { return b_; }
    [[nodiscard]] std::size_t cells_per_level() const { return cells_per_level_; }

  private:
    using Span = std::span<const Real>;
    Pressure(Layout layout, Real value, Span values, Span a, Span b, std::size_t cells_per_level)
        : layout_(layout), value_(value), values_(values), a_(a), b_(b), cells_per_level_(cells_per_level) {}

    Layout layout_ = Layout::none;
    Real value_ = 0;
    Span values_;
    Span a_;
    Span b_;
    std::size_t cells_per_level_ = 1;
};

/// An input for cells in the order [anything][values.size()][cells_per_value]. So it may be one value, one for each
/// row of a grid, a map, or one for each cell. No output may replace it.
template <class Real> struct Broadcast {
    std::span<const Real> values{};
    std::size_t cells_per_value = 1;
};
template <class Real> using Latitude = Broadcast<Real>;

/// In SI units, with RH in percent. An input that the request does not need may be left out.
template <class Real> struct Inputs {
    std::span<const Real> temperature{};
    std::span<const Real> humidity{};
    Pressure<Real> pressure{};
    Broadcast<Real> latitude{};          ///< Degrees
    Broadcast<Real> engine_efficiency{}; ///< From 0 to below 1; it needs `Request::engine_efficiency_is_input`.
};

/// One array for each output of the request, in its order. An output may be the very array of an input.
template <class Real> class Outputs : public std::span<const std::span<Real>> {
  public:
    using std::span<const std::span<Real>>::span;
    /// A braced list lasts only for the call in which it is written.
    Outputs(std::initializer_list<std::span<Real>> arrays)
        : std::span<const std::span<Real>>(arrays.begin(), arrays.size()) {}
};

/// `Real` is float or double, and is the precision of the arithmetic. Copies share one state. Each precision is
/// prepared by the first call that uses it, in some tenths of a millisecond.
class FROSTGRID_API Plan {
  public:
    /// Throws `UsageError` for a wrong request, and `DeviceError` if it names a GPU that cannot be used.
    explicit Plan(const Request& request = {});

    [[nodiscard]] const Request& request() const;
    /// What evaluates host arrays: "cpu", "reference" or "cuda:N".
    [[nodiscard]] const std::string& device() const;
    /// The same for people: the instruction set or the GPU's name, and why `auto` chose it.
    [[nodiscard]] const std::string& backend() const;
    /// Why `auto` is on the CPU although it wanted a GPU of this machine; otherwise empty. A GPU that fails in a call
    /// is given up for good: the CPU finishes that call, and `device` and `backend` change.
    [[nodiscard]] const std::string& fallback() const;

    /// Evaluates host arrays, on the request's number of threads.
    template <class Real> Counts evaluate(const Inputs<Real>& inputs, Outputs<Real> outputs) const;

    /// The same, and between pieces of some milliseconds it calls `poll` on the calling thread. If that throws, the
    /// work stops, and the outputs are left partly written.
    template <class Real>
    Counts evaluate_and_poll(const Inputs<Real>& inputs, Outputs<Real> outputs,
                             const std::function<void()>& poll) const;

    /// Warns if a sample of host arrays cannot be air, as when they are in hPa, Celsius or g/kg, or an RH is a
    /// fraction; empty if all is well. Inputs that the plan does not need may be left out, but they help to judge the
    /// others.
    template <class Real> [[nodiscard]] std::vector<std::string> check_inputs(const Inputs<Real>& inputs) const;

    /// Evaluates the cells from `begin` up to `end` on the calling thread, for a caller that owns the threading.
    template <class Real>
    Counts evaluate_range(const Inputs<Real>& inputs, Outputs<Real> outputs, std::size_t begin, std::size_t end) const;

    /// Enqueues a kernel on `stream` for arrays on the current GPU, level coefficients included. It does not copy,
    /// allocate device memory, wait or change the device. `flags`, if given, is device memory with one entry for each
    /// cell; `evaluate_and_count_on_device` counts without that traffic.
    template <class Real>
    void evaluate_on_device(const Inputs<Real>& inputs, Outputs<Real> outputs, Stream stream,
                            std::span<CellFlags> flags = {}) const;

    /// Waits for `stream`, and counts what `evaluate_on_device` left in `flags`.
    Counts count_on_device(std::span<const CellFlags> flags, Stream stream) const;

    /// As `evaluate_on_device`, but the kernel adds its counts to `counts`, in device memory. Any number of calls, on
    /// any streams, may add to one.
    template <class Real>
    void evaluate_and_count_on_device(const Inputs<Real>& inputs, Outputs<Real> outputs, Stream stream,
                                      DeviceCounts* counts) const;

    /// Waits for `stream`, and returns what has been added to `counts`, which it leaves as they are.
    Counts fetch_counts(const DeviceCounts* counts, Stream stream) const;

  private:
    friend struct detail::PlanAccess;
    struct State;
    std::shared_ptr<const State> state_;
};

/// "MAJOR.MINOR.PATCH"
FROSTGRID_API const char* version();

/// The instruction sets that this processor can run, best first.
FROSTGRID_API std::vector<std::string_view> simd_targets();

/// The cores that this process may use.
FROSTGRID_API int available_threads();

} // namespace frostgrid
