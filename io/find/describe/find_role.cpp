// Weighs what a variable's standard name, code, name, description and units say of its quantity.
#include "io/find/describe/texts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace frostgrid::io {
namespace {

/// "Mixing ratio" among unknown words may be that of any gas.
bool speaks_of_water(const Text& text) {
    return text.understood || text.of_vapor() || text.abbreviated || !is_ratio(*text.role);
}

bool spells_out(const Text& text) { return text.role && !text.abbreviated; }

/// Such as ppm.
bool in_parts(const Units& units) { return units.to_si.scale <= 1e-6; }

struct Clue {
    Role role;
    Evidence evidence;
    std::string reason;
};

std::optional<Clue> strongest_clue(const Texts& texts) {
    if (spells_out(texts.standard) && texts.standard.understood) {
        return Clue{*texts.standard.role, Evidence::standard_name, texts.standard.source};
    }
    if (texts.code) {
        return Clue{texts.code->role, Evidence::code, texts.code->evidence};
    }
    if (texts.name.role && texts.name.understood) {
        return Clue{*texts.name.role, Evidence::name, texts.name.source};
    }
    if (spells_out(texts.description) && texts.description.understood) {
        return Clue{*texts.description.role, Evidence::description, texts.description.source};
    }
    for (const Text* text : texts.all()) {
        if ((spells_out(*text) || (text == &texts.name && text->role)) && speaks_of_water(*text)) {
            return Clue{*text->role, Evidence::mention, text->source};
        }
    }
    return std::nullopt;
}

/// Where the words say only "humidity" or "water vapor", or nothing but that it is a vertical coordinate.
std::optional<Clue> clue_from_units(const Texts& texts, const Variable& variable, const UnitOverrides& overrides) {
    const bool vertical =
        lowercase(variable.attributes.text("axis")) == "z" || variable.attributes.contains("positive");
    if (vertical && units_of(variable, overrides).quantity == Quantity::pressure) {
        return Clue{Role::pressure, Evidence::code, "its units, as a vertical coordinate"};
    }
    for (const Text* text : texts.all()) {
        if (text->of_vapor() && !text->role && text->medium.value == Medium::air) {
            const std::string reason = text->source + ", and its units";
            const Units units = units_of(variable, overrides);
            switch (units.quantity) {
            case Quantity::percent: return Clue{Role::relative_humidity, Evidence::mention, reason};
            case Quantity::pressure: return Clue{Role::vapor_pressure, Evidence::mention, reason};
            case Quantity::volume_ratio: return Clue{Role::mole_fraction, Evidence::mention, reason};
            case Quantity::mass_ratio: return Clue{Role::specific_humidity, Evidence::mention, reason};
            case Quantity::ratio: // In ppm, which `settle_ratio` weighs.
                return in_parts(units) ? std::optional(Clue{Role::mixing_ratio, Evidence::mention, reason})
                                       : std::nullopt;
            default: return std::nullopt;
            }
        }
    }
    return std::nullopt;
}

/// A short name is used for many things, as `r` is for the RH and the mixing ratio; the description tells which.
void let_description_correct_name(const Texts& texts, Candidate& candidate) {
    for (const Text* text : {&texts.standard, &texts.description}) {
        if (candidate.evidence != Evidence::name || !spells_out(*text) || text->role == candidate.role) {
            continue;
        }
        // `Td` is also written for the dry bulb.
        const bool of_air = text->of_air() && text->understood && texts.name.abbreviated;
        const bool less_precise = (text->role == Role::temperature && !of_air && !is_temperature(candidate.role) &&
                                   suits(Quantity::temperature, candidate.role)) ||
                                  (text->role == Role::pressure &&
                                   (candidate.role > Role::pressure || candidate.role == Role::vapor_pressure));
        if (!less_precise) {
            const bool same_family = (is_humidity(*text->role) && is_humidity(candidate.role)) ||
                                     (is_temperature(*text->role) && is_temperature(candidate.role));
            candidate.evidence = same_family        ? Evidence::name
                                 : text->understood ? Evidence::description
                                                    : Evidence::mention;
            candidate.role = *text->role;
            candidate.reason = text->source;
        }
    }
}

/// `TF` in Fahrenheit is a temperature, as `TK` and `TC` are, unless something else says frost point.
void tell_fahrenheit_from_frost(const Texts& texts, const Units& units, Candidate& candidate) {
    const bool in_fahrenheit = units.quantity == Quantity::temperature && std::abs(units.to_si.scale - 5.0 / 9) < 1e-6;
    const auto says_frost = [](const Text* text) { return spells_out(*text) && text->role == Role::frost_point; };
    if (in_fahrenheit && candidate.role == Role::frost_point && candidate.evidence > Evidence::code &&
        texts.name.has(Sense::frost_or_fahrenheit) && std::ranges::none_of(texts.all(), says_frost)) {
        candidate.role = Role::temperature;
        candidate.reason += ", and its units";
    }
}

/// "Mixing ratio" is said of mass and of volume alike, and the two differ by 61 %.
void settle_ratio(const Texts& texts, const Units& units, Candidate& candidate) {
    const auto any_says = [&](Sense sense) {
        return std::ranges::any_of(texts.all(), [&](const Text* text) { return text->has(sense); });
    };
    Role& role = candidate.role;
    const auto take_in_doubt = [&](bool by_volume) {
        role = by_volume ? Role::mole_fraction : Role::mixing_ratio;
        candidate.doubts.push_back(fmt::format(
            "does not say whether it is by mass or by volume, which differ by 61 %; it is taken as a {}. If it is not, "
            "name it with {}",
            name_of(role), flag_of(by_volume ? Role::mixing_ratio : Role::mole_fraction)));
    };
    if (units.quantity == Quantity::volume_ratio) {
        role = role == Role::mixing_ratio || candidate.evidence >= Evidence::name ? Role::mole_fraction : role;
    } else if (units.quantity == Quantity::mass_ratio) {
        role = role == Role::mole_fraction && candidate.evidence != Evidence::standard_name ? Role::mixing_ratio : role;
    } else if (role == Role::mixing_ratio &&
               (any_says(Sense::by_volume) || texts.description.role == Role::mole_fraction)) {
        role = Role::mole_fraction;
    } else if (role == Role::mixing_ratio && !any_says(Sense::by_mass) && (in_parts(units) || any_says(Sense::h2o))) {
        take_in_doubt(candidate.evidence > Evidence::code && (in_parts(units) || texts.description.has(Sense::h2o)));
    } else if (role == Role::mole_fraction && !in_parts(units) && texts.name.has(Sense::h2o) &&
               !any_says(Sense::by_volume) &&
               std::ranges::none_of(texts.all(), [](const Text* text) { return spells_out(*text); })) {
        take_in_doubt(true); // A bare `h2o` is mostly, but not always, by volume.
    }
}

void note_contradictions(const Texts& texts, Candidate& candidate) {
    const Text& description = texts.description;
    const std::string comment = lowercase(candidate.variable->attributes.text("comment"));
    const bool either =
        description.has(Sense::either_point) || (description.has(Sense::ice) && description.has(Sense::water));
    if (candidate.role == Role::dew_point && description.has(Sense::ice) && !either) {
        candidate.role = Role::frost_point;
        candidate.reason = description.source;
    } else if (candidate.role == Role::dew_point && (either || mentions(comment, "frost"))) {
        candidate.doubts.emplace_back("may be a frost point below freezing, by its description; it is taken as a dew "
                                      "point. If it is not, name it with --frost-point");
    }
    if (is_ratio(candidate.role) && !texts.name.role && !texts.code &&
        std::ranges::none_of(texts.all(), &Text::of_vapor)) {
        candidate.doubts.push_back(fmt::format("is taken for water vapor, though {} names no gas", candidate.reason));
    }
    const auto family = [](Role role) {
        return is_ratio(role)                                         ? 0
               : is_temperature(role)                                 ? 1
               : role == Role::dew_point || role == Role::frost_point ? 2
                                                                      : 3;
    };
    // A ratio's units may have overruled its description.
    const bool both_by_mass = description.role < Role::mole_fraction && candidate.role < Role::mole_fraction;
    if (candidate.evidence <= Evidence::code && spells_out(description) && description.role != candidate.role &&
        family(*description.role) == family(candidate.role) && family(candidate.role) != 3 &&
        (!is_ratio(candidate.role) || both_by_mass)) {
        candidate.doubts.push_back(fmt::format("is taken as a {} by {}, though {} says {}", name_of(candidate.role),
                                               candidate.reason, description.source, name_of(*description.role)));
    }
}

} // namespace

bool find_role(const Texts& texts, const UnitOverrides& overrides, Candidate& candidate) {
    const Variable& variable = *candidate.variable;
    std::optional<Clue> clue = strongest_clue(texts);
    clue = clue ? clue : clue_from_units(texts, variable, overrides);
    if (!clue) {
        return false;
    }
    candidate.role = clue->role;
    candidate.evidence = clue->evidence;
    candidate.reason = clue->reason;
    let_description_correct_name(texts, candidate);
    if (candidate.medium.value != Medium::air || candidate.statistic.value > Statistic::extreme) {
        return true; // Its units need not be parsed, which may mean loading UDUNITS.
    }
    const Units units = units_of(variable, overrides);
    if (candidate.role == Role::vapor_pressure && texts.name.abbreviated && !spells_out(texts.description) &&
        units.quantity == Quantity::mass_ratio) {
        candidate.role = Role::mixing_ratio; // The P of `PVapor` in g/kg is no pressure.
        candidate.evidence = std::max(candidate.evidence, Evidence::mention);
    }
    tell_fahrenheit_from_frost(texts, units, candidate);
    if (is_ratio(candidate.role)) {
        settle_ratio(texts, units, candidate);
    }
    note_contradictions(texts, candidate);
    candidate.units_suit = suits(units.quantity, candidate.role);

    // With only a short name for it, a variable in the wrong units is something else: `t` is often time.
    const bool only_abbreviated = candidate.evidence >= Evidence::name && texts.name.abbreviated &&
                                  !spells_out(texts.description) && !spells_out(texts.standard);
    const bool needs_units =
        only_abbreviated && (candidate.evidence == Evidence::mention || texts.name.has(Sense::weak_abbreviation));
    const bool says_little = units.quantity == Quantity::unstated || units.quantity == Quantity::ratio;
    if ((needs_units || candidate.evidence == Evidence::mention) && !candidate.units_suit) {
        return false;
    }
    if (only_abbreviated && !candidate.units_suit) {
        candidate.evidence = Evidence::resemblance;
        candidate.reason = fmt::format("its name, but its units '{}' do not suit", units_text(variable));
    } else if (needs_units &&
               (says_little || (!texts.name.leads && is_ratio(candidate.role) && !texts.name.has(Sense::h2o)))) {
        candidate.evidence = Evidence::resemblance;
        candidate.reason = "its name, which only resembles one";
    }
    return true;
}

} // namespace frostgrid::io
