#include "io/find/describe/convention.hpp"

#include "io/find/describe/signs.hpp"
#include "kernels/tables/conventions.hpp"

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
constexpr std::string_view from_minus_20 = "-20|253";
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
    std::string joined = plain_name; // `rh_ice` is read as one abbreviation, so its words do not show the ice.
    std::erase_if(joined, [](char c) { return c < 'a' || c > 'z'; });
    const bool ice = name.has(Sense::ice) || first == "rhi" || mentions(joined, "rhice");
    const bool liquid = name.has(Sense::water) || listed("rhw|rhl", first) || mentions(joined, "rhliquid");
    return ice == liquid ? std::nullopt : std::optional(ice ? RhConvention::ice : RhConvention::liquid);
}

/// Whether the words of a blend that is not recognized may be said of this one.
bool may_blend_as(const std::string& text, RhConvention convention) {
    const double span = printed::convention(convention).weight.span;
    return mentions(text, from_minus_20) ? span == 20
                                         : span > 0 && text.find_first_of("0123456789") == std::string::npos;
}

Stated<std::optional<RhConvention>> in_words(const std::string& text, const Variable& variable, const Wording& name) {
    if (const auto described = from_description(text)) {
        return {described, "its description"};
    }
    const auto named = from_name(variable.plain_name(), name);
    return {named, named ? "its name" : ""};
}

} // namespace

bool may_describe(RhConvention loose, RhConvention exact) {
    using Weight = printed::LiquidWeight;
    const Weight::Shape shape = printed::convention(exact).weight.shape;
    return loose == exact || (loose == RhConvention::liquid && shape == Weight::one) ||
           (loose == RhConvention::cmip && shape == Weight::above) ||
           (loose == RhConvention::ifs && shape == Weight::quadratic);
}

std::optional<RhConvention> convention_in(const Attributes& attributes) {
    const std::string stated = attributes.text("rh_over");
    for (int i = 0; i < convention_count; ++i) {
        if (name_of(static_cast<RhConvention>(i)) == stated) {
            return static_cast<RhConvention>(i);
        }
    }
    return std::nullopt;
}

void find_convention(const Wording& name, Candidate& humidity) {
    humidity.convention = {};
    humidity.convention_fact = nullptr;
    if (humidity.role != Role::relative_humidity && humidity.role != Role::dew_point) {
        return;
    }
    const Finding finding = find_convention_fact(humidity);
    const Fact* fact = finding.fact;
    const std::string by_producer = fact != nullptr ? "its producer, " + std::string(finding.producer->name) : "";
    if (humidity.role == Role::dew_point) {
        if (fact != nullptr && fact->convention && printed::convention(*fact->convention).measured) {
            humidity.convention = {fact->convention, by_producer};
        }
        return;
    }
    const Variable& variable = *humidity.variable;
    if (const auto stated = convention_in(variable.attributes)) {
        humidity.convention = {stated, "its rh_over attribute"};
        return;
    }
    const std::string text = all_that_describes(variable);
    humidity.convention = in_words(text, variable, name);
    if (fact == nullptr || !fact->convention) {
        return;
    }
    const std::optional<RhConvention> said = humidity.convention.value;
    const auto fits = [&](const std::optional<RhConvention>& known) {
        return known && (said ? may_describe(*said, *known) || said == fact->called
                              : !mentions(text, blended) || may_blend_as(text, *known));
    };
    // A rival that has a date of its own is never assumed: the words may be those of any other file that is over water.
    const bool fits_rival = fits(fact->rival) && (!said || fact->rival_from.empty());
    if (fits(fact->convention) && fits_rival) {
        humidity.convention_fact = fact;
        humidity.convention = {fact->rival_from.empty() ? std::nullopt : fact->convention, by_producer};
    } else if (fits(fact->convention) || fits_rival) {
        humidity.convention = {fits_rival ? fact->rival : fact->convention, by_producer};
    }
}

} // namespace frostgrid::io
