#include "io/find/describe/vocabulary.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

struct Entry {
    Word word;
    std::string_view spellings;
};

constexpr Word of(Medium medium) { return {.sense = Sense::medium, .medium = medium}; }
constexpr Word as(Statistic statistic) { return {.sense = Sense::statistic, .statistic = statistic}; }
constexpr Word at(std::string_view place) { return {.sense = Sense::other_place, .name = place}; }
constexpr Word sensor(std::string_view position) { return {.sense = Sense::position, .name = position}; }

// The longest run of words that is listed wins: "sea level" is a place, though "sea" is water.
// clang-format off
constexpr Entry word_table[] = {
    {{Sense::quantity, Role::specific_humidity}, "specifichumidity|spechumidity|specifichum|massfraction"},
    {{Sense::quantity, Role::mixing_ratio}, "mixingratio|mixratio|humidityratio"},
    {{Sense::quantity, Role::mole_fraction}, "molefraction|molarfraction|volumefraction"},
    {{Sense::quantity, Role::vapor_pressure}, "vaporpressure|vaporpartialpressure"},
    {{Sense::quantity, Role::frost_point}, "frostpoint|frostpointtemperature"},
    {{Sense::quantity, Role::dew_point}, "dewpoint|dewpointtemperature|dewtemperature"},
    {{Sense::quantity, Role::relative_humidity}, "relativehumidity|relhumidity|relativehum"},
    {{Sense::quantity, Role::temperature}, "temperature|temperatures|temp"},
    {{Sense::quantity, Role::pressure}, "pressure|pressures|totalpressure"},
    {{Sense::quantity, Role::exner}, "exner|exnerfunction|exnerpressure|nondimensionalpressure"},
    {{Sense::quantity, Role::pressure_thickness},
     "pressurethickness|pressuredifferenceacrosslayer|pressuredifferencebetweenlevels|layerpressurethickness"},
    {{Sense::quantity, Role::surface_pressure}, "stationpressure"},
    {{Sense::quantity, Role::log_surface_pressure},
     "logarithmofsurfacepressure|logsurfacepressure|logofsurfacepressure|naturallogofsurfacepressure"},
    {{Sense::pressure_level}, "pressurelevel|pressurelevels|pressurecoordinate|isobaric|isobaricsurface"},
    {{Sense::either_point}, "dewfrostpoint|deworfrostpoint|frostdewpoint|dewpointfrostpoint|dewpointorfrostpoint"},

    {{Sense::air}, "air|dryair|moistair|ambient|atmospheric|atmosphere|atmos|atm|drybulb|barometric|outside|outdoor|"
                   "environmental|environment"},
    {{Sense::undisturbed}, "static|freestream"},
    {{Sense::vapor}, "vapor|watervapor|vaporwater|wv|humidity|hum|moisture"},
    {{Sense::h2o}, "h2o|h2ogas"},
    {{Sense::water}, "water|liquid|liq|wrtwater|wrtliquid"},
    {{Sense::ice}, "ice|wrtice"},
    {{Sense::potential}, "potential|drypotential"},
    {{Sense::by_mass}, "mass|mmr"},
    {{Sense::by_volume}, "volume|vol|vmr|molar"},

    {{Sense::half_levels}, "half|halflevel|halflevels|hl|interface|interfaces|edge|edges|boundaries|ilev"},
    {{Sense::full_levels}, "full|fl|lay|layer|layers|mid|midpoint|midpoints|midlevel|midlayer|center|centre|unstag"},
    {{Sense::surface}, "surface|sfc|surf|srf|ground|groundorwatersurface"},
    {{Sense::near_surface}, "nearsurface|screen|screenlevel|referenceheight|refheight|heightaboveground|sig995|"
                            "lowestmodellevel|lowestatmlevel|lowestlevel|lowestmodellayer"},
    {at("sea level"), "sealevel|meansealevel|msl|mslp|slp|qnh|qff|altimeter"},
    {at("the tropopause"), "tropopause|tropo|trop"},
    {at("the cloud's top"), "cloudtop"},
    {at("the cloud's base"), "cloudbase|cloudbottom|cloudceiling|lcl|condensationlevel"},
    {at("the maximum wind"), "maxwind|maximumwind"},
    {at("the freezing level"), "freezinglevel|isotherm"},
    {at("the boundary layer"), "pbl|boundarylayer|inversion"},
    {at("the model's top"), "modeltop|ptop|topofmodel|topofatmosphere|toa"},
    {sensor("upper"), "upper|top"},
    {sensor("lower"), "lower|bottom"},
    {sensor("port"), "port"},
    {sensor("starboard"), "starboard|stbd"},

    {of(Medium::skin), "skin|skt|tsk|tskin|radiative|radiometric|infrared|snow|snowpack|grass|road|roof|wall|leaf|"
                       "vegetation|canopy|seaice"},
    {of(Medium::soil), "soil|tsoil|subsurface|belowground|underground|firn|borehole"},
    {of(Medium::water), "sea|ocean|lake|river|sst|seawater"},
    {of(Medium::instrument), "logger|datalogger|enclosure|panel|battery|cabinet|cabin|housing|internal|inside|indoor|"
                             "electronics|board|cpu|receiver|transmitter|detector|pump|heater|dome|"
                             "blackbody|box|chamber|instrumenttemperature|temperatureofinstrument|sensortemperature|"
                             "temperatureofsensor|bodytemperature|casetemperature|celltemperature|transducer|"
                             "amplifier|peltier"},
    {{.sense = Sense::medium, .medium = Medium::instrument, .senses_vapor = true}, "mirror|chilledmirror|laser"},
    {of(Medium::other), "virtual|equivalent|wet|wetbulb|brightness|sonic|apparent|windchill|recovery|drytemperature|"
                        "indicatedtemperature|indicatedairtemperature|ramairtemperature|"
                        "drypressure|moistpotential|total|saturation|saturated|sat|critical|threshold|melting|contrail|"
                        "depression|deficit|dynamic|differential|impact|pitot|stagnation|thickness|flux|advection|adv|"
                        "columndensity|integrated|precipitable|cloud|rain|graupel|hail|condensate|aerosol|ozone|o3|co2|"
                        "ch4|n2o|h2o2|no2|so2|hno3|methane|quality|flag|qc|mask|count|index|resolution|kernel|jacobian|"
                        "weight|nattemperature|tnat|trihydrate|homogeneousfreezing"},
    {as(Statistic::mean), "mean|average|averaged|avg|ave"},
    {as(Statistic::time_mean), "monthlymean|dailymean|meandaily|annualmean|seasonalmean|timemean|timeaveraged"},
    {as(Statistic::extreme), "maximum|minimum|max|min|highest|percentile|tmax|tmin|tasmax|tasmin|tamax|tamin|hursmax|"
                             "hursmin|rhmax|rhmin|mx2t|mn2t"},
    {as(Statistic::perturbation), "perturbation|pert|anomaly|anom|departure|fluctuation|deviation"},
    {as(Statistic::reference), "referencepressure|refpressure|referencetemperature|referencestate|referenceprofile|"
                               "basestate|basicstate|nominal|nudging|nudge|nud|relaxation|apriori"},
    {as(Statistic::spread), "error|err|uncertainty|unc|standarddeviation|stddev|stdev|std|sd|variance|covariance|"
                            "spread|precision|accuracy|rms|rmse"},
    {as(Statistic::change), "tendency|tend|increment|correction|bias|difference|diff|change|gradient|lapse|trend"},

    {{Sense::unit}, "k|c|degc|degk|kelvin|celsius|fraction|percent|pct|mb|pa|hpa|kpa|m|meter|meters|metre|metres"},
    {{Sense::link}, "at|on|in|of"},
    {{Sense::stand_in}, "firstguess|background|prior|climatological|climatology|parcel|updraft|downdraft|uncorrected"},
    {{Sense::neutral}, "a|ml|pl|model|level|levels|lev|hybrid|sigma|height|altitude|3d|p0|l100|l105|gll0|"
                       "reference|qualitycontrolled|qualitychecked|gapfilled|calibrated|"
                       "instantaneous|monthly|daily|hourly|4xdaily|analysis|forecast|initial|observed|obs|measured|"
                       "retrieved|interpolated|absolute|abs|actual|specified|partial|dimensionless|content|profile|"
                       "cell|gridbox|station|sensor|boom|dryairmass|above|aboveground|abovesurface|abovesnow|"
                       "abovesnowsurface|aboveice|abovecanopy|abovesea|aboveseasurface|abovesealevel|"
                       "abovemeansealevel|abovemsl|totalmass|totalairmass|baseperturbation|baseplusperturbation"},
    {{Sense::treated}, "corrected|adjusted|compensated"},
    {{Sense::aside}, "withrespect|withregard|wrt|over|relativeto|derived|calculated|computed|from|using|by|asin|"
                     "correctedfor|adjustedfor|assuming|after|before|excluding|without|withqualitycontrol"},
};

// These count in names, and lead a description at most.
constexpr Entry abbreviations[] = {
    {{Sense::abbreviation, Role::specific_humidity}, "q|hus|qv|shum|spfh|sphum|sphu|sh|spechum|qair|spechumd"},
    {{Sense::surface_abbreviation, Role::specific_humidity}, "huss|qrefht|sh2|2sh|q2|qbot"},
    {{Sense::weak_abbreviation, Role::specific_humidity}, "qa"},
    {{Sense::abbreviation, Role::mixing_ratio}, "qvapor|mixr|mr|wmr|wvmr|rv|mixrat"},
    {{Sense::abbreviation, Role::mole_fraction}, "xh2o"},
    {{Sense::abbreviation, Role::vapor_pressure}, "vp|vap|vapp|pvap|vappres"},
    {{Sense::weak_abbreviation, Role::vapor_pressure}, "e|ea"},
    {{Sense::abbreviation, Role::frost_point}, "fp|tfrost|frostpt"},
    {{Sense::frost_or_fahrenheit, Role::frost_point}, "tf"},
    {{Sense::abbreviation, Role::dew_point}, "td|dp|dpt|tdew|dewp|dewpt|dwpt"},
    {{Sense::surface_abbreviation, Role::dew_point}, "d2m|2d|td2|t2mdew|tdps"},
    {{Sense::abbreviation, Role::relative_humidity},
     "r|rh|hur|relhum|rhum|rhumidity|relh|rhi|rhw|rhl|rhice|rhliquid|rhifs|rhgfs|rhcam|rhcmip"},
    {of(Medium::other), "rhicefreezing"},
    {{Sense::surface_abbreviation, Role::relative_humidity}, "hurs|rh2|r2|2r|rhrefht"},
    {{Sense::abbreviation, Role::temperature}, "t|ta|tmp|tk|tt|tdry|tair|airtemp|airt|tc|tabs"},
    {{Sense::surface_abbreviation, Role::temperature}, "tas|t2|2t|trefht|temp2|tbot"},
    {{Sense::abbreviation, Role::potential_temperature}, "theta|th|pt|pot|pottemp|tpot"},
    {{Sense::abbreviation, Role::pressure}, "p|pres|press|pl|pfull|pmid|prs|pa|plev|airpres|pair"},
    {{Sense::abbreviation, Role::interface_pressure}, "ple|pint|phalf|pedge"},
    {{Sense::abbreviation, Role::pressure_thickness}, "delp|dpres|pdel"},
    {{Sense::abbreviation, Role::surface_pressure}, "ps|sp|psfc|aps|pressfc|pressurf|psurf|psrf|sfcpres|psol"},
    {{Sense::abbreviation, Role::log_surface_pressure}, "lnsp|lsp|lnps"},
};

constexpr NumberUnit number_units[] = {
    {"m|meter|meters|metre|metres|maboveground|magl", Place::Kind::height, 1},
    {"cm", Place::Kind::height, 0.01},
    {"ft|feet", Place::Kind::height, 0.3048},
    {"km", Place::Kind::height, 1000},
    {"mb|mbar|millibar|millibars|hpa", Place::Kind::pressure, 100},
    {"pa", Place::Kind::pressure, 1},
    {"mbaboveground|hpaaboveground|mabovemeansealevel|hybridlevel|sigmalevel|kisentrope|pvu", Place::Kind::other},
    {"mbelowground|cmbelowground|mdepth|cmdepth", Place::Kind::other, 0, true},
    {"s|sec|second|min|minute|minutes|h|hr|hour|hours|hourly|day|days|hz", Place::Kind::unstated},
};
// clang-format on

constexpr std::string_view of_dry_air = "dry air|dry-air|dry_air|dry mixing|dry mol|dry volume";
constexpr std::string_view of_moist_air = "moist air|moist-air|moist_air|wet |total air";

using Lexicon = std::unordered_map<std::string_view, const Word*>;

Lexicon lexicon_of(std::span<const Entry> entries) {
    Lexicon lexicon;
    for (const Entry& entry : entries) {
        for (const std::string_view spelling : items_of(entry.spellings)) {
            lexicon.emplace(spelling, &entry.word);
        }
    }
    return lexicon;
}

const Word* look_up_word(const Lexicon& lexicon, std::string_view key) {
    const auto found = lexicon.find(key);
    return found == lexicon.end() ? nullptr : found->second;
}

} // namespace

const Word* find_word(const std::string& key) {
    static const Lexicon lexicon = lexicon_of(word_table);
    return look_up_word(lexicon, key);
}

const Word* find_abbreviation(const std::string& key) {
    static const Lexicon lexicon = lexicon_of(abbreviations);
    return look_up_word(lexicon, key);
}

const NumberUnit* find_number_unit(std::string_view key) {
    const auto* found = std::ranges::find_if(number_units, [&](const NumberUnit& u) { return listed(u.words, key); });
    return found == std::end(number_units) ? nullptr : found;
}

std::string description_of(const Variable& variable) {
    for (const std::string_view name : items_of(description_attributes)) {
        if (const std::string text = variable.attributes.text(name); !text.empty()) {
            return lowercase(text);
        }
    }
    return {};
}

bool is_per_dry_air(const Variable& variable) {
    const std::string text = description_of(variable) + " " + variable.attributes.text("standard_name");
    return mentions(lowercase(units_text(variable)), "dry") ||
           (mentions(text, of_dry_air) && !mentions(text, of_moist_air));
}

std::string_view name_of(Medium medium) {
    constexpr std::array<std::string_view, 6> names = {"air", "skin", "soil", "water", "instrument", "other"};
    return names.at(static_cast<std::size_t>(medium));
}

std::string_view name_of(Statistic statistic) {
    constexpr std::array<std::string_view, 8> names = {"instant",      "mean",      "time mean", "extreme",
                                                       "perturbation", "reference", "spread",    "change"};
    return names.at(static_cast<std::size_t>(statistic));
}

} // namespace frostgrid::io
