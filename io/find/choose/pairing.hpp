// Finds the humidities that go with each temperature.
#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// A humidity on a temperature's grid, or the condition that it fails.
struct Fit {
    Partner partner;
    const RuleText* failed = nullptr;
    std::string problem;
    bool flags_overrule = false; ///< Naming both fields would let them pair.

    /// Why it is no partner. One that fits was kept for a temperature of its own.
    [[nodiscard]] const RuleText& rule() const { return failed != nullptr ? *failed : condition("own-first"); }
};
Fit fit_humidity(const Search& search, const Candidate& anchor, const Candidate& humidity);

/// Why two fields are not of one place; empty if they may be.
std::string difference_of_place(const Candidate& anchor, const Candidate& field);

/// Best first. The time is in proportion to the number of fields, however many stations a file has.
std::vector<Pairing> pair_up(const Search& search, const Candidates& anchors, const Candidates& humidities);

} // namespace frostgrid::io
