// What the package takes from the tables: outputs, options, units.
#include "bindings/python/source.hpp"
#include "host/cli/reports.hpp"
#include "host/files/description.hpp"
#include "kernels/tables/corrections.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

namespace frostgrid::python {
namespace {

io::Role role_of(const std::string& input) {
    return input == "temperature"         ? io::Role::temperature
           : input == "pressure"          ? io::Role::pressure
           : input == "latitude"          ? io::Role::latitude
           : input == "engine_efficiency" ? io::Role::engine_efficiency
                                          : static_cast<io::Role>(humidity_named(input));
}

/// The input's role, and the scale and the offset that take it from these units to those of the kernels.
std::tuple<int, double, double> conversion(const std::string& units, const std::string& input) {
    const io::Role role = role_of(input);
    const io::Linear linear = io::conversion_from(units, role);
    return {static_cast<int>(role), linear.scale, linear.offset};
}

/// The name, the form of the value, the help, and the names that it takes.
using OptionRow = std::tuple<std::string, std::string, std::string, std::vector<std::string>>;

std::vector<OptionRow> rows_of(const std::vector<OptionInfo>& table) {
    std::vector<OptionRow> rows;
    for (const auto& [name, value, help] : table) {
        const std::vector<std::string_view> names = names_taken_by(name);
        rows.emplace_back(name, value, help, std::vector<std::string>(names.begin(), names.end()));
    }
    return rows;
}

std::vector<std::string> inputs_for(const Request& request) {
    const Needs needs = needs_of(request);
    std::vector<std::string> names;
    for (const auto& [name, needed] : {std::pair{"temperature", needs.temperature},
                                       {"humidity", needs.humidity},
                                       {"pressure", needs.pressure},
                                       {"latitude", needs_latitude(request)},
                                       {"engine_efficiency", needs_engine_efficiency(request)}}) {
        if (needed) {
            names.emplace_back(name);
        }
    }
    return names;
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
        attributes[name.c_str()] = value_of(attribute);
    }
    return attributes;
}

void bind_tables(nb::module_& module) {
    module.def("formulas", [] { return json_text(cli::formulas_report()); });
    module.def("options", [] { return rows_of(options()); });
    module.def("file_options", [] { return rows_of(file_options()); });
    module.def("inputs", [](const Options& options) { return inputs_for(request_from<Request>(options)); });
    module.def("check_keyword", [](const std::string& name, const std::vector<std::string>& known) {
        position_of(name, std::vector<std::string_view>(known.begin(), known.end()), "option or input");
    });
    module.def("conversion", &conversion);
    module.def("is_pressure",
               [](const std::string& units) { return io::parse_units(units).quantity == io::Quantity::pressure; });
}

} // namespace frostgrid::python
