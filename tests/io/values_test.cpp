// The small parsers and the codec.
#include "io/netcdf/codec.hpp"
#include "io/values/calendar.hpp"
#include "io/values/udunits.hpp"
#include "io/values/units.hpp"
#include "tests/support/evaluate.hpp"

#include <rapidcheck/gtest.h>

#include <random>

namespace frostgrid::io {
namespace {

TEST(Units, TheFieldsOwnSpellings) {
    const std::vector<std::tuple<Quantity, double, std::vector<const char*>>> cases = {
        {Quantity::pressure,
         100,
         {"mb", "MB", "mbar", "Millibars", "hpa", "hPa ", "100 Pa", "Hectopascal(hPa)", "millibars [hPa]"}},
        {Quantity::pressure, 1, {"Pa", "PA", "N m-2", "kg m-1 s-2"}},
        {Quantity::pressure, 101325, {"atm"}},
        {Quantity::temperature,
         274.15,
         {"C", "degC", "deg_C", "degrees Celsius", "DEGREES_CELSIUS", "°C", "degrees_celcius", "Celcius", "ºC"}},
        {Quantity::temperature, 273.25, {"0.1 degC", "0.1 C", "1e-1 degrees Celsius"}},
        {Quantity::pressure, 10, {"0.1 mb", "0.1 hPa"}},
        {Quantity::volume_ratio, 1, {"vol vol-1", "v/v", "mol mol-1 dry"}},
        {Quantity::temperature, 1, {"K", "degK", "degrees K", "Kelvin"}},
        {Quantity::mass_ratio,
         1,
         {"kg kg**-1", "kg kg^{-1}", "kg/kg", "kg.kg-1", "KG KG-1", "[kg/kg]", "kg H2O kg-1 dry air"}},
        {Quantity::mass_ratio, 1e-3, {"g/kg", "gram/kg", "GR/KG", "g kg-1", "mg/g"}},
        {Quantity::volume_ratio, 1e-6, {"ppmv", "PPMV", "micromol/mol"}},
        {Quantity::percent, 0.01, {"%", "percent"}},
        {Quantity::ratio, 1, {"1", "(0 - 1)"}},
        {Quantity::ratio, 1e-3, {"1e-3"}},
        {Quantity::unstated, 1, {"", "~"}},
        {Quantity::unknown,
         1,
         {"m s-1", "K/s", "1/Pa", "degrees", "0 degC", "-1 mb", "lg(re 1 Pa)", "hours since 2000-01-01"}}};
    for (const auto& [quantity, one, spellings] : cases) {
        for (const char* text : spellings) {
            EXPECT_EQ(parse_units(text).quantity, quantity) << text;
            EXPECT_NEAR(parse_units(text).to_si(1), one, 1e-12 * one) << text;
        }
    }
}

double days_between(const char* from, const char* to, const char* calendar) {
    const auto origin = [&](const char* date) {
        return parse_time_units(std::string("days since ") + date, calendar).value_or(Linear{0, NAN}).offset;
    };
    return (origin(to) - origin(from)) / 86400;
}

TEST(Calendars, CountTheirOwnDays) {
    EXPECT_EQ(days_between("1900-01-01 00:00:0.0", "1970-01-01T00:00:00Z", "gregorian"), 25567);
    EXPECT_EQ(days_between("1582-10-04", "1582-10-15", "standard"), 1);
    EXPECT_EQ(days_between("1582-10-04", "1582-10-15", "proleptic_gregorian"), 11);
    EXPECT_EQ(days_between("1900-2-1", "1900-3-1", "julian"), 29);
    EXPECT_EQ(days_between("2000-02-01", "2001-03-01", "noleap"), 393);
    EXPECT_EQ(days_between("2000-02-01", "2001-03-01", "360_day"), 390);
    EXPECT_EQ(days_between("2001-02-01", "2001-03-01", "366_day"), 29);
    EXPECT_EQ(days_between("2000-01-01 06:00 +06:00", "1999-12-31 18:00:00 -0600", ""), 0);
    EXPECT_FALSE(parse_time_units("months since 2000-01-01", ""));
}

TEST(Calendars, ReadEverySpellingAsUdunitsDoes) {
    const char* base = "s since 2001-01-01";
    const double origin = parse_time_units(base, "")->offset;
    for (const char* unit :
         {"hours since ", "h@", "3 Hours AFTER ", "weeks from ", "ms ref ", "(day/24) since ", "common_years since "}) {
        for (const char* date :
             {"2001", "2001-2", "200102", "20010203", "2001-02-03", "+1582-10-4", "1-1-1", "0-1-1", "-5-3-1"}) {
            for (const char* clock :
                 {"", "Z", " 6", "T12", " 1230", "T123015.5Z", " 123", " 1:2:3.25", " 12:00 UTC", " 12:00 -6",
                  " 12:00 6", " 1200+0100", " 12:00 +530", " 12:00 +130", "T12:00:00-05:30", " 00:00:00.0 0:00"}) {
                const std::string text = std::string(unit) + date + clock;
                const auto theirs = udunits_conversion(text, base);
                if (theirs) {
                    const Linear ours = parse_time_units(text, "").value_or(Linear{0, 0});
                    EXPECT_NEAR(ours.offset - origin, theirs->offset, 1e-3) << text;
                    EXPECT_NEAR(ours.scale, theirs->scale, 1e-4) << text;
                    EXPECT_TRUE(counts_from_a_date(text)) << text;
                }
                EXPECT_TRUE(theirs || date != std::string_view("2001-02-03")) << text;
            }
        }
    }
}

TEST(Calendars, LeaveOpenWhatReadersDisagreeOn) {
    for (const char* text : {"hours since 2001-01-01 -06:00", "hours since 2001010112", "hours since 2001-01-01 630",
                             "hours since 2001-13-01", "years since 2001-01-01", "K @ 273"}) {
        EXPECT_FALSE(parse_time_units(text, "")) << text;
    }
    EXPECT_FALSE(counts_from_a_date("degrees from north"));
    EXPECT_FALSE(counts_from_a_date("K @ 273"));
    EXPECT_EQ((*parse_month_units("years since 2000-03-01"))(1), (*parse_month_units("months since 2001-1-1"))(2));
}

TEST(Codec, SumsAsHdf5sFletcher32Does) { // As h5py wrote them.
    const auto sum_of = [](std::size_t count, unsigned first, unsigned step) {
        std::vector<std::byte> bytes(count);
        std::ranges::generate(bytes, [&] { return static_cast<std::byte>(std::exchange(first, first + step)); });
        return fletcher32(bytes);
    };
    EXPECT_EQ(sum_of(5, 0, 0), 0x0U);
    EXPECT_EQ(sum_of(2, 255, 0), 0xffffffffU);
    EXPECT_EQ(sum_of(100001, 255, 0), 0xff00ff00U);
    EXPECT_EQ(sum_of(1537, 3, 7), 0x5a578181U);
}

TEST(FormulaTerms, ToleratesSpacing) {
    EXPECT_EQ(parse_terms("a: hyam  b:hybm\tP0 : P0, ps:"),
              (std::map<std::string, std::string>{{"a", "hyam"}, {"b", "hybm"}, {"p0", "P0"}}));
}

RC_GTEST_PROP(Codec, ShuffledPlanesOfNoiseAndRunsInflateAgain, ()) {
    const std::size_t size = *rc::gen::element<std::size_t>(1, 4, 8);
    const std::size_t count = *rc::gen::element<std::size_t>(1, 100, 65535, 65536, 131070);
    std::mt19937 random(*rc::gen::arbitrary<unsigned>());
    const unsigned noisy_planes = random();
    std::vector<std::byte> values(count * size);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = static_cast<std::byte>(((noisy_planes >> (i % size)) & 1U) != 0 ? random() : i / 999);
    }
    std::vector<std::byte> planes(values.size());
    std::vector<std::byte> again(values.size());
    Buffer stream;
    shuffle(values.data(), planes.data(), count, size);
    deflate(planes, size, *rc::gen::element(1, 1, 4), stream);
    std::ranges::fill(planes, std::byte{0});
    RC_ASSERT(inflate({stream.data(), stream.size()}, planes));
    unshuffle(planes.data(), count, again.data(), count, size);
    RC_ASSERT(testing::same_bits(again, values));
    stream.data()[stream.size() - 1] ^= std::byte{1};
    RC_ASSERT(!inflate({stream.data(), stream.size()}, planes));
}

} // namespace
} // namespace frostgrid::io
