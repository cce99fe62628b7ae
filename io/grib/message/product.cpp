#include "io/grib/message/product.hpp"

#include <algorithm>
#include <chrono>

namespace frostgrid::io::grib {
namespace {

constexpr int ncep_centre = 7;
constexpr int missing_code = 255;

bool is_one_of(int code, std::initializer_list<int> codes) { return std::ranges::count(codes, code) > 0; }

struct Stamp {
    int year, month, day, hour, minute, second;
};

Stamp stamp_at(const Octets& section, std::size_t octet) {
    return {section.pair(octet), section[octet + 2], section[octet + 3],
            section[octet + 4],  section[octet + 5], section[octet + 6]};
}

std::optional<std::int64_t> seconds_of(const Stamp& stamp, std::int64_t more_months = 0) {
    using namespace std::chrono;
    const year_month_day date(year(stamp.year), month(static_cast<unsigned>(stamp.month)),
                              day(static_cast<unsigned>(stamp.day)));
    if (stamp.year < 1 || stamp.year > 9999 || !date.ok() || stamp.hour > 24 || stamp.minute > 59 ||
        stamp.second > 60 || std::abs(more_months) > 12000) {
        return std::nullopt;
    }
    const std::int64_t days = sys_days(date + months(more_months)).time_since_epoch().count();
    return ((days * 24 + stamp.hour) * 60 + stamp.minute) * 60 + stamp.second;
}

/// Edition 1's table 4, and edition 2's 4.4.
std::optional<When> when_of(const Stamp& start, std::int64_t steps, int unit, int edition) {
    struct Unit {
        int code, edition;
        std::int64_t seconds, months;
    };
    constexpr Unit units[] = {{0, 0, 60, 0},     {1, 0, 3600, 0},   {2, 0, 86400, 0},  {3, 0, 0, 1},
                              {4, 0, 0, 12},     {5, 0, 0, 120},    {6, 0, 0, 360},    {7, 0, 0, 1200},
                              {10, 0, 10800, 0}, {11, 0, 21600, 0}, {12, 0, 43200, 0}, {13, 1, 900, 0},
                              {14, 1, 1800, 0},  {13, 2, 1, 0},     {254, 0, 1, 0}};
    const Unit* found = std::ranges::find_if(units, [&](const Unit& u) {
        return steps == 0 || (u.code == unit && (u.edition == 0 || u.edition == edition));
    });
    const auto first = seconds_of(start);
    const auto moved = found != std::end(units) ? seconds_of(start, steps * found->months) : std::nullopt;
    constexpr std::int64_t longest_step = std::int64_t{1} << 35; // Seconds: a thousand years.
    return first && moved && std::abs(steps * found->seconds) < longest_step
               ? std::optional(When{*moved + steps * found->seconds, *first})
               : std::nullopt;
}

/// The MARS archive has errors, increments and the like under the parameter's own number.
Processing by_mars_type(int type) {
    return is_one_of(type, {14, 17, 43, 47})                                   ? Processing::ensemble_mean
           : is_one_of(type, {12, 13, 15, 18, 44, 46, 48, 83})                 ? Processing::spread
           : is_one_of(type, {80, 86})                                         ? Processing::time_mean
           : type == 81                                                        ? Processing::maximum
           : type == 82                                                        ? Processing::minimum
           : is_one_of(type, {16, 23, 27, 28, 29, 30, 32, 33, 35, 36, 38, 39}) ? Processing::other
           : is_one_of(type, {50, 60, 61, 62, 63, 64, 65})                     ? Processing::other
                                                                               : Processing::instant;
}

/// Some models write the surface as a height of 0.
Level level_of(LevelKind kind, double value) {
    const bool on_the_ground = kind == LevelKind::surface || (kind == LevelKind::height && value == 0);
    return on_the_ground ? Level{LevelKind::surface} : Level{kind, 0, value};
}

Level level_of_edition_1(const Octets& product, bool of_ecmwf) {
    const double value = product.pair(11);
    switch (product[10]) {
    case 1: return level_of(LevelKind::surface, 0);
    case 100: return level_of(LevelKind::isobaric, 100 * value);
    case 105: return level_of(LevelKind::height, value);
    case 109: return level_of(LevelKind::hybrid, value);
    default: break;
    }
    const bool in_pascals = product[10] == 210 && of_ecmwf;
    const bool is_a_layer = is_one_of(product[10], {101, 104, 106, 108, 110, 112, 114, 116, 120, 121, 128, 141});
    return in_pascals ? level_of(LevelKind::isobaric, value)
                      : Level{LevelKind::other, product[10], is_a_layer ? product[11] : value};
}

/// Table 5. From 113 on they are statistics of several forecasts or analyses. 13 is a nudged analysis.
Processing by_time_range(int indicator) {
    return is_one_of(indicator, {0, 1, 10, 13})                          ? Processing::instant
           : is_one_of(indicator, {3, 51, 113, 115, 117, 123, 130, 133}) ? Processing::time_mean
                                                                         : Processing::other;
}

Product read_edition_1(const Octets& octets) {
    const bool of_ecmwf = octets[5] == ecmwf_centre || octets[26] == ecmwf_centre;
    const bool is_local = octets[4] >= 128 || octets[9] >= 128;
    const int owner = of_ecmwf && octets[4] >= 128 ? ecmwf_centre : octets[5];
    Product product = {{1, octets[4], octets[9], is_local ? owner : 0},
                       octets[5],
                       octets[6],
                       level_of_edition_1(octets, of_ecmwf),
                       by_time_range(octets[21])};
    const int range = octets[21];
    const int steps =
        range == 10 ? octets.pair(19) : octets[range >= 2 && range <= 5 ? 20 : 19] * (range == 13 ? 0 : 1);
    const Stamp start = {100 * (octets[25] - 1) + octets[13], octets[14], octets[15], octets[16], octets[17], 0};
    product.when = when_of(start, steps, octets[18], 1);
    if (octets.size() <= 40) {
        product.member = 0;
    } else if (of_ecmwf && octets.size() >= 43) {
        product.processing = std::max(product.processing, by_mars_type(octets[43]));
    } else if (octets[5] == ncep_centre && octets[41] == 1 && octets.size() >= 45) { // Office Note 388, appendix C
        const int type = octets[42];
        product.member = type == 2 ? 2 * octets[43] - 1 : type == 3 ? 2 * octets[43] : 0;
        product.processing = std::max(product.processing, octets[44] > 2 ? Processing::spread
                                                          : type > 3     ? Processing::ensemble_mean
                                                                         : Processing::instant);
    }
    return product;
}

/// The templates that begin as template 0 does. The numbers are octets, or 0.
struct Template {
    int number;
    std::size_t member = 0, member_length = 1;
    std::size_t derived = 0;  ///< From all members.
    std::size_t interval = 0; ///< Its end.
    Processing processing = Processing::instant;
};
constexpr Template templates[] = {
    {0},
    {1, 36},
    {.number = 2, .derived = 35},
    {.number = 3, .derived = 35},
    {.number = 4, .derived = 35},
    {.number = 5, .processing = Processing::other},
    {.number = 6, .processing = Processing::other},
    {.number = 7, .processing = Processing::spread},
    {.number = 8, .interval = 35},
    {.number = 9, .interval = 48, .processing = Processing::other},
    {.number = 10, .interval = 36, .processing = Processing::other},
    {.number = 11, .member = 36, .interval = 38},
    {.number = 12, .derived = 35, .interval = 37},
    {.number = 13, .derived = 35, .interval = 69},
    {.number = 14, .derived = 35, .interval = 65},
    {15},
    {60, 36},
    {.number = 61, .member = 36, .interval = 45},
    {117, 36, 4},
    {.number = 118, .member = 36, .member_length = 4, .interval = 44},
};

/// Table 4.10. NCEP's 193 and 194 are means of forecasts and of analyses. Some write instants with no process at all.
Processing by_statistical_process(int code, int centre) {
    return code == missing_code                                                  ? Processing::instant
           : code == 0 || (centre == ncep_centre && is_one_of(code, {193, 194})) ? Processing::time_mean
           : code == 2                                                           ? Processing::maximum
           : code == 3                                                           ? Processing::minimum
           : code == 6                                                           ? Processing::spread
                                                                                 : Processing::other;
}

std::optional<double> surface_value(const Octets& product, std::size_t type_octet) {
    if (product.is_missing(type_octet + 2, 4)) {
        return std::nullopt;
    }
    const auto digits = static_cast<double>(product.signed_number(type_octet + 2, 4));
    const auto shift = product.is_missing(type_octet + 1, 1) ? 0 : product.signed_number(type_octet + 1, 1);
    const double power = std::pow(10.0, static_cast<double>(std::abs(shift)));
    return shift < 0 ? digits * power : digits / power;
}

Level level_of_edition_2(const Octets& product) {
    const int type = product[23];
    const int second = product[29];
    const std::optional<double> value = surface_value(product, 23);
    const bool is_a_layer = second == type ? surface_value(product, 29).value_or(value.value_or(0)) != value.value_or(0)
                                           : second != 0 && second != missing_code;
    const LevelKind kind = type == 150
                               ? (is_a_layer && second == type ? LevelKind::general_layer : LevelKind::general_level)
                           : is_a_layer  ? LevelKind::other
                           : type == 1   ? LevelKind::surface
                           : type == 100 ? LevelKind::isobaric
                           : type == 103 ? LevelKind::height
                           : type == 105 ? LevelKind::hybrid
                                         : LevelKind::other;
    return kind == LevelKind::other ? Level{kind, 256 * (is_a_layer ? second : missing_code) + type, value.value_or(0)}
                                    : level_of(kind, value.value_or(0));
}

Product read_edition_2(int discipline, const Octets& identification, const Octets& local, const Octets& octets) {
    const int centre = identification.pair(6);
    const bool is_local = std::max({discipline, octets[10], octets[11]}) >= 192;
    Product product = {{2, 256 * discipline + octets[10], octets[11], is_local ? centre : 0}, centre};
    const Template* layout = std::ranges::find(templates, octets.pair(8), &Template::number);
    if (layout == std::end(templates)) {
        product.unknown_template = octets.pair(8);
        return product;
    }
    product.process = octets[14];
    product.level = level_of_edition_2(octets);
    product.member = layout->member > 0 ? static_cast<long>(octets.number(layout->member, layout->member_length)) : 0;
    product.when = when_of(stamp_at(identification, 13), octets.is_missing(19, 4) ? 0 : octets.signed_number(19, 4),
                           octets[18], 2);
    const auto is_also = [&](Processing processing) { product.processing = std::max(product.processing, processing); };
    is_also(layout->processing);
    is_also(is_one_of(octets[12], {6, 7})            ? Processing::spread // Table 4.3: errors, then differences
            : is_one_of(octets[12], {5, 18, 20, 21}) ? Processing::other
                                                     : Processing::instant);
    if (layout->derived > 0) {
        const int derived = octets[layout->derived]; // Table 4.7
        is_also(is_one_of(derived, {0, 1, 6})   ? Processing::ensemble_mean
                : is_one_of(derived, {2, 3, 4}) ? Processing::spread
                                                : Processing::other);
    }
    if (layout->number == 15 && octets[35] != 0) { // Over an area, and no mean.
        is_also(by_statistical_process(octets[35], centre));
    }
    if (layout->interval > 0) {
        const auto ranges = static_cast<std::size_t>(std::max(1, octets[layout->interval + 7]));
        for (std::size_t i = 0; i < ranges && layout->interval + 12 * (i + 1) <= octets.size(); ++i) {
            is_also(by_statistical_process(octets[layout->interval + 12 * (i + 1)], centre));
        }
        const auto end = seconds_of(stamp_at(octets, layout->interval));
        product.when = product.when && end ? std::optional(When{*end, product.when->start}) : std::nullopt;
    }
    if (centre == ecmwf_centre && local.size() >= 11) {
        is_also(by_mars_type(local.pair(10)));
    }
    return product;
}

} // namespace

Product read_product(Window& file, const Sections& sections) {
    if (sections.edition == 1) {
        return read_edition_1(Octets(file.at(sections.product.offset, sections.product.length)));
    }
    const std::string identification = file.copy({sections.identification.offset, 21});
    const std::string local = file.copy({sections.local.offset, std::min<std::uint64_t>(sections.local.length, 11)});
    return read_edition_2(sections.discipline, Octets(identification), Octets(local),
                          Octets(file.at(sections.product.offset, sections.product.length)));
}

std::vector<double> read_coefficients(Window& file, const Sections& sections) {
    const Extent extent = sections.edition == 1 ? sections.grid : sections.product;
    const Octets octets(file.at(extent.offset, extent.length));
    if (extent.length == 0 || (sections.edition == 1 && octets[5] == missing_code)) {
        return {};
    }
    auto count = static_cast<std::size_t>(sections.edition == 1 ? octets[4] : octets.pair(6));
    const std::size_t first =
        sections.edition == 1 ? static_cast<std::size_t>(octets[5]) : octets.size() + 1 - 4 * count;
    if (first < 12 || first > octets.size() || 4 * count > octets.size() + 1 - first) {
        return {};
    }
    std::vector<double> values(count);
    while (count-- > 0) {
        values[count] = octets.real(first + 4 * count, sections.edition);
    }
    return values;
}

std::string grid_bytes(Window& file, const Sections& sections) {
    if (sections.grid.length > 0) {
        return static_cast<char>(sections.edition) + file.copy(sections.grid);
    }
    const Octets product(file.at(sections.product.offset, 7));
    return {'\0', static_cast<char>(product[5]), static_cast<char>(product[7])}; // The centre, and its number for it.
}

} // namespace frostgrid::io::grib
