#include "io/find/describe/describe.hpp"

#include "io/find/describe/convention.hpp"
#include "io/find/describe/texts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

/// Groups that repeat the names of the observations.
constexpr std::string_view companion_groups = "quality|error|qc|bias|hofx|obstype";

struct Method {
    std::string_view words;
    Statistic statistic;
};
// Of `cell_methods`, and of GRIB's type of step.
constexpr Method methods[] = {{"maximum|minimum|max|min", Statistic::extreme},
                              {"standard_deviation|variance|range|sd|rms", Statistic::spread},
                              {"diff|other", Statistic::change}};

Stated<Statistic> statistic_by_attributes(const Variable& variable) {
    const std::string cell_methods = lowercase(variable.attributes.text("cell_methods"));
    const std::string step = variable.attributes.text("GRIB_stepType");
    const std::vector<std::string> words = words_of(cell_methods.substr(0, cell_methods.find('(')));
    for (const Method& method : methods) {
        if (listed(method.words, step)) {
            return {method.statistic, "GRIB_stepType " + step};
        }
        for (std::size_t i = 1; i < words.size(); ++i) {
            if (words[i - 1].ends_with(':') && listed(method.words, words[i])) {
                return {method.statistic, "its cell_methods"};
            }
        }
    }
    const std::size_t time = cell_methods.find("time:");
    if (time != std::string::npos && cell_methods.find("mean", time) < cell_methods.find_first_of("(p", time)) {
        return {Statistic::time_mean, "its cell_methods"};
    }
    if (step.starts_with("avg")) {
        return {Statistic::time_mean, "GRIB_stepType " + step};
    }
    if (contains_any(lowercase(variable.source->attributes.text("title")), {"time-averaged"})) {
        return {Statistic::time_mean, "the file's title"};
    }
    const Statistic stated = read_phrase(variable.attributes.text("statistic")).statistic.value;
    return {stated, stated == Statistic::instant ? "" : "its attribute statistic"};
}

/// What it is of, and which statistic: any text can tell that it is not the air's own value.
void find_medium_and_statistic(const Texts& texts, Candidate& candidate) {
    const Variable& variable = *candidate.variable;
    candidate.statistic = statistic_by_attributes(variable);
    for (const Text* text : texts.all()) {
        const auto evidence = [&](const std::string& word) { return fmt::format("'{}' in {}", word, text->source); };
        if (candidate.medium.value == Medium::air && text->medium.value != Medium::air) {
            candidate.medium = {text->medium.value, evidence(text->medium.evidence)};
        }
        // A plain `T` that is described as a reference is as often a standard atmosphere as a base state.
        const bool may_be_state = text->statistic.value == Statistic::reference && texts.name.plain &&
                                  texts.name.role && *texts.name.role < Role::pressure;
        if (text->statistic.value > candidate.statistic.value && !may_be_state) {
            candidate.statistic = {text->statistic.value, evidence(text->statistic.evidence)};
        }
        if (const std::string& word = may_be_state ? text->statistic.evidence : text->suspicion; !word.empty()) {
            candidate.doubts.push_back(fmt::format("is taken for the air's own state, in spite of {}", evidence(word)));
        }
        candidate.said_static = candidate.said_static || text->has(Sense::undisturbed);
        candidate.position = candidate.position.empty() ? text->position : candidate.position;
        candidate.half_levels = candidate.half_levels || text->has(Sense::half_levels);
    }
    if (mentions(lowercase(variable.group), companion_groups)) {
        candidate.medium = {Medium::other, "its group"};
    }
}

/// A temperature at the surface is the skin's, unless it is said to be the air's. Converters give the skin the air's
/// standard name, so that does not count where a level says surface.
bool is_skin(const Texts& texts, const Candidate& candidate) {
    const Place& place = candidate.place;
    const bool by_words =
        std::ranges::any_of(texts.all(), [](const Text* t) { return t->place.kind == Place::Kind::surface; });
    const bool by_level =
        (place.kind == Place::Kind::surface &&
         !std::ranges::any_of(texts.all(), [&](const Text* t) { return t->source == place.evidence; })) ||
        (place.kind == Place::Kind::height && place.value == 0 && by_words);
    const bool of_air = texts.description.of_air() || (texts.name.of_air() && !by_level) ||
                        (texts.standard.of_air() && !by_level) ||
                        listed("tair|air|ta", candidate.variable->plain_name());
    return is_temperature(candidate.role) && (place.kind == Place::Kind::surface || by_level) && !of_air;
}

void apply(const Finding& finding, Candidate& candidate) {
    const Fact& fact = *finding.fact;
    const std::string evidence = "its producer, " + std::string(finding.producer->name);
    if (fact.role) {
        candidate.role = *fact.role;
        candidate.evidence = std::min(candidate.evidence, Evidence::code);
        candidate.reason = evidence;
        candidate.doubts.clear();
    }
    if (fact.offset != 0 || fact.adds_beside) { // With that added, it is whole.
        candidate.offset = fact.offset;
        candidate.base =
            fact.adds_beside ? candidate.variable->source->beside(*candidate.variable, fact.beside) : nullptr;
        candidate.statistic = statistic_by_attributes(*candidate.variable);
    }
    if (fact.statistic) {
        candidate.statistic = {*fact.statistic, evidence};
    }
    if (fact.near_surface && !candidate.place.stated()) {
        candidate.place = {Place::Kind::near_surface, 0, "", evidence};
    }
    candidate.preferred = fact.preferred;
}

void note_weak_evidence(const Texts& texts, Candidate& candidate) {
    const bool of_air = std::ranges::any_of(texts.all(), [&](const Text* text) {
        return text->role == candidate.role && !text->abbreviated && (text->of_air() || is_humidity(candidate.role));
    });
    if (candidate.evidence == Evidence::mention && !of_air) {
        candidate.doubts.push_back(
            fmt::format("is taken for the air's {} only by {}. If that is right, name it with {}",
                        name_of(candidate.role), candidate.reason, flag_of(candidate.role)));
    }
}

void note_calculation_over_ice(const Finding& finding, Candidate& candidate) {
    const bool by_producer = finding.fact != nullptr && finding.fact->over_ice;
    if (candidate.role == Role::vapor_pressure &&
        (by_producer ||
         mentions(lowercase(candidate.variable->attributes.text("comment")), "respect to ice|over ice"))) {
        candidate.doubts.push_back(fmt::format(
            "is calculated over ice below freezing, by its {}. If that is from an RH over water, it is too low there; "
            "name the RH with --relative-humidity, and --rh-over liquid",
            by_producer ? "producer, " + std::string(finding.producer->name) : "comment"));
    }
}

/// Which kind of pressure it is follows from its place, and from any text that is more precise than the strongest.
Role kind_of_pressure(const Texts& texts, const Candidate& candidate) {
    if (candidate.place.kind == Place::Kind::surface) {
        return Role::surface_pressure;
    }
    if (candidate.half_levels || texts.name.role == Role::interface_pressure) {
        return Role::interface_pressure;
    }
    const bool said_surface = std::ranges::any_of(texts.all(), [](const Text* text) {
        return text->role == Role::surface_pressure ||
               (text->role == Role::pressure && text->place.kind == Place::Kind::surface);
    });
    return said_surface && candidate.place.kind != Place::Kind::levels ? Role::surface_pressure : Role::pressure;
}

/// All but the role, which the candidate has already.
void complete(const Texts& texts, const SignReader& signs, const UnitOverrides& overrides, Candidate& candidate) {
    const Variable& variable = *candidate.variable;
    candidate.axes = axes_of(variable, overrides);
    find_place(texts, candidate);
    candidate.role = candidate.role == Role::pressure ? kind_of_pressure(texts, candidate) : candidate.role;
    const Axis* vertical = candidate.vertical();
    candidate.half_levels = candidate.half_levels || (vertical != nullptr && vertical->half_levels);
    candidate.label = texts.name.label;
    candidate.plain_name = texts.name.role && texts.name.plain;
    if (is_surface_pressure(candidate.role) && candidate.place.kind != Place::Kind::other) {
        candidate.place = {Place::Kind::surface, 0, "", candidate.reason};
    }
    if (candidate.medium.value == Medium::air && is_skin(texts, candidate)) {
        candidate.medium = {Medium::skin, "'surface' in " + candidate.place.evidence};
    }
    note_weak_evidence(texts, candidate);
    candidate.producers = signs.producers_of(variable);
    const Finding finding = find_fact(variable, candidate.producers);
    if (finding.fact != nullptr) {
        apply(finding, candidate);
    }
    note_calculation_over_ice(finding, candidate);
    find_convention(texts.name, candidate);
}

} // namespace

std::optional<Candidate> describe(const Variable& variable, const SignReader& signs, const UnitOverrides& overrides) {
    if (!is_numeric(variable.type)) {
        return std::nullopt;
    }
    const Texts texts(variable);
    Candidate candidate = {&variable};
    find_medium_and_statistic(texts, candidate);
    if (!find_role(texts, overrides, candidate)) {
        return std::nullopt;
    }
    complete(texts, signs, overrides, candidate);
    return candidate;
}

Candidate describe_as(const Variable& variable, Role role, const SignReader& signs, const UnitOverrides& overrides) {
    const Texts texts(variable);
    std::optional<Candidate> candidate = describe(variable, signs, overrides);
    if (!candidate) {
        candidate = {&variable, role};
        find_medium_and_statistic(texts, *candidate);
        complete(texts, signs, overrides, *candidate);
    }
    // One flag serves several roles, as --temperature does for θ.
    if (flag_of(candidate->role) != flag_of(role)) {
        candidate->role = role;
        candidate->offset = 0;
        candidate->base = nullptr;
        find_convention(texts.name, *candidate);
    }
    candidate->evidence = Evidence::flag;
    candidate->reason = flag_of(role);
    candidate->units_suit = true;
    candidate->doubts.clear();
    return *candidate;
}

} // namespace frostgrid::io
