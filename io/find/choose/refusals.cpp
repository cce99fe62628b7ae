#include "io/find/choose/refusals.hpp"

#include "io/find/choose/pairing.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

constexpr std::size_t most_explained = 3;
constexpr const char* see_inspect = "\n  `frostgrid inspect` shows every variable that was weighed";

/// Whether a user might mean it all the same. Stations call the air's temperature the surface's.
bool may_serve(const Candidate& c) {
    const bool of_air = c.medium.value == Medium::air || c.medium.evidence.starts_with("'surface'");
    return of_air && (c.statistic.value <= Statistic::extreme || c.statistic.value == Statistic::reference);
}

} // namespace

std::string excluded_text(const Search& search, bool (*has_role)(Role), const Candidate* anchor) {
    std::string offered;
    std::string other;
    std::size_t offers = 0;
    for (const Candidate& c : search.survey.candidates()) {
        const Exclusion exclusion = exclusion_of(c);
        if (!has_role(c.role) || exclusion.rule == nullptr || offers == most_explained ||
            (anchor != nullptr &&
             (!match_field(*anchor, c).problem.empty() || !difference_of_place(*anchor, c).empty()))) {
            continue;
        }
        const std::string line =
            "\n  " + printable(fmt::format("'{}' is left out, as {}", c.variable->path(), exclusion.reason()));
        if (may_serve(c)) {
            offered += fmt::format("{}. To use it, give {}{}", line, search.flag_for(c),
                                   c.units_suit ? "" : " --units " + shell_word(c.variable->path() + "=UNIT"));
            ++offers;
        } else if (other.empty()) {
            other = line;
        }
    }
    return offered + other;
}

void throw_no_temperature(const Search& search) {
    throw Error(
        fmt::format("{}: no air temperature was found. Add the file that holds it, or name it with --temperature{}{}",
                    search.survey.file_names(), excluded_text(search, is_temperature, nullptr), see_inspect));
}

void throw_no_humidity(const Search& search, const Candidate& anchor, const Candidates& humidities) {
    std::string misfits;
    for (const Candidate* humidity : std::span(humidities).first(std::min(humidities.size(), most_explained))) {
        const Fit fit = fit_humidity(search, anchor, *humidity);
        misfits += fmt::format("\n  {} does not fit, as {}{}{}", humidity->variable->label(), fit.rule().sentence,
                               fit.problem.empty() ? "" : ": ", fit.problem);
        if (fit.failed == nullptr || fit.flags_overrule) {
            misfits += fmt::format(". To pair them all the same, give {} {}", search.flag_for(anchor),
                                   search.flag_for(*humidity));
        }
    }
    const char* finding = search.choices.measure
                              ? "the named humidity does not go with it. Name two fields of one place and one grid"
                              : "no humidity was found on its grid. Add the file that holds one, or name it with "
                                "--specific-humidity, --relative-humidity, --dew-point or their like";
    throw Error(fmt::format("{}: {}{}{}{}", anchor.variable->label(), finding, misfits,
                            excluded_text(search, is_humidity, &anchor), see_inspect));
}

} // namespace frostgrid::io
