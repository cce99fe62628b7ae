// Takes the best temperature, and the best of its humidities that can be used.
#include "io/find/choose/grid.hpp"
#include "io/find/choose/humidity_origin.hpp"
#include "io/find/choose/latitude.hpp"
#include "io/find/choose/pairing.hpp"
#include "io/find/choose/refusals.hpp"
#include "io/find/cut/copies.hpp"
#include "io/find/cut/cut.hpp"
#include "io/find/describe/run.hpp"
#include "io/find/describe/vocabulary.hpp"
#include "io/find/pressure/layouts.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

constexpr std::size_t most_tried = 16; // Temperatures, and humidities for each.

void check_overrides(const Survey& survey) {
    for (const auto& entry : survey.overrides()) {
        if (std::ranges::none_of(survey.sources(), [&](const Source* s) { return s->find(entry.first) != nullptr; })) {
            throw Error(fmt::format("{}: --units names '{}', but there is no such variable", survey.file_names(),
                                    printable(entry.first)));
        }
    }
}

/// What is odd about the fields in use.
void add_doubts(Selection& selection) {
    const std::vector<const Field*> used = selection.fields();
    for (const Field* field : used) {
        const Candidate& c = field->candidate;
        for (const std::string& doubt : c.doubts) {
            selection.warnings.push_back(c.variable->label() + " " + printable(doubt));
        }
        if (const Exclusion exclusion = exclusion_of(c); exclusion.rule != nullptr && c.evidence == Evidence::flag) {
            selection.warnings.push_back(fmt::format("{} is used because {} names it, though {}", c.variable->label(),
                                                     c.reason, printable(exclusion.reason())));
        }
        const Variable& anchor = selection.anchor.variable();
        if (const std::string name = contradiction_of(run_of(*anchor.source), run_of(*c.variable->source));
            !name.empty()) {
            selection.warnings.push_back(fmt::format("{} is of another run than {}: the files differ in their {}",
                                                     c.variable->label(), anchor.label(), name));
        }
        if (field->all_missing) {
            selection.warnings.push_back(c.variable->label() + " has no values: every cell is missing");
        }
    }
    if (std::ranges::any_of(used,
                            [](const Field* f) { return f->candidate.statistic.value == Statistic::time_mean; })) {
        selection.warnings.emplace_back("the inputs are time means, and the RH of mean fields is not the mean RH");
    }
}

/// Without units or words, a `Q` may be runoff and an `sh` the height of snow. That is likelier where the file has
/// another humidity.
void doubt_bare_letters(const Search& search, const std::vector<Partner>& partners, Field& humidity) {
    Candidate& chosen = humidity.candidate;
    const Variable& variable = *chosen.variable;
    const auto rival = std::ranges::find_if(partners, [&](const Partner& p) { return p.field->variable != &variable; });
    if (rival != partners.end() && chosen.evidence == Evidence::name && variable.name.size() <= 2 &&
        humidity.units_origin == "inferred" && description_of(variable).empty()) {
        chosen.doubts.push_back(fmt::format("has no units and no description, and may be no humidity at all. If it is "
                                            "one, confirm it with {}; if not, give {}",
                                            search.flag_for(chosen), search.flag_for(*rival->field)));
    }
}

struct Failure {
    const Partner* humidity;
    std::string reason;
};

/// The first few, each once.
std::string reasons_of(const std::vector<Failure>& failures) {
    std::string text = failures.at(0).reason;
    for (const Failure& failure : std::span(failures).first(std::min<std::size_t>(failures.size(), 3))) {
        if (text.find(failure.reason) == std::string::npos) {
            text += "\n  Nor can the next humidity be used: " + failure.reason;
        }
    }
    return text;
}

class Chooser {
  public:
    Chooser(Search& search, Request request) : search_(search), choices_(search.choices), request_(std::move(request)) {
        request_.humidity = Humidity::vapor_pressure; // Until it is known, the measure that needs nothing else.
        needs_ = needs_of(request_);
    }

    Selection run() {
        check_overrides(search_.survey);
        humidities_ = choices_.measure ? search_.named(choices_.humidity, static_cast<Role>(*choices_.measure))
                                       : search_.admitted(is_humidity);
        std::vector<Pairing> pairings = pairings_to_choose_from();
        const Pairing& best = first_with_values(pairings);
        for (const Pairing& other : pairings) {
            if (const auto* rule = &other > &best ? deciding_rule(temperature_rules(), best, other) : nullptr) {
                search_.set_aside(*other.anchor, *rule);
            }
        }
        if (!needs_.humidity) {
            check_for_tie(pairings, best);
            return complete(*best.anchor, nullptr);
        }
        set_aside_misfits(best);
        if (best.partners.empty()) {
            throw_no_humidity(search_, *best.anchor, humidities_);
        }
        check_for_tie(pairings, best);
        return with_first_usable(best.partners);
    }

  private:
    std::vector<Pairing> pairings_to_choose_from() {
        const Candidates temperatures = choices_.temperature.empty()
                                            ? search_.admitted(is_temperature)
                                            : search_.named(choices_.temperature, Role::temperature);
        std::vector<Pairing> pairings = pair_up(search_, temperatures, humidities_);
        if (pairings.empty() && !needs_.temperature) { // Another field gives the grid.
            const auto gives_grid = [](Role role) { return role == Role::pressure || is_humidity(role); };
            pairings = pair_up(search_, needs_.humidity ? humidities_ : search_.admitted(gives_grid), humidities_);
        }
        if (pairings.empty()) {
            throw_no_temperature(search_);
        }
        return pairings;
    }

    /// Passes over a sensor that never reported, if another has a humidity too.
    const Pairing& first_with_values(const std::vector<Pairing>& pairings) {
        for (std::size_t i = 0; i + 1 < std::min(pairings.size(), most_tried); ++i) {
            const Variable& variable = *pairings[i].anchor->variable;
            const bool has_rival = pairings[i + 1].partners.empty() == pairings[i].partners.empty();
            if (!has_rival || choices_.trusts_units || !is_all_missing(variable)) {
                return pairings[i];
            }
            search_.set_aside(*pairings[i].anchor, condition("usable"), "every cell is missing");
            passed_over_.push_back(variable.label() + " has no values, so another temperature is used");
        }
        return pairings[passed_over_.size()];
    }

    void check_for_tie(const std::vector<Pairing>& pairings, const Pairing& best) const {
        Candidates tied;
        for (const Pairing* other = &best;
             other < pairings.data() + pairings.size() && deciding_rule(temperature_rules(), best, *other) == nullptr;
             ++other) {
            if (other == &best || tied.size() > 1 || !is_all_missing(*other->anchor->variable)) {
                tied.push_back(other->anchor);
            }
        }
        if (tied.size() > 1) {
            search_.throw_tie(tied);
        }
    }

    void set_aside_misfits(const Pairing& best) {
        std::unordered_set<const Candidate*> partners;
        for (const Partner& partner : best.partners) {
            partners.insert(partner.field);
        }
        for (const Candidate* humidity : humidities_) {
            if (!partners.contains(humidity)) {
                const Fit fit = fit_humidity(search_, *best.anchor, *humidity);
                search_.set_aside(*humidity, fit.rule(), fit.problem);
            }
        }
    }

    /// Goes down the list. Those that tie are all tried, and are a tie only if two of them can be used.
    Selection with_first_usable(const std::vector<Partner>& partners) {
        std::optional<Selection> chosen;
        std::optional<Selection> empty; // The best humidity serves without values if no other can.
        const Partner* winner = nullptr;
        std::vector<Failure> failures;
        for (const Partner& partner : partners) {
            if (const auto* rule = winner != nullptr ? deciding_rule(humidity_rules(), *winner, partner) : nullptr) {
                search_.set_aside(*partner.field, *rule);
                continue;
            }
            if (failures.size() == most_tried) {
                break;
            }
            try {
                Selection selection = complete(partner.averaged ? *partner.averaged : *partner.anchor, &partner);
                if (selection.humidity->all_missing) {
                    empty = failures.empty() ? std::optional(std::move(selection)) : empty;
                    throw Lacking(partner.field->variable->label() + " has no values: every cell is missing");
                }
                if (winner != nullptr) {
                    search_.throw_tie({winner->field, partner.field});
                }
                chosen = std::move(selection);
                winner = &partner;
            } catch (const Lacking& lack) {
                search_.set_aside(*partner.field, condition("usable"), lack.what());
                failures.push_back({&partner, lack.what()});
            }
        }
        if (!chosen) {
            return empty ? *empty : throw Error(reasons_of(failures));
        }
        if (!failures.empty() && deciding_rule(humidity_rules(), *failures[0].humidity, *winner) != nullptr) {
            chosen->humidity_is_second_best = true;
            chosen->warnings.push_back(
                printable(fmt::format("the humidity is '{}', since '{}' cannot be used: ",
                                      winner->field->variable->path(), failures[0].humidity->field->variable->path())) +
                failures[0].reason);
        }
        doubt_bare_letters(search_, partners, *chosen->humidity);
        return *chosen;
    }

    /// The selection with this anchor and this humidity. Throws `Lacking` if the humidity cannot be used.
    Selection complete(const Candidate& anchor, const Partner* partner) {
        Selection selection;
        selection.warnings = passed_over_;
        Request request = request_;
        request.humidity = partner != nullptr ? static_cast<Humidity>(partner->field->role) : request.humidity;
        selection.reads_temperature = needs_of(request).temperature;
        if (selection.reads_temperature && !is_temperature(anchor.role)) {
            throw Lacking(search_.survey.file_names() + ": a relative humidity needs the air temperature, and none "
                                                        "was found. Name one with --temperature");
        }
        static_cast<void>(anchor.variable->storage());
        selection.anchor = {anchor, identity_of(*anchor.variable), Encoding(*anchor.variable)};
        if (selection.reads_temperature) {
            selection.anchor = settle_units(anchor, selection.anchor.match, choices_, selection);
        }
        if (anchor.derived) {
            selection.notes.push_back(anchor.variable->label() + " is on half levels; the mean of each two is used");
        }
        if (partner != nullptr) {
            selection.humidity = settle_units(*partner->field, partner->match, choices_, selection, &selection.anchor);
            std::ranges::copy(partner->doubts, std::back_inserter(selection.humidity->candidate.doubts));
        }
        settle_origin(choices_, request, selection);
        request = selection.origin.applied_to(request);
        if (needs_of(request).pressure || (selection.reads_temperature && anchor.role == Role::potential_temperature)) {
            // The two are of one place, whichever of them states it.
            Candidate placed = anchor;
            placed.place = anchor.place.stated() || partner == nullptr ? anchor.place : partner->field->place;
            selection.pressure = find_pressure(search_, placed, selection);
        }
        return selection;
    }

    Search& search_;
    const Choices& choices_;
    Request request_;
    Needs needs_;
    Candidates humidities_;
    std::vector<std::string> passed_over_;
};

Selection choose_and_cut(const Survey& survey, const Choices& choices, const Request& request, bool with_area) {
    Search search(survey, choices);
    try {
        Selection selection = Chooser(search, request).run();
        selection.sources = survey.sources();
        if (choices.wants_surface_pressure && selection.pressure.kind != PressureRule::Kind::hybrid) {
            selection.named_surface_pressure = find_named_surface_pressure(survey, selection.anchor.candidate);
        }
        selection.area = with_area ? find_area(survey, selection.anchor.candidate) : std::nullopt;
        settle_latitude(search, request, selection);
        narrow_grid(selection);
        cut_grid(search, selection);
        keep_times(selection, choices.first_time, choices.time_count);
        choose_copies(search, request, selection);
        add_doubts(selection);
        for (const Field* field : selection.fields()) {
            field->variable().storage().review(selection.indices_of(*field), selection);
        }
        selection.alternatives = search.weighed(selection.fields(), "the outputs do not need it");
        return selection;
    } catch (const NothingSelected&) {
        throw;
    } catch (const UsageError&) {
        throw;
    } catch (const Error& error) {
        throw Undecided(error.what(), search.weighed({}, "no rule sets it aside"));
    }
}

/// Without reading a chunk outside the cuts; null if that leaves a doubt.
std::optional<Selection> choose_within_cuts(const Survey& survey, Choices choices, const Request& request,
                                            bool with_area) {
    choices.trusts_units = true;
    try {
        Selection selection = choose_and_cut(survey, choices, request, with_area);
        return values_bear_out(selection, selection) ? std::optional(std::move(selection)) : std::nullopt;
    } catch (const Undecided&) {
        return std::nullopt;
    }
}

} // namespace

Selection select_fields(const Survey& survey, const Choices& choices, const Request& request, bool with_area) {
    auto found = choices.cuts.empty() || choices.trusts_units ? std::nullopt
                                                              : choose_within_cuts(survey, choices, request, with_area);
    return found ? std::move(*found) : choose_and_cut(survey, choices, request, with_area);
}

} // namespace frostgrid::io
