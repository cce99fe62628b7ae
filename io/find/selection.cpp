// Chooses the temperature and the humidity, and narrows the grid to what all the fields have.
#include "io/find/selection.hpp"

#include "kernels/tables/names.hpp"

#include <frostgrid/tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace frostgrid::io {
namespace {

std::string humidity_flag(Role role) {
    std::string flag = "--" + std::string(frostgrid::name_of(static_cast<Humidity>(role)));
    std::ranges::replace(flag, '_', '-');
    return flag;
}

std::string file_names(const Sources& sources) {
    std::vector<std::string> names;
    std::ranges::transform(sources, std::back_inserter(names),
                           [](const Source* source) { return printable(source->name); });
    return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<Candidate> candidates_that(const Search& search, bool (*has_role)(Role)) {
    std::vector<Candidate> found;
    std::ranges::copy_if(search.candidates, std::back_inserter(found), [&](const Candidate& c) {
        return has_role(c.role) && c.evidence != Evidence::resemblance && !c.variable->is_coordinate();
    });
    return found;
}

std::string resemblances(const Search& search, bool (*has_role)(Role)) {
    std::string text;
    for (const Candidate& candidate : search.candidates) {
        if (has_role(candidate.role) && candidate.evidence == Evidence::resemblance) {
            text += printable(fmt::format(" '{}' may be a {} ({}).", candidate.variable->path(),
                                          name_of(candidate.role), candidate.reason));
        }
    }
    return text;
}

bool is_extreme(const Variable& variable) {
    return contains_any(variable.attributes.text("cell_methods") + description_of(variable), {"maximum", "minimum"});
}

struct Pairing {
    Candidate temperature;
    std::optional<Candidate> humidity;
    Match match;
    std::optional<Candidate> rival; ///< A humidity with just as good a claim.
    std::string rejections;
};

Pairing pair_with_humidity(const Candidate& temperature, const std::vector<Candidate>& humidities,
                           const UnitOverrides& units) {
    Pairing pairing = {temperature};
    const auto rank = [&](const Candidate& c, const Match& match) {
        const auto spanned =
            std::ranges::count_if(match.placements, [](const Placement& p) { return p.axis != absent; });
        return std::tuple(!match.exact, is_extreme(*c.variable), c.role, -spanned,
                          c.variable->group != temperature.variable->group, c.evidence, !c.plain_name,
                          c.variable->source != temperature.variable->source,
                          !is_any(base_name(*c.variable), {"relhum", "rh", "r", "hur"}));
    };
    for (const Candidate& humidity : humidities) {
        Match match = match_field(temperature, humidity, units);
        if (!match.problem.empty()) {
            pairing.rejections += fmt::format(" {} does not fit: {}.", humidity.variable->label(), match.problem);
        } else if (!pairing.humidity || rank(humidity, match) < rank(*pairing.humidity, pairing.match)) {
            pairing.humidity = humidity;
            pairing.match = std::move(match);
            pairing.rival.reset();
        } else if (rank(humidity, match) == rank(*pairing.humidity, pairing.match)) {
            pairing.rival = humidity;
        }
    }
    return pairing;
}

[[noreturn]] void throw_ambiguous(const Candidate& a, const Candidate& b, std::string_view flag) {
    const bool same_name = a.variable->path() == b.variable->path();
    throw Error(fmt::format("{} and {} could both be the {}; choose with {} {}", a.variable->label(),
                            b.variable->label(), name_of(a.role), flag,
                            same_name ? "FILE:NAME, or use `frostgrid batch` for files of different times" : "NAME"));
}

Pairing choose_pair(const Search& search, const Needs& needs) {
    const Choices& choices = search.choices;
    const std::vector<Candidate> humidities =
        choices.measure ? std::vector{search.named(choices.humidity, static_cast<Role>(*choices.measure),
                                                   humidity_flag(static_cast<Role>(*choices.measure)))}
                        : candidates_that(search, is_humidity);
    std::vector<Candidate> anchors =
        choices.temperature.empty()
            ? candidates_that(search, is_temperature)
            : std::vector{search.named(choices.temperature, Role::temperature, "--temperature")};
    if (anchors.empty() && !needs.temperature) {
        anchors = needs.humidity
                      ? humidities
                      : candidates_that(search, [](Role role) { return role == Role::pressure || is_humidity(role); });
    }
    if (anchors.empty()) {
        throw Error(fmt::format(
            "{}: no air temperature was found.{} Name one with --temperature, or add the file that holds it",
            file_names(search.sources), resemblances(search, is_temperature)));
    }
    std::vector<Pairing> pairings;
    pairings.reserve(anchors.size());
    for (const Candidate& anchor : anchors) {
        pairings.push_back(pair_with_humidity(anchor, humidities, choices.units));
    }
    const auto rank = [&](const Pairing& pairing) {
        const Candidate& c = pairing.temperature;
        const std::vector<Axis> axes = axes_of(*c.variable, choices.units);
        const bool half =
            std::ranges::any_of(axes, [](const Axis& axis) { return is_vertical(axis.kind) && axis.half_levels; });
        // Only where the humidity was named may it be spread along the temperature's levels, and then as a last resort.
        std::size_t spread = 0;
        for (std::size_t i = 0; i < axes.size(); ++i) {
            spread +=
                pairing.humidity && is_vertical(axes[i].kind) && axes[i].dimension.length > 1 && !pairing.match.spans(i)
                    ? 1
                    : 0;
        }
        return std::tuple(!pairing.humidity, spread,
                          -std::ranges::count_if(axes, [](const Axis& axis) { return axis.dimension.length > 1; }),
                          lies_near_surface(c, choices.units), !pairing.match.exact, c.role, half,
                          is_extreme(*c.variable), c.evidence, !c.plain_name,
                          -static_cast<int>(c.variable->dimensions.size()));
    };
    std::ranges::stable_sort(pairings, {}, rank);
    const Pairing& best = pairings[0];
    if (needs.humidity && !best.humidity) {
        throw Error(fmt::format("{}: no humidity was found on its grid.{}{} Add the file that holds one, or name it "
                                "with --specific-humidity, --relative-humidity, "
                                "--dew-point or their like",
                                best.temperature.variable->label(), best.rejections,
                                resemblances(search, is_humidity)));
    }
    if (pairings.size() > 1 && rank(best) == rank(pairings[1])) {
        throw_ambiguous(best.temperature, pairings[1].temperature,
                        is_humidity(best.temperature.role) ? humidity_flag(best.temperature.role) : "--temperature");
    }
    if (needs.humidity && best.rival) {
        throw_ambiguous(*best.humidity, *best.rival, humidity_flag(best.rival->role));
    }
    return best;
}

std::optional<Field> find_area(const Search& search) {
    const Candidate& anchor = search.selection.anchor.candidate;
    std::vector<const Variable*> areas = referred_to(*anchor.variable, "cell_measures");
    areas.push_back(find_named(*anchor.variable, search.sources,
                               {"areacella", "cell_area", "area", "areacell", "area_of_grid_cell"}));
    for (const Axis& axis : search.selection.axes) {
        areas.push_back(axis.kind == AxisKind::latitude ? axis.coordinate : nullptr);
    }
    for (const Variable* area : areas) {
        if (area != nullptr && is_numeric(area->type)) {
            const Candidate candidate = {area, Role::surface_pressure, Evidence::name,
                                         area->is_coordinate() ? "the cosine of " + area->name : area->name};
            if (Match match = match_field(anchor, candidate, search.choices.units); match.problem.empty()) {
                static_cast<void>(area->storage());
                return Field{candidate, std::move(match), Encoding(*area)};
            }
        }
    }
    return std::nullopt;
}

std::vector<Field*> mutable_fields(Selection& selection) {
    std::vector<Field*> fields = {&selection.anchor};
    for (std::optional<Field>* field : {&selection.humidity, &selection.area}) {
        if (*field) {
            fields.push_back(&**field);
        }
    }
    for (Field& field : selection.pressure.fields) {
        fields.push_back(&field);
    }
    return fields;
}

template <class Value>
std::vector<Value> picked(const std::vector<Value>& values, const std::vector<std::size_t>& indices) {
    std::vector<Value> result;
    std::ranges::transform(indices, std::back_inserter(result), [&](std::size_t i) { return values[i]; });
    return result;
}

/// Keeps the indices of one axis that every field has.
void narrow_axis(Selection& selection, std::size_t axis, const Choices& choices) {
    std::vector<Placement*> placements;
    for (Field* field : mutable_fields(selection)) {
        for (auto* list : {&field->match.placements, &field->match.scalars}) {
            for (Placement& placement : *list) {
                if (placement.axis == axis) {
                    placements.push_back(&placement);
                }
            }
        }
    }
    const Axis& described = selection.axes[axis];
    const bool split = axis == selection.axis_of_kind([](AxisKind kind) { return kind == AxisKind::time; }) &&
                       (choices.first_time > 0 || choices.time_count < SIZE_MAX);
    if (!split && std::ranges::all_of(placements, [](const Placement* p) { return p->indices.empty(); })) {
        return;
    }
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < described.dimension.length; ++i) {
        if (std::ranges::all_of(placements, [&](const Placement* p) { return p->at(i) != absent; })) {
            kept.push_back(i);
        }
    }
    const bool some_unused = std::ranges::any_of(selection.fields(), [&](const Field* field) {
        const auto on_axis = std::ranges::find(field->match.placements, axis, &Placement::axis);
        return on_axis != field->match.placements.end() && !on_axis->indices.empty() &&
               field->variable()
                       .dimensions[static_cast<std::size_t>(on_axis - field->match.placements.begin())]
                       .length > kept.size();
    });
    if (kept.size() < described.dimension.length || some_unused) {
        selection.notes.push_back(printable(
            fmt::format("the fields have {} {} in common along '{}', where {} has {}; only those are used", kept.size(),
                        described.kind == AxisKind::time ? "times" : "levels", described.dimension.name,
                        selection.anchor.variable().name, described.dimension.length)));
    }
    if (split) {
        kept.erase(kept.begin(), kept.begin() + static_cast<std::ptrdiff_t>(std::min(choices.first_time, kept.size())));
        kept.resize(std::min(kept.size(), choices.time_count));
    }
    for (Placement* placement : placements) {
        std::vector<std::size_t> indices;
        std::ranges::transform(kept, std::back_inserter(indices), [&](std::size_t i) { return placement->at(i); });
        const bool counts_up = std::ranges::adjacent_find(
                                   indices, [](std::size_t a, std::size_t b) { return b != a + 1; }) == indices.end();
        *placement = counts_up ? Placement{axis, indices.empty() ? 0 : indices[0]} : Placement{axis, 0, indices};
    }
    if (PressureRule& rule = selection.pressure; rule.axis == axis) {
        rule.a = picked(rule.a, kept);
        rule.b = rule.b.empty() ? rule.b : picked(rule.b, kept);
    }
    selection.shape[axis] = kept.size();
}

bool is_time_mean(const Variable& variable) {
    const std::string methods = lowercase(variable.attributes.text("cell_methods"));
    const std::size_t time = methods.find("time:");
    return (time != std::string::npos && methods.find("mean", time) < methods.find_first_of("(p", time)) ||
           variable.attributes.text("GRIB_stepType").starts_with("avg") ||
           contains_any(description_of(variable) + lowercase(variable.attributes.text("statistic")),
                        {"monthly mean", "daily mean", "mean daily"}) ||
           contains_any(lowercase(variable.source->attributes.text("title")), {"time-averaged"});
}

void check_overrides(const Sources& sources, const UnitOverrides& overrides) {
    for (const auto& [name, units] : overrides) {
        const std::string& reference = name;
        if (std::ranges::none_of(sources, [&](const Source* source) { return source->find(reference) != nullptr; })) {
            throw Error(fmt::format("{}: --units names '{}', but there is no such variable", file_names(sources),
                                    printable(name)));
        }
    }
}

} // namespace

std::size_t Selection::axis_of_kind(bool (*test)(AxisKind)) const {
    const auto found = std::ranges::find_if(axes, test, &Axis::kind);
    return found == axes.end() ? absent : static_cast<std::size_t>(found - axes.begin());
}

std::vector<const Field*> Selection::fields() const {
    std::vector<const Field*> result;
    for (const Field* field : mutable_fields(const_cast<Selection&>(*this))) {
        if (field != &anchor || reads_temperature) {
            result.push_back(field);
        }
    }
    return result;
}

Candidate Search::named(const std::string& reference, Role role, std::string_view flag) const {
    std::vector<const Variable*> found;
    std::vector<std::string> paths;
    for (const Source* source : sources) {
        std::string_view name = reference;
        for (const std::string& file : {source->name, std::filesystem::path(source->name).filename().string()}) {
            name.remove_prefix(name.starts_with(file + ":") ? file.size() + 1 : 0);
        }
        const auto recognized = std::ranges::find_if(
            candidates, [&](const Candidate& c) { return c.variable->source == source && c.variable->name == name; });
        const Variable* variable = source->find(name);
        if (variable != nullptr) { // Of several in different groups, the one that is recognized.
            found.push_back(variable->path() != name && recognized != candidates.end() ? recognized->variable
                                                                                       : variable);
        }
        std::ranges::transform(source->variables(), std::back_inserter(paths), &Variable::path);
    }
    if (found.empty()) {
        throw Error(fmt::format("{}: {} names '{}', but there is no such variable. {}", file_names(sources), flag,
                                printable(reference),
                                suggest(reference, std::vector<std::string_view>(paths.begin(), paths.end()))));
    }
    Candidate candidate = recognize(*found[0]).value_or(Candidate{found[0], role});
    if (found.size() > 1 && role <= Role::temperature) {
        throw_ambiguous({found[0], role}, {found[1], role}, flag);
    }
    const bool refines = (role == Role::temperature && candidate.role == Role::potential_temperature) ||
                         (role == Role::surface_pressure && candidate.role == Role::log_surface_pressure);
    if (!refines && candidate.role != role) {
        candidate = {found[0], role, Evidence::flag, "", false, candidate.near_surface};
    }
    candidate.evidence = Evidence::flag;
    candidate.reason = flag;
    return candidate;
}

Selection select_fields(const Sources& sources, const Choices& choices, Request request, bool with_area) {
    check_overrides(sources, choices.units);
    Selection selection;
    Search search = {sources, choices, {}, selection};
    for (const Source* source : sources) {
        for (const Variable& variable : source->variables()) {
            if (auto candidate = recognize(variable, override_for(choices.units, variable))) {
                search.candidates.push_back(std::move(*candidate));
            }
        }
    }
    // Before the humidity is known, take the measure that needs nothing else.
    request.humidity = Humidity::vapor_pressure;
    const Pairing pairing = choose_pair(search, needs_of(request));
    const Variable& anchor = *pairing.temperature.variable;
    static_cast<void>(anchor.storage());
    selection.axes = axes_of(anchor, choices.units);
    if (needs_of(request).humidity) {
        request.humidity = static_cast<Humidity>(pairing.humidity->role);
    }
    selection.reads_temperature = needs_of(request).temperature;
    if (selection.reads_temperature && !is_temperature(pairing.temperature.role)) {
        throw Error(fmt::format(
            "{}: a relative humidity needs the air temperature, and none was found. Name one with --temperature",
            file_names(sources)));
    }
    Match identity;
    for (std::size_t d = 0; d < anchor.dimensions.size(); ++d) {
        identity.placements.push_back({d});
    }
    selection.anchor = selection.reads_temperature ? search.field(pairing.temperature, identity)
                                                   : Field{pairing.temperature, identity, Encoding(anchor)};
    if (needs_of(request).humidity) {
        selection.humidity = search.field(*pairing.humidity, pairing.match);
        if (request.humidity == Humidity::relative_humidity) {
            std::tie(request.rh_over, selection.rh_over_reason) =
                choices.rh_over ? std::pair(*choices.rh_over, std::string("--rh-over"))
                                : find_rh_convention(*pairing.humidity, selection.axes);
            selection.rh_over = request.rh_over;
        }
    }
    std::erase_if(selection.axes, [](const Axis& axis) { return axis.scalar; });
    if (needs_of(request).pressure ||
        (selection.reads_temperature && pairing.temperature.role == Role::potential_temperature)) {
        selection.pressure = find_pressure(search);
    }
    selection.area = with_area ? find_area(search) : std::nullopt;
    selection.shape = anchor.shape();
    for (std::size_t axis = 0; axis < selection.axes.size(); ++axis) {
        narrow_axis(selection, axis, choices);
    }
    if (cells_of(selection.shape) == 0) {
        throw Error(anchor.label() + " has no cells, or none in common with the other fields; check that the files are "
                                     "complete and belong together");
    }

    const std::vector<const Field*> used = selection.fields();
    std::ranges::copy_if(search.candidates, std::back_inserter(selection.alternatives), [&](const Candidate& c) {
        return !c.variable->is_coordinate() &&
               std::ranges::none_of(used, [&](const Field* field) { return &field->variable() == c.variable; });
    });
    if (std::ranges::any_of(used, [](const Field* field) { return is_time_mean(field->variable()); })) {
        selection.warnings.emplace_back("the inputs are time means, and the RH of mean fields is not the mean RH");
    }
    if (selection.rh_over == RhConvention::gfs) {
        selection.warnings.emplace_back("GFS caps its RH at 100 %, so its files hold no supersaturation");
    }
    if (choices.rh_over && !selection.rh_over) {
        selection.notes.emplace_back("--rh-over has no effect: no relative humidity is read");
    }
    return selection;
}

} // namespace frostgrid::io
