#include "bindings/python/module.hpp"

#include "host/cli/cli.hpp"
#include "host/cli/reports.hpp"

#include <hdf5.h>

namespace frostgrid::python {
namespace {

std::string derive_files(const std::vector<std::string>& inputs, const std::string& output, const Options& options) {
    auto request = request_from<FileRequest>(options);
    request.command = "frostgrid.derive, from Python, of";
    for (const std::string& input : inputs) {
        request.command += " " + input;
    }
    for (const auto& [name, value] : options) {
        request.command.append(" ").append(name).append("=").append(value);
    }
    request.progress = [](std::uint64_t, std::uint64_t) {
        const nb::gil_scoped_acquire lock;
        if (PyErr_CheckSignals() != 0) {
            throw nb::python_error();
        }
    };
    const nb::gil_scoped_release unlocked;
    const Summary summary = derive(inputs, output, request);
    return json_text({{"choices", summary.choices},
                      {"notes", summary.notes},
                      {"warnings", summary.warnings},
                      {"device", summary.device},
                      {"seconds", summary.seconds},
                      {"serial_seconds", summary.serial_seconds},
                      {"counts", counts_json(summary.counts, request.request)}});
}

std::string inspect_files(const std::vector<std::string>& inputs, const Options& options) {
    const auto request = request_from<FileRequest>(options);
    const nb::gil_scoped_release unlocked;
    return inspect(inputs, request);
}

} // namespace
} // namespace frostgrid::python

NB_MODULE(_core, module) {
    using namespace frostgrid;
    namespace nb = nanobind;
    H5dont_atexit(); // After a failed write, HDF5's exit handler would crash the interpreter.
    const nb::exception<Error> error(module, "Error");
    const nb::exception<UsageError> usage_error(module, "UsageError",
                                                nb::make_tuple(error, nb::handle(PyExc_ValueError)));
    const nb::exception<RangeError> range_error(module, "RangeError",
                                                nb::make_tuple(error, nb::handle(PyExc_ValueError)));
    const nb::exception<DeviceError> device_error(module, "DeviceError", error);
    module.attr("version") = version();
    module.def("formulas", [] { return json_text(cli::formulas_report()); });
    module.def("devices", [] { return json_text(cli::devices_report()); });
    module.def("derive", &python::derive_files);
    module.def("inspect", &python::inspect_files);
    module.def("main", [](const std::vector<nb::bytes>& encoded) {
        std::vector<std::string> arguments;
        arguments.reserve(encoded.size());
        for (const nb::bytes& argument : encoded) {
            arguments.emplace_back(argument.c_str(), argument.size());
        }
        return cli::run(arguments);
    });
    python::bind_arrays(module);
    python::bind_datasets(module);
}
