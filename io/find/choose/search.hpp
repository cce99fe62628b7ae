// What the parts of one search share.
#pragma once

#include "io/find/choose/rules.hpp"
#include "io/find/selection.hpp"

#include <deque>

namespace frostgrid::io {

/// A field cannot be used for want of something, and the next may serve. Any other `Error` ends the search.
struct Lacking : Error {
    using Error::Error;
};

using Candidates = std::vector<const Candidate*>;

class Search {
  public:
    Search(const Survey& of, const Choices& flags);

    /// Those that no condition excludes.
    [[nodiscard]] Candidates admitted(bool (*has_role)(Role)) const;
    /// What a flag names. Throws `Error` if there is none.
    [[nodiscard]] std::vector<const Variable*> variables_named(const std::string& reference,
                                                               std::string_view flag) const;
    /// What a flag names, in the role that the flag gives it: several, if groups or files repeat the name. The
    /// other variables that the flag could have named are set aside.
    Candidates named(const std::string& reference, Role role);
    /// Whether it lies in a group, other than the anchor's and those above it, that has a temperature of its own.
    [[nodiscard]] bool belongs_elsewhere(const Candidate& field, const Candidate& anchor) const;

    /// The last word on a variable stands.
    void set_aside(const Candidate& candidate, const RuleText& rule, const std::string& detail = {});
    /// Every candidate but those in `used`, with its verdict.
    [[nodiscard]] std::vector<Weighed> weighed(const std::vector<const Field*>& used,
                                               const std::string& otherwise) const;

    /// The flag that names it, ready to be typed.
    [[nodiscard]] std::string flag_for(const Candidate& candidate) const;
    [[noreturn]] void throw_tie(const Candidates& tied) const;

    const Survey& survey;
    const Choices& choices;

  private:
    struct Verdict {
        const RuleText* rule;
        std::string detail;
    };
    std::unordered_map<const Variable*, Verdict> verdicts_;
    std::deque<Candidate> flagged_;
    std::map<const Source*, std::unordered_set<std::string>> groups_with_temperature_;
};

/// A candidate as a field: its units stated, overridden or inferred, and not contradicted by its values. Throws
/// `Lacking` if they are unknown. `temperature` may help to infer those of a humidity.
Field settle_units(const Candidate& candidate, Match match, const Choices& choices, Remarks& remarks,
                   const Field* temperature = nullptr);

} // namespace frostgrid::io
