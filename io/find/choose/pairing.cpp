#include "io/find/choose/pairing.hpp"

#include "io/find/choose/half_levels.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::io {
namespace {

/// How many temperatures are tried with the humidities that lie beside none.
constexpr std::size_t most_searching = 32;
constexpr double tolerated_height_gap = 3; // m

/// The pressure that a field lists among its coordinates, if it is more than a scalar.
const Variable* own_pressure(const Candidate& field, const UnitOverrides& overrides) {
    for (const Variable* coordinate : referred_to(*field.variable, "coordinates")) {
        const std::string units = lowercase(units_text(*coordinate));
        if (!coordinate->dimensions.empty() && !coordinate->is_coordinate() && mentions(units, "pa|mb|bar") &&
            units_of(*coordinate, overrides).quantity == Quantity::pressure) {
            return coordinate;
        }
    }
    return nullptr;
}

std::string difference_of_pressures(const Candidate& anchor, const Candidate& humidity,
                                    const UnitOverrides& overrides) {
    const Variable* ours = own_pressure(anchor, overrides);
    const Variable* theirs = ours == nullptr ? nullptr : own_pressure(humidity, overrides);
    if (theirs == nullptr || theirs->name == ours->name || theirs->shape() != ours->shape() ||
        Sample(*theirs).values == Sample(*ours).values) {
        return "";
    }
    return printable(
        fmt::format("it lies on the pressures '{}', and {} on '{}'", theirs->name, anchor.variable->name, ours->name));
}

/// A temperature that has one level more is on half levels only if words say so.
std::optional<Staggering> staggering_around(const Candidate& humidity, const Candidate& anchor) {
    auto staggering = is_temperature(anchor.role) && anchor.variable->source == humidity.variable->source
                          ? find_staggering(anchor, humidity)
                          : std::nullopt;
    if (!staggering || !(anchor.half_levels || mentions(humidity.axes[staggering->full].wording(), "lay|full|mid"))) {
        return std::nullopt;
    }
    return staggering;
}

/// As in `TA_1_2_1`, where the numbers give a sensor's position.
bool is_numbered(const Candidate& c) {
    return c.label.find(' ') != std::string::npos && c.label.find_first_not_of("0123456789 ") == std::string::npos;
}

void note_doubts(Partner& partner) {
    const Candidate& anchor = *partner.anchor;
    const Candidate& humidity = *partner.field;
    const Place& stated = anchor.place.stated() ? anchor.place : humidity.place;
    // Models also have values at the ground itself.
    const bool far = std::abs(anchor.place.value - humidity.place.value) > tolerated_height_gap ||
                     (humidity.place.kind == Place::Kind::surface && anchor.place.exact()) ||
                     (anchor.place.kind == Place::Kind::surface && humidity.place.exact());
    const std::string name = printable(anchor.variable->path());
    if (partner.spread) {
        partner.doubts.push_back(fmt::format("lacks the levels of {}, and is spread along them", name));
    } else if ((partner.closeness == Closeness::near && far) ||
               (partner.closeness == Closeness::unknown && stated.exact() && !stated.near_ground())) {
        partner.doubts.push_back(fmt::format("lies {}, and {} {}; they are paired all the same", humidity.place.text(),
                                             name, anchor.place.text()));
    } else if (is_numbered(anchor) && is_numbered(humidity) && anchor.label != humidity.label) {
        partner.doubts.push_back(
            fmt::format("has other numbers in its name than {}, and may be at another height", name));
    }
}

/// Fields with the same key lie side by side: in one group, on the same dimensions, at one place.
std::string site_of(const Candidate& c) {
    const Variable& variable = *c.variable;
    std::vector<int> ids;
    std::ranges::transform(variable.dimensions, std::back_inserter(ids), &Dimension::id);
    std::ranges::sort(ids);
    return fmt::format("{} {} {} {} {}|", fmt::ptr(variable.source), variable.group, fmt::join(ids, ","),
                       c.place.screen_level() ? "screen" : c.place.text(), c.position);
}

/// Which humidities lie beside a temperature of their own, and which are free.
class Neighborhood {
  public:
    Neighborhood(const Candidates& temperatures, const Candidates& humidities) {
        for (const Candidate* temperature : temperatures) {
            if (temperature->role == Role::temperature &&
                (temperature->evidence < Evidence::mention || !temperature->label.empty())) {
                labels_[site_of(*temperature)].insert(temperature->label);
            }
        }
        for (const Candidate* humidity : humidities) {
            const auto labels = labels_.find(site_of(*humidity));
            if (labels == labels_.end()) {
                free.push_back(humidity);
            } else {
                const bool tied = labels->second.contains(humidity->label) && !humidity->label.empty();
                (tied || humidity->label.empty() ? owned_[labels->first + humidity->label] : free).push_back(humidity);
            }
        }
    }

    /// Those at its site that have its label, or none.
    [[nodiscard]] Candidates beside(const Candidate& anchor) const {
        Candidates found;
        for (const std::string& label : std::unordered_set<std::string>{anchor.label, ""}) {
            if (const auto list = owned_.find(site_of(anchor) + label); list != owned_.end()) {
                found.insert(found.end(), list->second.begin(), list->second.end());
            }
        }
        return found;
    }

    void tell_sensors_apart(Partner& partner) const {
        const auto labels = labels_.find(site_of(*partner.anchor));
        const std::string& label = partner.field->label;
        if (labels != labels_.end()) {
            partner.anchor_has_siblings =
                labels->second.size() > (labels->second.contains(partner.anchor->label) ? 1 : 0);
            partner.other_sensor = !label.empty() && label != partner.anchor->label && labels->second.contains(label);
        }
        if (partner.other_sensor) {
            partner.doubts.push_back(printable(
                fmt::format("goes by its name with another temperature than {}", partner.anchor->variable->path())));
        }
    }

    Candidates free;

  private:
    std::unordered_map<std::string, std::unordered_set<std::string>> labels_; ///< Of the temperatures, by site.
    std::unordered_map<std::string, Candidates> owned_;                       ///< By site and label.
};

} // namespace

std::string difference_of_place(const Candidate& anchor, const Candidate& field) {
    const std::string name = printable(anchor.variable->path());
    const Closeness closeness = compare(anchor.place, field.place);
    // No file leaves it unsaid that a field lies at the tropopause or at sea level.
    const bool one_is_special = anchor.place.kind == Place::Kind::other || field.place.kind == Place::Kind::other;
    if (closeness == Closeness::apart || (closeness == Closeness::unknown && one_is_special)) {
        return fmt::format("it lies {}, and {} {}", field.place.text(), name, anchor.place.text());
    }
    if (!anchor.position.empty() && !field.position.empty() && anchor.position != field.position) {
        return fmt::format("it is of the {} sensor, and {} of the {} one", field.position, name, anchor.position);
    }
    return "";
}

Fit fit_humidity(const Search& search, const Candidate& anchor, const Candidate& humidity) {
    Fit fit = {{.anchor = &anchor, .field = &humidity, .asked = search.choices.rh_over}};
    Partner& partner = fit.partner;
    const auto fail = [&](std::string_view rule, std::string problem, bool flags_overrule = false) {
        return Fit{partner, &condition(rule), std::move(problem), flags_overrule};
    };
    const bool named = humidity.evidence == Evidence::flag;
    const bool both_named = named && anchor.evidence == Evidence::flag;
    if (!both_named && search.belongs_elsewhere(humidity, anchor)) {
        return fail("own-first", "its group has a temperature of its own", true);
    }
    partner.match = match_field(anchor, humidity);
    // Half levels may share their numbers with the full ones.
    if (const auto staggering = partner.match.problem.empty() ? std::nullopt : staggering_around(humidity, anchor)) {
        if (!staggering->problem.empty()) {
            if (!both_named) {
                return fail("one-grid", staggering->problem, true);
            }
            partner.doubts.push_back("is paired, though " + staggering->problem);
        }
        partner.averaged = std::make_shared<const Candidate>(on_full_levels(anchor, humidity, *staggering));
    }
    const Candidate& grid = partner.averaged ? *partner.averaged : anchor;
    partner.match = partner.averaged ? match_field(grid, humidity) : partner.match;
    partner.closeness = compare(grid.place, humidity.place);
    if (partner.closeness == Closeness::apart) {
        const bool by_axes = grid.place.on_axis && humidity.place.on_axis;
        return fail("one-place",
                    (by_axes ? "they have no level in common; " : "") + difference_of_place(grid, humidity));
    }
    if (!partner.match.problem.empty()) {
        return fail("one-grid", partner.match.problem);
    }
    for (std::size_t i = 0; i < grid.axes.size(); ++i) {
        const Axis& axis = grid.axes[i];
        if (axis.dimension.length > 1 && !partner.match.spans(i) && axis.kind != AxisKind::time &&
            axis.kind != AxisKind::member) {
            if (!named || (is_vertical(axis.kind) && humidity.place.stated())) {
                return fail("one-grid",
                            fmt::format("the grids differ: it lacks the axis '{}'", printable(axis.dimension.name)));
            }
            partner.spread = partner.spread || is_vertical(axis.kind);
        }
    }
    for (const std::string& difference :
         {difference_of_place(grid, humidity), difference_of_pressures(grid, humidity, search.choices.units)}) {
        if (!difference.empty() && !both_named) {
            return fail("one-place", difference, true);
        }
        partner.doubts.insert(partner.doubts.end(), difference.empty() ? 0 : 1, "is of another place: " + difference);
    }
    note_doubts(partner);
    return fit;
}

std::vector<Pairing> pair_up(const Search& search, const Candidates& anchors, const Candidates& humidities) {
    const Neighborhood neighborhood(search.admitted(is_temperature), humidities);
    std::vector<Pairing> pairings;
    std::ranges::transform(anchors, std::back_inserter(pairings), [](const Candidate* c) { return Pairing{c}; });
    sort_by(temperature_rules(), pairings);
    for (std::size_t i = 0; i < pairings.size(); ++i) {
        Pairing& pairing = pairings[i];
        Candidates offered = pairings.size() == 1 ? humidities : neighborhood.beside(*pairing.anchor);
        if (pairings.size() > 1 && i < most_searching) {
            offered.insert(offered.end(), neighborhood.free.begin(), neighborhood.free.end());
        }
        for (const Candidate* humidity : offered) {
            if (Fit fit = fit_humidity(search, *pairing.anchor, *humidity); fit.failed == nullptr) {
                neighborhood.tell_sensors_apart(fit.partner);
                pairing.partners.push_back(std::move(fit.partner));
            }
        }
        sort_by(humidity_rules(), pairing.partners);
    }
    sort_by(temperature_rules(), pairings);
    return pairings;
}

} // namespace frostgrid::io
