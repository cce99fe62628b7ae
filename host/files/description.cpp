#include "host/files/description.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/outputs.hpp"

#include <fmt/format.h>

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

/// The source and the parameters of what an output has beyond the saturation curves.
std::string method_of(const Request& r, Output output) {
    const std::string given = fmt::format("with {} K of temperature and {} of vapor pressure in quadrature",
                                          r.temperature_uncertainty, r.humidity_uncertainty);
    switch (output) {
    case Output::rh_ifs: return "e/es; the IFS's curves, blended from 250.16 to 273.16 K";
    case Output::rh_gfs: return "q/qs; the GFS's curves, blended from 253.16 to 273.16 K";
    case Output::rh_cam: return "q/qs; Goff and Gratch (1946), blended from 253.15 to 273.15 K";
    case Output::frost_point_fit: return "Murphy and Koop (2005), eq. 8";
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
    case Output::persistent_contrail:
        return fmt::format("Schmidt-Appleman; {}, engine efficiency {}", name_of(r.fuel), r.engine_efficiency);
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

std::string describe_corrections(const Request& request) {
    std::vector<std::string> parts;
    if (request.enhancement != Enhancement::none) {
        parts.push_back(fmt::format("enhancement {}", name_of(request.enhancement)));
    }
    if (request.cubic_ice > 0) {
        parts.push_back(fmt::format("cubic ice {} J/mol", request.cubic_ice));
    }
    if (request.particle_diameter > 0) {
        parts.push_back(fmt::format("particle diameter {} m", request.particle_diameter));
    }
    if (request.convert_scale) {
        parts.emplace_back("ITS-90 converted for formulations on IPTS-68");
    }
    return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, "; "));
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
        add("humidity", describe_field(*selection.humidity) +
                            (selection.rh_over ? fmt::format(", convention {} (from {})", name_of(*selection.rh_over),
                                                             selection.rh_over_reason)
                                               : ""));
    }
    if (selection.pressure.kind != io::PressureRule::Kind::none) {
        add("pressure", printable(selection.pressure.description));
    }
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (uses_curve(job.request, phase)) {
            add(name_of(phase),
                describe_formulation(describe(phase, phase == Phase::ice ? job.request.ice : job.request.liquid)));
        }
    }
    if (describe_corrections(job.request) != "none") {
        add("corrections", describe_corrections(job.request));
    }
    return lines;
}

io::OutputVariable describe_output(const Request& request, Output output, Precision precision) {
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

    Request alone = request;
    alone.outputs = output == Output::status ? request.outputs : std::vector{output};
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        if (uses_curve(alone, phase)) {
            const FormulationInfo& formulation = describe(phase, phase == Phase::ice ? request.ice : request.liquid);
            const std::string prefix = std::string(name_of(phase)) + "_formulation";
            text(prefix, formulation.name);
            text(prefix + "_source", formulation.source);
            text(prefix + "_range", range_text(formulation));
        }
    }
    text("corrections",
         uses_curve(alone, Phase::ice) || uses_curve(alone, Phase::liquid) ? describe_corrections(request) : "none");
    text("method", method_of(request, output));
    if (needs_of(alone).humidity) {
        text("humidity_input", fmt::format("{}{}", name_of(request.humidity),
                                           request.humidity == Humidity::relative_humidity && request.rh_over
                                               ? fmt::format(" ({})", name_of(*request.rh_over))
                                               : ""));
    }
    text("out_of_range_policy", name_of(request.out_of_range));
    return variable;
}

} // namespace frostgrid
