// Which temperature and which humidity are taken, and by which rule.
#include "tests/find/memory_source.hpp"

#include "host/files/job.hpp"
#include "io/find/choose/rules.hpp"
#include "io/source/open.hpp"
#include "io/write/output_file.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

Made kelvin(const std::string& signature, const char* description = "") {
    return {signature, {250, 260}, {{"units", "K"}, {"long_name", description}}};
}
Made ratio(const std::string& signature, const char* description = "") {
    return {signature, {4e-4, 8e-4}, {{"units", "kg/kg"}, {"long_name", description}}};
}
Made percent(const std::string& signature, const char* description = "") {
    return {signature, {60, 80}, {{"units", "%"}, {"long_name", description}}};
}
Made pascal(const std::string& signature, const char* description = "") {
    return {signature, {9e4, 9.1e4}, {{"units", "Pa"}, {"long_name", description}}};
}
Made with(Made made, const Given& more) {
    for (const auto& [name, value] : more) {
        made.attributes[name] = value;
    }
    return made;
}
Made levels() { return {"lev(lev=2)", {500, 700}, {{"units", "hPa"}}}; }
Given standard(const char* name) { return {{"standard_name", name}}; }
Made coded(Made made, const char* standard_name, const char* kind_of_level = "") {
    made.coded = true;
    return with(made, {{"standard_name", standard_name}, {"GRIB_typeOfLevel", kind_of_level}});
}
Made coded_t(const std::string& signature, const char* kind = "") {
    return coded(kelvin(signature), "air_temperature", kind);
}
Made coded_td(const std::string& signature) { return coded(kelvin(signature), "dew_point_temperature"); }

struct Contest {
    std::string_view rule;
    std::vector<Made> variables;
    const char* read;
    const char* loser;
    Choices choices{};
    Given globals{};
};

/// In either order of the variables. Every rule of the list must decide some contest.
template <class Rules> void expect_decided(const Rules& rules, const std::vector<Contest>& contests) {
    for (Contest contest : contests) {
        for (int turn = 0; turn < 2; ++turn, std::ranges::reverse(contest.variables)) {
            const MemorySource source(contest.variables, contest.globals);
            ASSERT_EQ(refusal(source, contest.choices), "") << contest.rule;
            const Selection selection = choose(source, contest.choices);
            EXPECT_EQ(names_in(selection), contest.read) << contest.rule;
            EXPECT_EQ(rule_against(selection, contest.loser), contest.rule);
        }
    }
    for (const RuleText& rule : rules) {
        EXPECT_TRUE(rule.name == "same-file" || std::ranges::count(contests, rule.name, &Contest::rule) > 0)
            << rule.name;
    }
}

TEST(Rules, OfExclusion) {
    const Made t = kelvin("t(x=2)");
    const Made td = kelvin("td(x=2)");
    expect_decided(
        conditions(),
        {{"recognized", {t, td, {"q(x=2)", {1}, {{"units", "W"}}}}, "t td", "q"},
         {"of-the-air",
          {kelvin("ta_1(x=2)", "Air temperature"), kelvin("temp(x=2)", "Logger temperature"), td},
          "ta_1 td",
          "temp"},
         {"a-state",
          {kelvin("tas(x=2)"), with(kelvin("tasmax(x=2)"), standard("air_temperature")), td},
          "tas td",
          "tasmax"},
         {"known-level", {coded_t("a(x=2)", "maxWind"), t, td}, "t td", "a"},
         {"one-place", {kelvin("T500(x=2)"), ratio("Q850(x=2)"), kelvin("td500(x=2)")}, "T500 td500", "Q850"},
         {"one-grid", {t, ratio("q(y=3)"), td}, "t td", "q"},
         {"own-first",
          {kelvin("a/t(x=2)"), kelvin("a/td(x=2)"), kelvin("b/t(x=2)"), ratio("b/q(x=2)")},
          "a/t a/td",
          "b/q",
          {"a/t"}},
         {"usable", {t, ratio("q(x=2)"), td}, "t td", "q"},
         {"flag", {t, kelvin("other(x=2)"), td}, "other td", "t", {"other"}}});
}

TEST(Rules, AmongTemperatures) {
    const Made t = kelvin("t(x=2)");
    const Made td = kelvin("td(x=2)");
    const Made named = with(kelvin("a(x=2)"), standard("air_temperature"));
    expect_decided(
        temperature_rules(),
        {{"has-humidity", {kelvin("ta(y=3,z=2)"), t, td}, "t td", "ta"},
         {"understood", {kelvin("odd(x=2,n=3)", "Xyz temperature"), kelvin("dp(x=2,n=3)"), t, td}, "t td", "odd"},
         {"not-spread",
          {levels(), kelvin("ta(lev=2,x=2)"), t, kelvin("dew(x=2,one=1)")},
          "t dew",
          "ta",
          {.humidity = "dew", .measure = Humidity::dew_point}},
         {"most-levels",
          {levels(), coded_t("a(lev=2)"), coded_td("b(lev=2)"), coded_t("c(x=2,y=3)"), coded_td("d(x=2,y=3)")},
          "a b",
          "c"},
         {"most-levels", {coded_t("a(x=2,y=3)"), coded_td("b(x=2,y=3)"), t, td}, "t td", "a"},
         {"model-levels",
          {levels(), coded_t("a(lev=2)"), coded_td("b(lev=2)"), coded_t("c(hybrid=2)"), coded_td("d(hybrid=2)")},
          "c d",
          "a"},
         {"most-dimensions", {levels(), kelvin("ta(lev=2,x=2)"), ratio("q(lev=2,x=2)"), t, td}, "ta q", "t"},
         {"levels-first",
          {kelvin("T500(x=2)"), ratio("Q500(x=2)"), kelvin("T2M(x=2)"), kelvin("T2MDEW(x=2)")},
          "T2M T2MDEW",
          "T500"},
         {"own-humidity",
          {kelvin("t_10m(x=2)"), kelvin("t_15m(x=2)"), kelvin("td_15m(x=2,one=1)")},
          "t_15m td_15m",
          "t_10m"},
         {"placed-alike",
          {kelvin("TBOT(x=2)"), kelvin("TSA(x=2)", "2m air temperature"), kelvin("td_2m(x=2)")},
          "TSA td_2m",
          "TBOT"},
         {"not-averaged",
          {kelvin("t_lev(lev=3)"), kelvin("t_lay(lay=2)"), kelvin("td(lay=2,one=1)")},
          "t_lay td",
          "t_lev"},
         {"actual", {kelvin("theta(x=2)"), t, td}, "t td", "theta"},
         {"full-levels", {kelvin("t_half(x=2)"), t, td}, "t td", "t_half"},
         {"preferred",
          {kelvin("t_u(x=2)", "Air temperature"), kelvin("t_l(x=2)", "Air temperature"), td},
          "t_u td",
          "t_l",
          {},
          {{"source", "pyPROMICE"}}},
         {"no-doubt", {kelvin("ta(x=2)", "Temperature (maximum since the last output)"), t, td}, "t td", "ta"},
         {"evidence", {named, t, td}, "a td", "t"},
         {"plain-name", {kelvin("t_obs(x=2)"), t, td}, "t td", "t_obs"},
         {"most-axes", {kelvin("ta(time=1,x=2)"), t, kelvin("td(time=1,x=2,one=1)")}, "ta td", "t"},
         {"same-label", {kelvin("t_lay(x=2)"), kelvin("t_obs(x=2)"), td}, "t_lay td", "t_obs"}});
}

TEST(Rules, AmongHumidities) {
    const Made t = kelvin("t(x=2)");
    const Made td = kelvin("td(x=2)");
    const Made p = pascal("p(x=2)");
    expect_decided(
        humidity_rules(),
        {{"same-place",
          {kelvin("t_2m(x=2)"), ratio("qv_s(x=2)", "specific humidity at the surface"), kelvin("td_2m(x=2)")},
          "t_2m td_2m",
          "qv_s"},
         {"same-levels", {kelvin("t_hl(half=3)"), ratio("q(lay=2)"), kelvin("td(half=3)")}, "t_hl td", "q"},
         {"same-group", {kelvin("a/t(x=2)"), kelvin("a/td(x=2)"), ratio("q(x=2)")}, "a/t a/td", "q"},
         {"same-sensor",
          {kelvin("t_1(x=2)"), kelvin("t_3(x=2)"), kelvin("td_1(x=2)"), ratio("q_3(x=2)")},
          "t_1 td_1",
          "q_3",
          {"t_1"}},
         {"understood", {t, td, ratio("x(x=2,one=1)", "Xyz specific humidity"), p}, "t td", "x"},
         {"measure", {t, td, with(percent("r(x=2)"), standard("relative_humidity"))}, "t td", "r"},
         {"placed-alike", {kelvin("t_2m(x=2)"), kelvin("tdps(x=2)"), kelvin("td_2m(x=2)")}, "t_2m td_2m", "tdps"},
         {"convention", {t, percent("rh(x=2)"), percent("rh_wrtwater(x=2)")}, "t rh_wrtwater", "rh"},
         {"convention",
          {t, percent("rh_obs(x=2)"), percent("rhi(x=2)")},
          "t rh_obs",
          "rhi",
          {.rh_over = RhConvention::liquid}},
         {"most-axes", {kelvin("t(time=2,x=2)"), kelvin("dp(time=2,x=2)"), kelvin("td(x=2)")}, "t dp", "td"},
         {"no-doubt", {t, td, kelvin("dp(x=2)", "Dew point, minimum of the night")}, "t td", "dp"},
         {"evidence", {t, td, with(kelvin("a(x=2)"), standard("dew_point_temperature"))}, "t a", "td"},
         {"plain-name", {t, td, kelvin("td_obs(x=2)")}, "t td", "td_obs"},
         {"same-label", {kelvin("t_obs(x=2)"), kelvin("td_obs(x=2)"), kelvin("td_ml(x=2)")}, "t_obs td_obs", "td_ml"},
         {"same-statistic", {t, td, kelvin("dp(x=2)", "Daily mean dew point")}, "t td", "dp"},
         {"usual-name", {t, ratio("q(x=2)"), ratio("qv(x=2)"), p}, "t q p", "qv"},
         {"over-liquid", {t, percent("rhi(x=2)"), percent("rhw(x=2)")}, "t rhw", "rhi"}});
}

TEST(Rules, AmongPressures) {
    const auto beside = [](std::vector<Made> pressures, const char* t = "t(x=2,y=2)", const char* q = "q(x=2,y=2)") {
        pressures.insert(pressures.end(), {kelvin(t), ratio(q)});
        return pressures;
    };
    const Made p = pascal("p(x=2,y=2)");
    const Made q = ratio("q(x=2)");
    expect_decided(
        pressure_rules(),
        {{"understood", beside({p, with(pascal("pressure(x=2,y=2)"), {{"units", "m"}})}), "t q p", "pressure"},
         {"most-axes", beside({p, pascal("pres(x=2)")}), "t q p", "pres"},
         {"own-coordinate",
          {with(kelvin("t(x=2)"), {{"coordinates", "b"}}), q, pascal("p(x=2)"), pascal("b(x=2)", "Effective pressure")},
          "t q b",
          "p"},
         {"same-place", beside({p, pascal("p_50m(x=2,y=2)")}, "t_50m(x=2,y=2)", "q_50m(x=2,y=2)"), "t_50m q_50m p_50m",
          "p"},
         {"same-sensor",
          beside({pascal("p_l(x=2,y=2)", "Pressure"), pascal("p_u(x=2,y=2)", "Pressure")}, "t_u(x=2,y=2)"), "t_u q p_u",
          "p_l"},
         {"whole", beside({pascal("pres(x=2,y=2)"), p, pascal("pb(x=2,y=2)")}, "tk(x=2,y=2)"), "tk q pres", "p"},
         {"same-group", beside({p, pascal("a/p(x=2,y=2)")}, "a/t(x=2,y=2)", "a/q(x=2,y=2)"), "a/t a/q a/p", "p"},
         {"no-doubt", beside({p, pascal("pres(x=2,y=2)", "Pressure (error as estimated)")}), "t q p", "pres"},
         {"static", beside({pascal("a(x=2,y=2)", "Total pressure"), pascal("b(x=2,y=2)", "Static pressure")}), "t q b",
          "a"},
         {"evidence", beside({p, with(pascal("a(x=2,y=2)"), standard("air_pressure"))}), "t q a", "p"},
         {"plain-name", beside({p, pascal("p_obs(x=2,y=2)")}), "t q p", "p_obs"},
         {"not-a-logarithm", {kelvin("tas(x=2)"), q, pascal("sp(x=2)"), {"lnsp(x=2)", {11.4}}}, "tas q sp", "lnsp"},
         {"fewest-words", beside({pascal("p_lay(x=2,y=2)"), pascal("p_obs(x=2,y=2)")}), "t q p_lay", "p_obs"}});
}

TEST(Rules, AFieldInTheTemperaturesFileComesFirst) {
    const MemorySource one({kelvin("t(x=2)"), ratio("q(x=2)"), pascal("p(x=2)")}, {}, "one");
    const MemorySource two({ratio("hus(x=2)"), pascal("pres(x=2)")}, {}, "two");
    const Selection selection = select_fields(Survey({&two, &one}, {}), {}, {});
    EXPECT_EQ(names_in(selection), "t q p");
    EXPECT_EQ(rule_against(selection, "hus"), "same-file");
    EXPECT_EQ(rule_against(selection, "pres"), "same-file");
}

TEST(Flags, DoNotPairFieldsOfTwoPlaces) {
    const MemorySource source({kelvin("T500(x=2)"), ratio("Q850(x=2)"), kelvin("T2M(x=2)"), kelvin("T2MDEW(x=2)"),
                               pascal("PS(x=2)"), levels(), kelvin("T(lev=2,x=2)")});
    const Choices humidity = {.humidity = "Q850", .measure = Humidity::specific_humidity};
    for (Choices choices : {Choices(), humidity}) {
        for (const char* temperature : {"T500", "T"}) {
            choices.temperature = temperature;
            EXPECT_THAT(refusal(source, choices), HasSubstr("only fields of one place pair: it lies at 850 hPa"));
        }
    }
    EXPECT_THAT(refusal(source, humidity), HasSubstr("one place"));
}

TEST(Places, ANamedOneDoesNotPairWithAnUnstatedOne) {
    for (const char* description : {"Tropopause pressure", "Pressure at model top", "Sea level pressure"}) {
        const MemorySource source({kelvin("t(n=3,x=2)"), ratio("q(n=3,x=2)"), pascal("v(x=2)", description)});
        EXPECT_THAT(refusal(source), HasSubstr("only fields of one place pair")) << description;
        EXPECT_THAT(choose(source, {.pressure = "v"}).warnings, Contains(HasSubstr("another place")));
    }
}

TEST(Places, OfTheSameKindMayStillDiffer) {
    const auto at = [](const char* of_temperature, const char* of_humidity) {
        return refusal(MemorySource(
            {with(kelvin("t(x=2)"), {{"level", of_temperature}}), with(kelvin("td(x=2)"), {{"level", of_humidity}})}));
    };
    for (const auto& [one, other] : {std::pair{"0C isotherm", "highest tropospheric freezing level"},
                                     {"PV=2e-06 (Km^2/kg/s) surface", "PV=-2e-06 (Km^2/kg/s) surface"}}) {
        EXPECT_THAT(at(one, other), HasSubstr("one place"));
        EXPECT_EQ(at(other, other), "");
    }
}

TEST(Sensors, PairByTheirNumbers) {
    for (const std::string stem : {"TA", "ta_cs"}) {
        const MemorySource source(
            {kelvin(stem + "1(x=2)", "Air temperature"), kelvin(stem + "2(x=2)", "Air temperature"),
             percent("RH1(x=2)", "Relative humidity 1"), percent("RH2(x=2)", "Relative humidity 2")});
        const RhConvention liquid = RhConvention::liquid;
        EXPECT_EQ(names_in(choose(source, {.temperature = stem + "1", .rh_over = liquid})), stem + "1 RH1");
        EXPECT_EQ(names_in(choose(source, {.temperature = stem + "2", .rh_over = liquid})), stem + "2 RH2");
        EXPECT_EQ(
            names_in(choose(source, {.humidity = "RH2", .measure = Humidity::relative_humidity, .rh_over = liquid})),
            stem + "2 RH2");
    }
}

TEST(Places, LayersComeBeforeTheirBoundariesOnOneAxis) {
    const MemorySource source(
        {kelvin("t_layer_boundaries_rad(x=2)"), kelvin("temperature_in_layers_rad(x=2)"), kelvin("td_rad(x=2)")});
    EXPECT_EQ(names_in(choose(source)), "temperature_in_layers_rad td_rad");
}

TEST(Places, ThatMayDifferGetAWarning) {
    const auto warnings = [](const Made& t, const Made& td) { return choose(MemorySource({t, td})).warnings; };
    const Made t = kelvin("TA_1_1_1(x=2)", "Air temperature");
    EXPECT_THAT(warnings(t, kelvin("TD_1_2_1(x=2)", "Dew point")), Contains(HasSubstr("another height")));
    EXPECT_THAT(warnings(t, kelvin("TD_1_1_1(x=2)", "Dew point")), IsEmpty());
    EXPECT_THAT(warnings(kelvin("air(x=2)", "Air temperature at surface"), kelvin("dpt(x=2)", "Dew point at 2 m")),
                Contains(HasSubstr("paired all the same")));
}

TEST(Flags, WarnOfWhatTheFileSaysAgainstThem) {
    const MemorySource source(
        {kelvin("t_max(x=2)"), kelvin("td(x=2)"), kelvin("T500(x=2)"), ratio("Q500(x=2)"), pascal("PS(x=2)")});
    EXPECT_THAT(choose(source, {"t_max"}).warnings, Contains(HasSubstr("an extreme")));
    EXPECT_THAT(choose(source, {.temperature = "T500", .pressure = "PS"}).warnings,
                Contains(HasSubstr("another place")));
    EXPECT_THAT(choose(source, {.temperature = "T500", .pressure = "250hPa"}).warnings,
                Contains(HasSubstr("at 500 hPa")));
    EXPECT_THAT(choose(source, {.temperature = "T500", .pressure = "500hPa"}).warnings, IsEmpty());
}

TEST(Fallback, SaysWhatItPassedOver) {
    const MemorySource source(
        {kelvin("t(x=2)"), ratio("q(x=2)"), {"td(x=2)", {NAN}, {{"units", "K"}}}, percent("rh(x=2)")});
    EXPECT_THAT(refusal(source),
                AllOf(HasSubstr("no pressure"), HasSubstr("every cell is missing"), HasSubstr("--rh-over")));
    const Selection selection = choose(source, {.rh_over = RhConvention::ice});
    EXPECT_EQ(names_in(selection), "t rh");
    EXPECT_THAT(selection.warnings, Contains(AllOf(HasSubstr("'rh', since 'q'"), HasSubstr("no pressure"))));
}

TEST(Humidities, OfBareLettersAreInDoubtBesideAnother) {
    const auto warnings = [](std::vector<Made> made, const Choices& choices = {}) {
        made.insert(made.end(), {kelvin("t(x=2)"), pascal("p(x=2)")});
        const MemorySource source(made);
        return choose(source, choices).warnings;
    };
    const Made bare = {"Q(x=2)", {1e-4, 2e-3}};
    const Made rh = percent("rh(x=2)");
    EXPECT_THAT(warnings({bare, rh}),
                Contains(AllOf(HasSubstr("--specific-humidity Q"), HasSubstr("--relative-humidity rh"))));
    EXPECT_THAT(warnings({bare}), IsEmpty());
    EXPECT_THAT(warnings({ratio("Q(x=2)"), rh}), IsEmpty());
    EXPECT_THAT(warnings({with(bare, {{"long_name", "specific humidity"}}), rh}), IsEmpty());
    EXPECT_THAT(warnings({{"hus(x=2)", bare.values}, rh}), IsEmpty());
    EXPECT_THAT(warnings({bare, rh}, {.humidity = "Q", .measure = Humidity::specific_humidity}), IsEmpty());
}

TEST(Flags, ReadAVolumeRatioOfDryAirAsTheManualSays) {
    const MemorySource source({kelvin("t(x=2)"), pascal("p(x=2)"), {"vmr_h2o(x=2)", {1e-3}, {{"units", "1"}}}});
    const Selection selection =
        choose(source, {.humidity = "vmr_h2o", .measure = Humidity::mixing_ratio, .units = {{"vmr_h2o", "0.62196"}}});
    EXPECT_EQ(selection.humidity->candidate.role, Role::mixing_ratio);
    EXPECT_NEAR(selection.humidity->encoding.units(1), 18.015268 / 28.96546, 1e-5);
    EXPECT_THAT(selection.warnings, IsEmpty());
}

TEST(Flags, GetNoUnitsToMakeADepressionADewPoint) {
    const MemorySource source(
        {kelvin("t(x=2)"), {"td(x=2)", {3, 9}, {{"units", "K"}, {"long_name", "Dew point depression"}}}});
    EXPECT_THAT(refusal(source, {.humidity = "td", .measure = Humidity::dew_point}),
                AllOf(HasSubstr("is no dew point, by 'depression'"), ::testing::Not(HasSubstr("--units"))));
}

TEST(Flags, AreNotAskedForAgain) {
    const MemorySource source({kelvin("t(x=2)"), percent("rh(y=2)")});
    EXPECT_THAT(refusal(source), HasSubstr("--relative-humidity"));
    EXPECT_THAT(refusal(source, {.humidity = "rh", .measure = Humidity::relative_humidity}),
                AllOf(HasSubstr("the grids differ"), ::testing::Not(HasSubstr("--relative-humidity"))));
}

TEST(Flags, WarnOfAPressureWithoutUnitsThatLooksLikeHectopascals) {
    const MemorySource nowhere({kelvin("t(x=2)"), ratio("q(x=2)")});
    for (const std::string value : {"250", "1013.25", " 30 "}) {
        EXPECT_THAT(choose(nowhere, {.pressure = value}).warnings, Contains(HasSubstr("is read as Pa"))) << value;
    }
    const auto chosen = choose(nowhere, {.pressure = "250"});
    EXPECT_THAT(chosen.warnings, Contains(HasSubstr("250hPa or 250Pa")));
    EXPECT_THAT(chosen.pressure.a, ::testing::ElementsAre(250));
    for (const std::string value : {"250hPa", "250Pa", "25000"}) {
        EXPECT_THAT(choose(nowhere, {.pressure = value}).warnings, IsEmpty()) << value;
    }
}

TEST(Stations, WithoutAPressureAreOfferedAValue) {
    const MemorySource source({kelvin("tas(x=2)"), ratio("huss(x=2)")});
    EXPECT_THAT(refusal(source), HasSubstr("--pressure 990hPa"));
    EXPECT_THAT(choose(source, {.pressure = "990hPa"}).pressure.a, ::testing::ElementsAre(99000));
}

TEST(Fallback, NeverHidesUnitsThatTheValuesContradict) {
    const MemorySource source(
        {kelvin("t(x=2)"), {"q(x=2)", {2, 3}, {{"units", "kg/kg"}}}, kelvin("td(x=2)"), pascal("p(x=2)")});
    EXPECT_THAT(refusal(source), HasSubstr("--units q=g/kg"));
}

TEST(Fallback, ASensorThatNeverReportedIsNoRival) {
    const MemorySource source({{"t_1(x=2)", {NAN}, {{"units", "K"}}}, kelvin("t_3(x=2)"), kelvin("td(x=2)")});
    EXPECT_EQ(names_in(choose(source)), "t_3 td");
}

std::vector<Made> stations(int count, const char* prefix, const char* suffix) {
    std::vector<Made> made;
    for (int i = 0; i < count; ++i) {
        const auto path = [&](const std::string& name) {
            return fmt::format("{}{}{}(time{}=2)", fmt::format(fmt::runtime(prefix), i), name,
                               fmt::format(fmt::runtime(suffix), i), i);
        };
        made.insert(
            made.end(),
            {with(kelvin(path("t")), standard("air_temperature")),
             with(ratio(path("q")), standard("specific_humidity")),
             with(pascal(path("p")), standard("air_pressure")),
             {fmt::format("time{0}(time{0}=2)", i), {2.0 * i, 2.0 * i + 1}, {{"units", "days since 2001-01-01"}}}});
    }
    return made;
}

TEST(Stations, CostReadsInProportionToTheirNumber) {
    for (const auto& [prefix, suffix] : {std::pair{"s{}/", ""}, {"", "_s{}"}}) {
        std::vector<std::size_t> reads;
        for (const int count : {100, 400}) {
            const MemorySource source(stations(count, prefix, suffix));
            const auto path = [&, before = prefix, after = suffix](const char* name) {
                return fmt::format(fmt::runtime(before), 77) + name + fmt::format(fmt::runtime(after), 77);
            };
            EXPECT_THAT(refusal(source), HasSubstr(fmt::format("as could {} more", count - 2)));
            EXPECT_EQ(names_in(choose(source, {path("t")})), path("t") + " " + path("q") + " " + path("p"));
            reads.push_back(source.reads);
        }
        EXPECT_LE(reads[1], 4.2 * static_cast<double>(reads[0]));
    }
}

TEST(Sources, OneThatIsNoFileReachesTheWriter) {
    const auto source = std::make_shared<MemorySource>(
        std::vector{levels(), kelvin("t(lev=2,x=2)"), ratio("q(lev=2,x=2)")}, Given{{"title", "made"}});
    const FileRequest request;
    const Job job({source}, request);
    const std::string path = ::testing::TempDir() + fmt::format("frostgrid-source-{}.nc", getpid());
    {
        PendingFile pending(path, true);
        OutputFile file(pending, job.selection, job.tiling.block(), {}, {Format::nc4}, [] {});
        file.commit();
    }
    const OpenSources opened = open_sources({path});
    const Source& written = *opened[0];
    EXPECT_EQ(written.attributes.text("title"), "made");
    EXPECT_EQ(read_values(*written.find("lev")), levels().values);
    EXPECT_EQ(units_text(*written.find("lev")), "hPa");
    std::filesystem::remove(path);
}

} // namespace
} // namespace frostgrid::io
