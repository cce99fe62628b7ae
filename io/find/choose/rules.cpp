#include "io/find/choose/rules.hpp"

#include "io/find/describe/convention.hpp"
#include "io/find/describe/vocabulary.hpp"

namespace frostgrid::io {
namespace {

/// The rank of what a rule favors.
long first_if(bool condition) { return condition ? 0 : 1; }
long most(std::size_t count) { return -static_cast<long>(count); }
template <class Enum> long rank_in_enum(Enum value) { return static_cast<long>(value); }

bool is_firm(const Candidate& c) { return c.evidence < Evidence::mention && c.units_suit; }

std::size_t long_axes(const Candidate& c) {
    return static_cast<std::size_t>(
        std::ranges::count_if(c.axes, [](const Axis& a) { return a.dimension.length > 1; }));
}

/// False for a temperature without a humidity.
template <class Test> bool best_partner(const Pairing& pairing, const Test& test) {
    return !pairing.partners.empty() && test(pairing.partners[0]);
}

long rank_of_place(const Pairing& pairing) {
    const bool by_humidity = !pairing.partners.empty() && pairing.partners[0].field->place.near_ground() &&
                             !pairing.anchor->place.near_ground();
    const Place& place = by_humidity ? pairing.partners[0].field->place : pairing.anchor->place;
    return place.screen_level() ? 1 : place.near_ground() ? 2 : place.exact() && !place.on_axis ? 3 : 0;
}

/// Fields that go by their names are all alike in this, and come before a coded one of a single level.
constexpr std::size_t uncoded_levels = 2;

std::size_t levels_in_common(const Pairing& pairing) {
    const Axis* levels = pairing.anchor->vertical();
    if (levels == nullptr || pairing.partners.empty()) {
        return levels == nullptr ? 1 : levels->dimension.length;
    }
    const std::vector<Placement>& placements = pairing.partners[0].match.placements;
    const auto along =
        std::ranges::find(placements, static_cast<std::size_t>(levels - pairing.anchor->axes.data()), &Placement::axis);
    return levels->dimension.length -
           (along == placements.end() ? 0 : static_cast<std::size_t>(std::ranges::count(along->indices, absent)));
}

long rank_of_levels(const Candidate& c) {
    const AxisKind kind = c.vertical() != nullptr ? c.vertical()->kind : AxisKind::other;
    return kind == AxisKind::level ? 0 : kind == AxisKind::pressure ? 1 : c.place.screen_level() ? 2 : 3;
}

bool is_averaged(const Candidate& c) {
    return c.statistic.value == Statistic::mean || c.statistic.value == Statistic::time_mean;
}
bool same_file(const Partner& p) { return p.field->variable->source == p.anchor->variable->source; }
bool same_group(const Partner& p) { return p.field->variable->group == p.anchor->variable->group; }
/// As `ta_cs2` and `rh2` do.
bool same_label(const Partner& p) {
    const std::string& ours = p.anchor->label;
    const std::string& theirs = p.field->label;
    return ours == theirs || ours.ends_with(" " + theirs) || theirs.ends_with(" " + ours);
}
bool placed_alike(const Partner& p) { return p.field->place.kind == p.anchor->place.kind; }

long rank_of_sensor(const Partner& p) {
    return p.other_sensor ? 2 : first_if(same_label(p) || p.anchor->label.empty() || !p.anchor_has_siblings);
}

long rank_of_convention(const Partner& p) {
    const std::optional<RhConvention>& stated = p.field->convention.value;
    const bool agree = !stated || (p.asked && (may_describe(*p.asked, *stated) || may_describe(*stated, *p.asked)));
    return first_if(p.field->role != Role::relative_humidity || (p.asked ? agree : stated.has_value()));
}

bool is_own_coordinate(const Partner& p) {
    return std::ranges::count(referred_to(*p.anchor->variable, "coordinates"), p.field->variable) > 0;
}

// clang-format off
constexpr RuleText condition_table[] = {
    {"recognized", "a name that only resembles a field's, or whose units do not suit, is not acted on"},
    {"of-the-air", "only the air's own fields count, not the skin's, the soil's, an instrument's or a related quantity"},
    {"a-state", "an extreme, a perturbation, a base state, an error or a tendency is not the state of the air"},
    {"known-level", "a field that its code places at the tropopause, a cloud, a layer or the like is passed over"},
    {"one-place", "only fields of one place pair"},
    {"one-grid", "only fields on one grid pair"},
    {"own-first", "a field that lies beside a temperature of its own is not paired with another"},
    {"usable", "a field that lacks its values, its units, its pressure or its convention gives way to the next"},
    {"flag", "a flag outranks the file"},
};

constexpr Rule<Pairing> temperature_table[] = {
    {{"has-humidity", "a temperature with a humidity comes before one without"},
     [](const Pairing& p) { return first_if(!p.partners.empty()); }},
    {{"understood", "fields whose words and units are understood come before those that are only mentioned"},
     [](const Pairing& p) { return first_if(is_firm(*p.anchor) && !best_partner(p, [](const Partner& h) { return h.field->evidence == Evidence::mention; })); }},
    {{"not-spread", "a temperature whose levels the humidity has comes before one along whose levels it must be spread"},
     [](const Pairing& p) { return first_if(!best_partner(p, [](const Partner& h) { return h.spread; })); }},
    {{"most-levels", "of fields known by their codes, that with most levels in common with its humidity comes first"},
     [](const Pairing& p) { return most(p.anchor->variable->coded ? levels_in_common(p) : uncoded_levels); }},
    {{"model-levels", "of those, model levels come first, then pressure levels, 2 m and other heights; and instants before means"},
     [](const Pairing& p) { return p.anchor->variable->coded ? 2 * rank_of_levels(*p.anchor) + first_if(!is_averaged(*p.anchor)) : 0; }},
    {{"most-dimensions", "the temperature with most dimensions comes first"},
     [](const Pairing& p) { return most(long_axes(*p.anchor)); }},
    {{"levels-first", "levels come first, then the screen level, other heights near the ground, and single levels named in words"},
     rank_of_place},
    {{"own-humidity", "a temperature whose humidity has its very place and sensor comes first"},
     [](const Pairing& p) { return first_if(best_partner(p, [](const Partner& h) { return h.closeness == Closeness::same && !h.other_sensor; })); }},
    {{"placed-alike", "a temperature whose place is stated as its humidity's is, such as 2 m and 2 m, comes first"},
     [](const Pairing& p) { return first_if(best_partner(p, placed_alike)); }},
    {{"not-averaged", "a temperature on the humidity's levels comes before one that must be averaged to them"},
     [](const Pairing& p) { return first_if(!best_partner(p, [](const Partner& h) { return h.averaged != nullptr; })); }},
    {{"actual", "the temperature comes before the potential temperature"},
     [](const Pairing& p) { return rank_in_enum(p.anchor->role); }},
    {{"full-levels", "full levels come before half levels"},
     [](const Pairing& p) { return first_if(!p.anchor->half_levels); }},
    {{"preferred", "the sensor that the producer prefers comes first"},
     [](const Pairing& p) { return first_if(p.anchor->preferred); }},
    {{"no-doubt", "a temperature whose words raise no doubt comes first"},
     [](const Pairing& p) { return first_if(p.anchor->doubts.empty()); }},
    {{"evidence", "stronger evidence comes first"},
     [](const Pairing& p) { return rank_in_enum(p.anchor->evidence); }},
    {{"plain-name", "a plain well-known name comes before a qualified one"},
     [](const Pairing& p) { return first_if(p.anchor->plain_name); }},
    {{"most-axes", "the temperature with most axes, counting those of length 1, comes first"},
     [](const Pairing& p) { return most(p.anchor->variable->dimensions.size()); }},
    {{"same-label", "a temperature whose name ends as its humidity's does comes first"},
     [](const Pairing& p) { return first_if(best_partner(p, same_label)); }},
};

constexpr Rule<Partner> humidity_table[] = {
    {{"same-place", "a humidity at the temperature's very place comes first"},
     [](const Partner& p) { return first_if(p.closeness == Closeness::same); }},
    {{"same-levels", "a humidity on the temperature's levels comes before one between them"},
     [](const Partner& p) { return first_if(p.averaged == nullptr); }},
    {{"same-group", "a humidity in the temperature's group comes first"},
     [](const Partner& p) { return first_if(same_group(p) || !same_file(p)); }},
    {{"same-sensor", "where there are several sensors, the humidity whose name ends as the temperature's does comes first"},
     rank_of_sensor},
    {{"understood", "a humidity whose words are understood comes before one that is only mentioned"},
     [](const Partner& p) { return first_if(p.field->evidence < Evidence::mention); }},
    {{"measure", "the order is specific humidity, mixing ratio, mole fraction, vapor pressure, frost point, dew point, RH"},
     [](const Partner& p) { return rank_in_enum(p.field->role); }},
    {{"placed-alike", "a humidity whose place is stated as the temperature's is comes first"},
     [](const Partner& p) { return first_if(placed_alike(p)); }},
    {{"convention", "an RH whose convention is known comes first; with --rh-over, one that does not contradict it"},
     rank_of_convention},
    {{"most-axes", "the humidity with most of the temperature's axes comes first"},
     [](const Partner& p) { return most(p.match.axes_spanned()); }},
    {{"no-doubt", "a humidity whose words raise no doubt comes first"},
     [](const Partner& p) { return first_if(p.field->doubts.empty()); }},
    {{"evidence", "stronger evidence comes first"},
     [](const Partner& p) { return rank_in_enum(p.field->evidence); }},
    {{"plain-name", "a plain well-known name comes before a qualified one"},
     [](const Partner& p) { return first_if(p.field->plain_name); }},
    {{"same-file", "a humidity in the temperature's file comes first"},
     [](const Partner& p) { return first_if(same_file(p)); }},
    {{"same-label", "a humidity whose name ends as the temperature's does comes first"},
     [](const Partner& p) { return first_if(same_label(p)); }},
    {{"same-statistic", "a mean goes with a mean, and an instant with an instant"},
     [](const Partner& p) { return first_if(is_averaged(*p.field) == is_averaged(*p.anchor)); }},
    {{"usual-name", "of equal names, q, r, rh, hur and relhum come first"},
     [](const Partner& p) { return first_if(listed("q|r|rh|hur|relhum", p.field->variable->plain_name())); }},
    {{"over-liquid", "of two RHs, the one that is not over ice alone comes first"},
     [](const Partner& p) { return first_if(p.field->convention.value != RhConvention::ice); }},
};

constexpr Rule<Partner> pressure_table[] = {
    {{"understood", "a pressure whose words and units are understood comes first"},
     [](const Partner& p) { return first_if(is_firm(*p.field) || is_own_coordinate(p)); }},
    {{"most-axes", "the pressure with most of the temperature's axes comes first"},
     [](const Partner& p) { return most(p.match.axes_spanned()); }},
    {{"own-coordinate", "a pressure that the temperature lists as a coordinate comes first"},
     [](const Partner& p) { return first_if(is_own_coordinate(p)); }},
    {{"same-place", "a pressure at the temperature's very place comes first"},
     [](const Partner& p) { return first_if(p.closeness == Closeness::same); }},
    {{"same-sensor", "a pressure whose name ends as the temperature's does comes first"},
     [](const Partner& p) { return first_if(same_label(p) && !p.anchor->label.empty()); }},
    {{"whole", "a whole pressure comes before a perturbation and its base state"},
     [](const Partner& p) { return first_if(p.field->base == nullptr); }},
    {{"same-group", "a pressure in the temperature's group comes first"},
     [](const Partner& p) { return first_if(same_group(p) || !same_file(p)); }},
    {{"no-doubt", "a pressure whose words raise no doubt comes first"},
     [](const Partner& p) { return first_if(p.field->doubts.empty()); }},
    {{"evidence", "stronger evidence comes first"},
     [](const Partner& p) { return rank_in_enum(p.field->evidence); }},
    {{"plain-name", "a plain well-known name comes before a qualified one"},
     [](const Partner& p) { return first_if(p.field->plain_name); }},
    {{"static", "a static pressure comes before one that may be an aircraft's total pressure"},
     [](const Partner& p) { return first_if(p.field->said_static); }},
    {{"same-file", "a pressure in the temperature's file comes first"},
     [](const Partner& p) { return first_if(same_file(p)); }},
    {{"not-a-logarithm", "a pressure comes before its logarithm"},
     [](const Partner& p) { return rank_in_enum(p.field->role); }},
    {{"fewest-words", "the name with least added to it comes first"},
     [](const Partner& p) { return first_if(p.field->label.empty()); }},
};
// clang-format on

} // namespace

std::span<const RuleText> conditions() { return condition_table; }
const RuleText& condition(std::string_view name) { return *std::ranges::find(condition_table, name, &RuleText::name); }

Exclusion exclusion_of(const Candidate& c) {
    if (c.medium.value != Medium::air) {
        return {&condition("of-the-air"), c.medium.evidence};
    }
    if (c.statistic.value >= Statistic::extreme) {
        return {&condition("a-state"), c.statistic.evidence};
    }
    if (const Place place = c.variable->coded ? find_level_type(*c.variable) : Place();
        place.kind == Place::Kind::other) {
        return {&condition("known-level"), place.evidence};
    }
    return c.evidence == Evidence::resemblance ? Exclusion{&condition("recognized"), c.reason} : Exclusion();
}

std::span<const Rule<Pairing>> temperature_rules() { return temperature_table; }
std::span<const Rule<Partner>> humidity_rules() { return humidity_table; }
std::span<const Rule<Partner>> pressure_rules() { return pressure_table; }

} // namespace frostgrid::io
