#include "host/files/decoding_text.hpp"

#include "kernels/tables/coefficients.hpp"
#include "kernels/tables/corrections.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/format.h>

namespace frostgrid {
namespace {

std::string sigmoid_text(const physics::Sigmoid<double>& s) {
    return s.step == 0 ? fmt::format("{}", s.base)
                       : fmt::format("{}/(1 + exp({} (|latitude| - {}))) + {}", s.step, s.rate, s.center, s.base);
}

} // namespace

std::string InputCurveText::text() const {
    return fmt::format("{}{}{} (from {})", name, stand_in ? ", a stand-in for the producer's curve" : "",
                       corrections == "none" ? "" : ", with " + corrections, evidence);
}

std::vector<InputCurveText> describe_input_curves(const Request& request, const io::Origin& origin) {
    std::vector<InputCurveText> curves;
    for (const Phase phase : {Phase::ice, Phase::liquid}) {
        const auto curve = needs_of(request).humidity ? input_curve(request, phase) : std::nullopt;
        if (!curve) {
            continue;
        }
        InputCurveText& text = curves.emplace_back(InputCurveText{phase, curve->name, "the choice for the outputs",
                                                                  false, describe_corrections(curve->corrections)});
        if (!(phase == Phase::ice ? request.input_ice : request.input_liquid).empty()) {
            const std::string& evidence = origin.curves.at(static_cast<std::size_t>(phase)).evidence;
            text.evidence = evidence.empty() ? fmt::format("--input-{}", name_of(phase)) : evidence;
        } else if (curve->fixed && request.rh_over) {
            const std::string& evidence = origin.convention.evidence;
            text.evidence = fmt::format("the convention {}, by {}", name_of(*request.rh_over),
                                        evidence.empty() ? "--rh-over" : evidence);
            text.stand_in = printed::convention(*request.rh_over).stand_in;
        }
    }
    return curves;
}

std::string describe_humidity_input(const Request& request, const io::Origin& origin) {
    std::string text(name_of(request.humidity));
    if (const printed::Convention* convention = input_convention(request); convention != nullptr) {
        text += fmt::format(" ({})", convention->name);
    }
    for (const InputCurveText& curve : describe_input_curves(request, origin)) {
        text += fmt::format("; over {} {}", name_of(curve.phase), curve.text());
    }
    return text;
}

std::string describe_scaling(const Request& request, const io::Origin& origin) {
    if (!is_scaled(request)) {
        return needs_of(request).humidity ? origin.scaling : "";
    }
    const physics::Scaling<double> scaling = printed::scaling_of(request);
    const std::string cap = scaling.physical_cap      ? "1.67 - 0.22 (T - 190)/45 below 235 K, else ew/ei"
                            : std::isinf(scaling.cap) ? "none"
                                                      : fmt::format("{}", scaling.cap);
    return fmt::format("{}: A {}; B {}; cap {}{}", name_of(request.humidity_scaling), sigmoid_text(scaling.divisor),
                       sigmoid_text(scaling.exponent), cap,
                       request.latitude && scaling.divisor.step != 0 ? fmt::format("; latitude {}", *request.latitude)
                                                                     : "");
}

} // namespace frostgrid
