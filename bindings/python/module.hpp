// The parts of the extension module frostgrid._core. The package around it does what is easier in Python.
#pragma once

#include "io/find/origin.hpp"

#include <frostgrid/files.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <thread>

namespace frostgrid::python {

namespace nb = nanobind;
using Options = std::vector<std::pair<std::string, std::string>>;

/// Applies the options in their order. A remark becomes a Python warning.
template <class AnyRequest> AnyRequest request_from(const Options& options) {
    AnyRequest request;
    for (const auto& [name, value] : options) {
        const std::string remark = set_option(request, name, value);
        if (!remark.empty() && PyErr_WarnEx(PyExc_UserWarning, remark.c_str(), 1) != 0) {
            throw nb::python_error();
        }
    }
    return request;
}

/// Lets Python handle its signals, such as Ctrl-C, while the GIL is released. Any thread may poll, and often.
class Signals {
  public:
    void poll() {
        // Taking the GIL may mean a wait of some milliseconds.
        if (std::this_thread::get_id() == caller_ && Clock::now() - last_ > std::chrono::milliseconds(50)) {
            const nb::gil_scoped_acquire lock;
            if (PyErr_CheckSignals() != 0) {
                throw nb::python_error();
            }
            last_ = Clock::now();
        }
    }

  private:
    using Clock = std::chrono::steady_clock;
    std::thread::id caller_ = std::this_thread::get_id();
    Clock::time_point last_ = Clock::now();
};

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
        plan.evaluate_and_poll(inputs, outputs, [&] { signals.poll(); });
    }
    return warnings;
}

/// The options that decode a humidity of this origin.
Options options_of(const io::Origin& origin);
nb::dict attributes_of(const Request& request, const io::Origin& origin, Output output);

void bind_arrays(nb::module_& module);
void bind_blocks(nb::module_& module);
void bind_datasets(nb::module_& module);
void bind_shortcut(nb::module_& module);
void bind_tables(nb::module_& module);

} // namespace frostgrid::python
