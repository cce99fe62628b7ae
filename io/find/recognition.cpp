#include "io/find/recognition.hpp"

#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

struct Vocabulary {
    Role role;
    std::string_view label;
    std::string_view phrases;       ///< In names, standard names and descriptions; lower case, letters and digits only.
    std::string_view names;         ///< Abbreviations, which count in names only.
    std::string_view surface_names; ///< Those that also mean "near the surface".
    std::string_view codes;         ///< ECMWF parameter ids, GRIB2 triples and Unified Model STASH codes.
};

// clang-format off
constexpr Vocabulary vocabulary[] = {
    {Role::specific_humidity, "specific humidity",
     "specifichumidity|massfractionofwatervaporinair|watervaporspecifichumidity|watervapormassfraction",
     "q|hus|qv|shum|spfh|sphum|sh|spechum|qair", "huss|qrefht|sh2|2sh|qv2m", "133|174096|0.1.0|m01s00i010|m01s30i205|m01s03i237"},
    {Role::mixing_ratio, "mixing ratio",
     "humiditymixingratio|mixingratio|watervapormixingratio|vapormixingratio|watervapormassmixingratio|massmixingratioofwatervapor",
     "qvapor|mixr|mr|wvmr|rv|mixrat", "q2", "0.1.2|m01s00i391"},
    {Role::mole_fraction, "mole fraction",
     "molefractionofwatervaporinair|molefraction|watervapormolefraction|watervaporvolumemixingratio|h2ovolumemixingratio|"
     "h2omixingratio|volumemixingratioofwatervapor",
     "h2o|h2ovmr|vmrh2o|xh2o", "", ""},
    {Role::vapor_pressure, "vapor pressure",
     "watervaporpartialpressureinair|watervaporpressure|vaporpressure|watervaporpartialpressure|partialpressureofwatervapor",
     "vp|vap|vapp|pvap|vappres", "", "0.1.4"},
    {Role::frost_point, "frost point", "frostpoint|frostpointtemperature", "fp|tf|tfrost|frostpt", "", ""},
    {Role::dew_point, "dew point", "dewpoint|dewpointtemperature|dewpointtemp",
     "td|dp|dpt|tdew|dewp|dewpt|dwpt", "d2m|2d|td2|t2mdew|tdps", "168|3017|0.0.6|m01s03i250"},
    {Role::relative_humidity, "relative humidity", "relativehumidity|relhumidity",
     "r|rh|hur|relhum|rhum|rhumidity|rhi|rhw|rhice|rhliquid|rhifs|rhgfs|rhcam|rhcmip|relh", "hurs|rh2|r2|2r|rhrefht",
     "157|260242|0.1.1"},
    {Role::temperature, "temperature", "airtemperature|temperature|drybulbtemperature|staticairtemperature|atmospherictemperature",
     "t|ta|temp|tmp|air|tk|tt|tdry|tair|airtemp|tc|st", "tas|t2|2t|trefht|temp2",
     "130|167|0.0.0|m01s16i004|m01s16i203|m01s30i204|m01s30i111|m01s03i236"},
    {Role::potential_temperature, "potential temperature", "airpotentialtemperature|potentialtemperature|drypotentialtemperature",
     "theta|th|pt|pot", "", "3|0.0.2|m01s00i004"},
    {Role::pressure, "pressure",
     "airpressure|pressure|staticpressure|atmosphericpressure|barometricpressure|totalpressure|fullpressure",
     "p|pres|press|pl|pfull|pmid|prs|pa|plev", "", "54|0.3.0|m01s00i408"},
    {Role::interface_pressure, "interface pressure",
     "interfacepressure|edgepressure|pressureinterface|pressureinterfaces|halfpressure|pressurehalf|airpressurehalf|airpressureinterface",
     "ple|pint|phalf|pressurehl", "", ""},
    {Role::surface_pressure, "surface pressure",
     "surfaceairpressure|surfacepressure|sfcpressure|pressuresurface|airpressuresurface",
     "ps|sp|psfc|aps|pressfc|pressurf|psurf|pressuresfc|sfcpres", "", "134|m01s00i409"},
    {Role::log_surface_pressure, "logarithm of surface pressure",
     "logarithmofsurfacepressure|logsurfacepressure|logofsurfacepressure", "lnsp|lsp|lnps", "", "152|0.3.25"},
};
// clang-format on

/// Words that say where a field lies or how it was made, and leave it the same quantity.
constexpr std::string_view neutral_words = "at|on|in|the|ml|pl|model|level|levels|lev|isobaric|hybrid|sigma|mid|"
                                           "midpoint|midpoints|layer|layers|full|unstag|ambient|"
                                           "reference|corrected|instantaneous|mean|monthly|daily|hourly|4xdaily|"
                                           "average|averaged|analysis|forecast|m|meter|meters|metre|"
                                           "metres|specified|above|ground|3d|p0|l100|l105|gll0|k|mb|hpa";
constexpr std::string_view surface_words = "2m|screen|nearsurface|height|l103|995|sig995";
/// Words that make it another quantity, whatever else speaks for it.
constexpr std::string_view foreign_words =
    "error|uncertainty|deviation|stddev|variance|spread|anomaly|tendency|increment|correction|bias|resolution|quality|"
    "flag|qc|"
    "difference|depression|deficit|virtual|equivalent|wet|wetbulb|brightness|soil|sea|ocean|skin|cloud|rain|snow|"
    "graupel|"
    "tropopause|tropo|dynamic|differential|recovery|thickness|flux|perturbation|saturation|saturated|critical|msl";

bool listed(std::string_view list, std::string_view word) {
    for (std::size_t at = list.find(word); !word.empty() && at != std::string_view::npos;
         at = list.find(word, at + 1)) {
        if ((at == 0 || list[at - 1] == '|') && (at + word.size() == list.size() || list[at + word.size()] == '|')) {
            return true;
        }
    }
    return false;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
}

/// A name or a description, less the words that do not change its meaning.
struct Phrase {
    explicit Phrase(std::string_view original) {
        std::string text = lowercase(original);
        replace_all(text, "vapour", "vapor");
        for (const char* tail : {"(", "@", " with respect", " w.r.t", " wrt", " over ", " derived", " as in "}) {
            text.resize(std::min(text.size(), text.find(tail)));
        }
        std::replace_if(
            text.begin(), text.end(), [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); }, ' ');
        replace_all(text, "near surface", "nearsurface");
        replace_all(text, " pressure level", " level");
        auto words = split(text, ' ');
        std::erase(words, "");
        for (std::size_t i = 0; i < words.size(); ++i) {
            const bool two_metres = is_any(words[i], {"2", "5"}) && i + 1 < words.size() &&
                                    is_any(words[i + 1], {"m", "meter", "meters", "metre", "metres"});
            const bool surface = two_metres || listed(surface_words, words[i]) ||
                                 (words[i] == "1" && i + 1 < words.size() && words[i + 1] == "5");
            whole += words[i];
            core += surface || listed(neutral_words, words[i]) ? "" : words[i];
            near_surface = near_surface || surface;
        }
        first = words.empty() ? "" : words[0];
        if (core.size() > 2 && core.ends_with("2m") && !listed("d2m|qv2m", core)) { // t2m, q2m, rh2m
            core.resize(core.size() - 2);
            near_surface = true;
        }
    }

    std::string whole;
    std::string core;
    std::string first;
    bool near_surface = false;
};

bool names_another_quantity(std::string_view original) {
    std::string text = lowercase(original);
    for (const char* tail : {" with respect", " w.r.t", " wrt", " over ", " derived", " from "}) {
        text.resize(std::min(text.size(), text.find(tail)));
    }
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c < 'a' || c > 'z'; }, ' ');
    const auto words = split(text, ' ');
    return std::any_of(words.begin(), words.end(), [](std::string_view word) { return listed(foreign_words, word); });
}

const Vocabulary* look_up(std::string_view key, std::initializer_list<std::string_view Vocabulary::*> columns) {
    for (const Vocabulary& row : vocabulary) {
        if (std::any_of(columns.begin(), columns.end(), [&](auto column) { return listed(row.*column, key); })) {
            return &row;
        }
    }
    return nullptr;
}

const Vocabulary* by_phrase(const Phrase& phrase) {
    const Vocabulary* row = look_up(phrase.whole, {&Vocabulary::phrases});
    return row != nullptr ? row : look_up(phrase.core, {&Vocabulary::phrases});
}

const Vocabulary* by_name(std::string_view key) {
    return look_up(key, {&Vocabulary::phrases, &Vocabulary::names, &Vocabulary::surface_names});
}

/// The parameter's code, in one of the forms of the table, and the attribute that gives it.
std::pair<std::string, std::string> code_of(const Variable& variable) {
    const Attributes& attributes = variable.attributes;
    for (const char* name : {"GRIB_paramId", "paramId", "Grib2_Parameter"}) {
        if (const auto numbers = attributes.numbers(name); !numbers.empty()) {
            return {fmt::format("{}", fmt::join(numbers, ".")), name};
        }
    }
    if (auto triple = split(attributes.contains("param") ? std::string_view(attributes.at("param").text) : "", '.');
        triple.size() == 3) {
        return {fmt::format("{}.{}.{}", triple[2], triple[1], triple[0]), "param"}; // CDO writes it backwards.
    }
    if (attributes.number("table") == 128 && attributes.number("code") >= 128) { // ECHAM and ECMWF agree on these.
        return {fmt::format("{}", *attributes.number("code")), "code"};
    }
    return {attributes.text("um_stash_source") + attributes.text("STASH"), "STASH code"};
}

std::string first_description(const Variable& variable) {
    for (const char* name : {"long_name", "description", "var_desc", "GRIB_name"}) {
        if (std::string text = variable.attributes.text(name); !text.empty()) {
            return text;
        }
    }
    return {};
}

/// WRF and MPAS store some fields as departures from a base state.
std::optional<Candidate> recognize_perturbation(const Variable& variable) {
    const std::string name = base_name(variable);
    const std::string description = description_of(variable);
    const auto sibling = [&](std::string_view other) {
        return name.size() == 1 || name == "pressure_p" ? find_named(variable, {}, {other}) : nullptr;
    };
    if (name != "thm" && (description.starts_with("perturbation potential temperature") ||
                          (name == "t" && sibling("pb") != nullptr && !description.starts_with("temp")))) {
        return Candidate{&variable,
                         Role::potential_temperature,
                         Evidence::code,
                         "WRF's perturbation potential temperature",
                         true,
                         false,
                         300};
    }
    if (const Variable* base = name == "p"            ? sibling("pb")
                               : name == "pressure_p" ? sibling("pressure_base")
                                                      : nullptr) {
        return Candidate{&variable, Role::pressure, Evidence::code, "a perturbation of " + base->name, true, false, 0,
                         base};
    }
    return std::nullopt;
}

/// Short names such as `qv` and `q` are used for all three ratios; the description and the units tell which.
Role settle_ratio(const Candidate& candidate, const Vocabulary* described, Quantity quantity) {
    const Variable& variable = *candidate.variable;
    Role role = candidate.role;
    if (candidate.evidence == Evidence::name && described != nullptr && described->role <= Role::mole_fraction) {
        role = described->role;
    } else if (candidate.evidence == Evidence::name && base_name(variable) == "qv" &&
               variable.source->find("theta") != nullptr) {
        role = Role::mixing_ratio; // MPAS
    }
    if (role == Role::mixing_ratio &&
        (quantity == Quantity::volume_ratio ||
         (quantity != Quantity::mass_ratio && contains_any(description_of(variable), {"volume"})))) {
        return Role::mole_fraction;
    }
    return role == Role::mole_fraction && candidate.evidence != Evidence::standard_name &&
                   quantity == Quantity::mass_ratio
               ? Role::mixing_ratio
               : role;
}

bool lies_at_surface(const Variable& variable) {
    const Attributes& attributes = variable.attributes;
    const std::string level = lowercase(attributes.text("GRIB_typeOfLevel") + attributes.text("level_desc"));
    return is_any(level, {"surface", "2 m"}) || attributes.number("Grib2_Level_Type") == 1;
}

} // namespace

std::string_view name_of(Role role) { return vocabulary[static_cast<std::size_t>(role)].label; }

bool suits(Quantity quantity, Role role) {
    switch (role) {
    case Role::specific_humidity:
    case Role::mixing_ratio:
        return quantity == Quantity::unstated || quantity == Quantity::ratio || quantity == Quantity::mass_ratio;
    case Role::mole_fraction:
        return quantity == Quantity::unstated || quantity == Quantity::ratio || quantity == Quantity::volume_ratio;
    case Role::relative_humidity:
        return quantity == Quantity::unstated || quantity == Quantity::ratio || quantity == Quantity::percent;
    case Role::frost_point:
    case Role::dew_point:
    case Role::temperature:
    case Role::potential_temperature: return quantity == Quantity::unstated || quantity == Quantity::temperature;
    case Role::log_surface_pressure: return true;
    default: return quantity == Quantity::unstated || quantity == Quantity::pressure;
    }
}

std::string description_of(const Variable& variable) { return lowercase(first_description(variable)); }

std::string base_name(const Variable& variable) {
    const std::string base = variable.attributes.text("basename");
    return lowercase(base.empty() ? variable.name : base);
}

const Variable* find_named(const Variable& near, const Sources& sources,
                           std::initializer_list<std::string_view> names) {
    Sources order = {near.source};
    order.insert(order.end(), sources.begin(), sources.end());
    const std::string_view suffix =
        std::string_view(near.name).substr(std::min(near.name.size(), base_name(near).size()));
    for (const Source* source : order) {
        const Variable* found = nullptr;
        for (const Variable& variable : source->variables()) {
            const bool beside = variable.group == near.group && variable.name.ends_with(suffix);
            if (is_numeric(variable.type) && is_any(base_name(variable), names) && (found == nullptr || beside)) {
                found = &variable;
            }
        }
        if (found != nullptr) {
            return found;
        }
    }
    return nullptr;
}

std::optional<Candidate> recognize(const Variable& variable, const std::optional<std::string>& units) {
    if (!is_numeric(variable.type)) {
        return std::nullopt;
    }
    if (auto perturbation = recognize_perturbation(variable)) {
        return perturbation;
    }
    const std::string standard_name = variable.attributes.text("standard_name");
    const Phrase standard(standard_name);
    const Phrase name(base_name(variable));
    const Phrase description(first_description(variable));
    const auto [code, code_attribute] = code_of(variable);
    const Vocabulary* plain = by_name(name.whole);
    const Vocabulary* described = by_phrase(description);
    const std::array<std::pair<const Vocabulary*, std::string>, 5> clues = {{
        {by_phrase(standard), "standard_name " + standard_name},
        {look_up(code, {&Vocabulary::codes}), code_attribute + " " + code},
        {plain != nullptr ? plain : by_name(name.core), "its name"},
        {described, "its description '" + first_description(variable) + "'"},
        {by_name(name.first), "its name resembles one"},
    }};
    const auto* clue =
        std::find_if(clues.begin(), clues.end(), [](const auto& entry) { return entry.first != nullptr; });
    if (clue == clues.end()) {
        return std::nullopt;
    }
    Candidate candidate = {&variable, clue->first->role, static_cast<Evidence>(clue - clues.begin() + 1), clue->second,
                           plain != nullptr};
    candidate.near_surface =
        standard.near_surface || name.near_surface || description.near_surface || lies_at_surface(variable) ||
        look_up(name.whole, {&Vocabulary::surface_names}) != nullptr || is_any(code, {"167", "168"});

    const auto quantity = [&] { return parse_units(units.value_or(units_text(variable))).quantity; };
    const bool weak = candidate.evidence >= Evidence::name;
    const bool skin = is_any(standard.core, {"surfacetemperature"}) ||
                      (weak && is_any(description.core, {"surfacetemperature", "temperaturesurface"})) ||
                      (candidate.role == Role::temperature && name.whole == "temperaturesurface") ||
                      (name.whole == "st" && described == nullptr);
    const bool observation_group =
        contains_any(lowercase(variable.group), {"quality", "error", "qc", "bias", "hofx", "obstype"});
    if (skin || observation_group || names_another_quantity(standard_name) ||
        names_another_quantity(first_description(variable)) || names_another_quantity(variable.name)) {
        return std::nullopt;
    }
    if (weak && described != nullptr && candidate.role > Role::mole_fraction &&
        is_humidity(described->role) == is_humidity(candidate.role) &&
        is_temperature(described->role) == is_temperature(candidate.role) && described->role != Role::pressure) {
        candidate.role = described->role; // As for a `T` that is described as potential temperature.
    }
    if (weak && candidate.role == Role::temperature &&
        contains_any(description.whole + standard.whole, {"potential"})) {
        candidate.role = Role::potential_temperature;
    }
    if (candidate.role <= Role::mole_fraction) {
        candidate.role = settle_ratio(candidate, described, quantity());
    }
    if (candidate.role == Role::pressure &&
        (lies_at_surface(variable) || (clues[2].first != nullptr && clues[2].first->role == Role::surface_pressure))) {
        candidate.role = Role::surface_pressure;
    }
    // With only its name for it, a variable in the wrong units is something else: `t` is often time, and `r` a radius.
    const bool only_named = candidate.evidence == Evidence::name && described == nullptr && name.core.size() <= 4;
    if (only_named && !suits(quantity(), candidate.role)) {
        candidate.evidence = Evidence::resemblance;
        candidate.reason = fmt::format("its name, but its units '{}' do not suit; see --units", units_text(variable));
    }
    return candidate;
}

} // namespace frostgrid::io
