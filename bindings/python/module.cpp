#include "bindings/python/module.hpp"

#include "host/cli/cli.hpp"
#include "host/cli/reports.hpp"
#include "io/netcdf/library.hpp"

namespace frostgrid::python {
namespace {

/// `write` is `derive` or `aggregate`.
template <class AnyRequest, class Write>
Json write_file(const char* name, const Write& write, const std::vector<std::string>& inputs, const std::string& output,
                const Options& options) {
    auto request = request_from<AnyRequest>(options);
    request.command = std::string("frostgrid.") + name + ", from Python, of";
    for (const std::string& input : inputs) {
        request.command += " " + input;
    }
    for (const auto& [option, value] : options) {
        request.command.append(" ").append(option).append("=").append(value);
    }
    Signals signals;
    request.progress = [&](std::uint64_t, std::uint64_t) { signals.poll(); };
    const nb::gil_scoped_release unlocked;
    const Summary summary = write(inputs, output, request);
    Json json = {{"choices", summary.choices},
                 {"notes", summary.notes},
                 {"warnings", summary.warnings},
                 {"device", summary.device},
                 {"seconds", summary.seconds},
                 {"serial_seconds", summary.serial_seconds},
                 {"counts", counts_json(summary.counts, request.request)}};
    if constexpr (std::is_same_v<AnyRequest, AggregateRequest>) {
        json["left_out"] = summary.left_out;
    }
    return json;
}

std::string derive_files(const std::vector<std::string>& inputs, const std::string& output, const Options& options) {
    return json_text(write_file<FileRequest>(
        "derive", [](const auto&... all) { return derive(all...); }, inputs, output, options));
}

std::string aggregate_files(const std::vector<std::string>& inputs, const std::string& output, const Options& options) {
    return json_text(write_file<AggregateRequest>("aggregate", aggregate, inputs, output, options));
}

std::string inspect_files(const std::vector<std::string>& inputs, const Options& options) {
    const auto request = request_from<FileRequest>(options);
    const nb::gil_scoped_release unlocked;
    return inspect(inputs, request);
}

/// A fork waits for other threads to leave NetCDF and HDF5, so that the child finds them whole, and free.
void guard_libraries_in_forks() {
    thread_local std::optional<io::LibraryLock> held;
    const auto before = [] {
        const nb::gil_scoped_release unlocked; // The holder of the lock may be waiting for the GIL.
        held.emplace();
    };
    const auto in_child = [] {
        io::LibraryLock::take_over_in_child();
        held.reset();
    };
    nb::module_::import_("os").attr("register_at_fork")(nb::arg("before") = nb::cpp_function(before),
                                                        nb::arg("after_in_parent") =
                                                            nb::cpp_function([] { held.reset(); }),
                                                        nb::arg("after_in_child") = nb::cpp_function(in_child));
}

/// Its messages name keywords in place of the command's flags.
template <class Failure> nb::handle define_error(nb::module_& module, const char* name, nb::handle bases) {
    const std::string qualified = std::string("frostgrid._core.") + name;
    const nb::handle type = PyErr_NewException(qualified.c_str(), bases.ptr(), nullptr);
    module.attr(name) = type;
    const auto translate = [](const std::exception_ptr& thrown, void* python_type) {
        try {
            std::rethrow_exception(thrown);
        } catch (const Failure& failure) {
            const nb::object text =
                nb::module_::import_("frostgrid._messages")
                    .attr("with_keywords")(nb::bytes(failure.what()).attr("decode")("utf-8", "replace"));
            PyErr_SetObject(static_cast<PyObject*>(python_type), text.ptr());
        }
    };
    nb::register_exception_translator(translate, type.ptr());
    return type;
}

} // namespace
} // namespace frostgrid::python

NB_MODULE(_core, module) {
    using namespace frostgrid;
    namespace nb = nanobind;
    H5dont_atexit(); // After a failed write, HDF5's exit handler would crash the interpreter.
    const nb::handle error = python::define_error<Error>(module, "Error", PyExc_Exception);
    const nb::tuple value_error = nb::make_tuple(error, nb::handle(PyExc_ValueError));
    python::define_error<UsageError>(module, "UsageError", value_error);
    python::define_error<RangeError>(module, "RangeError", value_error);
    python::define_error<DeviceError>(module, "DeviceError", error);
    python::guard_libraries_in_forks();
    module.attr("version") = version();
    module.def("devices", [] { return json_text(cli::devices_report()); });
    module.def("aggregate", &python::aggregate_files);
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
    python::bind_blocks(module);
    python::bind_datasets(module);
    python::bind_shortcut(module);
    python::bind_tables(module);
}
