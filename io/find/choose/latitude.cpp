// The geographic latitude of each cell, of any rank.
#include "io/find/choose/latitude.hpp"

#include "io/find/describe/vocabulary.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <numbers>
#include <utility>

namespace frostgrid::io {
namespace {

struct PositionWords {
    std::string_view standard_name;
    std::string_view names;
    std::string_view units;
};
constexpr PositionWords of_latitude = {"latitude",
                                       "latitude|lat|xlat|xlat_m|latcell|clat|nav_lat|lats|grid_latt|latc|gps_lat",
                                       "north|degree_n|degrees_n|degreen|degreesn"};
constexpr PositionWords of_longitude = {"longitude",
                                        "longitude|lon|xlong|xlong_m|loncell|clon|nav_lon|lons|grid_lont|lonc|gps_lon",
                                        "east|degree_e|degrees_e|degreee|degreese"};

bool is_on_a_rotated_grid(const Variable& field) {
    return std::ranges::any_of(referred_to(field, "grid_mapping"), [](const Variable* mapping) {
        return mentions(lowercase(mapping->attributes.text("grid_mapping_name")), "rotated");
    });
}

bool is_position_of(const Variable& variable, const Variable& field, const PositionWords& words) {
    const std::string standard = lowercase(variable.attributes.text("standard_name"));
    // The files of icosahedral grids have that standard name for the true position.
    const bool rotated = (standard.starts_with("grid_l") && !listed("clat|clon", variable.plain_name())) ||
                         mentions(description_of(variable), "rotated") || listed("rlat|rlon", variable.plain_name()) ||
                         (variable.is_coordinate() && is_on_a_rotated_grid(field));
    return is_numeric(variable.type) && !rotated &&
           (standard == words.standard_name || listed(words.names, variable.plain_name()) ||
            mentions(lowercase(units_text(variable)), words.units)) &&
           !numbers_rows(variable);
}

Field in_degrees(Field field, const UnitOverrides& overrides) {
    const Variable& variable = field.variable();
    static_cast<void>(variable.storage());
    const auto overridden = override_for(overrides, variable);
    field.units = overridden.value_or(units_text(variable));
    field.units_origin = overridden ? "--units" : "file";
    const auto refuse = [&](const std::string& cause) {
        throw Error(fmt::format("{} (latitude): {}. Give its units with --units {}, or with =radians", variable.label(),
                                printable(cause), shell_word(variable.path() + "=degrees")));
    };
    if (trimmed(field.units).empty()) {
        const Sample sample(variable);
        if (sample.empty() || std::max(-sample.values.front(), sample.values.back()) < std::numbers::pi / 2 + 1e-6) {
            refuse("it has no units, and its values may be degrees or radians");
        }
        field.units = "degrees";
        field.units_origin = "inferred";
    }
    const std::optional<double> degrees = degrees_in(field.units);
    if (!degrees) {
        refuse(fmt::format("'{}' are no units of latitude", field.units));
    }
    field.encoding.units = {degrees.value_or(1), 0};
    return field;
}

/// As it lies on the anchor's grid, of which it must cover all.
Field laid_on(const Candidate& anchor, const Variable& variable, const std::string& reason, const Survey& survey) {
    Candidate candidate = {&variable, Role::latitude, Evidence::name, reason};
    candidate.axes = axes_of(variable, survey.overrides());
    Match match = match_field(anchor, candidate);
    const auto has_gaps = [](const Placement& placement) { return std::ranges::count(placement.indices, absent) > 0; };
    if (match.problem.empty() && std::ranges::any_of(match.placements, has_gaps)) {
        match.problem = "it lacks some of the times or levels";
    }
    return {candidate, std::move(match), Encoding(variable)};
}

/// Null if the text names a variable.
std::optional<double> value_in(const std::string& text, const Survey& survey) {
    std::string_view units = trimmed(text);
    const bool is_variable =
        contains_any(text, {":"}) ||
        std::ranges::any_of(survey.sources(), [&](const Source* source) { return source->find(text) != nullptr; });
    const auto number = is_variable ? std::nullopt : take_number(units);
    const auto value = number ? std::optional(conversion_from(units, Role::latitude)(*number)) : std::nullopt;
    if (value && !(std::abs(*value) <= 90)) {
        throw UsageError(fmt::format("--latitude is {}, but must be -90 to 90 degrees", printable(text)));
    }
    return value;
}

} // namespace

bool numbers_rows(const Variable& coordinate) {
    if (!coordinate.is_coordinate() || !is_numeric(coordinate.type)) {
        return false;
    }
    const auto rows = static_cast<double>(cells_of(coordinate.shape()));
    const Sample sample(coordinate);
    const std::string name = coordinate.plain_name();
    const bool from_one = rows > 1 && !sample.empty() && sample.values.front() == 1 && sample.values.back() == rows;
    return mentions(description_of(coordinate), "fake") ||
           (from_one && rows > (listed(of_latitude.names, name)    ? 90
                                : listed(of_longitude.names, name) ? 360
                                                                   : 0));
}

std::vector<const Variable*> positions_for(const Sources& sources, const Variable& field, AxisKind kind) {
    const PositionWords& words = kind == AxisKind::latitude ? of_latitude : of_longitude;
    std::vector<const Variable*> found = coordinates_of(field);
    const std::size_t own = found.size();
    for (const Source* source : sources) {
        for (const Variable& other : source->variables()) {
            const bool beside = source == field.source && field.group.starts_with(other.group);
            const bool named = listed(words.names, other.plain_name());
            const bool described = other.attributes.text("standard_name") == words.standard_name ||
                                   description_of(other) == words.standard_name;
            // One number in another group or file is as likely another station's.
            if (cells_of(other.shape()) == 1 ? beside && named : named || described) {
                found.push_back(&other);
            }
        }
    }
    const auto nearness = [&](const Variable* v) {
        return std::pair(v->source == field.source, field.group.starts_with(v->group) ? v->group.size() + 1 : 0);
    };
    std::ranges::stable_sort(std::span(found).subspan(own), std::greater(), nearness);
    std::erase_if(found, [&](const Variable* v) { return !is_position_of(*v, field, words); });
    std::stable_partition(found.begin(), found.end(), [](const Variable* v) { return cells_of(v->shape()) > 1; });
    return found;
}

void settle_latitude(Search& search, Request request, Selection& selection) {
    const std::string& flag = search.choices.latitude;
    const Candidate& anchor = selection.anchor.candidate;
    const std::optional<double> given = std::exchange(request.latitude, std::nullopt);
    if (!needs_latitude(request)) {
        if (!flag.empty() || given) {
            selection.notes.emplace_back("--latitude has no effect: only the teoh-2024 scalings use it");
        }
        return;
    }
    selection.fixed_latitude = flag.empty() ? given : value_in(flag, search.survey);
    if (selection.fixed_latitude) {
        return;
    }
    const std::vector<const Variable*> candidates =
        flag.empty() ? positions_for(search.survey.sources(), *anchor.variable, AxisKind::latitude)
                     : search.variables_named(flag, "--latitude");
    const std::vector<const Variable*> own = coordinates_of(*anchor.variable);
    std::string misfit;
    for (const Variable* variable : candidates) {
        const char* reason = !flag.empty()                           ? "--latitude"
                             : std::ranges::count(own, variable) > 0 ? "the temperature's coordinates"
                                                                     : "its name";
        Field field = laid_on(anchor, *variable, reason, search.survey);
        if (field.match.problem.empty() && is_numeric(variable->type)) {
            selection.latitude = in_degrees(std::move(field), search.choices.units);
            return;
        }
        misfit = misfit.empty() ? fmt::format("\n  {} does not fit: {}", variable->label(),
                                              is_numeric(variable->type) ? field.match.problem : "it is text")
                                : misfit;
    }
    throw Error(fmt::format("{}: this humidity scaling needs the latitude, and none was found on its grid. Name a "
                            "variable on the same dimensions, or give a value in degrees, with --latitude{}",
                            anchor.variable->label(), misfit));
}

} // namespace frostgrid::io
