#include "io/find/origin.hpp"

#include "io/find/describe/convention.hpp"
#include "kernels/tables/corrections.hpp"
#include "kernels/tables/limits.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

/// frostgrid's own attribute, or that of pycontrails.
std::string scaling_in(const Attributes& attributes) {
    for (const char* name : {"humidity_scaling", "humidity_scaling_name"}) {
        if (const std::string text = attributes.text(name); !text.empty() && lowercase(text) != "none") {
            return printable(text);
        }
    }
    return {};
}

/// The curve and the corrections that the variable's attributes give, where no flag has.
void read_own_curve(const Attributes& own, Phase phase, Origin& origin) {
    Stated<std::string>& curve = origin.curves.at(static_cast<std::size_t>(phase));
    const std::string attribute = fmt::format("{}_formulation", name_of(phase));
    // Its attributes name the curves of its own input, while the fit is always to this one.
    if (phase == Phase::ice && own.text("method") == frost_point_fit_method) {
        curve = curve.value.empty() ? Stated<std::string>{"murphy-koop-2005", "its attribute method"} : curve;
        origin.corrections = origin.corrections.value_or(Corrections());
    } else if (const std::string name = own.text(attribute); !name.empty()) {
        if (curve.value.empty()) {
            curve = {std::string(describe(phase, name).name), "its attribute " + attribute};
        }
        if (const std::string text = own.text("corrections"); !text.empty() && !origin.corrections) {
            const Corrections corrections = parse_corrections(text);
            check_corrections(corrections);
            origin.corrections = corrections;
        }
    }
}

} // namespace

Request Origin::applied_to(Request request) const {
    request.rh_over = convention.value;
    request.input_ice = curves[0].value;
    request.input_liquid = curves[1].value;
    request.input_corrections = corrections;
    return request;
}

Origin origin_of(const Request& request, const Stated<std::optional<RhConvention>>& convention, const Attributes& own,
                 const Attributes& file, const std::string& label, Remarks& remarks) {
    Origin origin = {
        convention, {}, request.input_corrections, scaling_in(own).empty() ? scaling_in(file) : scaling_in(own)};
    if (!origin.scaling.empty() && is_scaled(request)) {
        throw Error(fmt::format("{} is scaled already, by {}, and is not scaled twice. Leave --humidity-scaling out, "
                                "or use the humidity that it was made from",
                                label, origin.scaling));
    }
    if (!origin.scaling.empty() &&
        (output_set(request) & physics::set_of(Output::rh_ice_uncertainty, Output::frost_point_uncertainty)) != 0) {
        remarks.warnings.push_back(
            fmt::format("{} is scaled, and the uncertainties leave out the error of that scaling", label));
    }
    const Request bare = origin.applied_to(request);
    // The curves of an RH that is said to be a model's are that model's. The attributes are then those of its input.
    const bool declared = (request.rh_over && request.rh_over == convention.value) || convention_in(own);
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        const std::string& asked = phase == Phase::ice ? request.input_ice : request.input_liquid;
        const std::string flag = fmt::format("--input-{}", name_of(phase));
        const std::optional<CurveChoice> curve = input_curve(bare, phase);
        if (!asked.empty() && curve) {
            origin.curves.at(static_cast<std::size_t>(phase)) = {asked, flag};
        } else if (!asked.empty()) {
            remarks.notes.push_back(
                fmt::format("{} has no effect: the humidity rests on no {} curve", flag, name_of(phase)));
        }
        try {
            if (curve && !(curve->fixed && declared)) {
                read_own_curve(own, phase, origin);
            }
        } catch (const UsageError& unknown) {
            remarks.warnings.push_back(
                fmt::format("{} says how it was written, and what is not understood of that is not used; {} "
                            "names its curve. Among its attributes, {}",
                            label, flag, unknown.what()));
        }
    }
    return origin;
}

} // namespace frostgrid::io
