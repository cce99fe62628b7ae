// Every variable of a job's sources, described once.
#pragma once

#include "io/find/describe/describe.hpp"

#include <unordered_set>

namespace frostgrid::io {

class Survey {
  public:
    Survey(Sources sources, UnitOverrides overrides);

    [[nodiscard]] const Sources& sources() const { return sources_; }
    [[nodiscard]] const UnitOverrides& overrides() const { return overrides_; }
    /// In the order of the sources and their variables.
    [[nodiscard]] const std::vector<Candidate>& candidates() const { return candidates_; }

    [[nodiscard]] Candidate describe_as(const Variable& variable, Role role) const;
    /// The variable with one of these plain names: beside `near`, else in its source, else in another.
    [[nodiscard]] const Variable* find_named(const Variable& near, std::string_view names) const;
    /// Whether some variable lists it among its `coordinates`.
    [[nodiscard]] bool is_auxiliary(const Variable& variable) const { return auxiliaries_.contains(&variable); }
    /// The sources' names, for messages.
    [[nodiscard]] std::string file_names() const;

  private:
    Sources sources_;
    UnitOverrides overrides_;
    std::map<const Source*, SignReader> signs_;
    std::vector<Candidate> candidates_;
    std::unordered_set<const Variable*> auxiliaries_;
};

} // namespace frostgrid::io
