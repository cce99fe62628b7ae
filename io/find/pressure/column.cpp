#include "io/find/pressure/column.hpp"

#include "io/find/choose/half_levels.hpp"
#include "io/find/choose/pairing.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <utility>

namespace frostgrid::io {
namespace {

constexpr std::ptrdiff_t most_hints = 4;
constexpr std::size_t most_surfaces_tried = 16;

} // namespace

void throw_wrong_units(const Variable& variable, double highest, const std::string& likely) {
    throw Error(fmt::format("{}: its units say '{}', but its values reach {}. Give its units with --units {}",
                            variable.label(), printable(units_text(variable)), highest,
                            shell_word(variable.path() + "=" + likely)));
}

Column::Column(Search& in, const Candidate& of, Remarks& to)
    : search(in), anchor(of), remarks(to), vertical(of.vertical()),
      axis(vertical == nullptr || vertical->scalar ? absent : static_cast<std::size_t>(vertical - of.axes.data())) {}

void Column::hint(const std::string& line) {
    if (std::ranges::count(hints, '\n') < most_hints && hints.find(line) == std::string::npos) {
        hints += "\n  " + line;
    }
}

Candidates Column::candidates(std::initializer_list<Role> roles, bool mentioned) const {
    const std::vector<const Variable*> coordinates = referred_to(*anchor.variable, "coordinates");
    Candidates found = search.admitted([](Role role) { return role >= Role::pressure; });
    std::erase_if(found, [&](const Candidate* c) {
        const bool weak = c->evidence == Evidence::mention && std::ranges::count(coordinates, c->variable) == 0;
        return std::ranges::count(roles, c->role) == 0 || weak != mentioned ||
               std::ranges::count(anchor.axes, c->variable, &Axis::coordinate) > 0;
    });
    return found;
}

/// A pressure that varies along the levels at most, and that other variables list as their coordinate.
bool Column::is_level_of_another(const Candidate& candidate, const Match& match) const {
    return search.survey.is_auxiliary(*candidate.variable) &&
           std::ranges::count(referred_to(*anchor.variable, "coordinates"), candidate.variable) == 0 &&
           std::ranges::none_of(match.placements, [&](const Placement& p) {
               return p.axis != absent && p.axis != axis && anchor.axes[p.axis].dimension.length > 1;
           });
}

/// What the file says against a named pressure, though it fits the grid.
std::string Column::doubt_about_named(const Candidate& pressure, Levels levels) const {
    if (levels == Levels::any) {
        const bool elsewhere = pressure.place.exact() && !pressure.place.near_ground();
        return elsewhere ? fmt::format("is used as the surface pressure, but lies {} by {}", pressure.place.text(),
                                       pressure.place.evidence)
                         : "";
    }
    if (levels == Levels::same && pressure.role == Role::interface_pressure && has_levels() && !anchor.half_levels) {
        return printable(
            fmt::format("is described as on half levels, and {} is not; it is used as it is", anchor.variable->path()));
    }
    const bool is_nominal =
        vertical != nullptr && vertical->kind == AxisKind::level && vertical->coordinate == pressure.variable;
    return is_nominal ? "is the coordinate of model levels, whose pressures may be far from it over high ground" : "";
}

Partner Column::lay_on_grid(const Candidate& candidate, Levels levels, const RuleText*& failed,
                            std::string& problem) const {
    Partner partner = {&anchor, &candidate};
    const bool named = candidate.evidence == Evidence::flag;
    failed = &condition("own-first");
    if (!named && search.belongs_elsewhere(candidate, anchor)) {
        problem = "its group has a temperature of its own";
        return partner;
    }
    failed = &condition("one-grid");
    if (levels == Levels::edges) {
        const auto staggering = find_staggering(candidate, anchor);
        if (!staggering || (staggering->full != axis && candidate.role != Role::interface_pressure && !named)) {
            failed = nullptr;
            problem = "it does not have one level more";
            return partner;
        }
        if (!staggering->problem.empty()) {
            if (!named) {
                problem = staggering->problem;
                return partner;
            }
            partner.doubts.push_back("is averaged, though " + staggering->problem);
        }
        partner.averaged = std::make_shared<const Candidate>(on_full_levels(candidate, anchor, *staggering));
    }
    const Candidate& laid = partner.averaged ? *partner.averaged : candidate;
    partner.match = match_field(anchor, laid);
    partner.closeness = levels == Levels::any ? Closeness::same : compare(anchor.place, laid.place);
    problem = partner.match.problem;
    if (const std::string doubt = named ? doubt_about_named(laid, levels) : ""; !doubt.empty()) {
        partner.doubts.push_back(doubt);
    }
    if (!problem.empty() || (levels == Levels::any && laid.position.empty())) {
        return partner;
    }
    failed = &condition("one-place");
    const bool needs_level = has_levels() || anchor.place.kind == Place::Kind::pressure;
    const bool has_level = (axis != absent && partner.match.spans(axis)) || (!has_levels() && laid.place.stated());
    problem = levels == Levels::any
                  ? (anchor.position.empty() || anchor.position == laid.position ? "" : "it is of another sensor")
                  : difference_of_place(anchor, laid);
    if (problem.empty() && levels == Levels::same && needs_level && !has_level) {
        problem =
            printable(fmt::format("it lacks the {} of {}", has_levels() ? "levels" : "level", anchor.variable->path()));
    } else if (problem.empty() && levels == Levels::same && !named && is_level_of_another(candidate, partner.match)) {
        problem = "it is the level of other variables";
    }
    if (named && !problem.empty()) { // The user may know that the difference is small.
        partner.doubts.push_back("is of another place: " + std::exchange(problem, ""));
    }
    return partner;
}

std::optional<Field> Column::best(const Candidates& among, Levels levels) {
    std::vector<Partner> fitting;
    for (const Candidate* candidate : among) {
        const RuleText* failed = nullptr;
        std::string problem;
        Partner partner = lay_on_grid(*candidate, levels, failed, problem);
        if (problem.empty()) {
            fitting.push_back(std::move(partner));
        } else if (failed != nullptr) {
            search.set_aside(*candidate, *failed, problem);
            hint(fmt::format("{} does not fit, as {}: {}", candidate->variable->label(), failed->sentence, problem));
        }
    }
    sort_by(pressure_rules(), fitting);
    std::optional<Field> chosen;
    const Partner* winner = nullptr;
    std::size_t tried = 0;
    for (const Partner& partner : fitting) {
        if (const auto* rule = winner != nullptr ? deciding_rule(pressure_rules(), *winner, partner) : nullptr) {
            search.set_aside(*partner.field, *rule);
            continue;
        }
        const bool is_copy = winner != nullptr && winner->field->variable->path() == partner.field->variable->path();
        if (is_copy || ++tried > most_surfaces_tried) { // Each file of a run may have the same surface pressure.
            continue;
        }
        try {
            Remarks own;
            Field field =
                settle_units(partner.averaged ? *partner.averaged : *partner.field, partner.match, search.choices, own);
            if (field.all_missing && &partner != &fitting.back()) {
                throw Lacking(field.variable().label() + " has no values");
            }
            if (winner != nullptr && !field.all_missing) {
                search.throw_tie({winner->field, partner.field});
            } else if (winner == nullptr) {
                std::ranges::copy(partner.doubts, std::back_inserter(field.candidate.doubts));
                std::ranges::copy(own.notes, std::back_inserter(remarks.notes));
                chosen = std::move(field);
                winner = &partner;
            }
        } catch (const Lacking& lack) {
            search.set_aside(*partner.field, condition("usable"), lack.what());
            hints.insert(0, std::string("\n  ") + lack.what());
            unusable.emplace_back(lack.what());
        }
    }
    return chosen;
}

Field Column::required(const Candidates& named, Levels levels) {
    hints.clear();
    if (auto field = best(named, levels)) {
        return *field;
    }
    throw Error(fmt::format("{}: its pressure cannot be formed{}", anchor.variable->label(), hints));
}

Field Column::surface_pressure(const Variable* named_by_file) {
    if (!search.choices.surface_pressure.empty()) {
        return required(search.named(search.choices.surface_pressure, Role::surface_pressure), Levels::any);
    }
    if (named_by_file != nullptr) {
        const Candidate candidate = search.survey.describe_as(
            named_by_file->stands_for != nullptr ? *named_by_file->stands_for : *named_by_file, Role::surface_pressure);
        Field field = required({&candidate}, Levels::any);
        field.candidate.evidence = Evidence::code;
        field.candidate.reason = "formula_terms";
        return field;
    }
    for (const bool mentioned : {false, true}) {
        if (auto found =
                best(candidates({Role::surface_pressure, Role::log_surface_pressure}, mentioned), Levels::any)) {
            return *found;
        }
    }
    throw Lacking(
        fmt::format("{}: its pressure needs the surface pressure, and none was found. Add the file that holds it "
                    "(ps, sp or lnsp), or name it with --surface-pressure{}",
                    anchor.variable->label(), hints));
}

PressureRule Column::rule_from(Coefficients found) {
    if (found.b.empty()) {
        return {axis == absent ? PressureRule::Kind::constant : PressureRule::Kind::levels,
                {},
                found.description,
                axis,
                found.a};
    }
    Field surface = surface_pressure(found.surface);
    if (axis != absent && surface.match.spans(axis)) {
        throw Error(surface.variable().label() +
                    " has levels, so it is no surface pressure; name another with --surface-pressure");
    }
    found.description +=
        fmt::format("; ps is {}{}", surface.candidate.role == Role::log_surface_pressure ? "exp of " : "",
                    surface.variable().path());
    return {PressureRule::Kind::hybrid, {std::move(surface)}, found.description, axis, found.a, found.b};
}

PressureRule Column::rule_from(Field field, const std::string& what) {
    const Candidate candidate = field.candidate;
    const std::string name = (candidate.derived ? "the mean of two interfaces of " : what) + candidate.variable->path();
    PressureRule rule = {PressureRule::Kind::fields,
                         {std::move(field)},
                         candidate.role == Role::exner ? "1e5 Pa x Exner^(7/2), from " + name : name};
    if (candidate.base != nullptr) {
        Candidate base = candidate;
        base.variable = candidate.base;
        base.base = candidate.variable;
        base.axes = axes_of(*base.variable, search.choices.units);
        base.reason = "the base state";
        base.doubts.clear();
        rule.fields.push_back(required({&base}, Levels::same));
        rule.description += " + " + candidate.base->path();
    }
    return rule;
}

} // namespace frostgrid::io
