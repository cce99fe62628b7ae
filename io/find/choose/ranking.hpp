// Orders things by a list of named rules: the first rule that tells two apart decides.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <string_view>
#include <vector>

namespace frostgrid::io {

struct RuleText {
    std::string_view name;
    std::string_view sentence; ///< What `inspect`, the errors and the manual print.
};

template <class Subject> struct Rule : RuleText {
    long (*rank)(const Subject&); ///< The lower, the better.
};

/// Null if the two tie.
template <class Subject>
const Rule<Subject>* deciding_rule(std::span<const Rule<Subject>> rules, const Subject& a, const Subject& b) {
    const auto found =
        std::ranges::find_if(rules, [&](const Rule<Subject>& rule) { return rule.rank(a) != rule.rank(b); });
    return found == rules.end() ? nullptr : &*found;
}

/// Best first; those that tie keep their order.
template <class Subject> void sort_by(std::span<const Rule<Subject>> rules, std::vector<Subject>& subjects) {
    std::vector<std::size_t> order(subjects.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
        const Rule<Subject>* rule = deciding_rule(rules, subjects[a], subjects[b]);
        return rule != nullptr && rule->rank(subjects[a]) < rule->rank(subjects[b]);
    });
    std::vector<Subject> sorted;
    sorted.reserve(order.size());
    for (const std::size_t i : order) {
        sorted.push_back(std::move(subjects[i]));
    }
    subjects = std::move(sorted);
}

} // namespace frostgrid::io
