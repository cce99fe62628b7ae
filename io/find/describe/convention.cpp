#include "io/find/describe/convention.hpp"

#include "io/find/describe/signs.hpp"

#include <frostgrid/tables.hpp>

#include <algorithm>

namespace frostgrid::io {
namespace {

// In text whose underscores have become blanks.
constexpr std::string_view over_ice = "to ice|over ice|wrt ice|wrt. ice|w.r.t ice|w.r.t. ice|(ice)|ice below|"
                                      "humidity ice|humidity of ice|ice relative humidity|ice saturation";
constexpr std::string_view over_liquid =
    "to liquid|to water|over liquid|over water|wrt water|wrt liquid|wrt. water|w.r.t water|w.r.t. water|w.r.t liquid|"
    "w.r.t. liquid|(water)|(liquid)|(liquid water)|water above|liquid above|humidity water|humidity liquid";
constexpr std::string_view conditional = "below|mixed|blend|subfreezing|sub-freezing|<";
constexpr std::string_view blended = "mixed|blend|ice below";
constexpr std::string_view from_minus_23 = "-23|250.16";
constexpr std::string_view at_freezing = "below 0|above 0|273|freezing|<0|< 0";
constexpr std::string_view over_a_range = "-20|253|-40|233|mixed|blend|between";

std::string all_that_describes(const Variable& variable) {
    std::string text = description_of(variable);
    for (const char* name : {"description", "comment", "standard_name"}) {
        text += "; " + lowercase(variable.attributes.text(name));
    }
    std::ranges::replace(text, '_', ' ');
    return text;
}

std::optional<RhConvention> from_description(const std::string& text) {
    const bool ice = mentions(text, over_ice);
    const bool liquid = mentions(text, over_liquid);
    if (ice && (liquid || mentions(text, conditional))) {
        if (mentions(text, from_minus_23)) {
            return RhConvention::ifs;
        }
        return mentions(text, at_freezing) && !mentions(text, over_a_range) ? std::optional(RhConvention::cmip)
                                                                            : std::nullopt;
    }
    return ice ? std::optional(RhConvention::ice) : liquid ? std::optional(RhConvention::liquid) : std::nullopt;
}

std::optional<RhConvention> from_name(const std::string& plain_name, const Wording& name) {
    const std::string first = plain_name.substr(0, plain_name.find('_'));
    const bool ice = name.has(Sense::ice) || listed("rhi|rhice", first);
    const bool liquid = name.has(Sense::water) || listed("rhw|rhl|rhliquid", first);
    return ice == liquid ? std::nullopt : std::optional(ice ? RhConvention::ice : RhConvention::liquid);
}

} // namespace

Stated<std::optional<RhConvention>> find_convention(const Candidate& humidity, const Wording& name) {
    const Variable& variable = *humidity.variable;
    if (const std::string stated = variable.attributes.text("rh_over"); listed("liquid|ice|cmip|ifs|gfs|cam", stated)) {
        return {convention_named(stated), "its rh_over attribute"};
    }
    const std::string text = all_that_describes(variable);
    if (const auto described = from_description(text)) {
        return {described, "its description"};
    }
    if (const auto named = from_name(variable.plain_name(), name)) {
        return {named, "its name"};
    }
    const Finding finding = find_convention_fact(humidity);
    if (finding.fact == nullptr || mentions(text, blended)) {
        return {};
    }
    return {finding.fact->convention, "its producer, " + std::string(finding.producer->name)};
}

} // namespace frostgrid::io
