#include "io/find/choose/search.hpp"

#include "io/values/derived.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

namespace frostgrid::io {
namespace {

/// The variable at that path, or else all of that name.
std::vector<const Variable*> variables_in(const Source& source, std::string_view reference) {
    for (const std::string& path : source.files.empty() ? std::vector{source.name} : source.files) {
        for (const std::string& file : {path, std::filesystem::path(path).filename().string()}) {
            reference.remove_prefix(reference.starts_with(file + ":") ? file.size() + 1 : 0);
        }
    }
    const auto is_named = [&](const Variable& v) {
        return v.name == reference || (v.alias == reference && !v.alias.empty());
    };
    const Variable* first = source.find(reference);
    if (first == nullptr || first->path() == reference || !is_named(*first)) {
        return std::vector<const Variable*>(first == nullptr ? 0 : 1, first);
    }
    std::vector<const Variable*> found;
    for (const Variable& variable : source.variables()) {
        found.insert(found.end(), is_named(variable) ? 1 : 0, &variable);
    }
    return found;
}

} // namespace

Search::Search(const Survey& of, const Choices& flags) : survey(of), choices(flags) {
    for (const Candidate& candidate : survey.candidates()) {
        if (const Exclusion exclusion = exclusion_of(candidate); exclusion.rule != nullptr) {
            set_aside(candidate, *exclusion.rule, exclusion.evidence);
        } else if (is_temperature(candidate.role)) {
            groups_with_temperature_[candidate.variable->source].insert(candidate.variable->group);
        }
    }
}

Candidates Search::admitted(bool (*has_role)(Role)) const {
    Candidates found;
    for (const Candidate& candidate : survey.candidates()) {
        if (has_role(candidate.role) && exclusion_of(candidate).rule == nullptr) {
            found.push_back(&candidate);
        }
    }
    return found;
}

std::vector<const Variable*> Search::variables_named(const std::string& reference, std::string_view flag) const {
    std::vector<const Variable*> found;
    for (const Source* source : survey.sources()) {
        std::ranges::copy(variables_in(*source, reference), std::back_inserter(found));
    }
    if (found.empty()) {
        std::vector<std::string> paths;
        for (const Source* source : survey.sources()) {
            std::ranges::transform(source->variables(), std::back_inserter(paths), &Variable::path);
        }
        throw Error(fmt::format("{}: {} names '{}', but there is no such variable. {}", survey.file_names(), flag,
                                printable(reference),
                                suggest(reference, std::vector<std::string_view>(paths.begin(), paths.end()))));
    }
    return found;
}

Candidates Search::named(const std::string& reference, Role role) {
    Candidates found;
    for (const Variable* variable : variables_named(reference, flag_of(role))) {
        found.push_back(&flagged_.emplace_back(survey.describe_as(*variable, role)));
    }
    const auto excluded = [](const Candidate* c) { return exclusion_of(*c).rule != nullptr; };
    if (!std::ranges::all_of(found, excluded)) {
        std::erase_if(found, excluded);
    }
    for (const Candidate& other : survey.candidates()) {
        if (are_rivals(role, other.role) && !excluded(&other)) {
            set_aside(other, condition("flag"));
        }
    }
    for (const Candidate* candidate : found) {
        verdicts_.erase(candidate->variable);
    }
    return found;
}

bool Search::belongs_elsewhere(const Candidate& field, const Candidate& anchor) const {
    const Variable& variable = *field.variable;
    const auto groups = groups_with_temperature_.find(variable.source);
    return variable.source == anchor.variable->source && !anchor.variable->group.starts_with(variable.group) &&
           groups != groups_with_temperature_.end() && groups->second.contains(variable.group);
}

void Search::set_aside(const Candidate& candidate, const RuleText& rule, const std::string& detail) {
    verdicts_[&original_of(*candidate.variable)] = {&rule, detail.substr(0, detail.find('\n'))};
}

std::vector<Weighed> Search::weighed(const std::vector<const Field*>& used, const std::string& otherwise) const {
    std::vector<Weighed> all;
    std::unordered_set<const Variable*> seen;
    for (const Field* field : used) {
        seen.insert(&original_of(field->variable()));
    }
    const auto add = [&](const Candidate& candidate) {
        if (!seen.insert(candidate.variable).second) {
            return;
        }
        const auto found = verdicts_.find(candidate.variable);
        if (found == verdicts_.end()) {
            return all.push_back({candidate, "", otherwise});
        }
        const auto& [rule, detail] = found->second;
        all.push_back(
            {candidate, rule->name, std::string(rule->sentence) + (detail.empty() ? "" : " (" + detail + ")")});
    };
    std::ranges::for_each(flagged_, add);
    std::ranges::for_each(survey.candidates(), add);
    return all;
}

std::string Search::flag_for(const Candidate& candidate) const {
    const Variable& variable = *candidate.variable;
    const bool repeated = std::ranges::any_of(survey.sources(), [&](const Source* source) {
        return source != variable.source && source->find(variable.path()) != nullptr;
    });
    const std::string& first_file = variable.source->files.empty() ? variable.source->name : variable.source->files[0];
    return flag_of(candidate.role) + " " + shell_word((repeated ? first_file + ":" : "") + variable.path());
}

void Search::throw_tie(const Candidates& tied) const {
    constexpr std::size_t most_shown = 6;
    std::vector<std::string> flags;
    for (const Candidate* candidate : std::span(tied).first(std::min(tied.size(), most_shown))) {
        flags.push_back(flag_for(*candidate));
    }
    const bool same_name = tied[0]->variable->path() == tied[1]->variable->path();
    throw Error(fmt::format("{} and {} could both be the {}{}, and no rule tells them apart. Choose with {}{}",
                            tied[0]->variable->label(), tied[1]->variable->label(), name_of(tied[0]->role),
                            tied.size() > 2 ? fmt::format(", as could {} more", tied.size() - 2) : "",
                            fmt::join(flags, " or "),
                            same_name ? "\n  For files of different times, use `frostgrid batch` or `aggregate`" : ""));
}

} // namespace frostgrid::io
