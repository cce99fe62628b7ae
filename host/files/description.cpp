#include "host/files/description.hpp"

#include "host/files/decoding_text.hpp"
#include "io/find/cut/extents.hpp"
#include "kernels/tables/corrections.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid {
namespace {

using io::Type;

std::string describe_field(const io::Field& field) {
    return fmt::format("{}, {} in '{}'", field.variable().label(), name_of(field.candidate.role),
                       printable(field.units));
}

std::string range_text(const FormulationInfo& info) {
    return fmt::format("{} to {} K{}", info.min_temperature, info.max_temperature,
                       info.working_range ? ", frostgrid's working range" : "");
}

std::string fuel_text(const Request& r) {
    return r.fuel == Fuel::custom
               ? fmt::format("a fuel that gives {} kg of water and {} J from a kg", r.fuel_emission_index, r.fuel_heat)
               : std::string(name_of(r.fuel));
}

/// The source and the parameters of what an output has beyond the saturation curves.
std::string method_of(const Request& r, Output output) {
    const std::string given = fmt::format("with {} K of temperature and {} of vapor pressure in quadrature",
                                          r.temperature_uncertainty, r.humidity_uncertainty);
    switch (output) {
    case Output::rh_ifs: return "e/es; the IFS's curves, blended from 250.16 to 273.16 K";
    case Output::rh_gfs: return "q/qs; the GFS's curves, blended from 253.16 to 273.16 K and held to 180 to 330 K";
    case Output::rh_cam: return "q/qs; Goff and Gratch (1946), blended from 253.15 to 273.15 K";
    case Output::frost_point_fit: return std::string(frost_point_fit_method);
    case Output::svp_ice_uncertainty:
    case Output::rh_ice_uncertainty:
    case Output::frost_point_uncertainty:
        return r.ice.starts_with("wexler-1977") ? "the maximum error of Wexler (1977), table 5, as printed, " + given
                                                : "k = 2; that of IAPWS 2011 and the distance from it, " + given;
    case Output::subgrid_bias:
        return fmt::format("normally distributed temperature, standard deviation {} K", r.subgrid_sd);
    case Output::log10_nucleation_rate: return "Koop et al. (2000)";
    case Output::rh_ice_freezing:
        return fmt::format("Koop et al. (2000), at a rate of {:g} cm-3 s-1", r.nucleation_rate);
    case Output::contrail_temperature:
    case Output::contrail:
    case Output::persistent_contrail:
        return fmt::format("Schmidt-Appleman; {}, engine efficiency {}", fuel_text(r),
                           r.engine_efficiency_is_input ? "each cell's own" : fmt::to_string(r.engine_efficiency));
    case Output::nat_temperature:
        return fmt::format("Hanson and Mauersberger (1988), with a mole fraction of HNO3 of {}", r.hno3);
    default: break;
    }
    if (output >= Output::latent_heat_ice && output <= Output::heat_capacity_liquid) {
        return "Murphy and Koop (2005); never extrapolated";
    }
    return output >= Output::melting_pressure_ih && output <= Output::melting_temperature
               ? "Wagner et al. (2011); never extrapolated"
               : "";
}

} // namespace

std::string describe_formulation(const FormulationInfo& info) {
    return fmt::format("{} ({}; {})", info.name, range_text(info), info.source);
}

Request request_behind(const Request& request, Output output) {
    Request alone = request;
    alone.outputs = output == Output::status ? request.outputs : std::vector{output};
    return alone;
}

std::vector<std::string> describe_choices(const Job& job) {
    const io::Selection& selection = job.selection;
    std::vector<std::string> lines;
    const auto add = [&](std::string_view label, const std::string& text) {
        lines.push_back(fmt::format("{:<13}{}", label, text));
    };
    add(selection.reads_temperature ? "temperature" : "grid of",
        selection.reads_temperature ? describe_field(selection.anchor) : selection.anchor.variable().label());
    if (selection.humidity) {
        const auto& [convention, evidence] = selection.origin.convention;
        add("humidity", describe_field(*selection.humidity) +
                            (input_convention(job.request) != nullptr && convention
                                 ? fmt::format(", convention {} (from {})", name_of(*convention), evidence)
                                 : ""));
    }
    for (const InputCurveText& curve : describe_input_curves(job.request, selection.origin)) {
        add(fmt::format("input {}", name_of(curve.phase)), curve.text());
    }
    if (const std::string scaling = describe_scaling(job.request, selection.origin); !scaling.empty()) {
        add("scaling", is_scaled(job.request) ? scaling : "the input's own, " + scaling);
    }
    if (selection.latitude) {
        add("latitude", describe_field(*selection.latitude));
    }
    if (selection.pressure.kind != io::PressureRule::Kind::none) {
        add("pressure", printable(selection.pressure.description));
    }
    const bool is_cut = !job.options.select.empty() || !job.options.select_index.empty();
    for (std::size_t axis = 0; is_cut && axis < selection.axes.size(); ++axis) {
        if (const io::Axis& along = selection.axes[axis];
            selection.shape[axis] < along.dimension.length || !along.shifts.empty()) {
            add("selected", printable(along.dimension.name) + ": " + io::describe_extent(selection, axis));
        }
    }
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (uses_curve(job.request, phase)) {
            add(name_of(phase),
                describe_formulation(describe(phase, phase == Phase::ice ? job.request.ice : job.request.liquid)));
        }
    }
    if (corrections_of(job.request) != Corrections()) {
        add("corrections", describe_corrections(corrections_of(job.request)));
    }
    return lines;
}

io::Attributes with_provenance(io::Attributes globals, const std::string& command) {
    globals["history"].text = fmt::format("{} (frostgrid {})", printable(command), version());
    globals["frostgrid_version"].text = version();
    globals["frostgrid_format"] = {Type::i32, "", {1}};
    return globals;
}

io::OutputVariable describe_output(const Request& request, const io::Origin& origin, Output output,
                                   Precision precision) {
    const OutputInfo& info = describe(output);
    const bool discrete = measure_of(output) == Measure::discrete;
    io::OutputVariable variable = {std::string(info.name),
                                   discrete                          ? Type::i8
                                   : precision == Precision::float32 ? Type::f32
                                                                     : Type::f64,
                                   {}};
    const auto text = [&](const std::string& name, std::string_view value) {
        if (!value.empty()) {
            variable.attributes.emplace_back(name, io::Attribute{Type::text, std::string(value), {}});
        }
    };
    text("units", info.units);
    text("long_name", info.long_name);
    text("standard_name", info.standard_name);
    if (output == Output::status) {
        variable.may_be_missing = false;
        std::vector<std::string_view> meanings;
        io::Attribute masks = {Type::i8, "", {}};
        for (int bit = 0; bit < edge_case_count; ++bit) {
            meanings.push_back(name_of(static_cast<EdgeCase>(bit)));
            masks.numbers.push_back(1 << bit);
        }
        variable.attributes.emplace_back("flag_masks", masks);
        text("flag_meanings", fmt::format("{}", fmt::join(meanings, " ")));
    } else if (discrete) {
        variable.attributes.emplace_back("flag_values", io::Attribute{Type::i8, "", {0, 1}});
        text("flag_meanings", "no yes");
    }
    text("rh_over", output <= Output::rh_cmip ? info.name.substr(3) : "");

    const Request alone = request_behind(request, output);
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (uses_curve(alone, phase)) {
            const FormulationInfo& formulation = describe(phase, phase == Phase::ice ? request.ice : request.liquid);
            const std::string prefix = std::string(name_of(phase)) + "_formulation";
            text(prefix, formulation.name);
            text(prefix + "_source", formulation.source);
            text(prefix + "_range", range_text(formulation));
        }
    }
    text("corrections", uses_curve(alone, Phase::ice) || uses_curve(alone, Phase::liquid)
                            ? describe_corrections(corrections_of(request))
                            : "none");
    text("method", method_of(request, output));
    if (needs_of(alone).humidity) {
        text("humidity_input", describe_humidity_input(alone, origin));
        text("humidity_scaling", describe_scaling(alone, origin));
    }
    text("out_of_range_policy", name_of(request.out_of_range));
    return variable;
}

} // namespace frostgrid
