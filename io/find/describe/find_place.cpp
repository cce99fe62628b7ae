// A variable's place, wherever the file states it: in a coordinate, an attribute, a description or the name.
#include "io/find/describe/texts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

using Kind = Place::Kind;

constexpr std::string_view level_attributes = "level|level_desc|level_description|vertical_level|level_type";
constexpr std::string_view height_attributes = "sensor_height|measurement_height|height"; // Numbers are in m.
constexpr std::string_view above_sea_words = "alt|elev|sea level|sea_level|msl|asl|orog|surface";

Place with_evidence(Place place, std::string evidence) {
    place.evidence = std::move(evidence);
    return place;
}

/// Only the whole text tells "PV=2e-06 surface" from the ground, and one freezing level from another.
Place place_in(const std::string& text) {
    const Wording wording = read_phrase(text);
    const bool is_special = wording.place.kind == Kind::other || (wording.has(Sense::surface) && mentions(text, "=|("));
    return is_special && !wording.understood ? Place{Kind::other, 0, lowercase(text)} : wording.place;
}

Place from_attributes(const Variable& variable, std::string_view names, bool numbers_are_heights) {
    for (const std::string_view name : items_of(names)) {
        const std::string text = variable.attributes.text(name);
        Place place = place_in(text);
        // A sensor "at ~2.7 m if there is no snow" is at no other place than its siblings, which say nothing.
        place = place.screen_level() && mentions(text, "~| if |approx") ? Place() : place;
        if (const auto number = variable.attributes.number(name); !place.stated() && number && numbers_are_heights) {
            place = *number > 0 ? Place{Kind::height, *number} : place;
        }
        if (place.stated()) {
            return with_evidence(place, fmt::format("its attribute {}", name));
        }
    }
    return {};
}

/// The first exact statement, or else the most telling loose one.
Place from_words(const Texts& texts, const Variable& variable) {
    std::vector<Place> stated = {from_attributes(variable, level_attributes, false), find_level_type(variable)};
    for (const Text* text : texts.all()) {
        stated.push_back(with_evidence(text->place, text->source));
    }
    if (texts.code && texts.code->near_surface) {
        stated.push_back({Kind::near_surface, 0, "", texts.code->evidence});
    }
    const auto exact = std::ranges::find_if(stated, &Place::exact);
    const Place best = exact != stated.end() ? *exact : std::ranges::max(stated, {}, &Place::kind);
    // Last, since such an attribute may be the height of the station itself.
    const Place height = from_attributes(variable, height_attributes, true);
    return !best.exact() && height.near_ground() ? height : best;
}

Place from_axis(const Axis& axis) {
    Place place = {Kind::levels, 0, "", "the axis " + axis.dimension.name, true};
    if (axis.dimension.length != 1 || axis.kind == AxisKind::level || !axis.has_values()) {
        return place;
    }
    if (axis.kind == AxisKind::height && mentions(axis.wording(), above_sea_words) &&
        !mentions(axis.wording(), "ground|above the surface|above surface")) {
        return {};
    }
    place.value = axis.to_si(read_values(*axis.coordinate)[0]);
    place.kind = std::isnan(place.value)           ? Kind::levels
                 : axis.kind == AxisKind::pressure ? Kind::pressure
                                                   : Kind::height;
    return place;
}

/// xarray lists every scalar coordinate of a dataset for each of its variables.
void drop_strangers_levels(std::vector<Axis>& axes, const Place& stated) {
    const auto has = [&](const auto& test) { return std::ranges::any_of(axes, test); };
    const bool has_levels = has([](const Axis& a) { return is_vertical(a.kind) && a.dimension.length > 1; });
    std::erase_if(axes, [&](const Axis& axis) {
        const bool contradicted = axis.kind == AxisKind::pressure ? stated.stated() && stated.kind != Kind::pressure
                                  : axis.kind == AxisKind::height ? stated.kind == Kind::pressure
                                                                  : stated.kind == Kind::other;
        return axis.scalar && is_vertical(axis.kind) && (has_levels || contradicted);
    });
    if (has([](const Axis& axis) { return axis.kind == AxisKind::pressure; })) {
        std::erase_if(axes, [](const Axis& axis) { return axis.scalar && axis.kind == AxisKind::height; });
    }
}

} // namespace

const Axis* Candidate::vertical() const {
    const Axis* found = nullptr;
    for (const Axis& axis : axes) {
        const bool better = found == nullptr || (found->dimension.length == 1 && axis.dimension.length > 1);
        found = is_vertical(axis.kind) && better ? &axis : found;
    }
    return found;
}

void find_place(const Texts& texts, Candidate& candidate) {
    const Place stated = from_words(texts, *candidate.variable);
    drop_strangers_levels(candidate.axes, stated);
    const Axis* axis = candidate.vertical();
    const Place on_axis = axis != nullptr ? from_axis(*axis) : Place();
    const bool nominal =
        axis != nullptr && axis->dimension.length == 1 && on_axis.kind == Kind::levels && stated.stated();
    // A height that a field near the surface cannot have is that of the station.
    const bool of_station =
        on_axis.kind == Kind::height && !on_axis.near_ground() && axis->scalar && stated.near_ground();
    candidate.place = on_axis.stated() && !nominal && !of_station ? on_axis : stated;
    candidate.place.on_axis = axis != nullptr;
}

} // namespace frostgrid::io
