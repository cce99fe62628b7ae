// Each layout of the pressure, and tables of levels that must not be applied.
#include "tests/find/memory_source.hpp"

#include "io/find/pressure/level_table.hpp"
#include "io/values/derived.hpp"

#include <filesystem>
#include <fstream>
#include <numeric>

namespace frostgrid::io {
namespace {

using ::testing::DoubleNear;
using ::testing::Not;
using ::testing::Pointwise;
using Values = std::vector<double>;

constexpr double surface = 9e4;
Values half_a() { return {0, 8000, 12000, 4000, 0}; }
Values half_b() { return {0, 0.1, 0.4, 0.8, 1}; }
Values full_a() { return {4000, 10000, 8000, 2000}; }
Values full_b() { return {0.05, 0.25, 0.6, 0.9}; }
Values pressures() { return {8500, 32500, 62000, 83000}; } // By hand, over that surface.
Values reversed(Values values) {
    std::ranges::reverse(values);
    return values;
}
Given in(const char* units) { return {{"units", units}}; }

MemorySource column(std::vector<Made> more, std::size_t levels = 4, const Given& globals = {},
                    bool with_surface = true) {
    const std::string axis = "(lev=" + std::to_string(levels) + ")";
    more.insert(more.end(), {{"t" + axis, {250}, in("K")}, {"q" + axis, {1e-4}, in("1")}});
    more.insert(more.end(), with_surface ? 1 : 0, {"ps()", {surface}, in("Pa")});
    return MemorySource(more, globals);
}

Values pressure_of(const Selection& selection) {
    const PressureRule& rule = selection.pressure;
    if (rule.kind == PressureRule::Kind::fields) {
        Values values = read_values(rule.fields[0].variable());
        std::ranges::transform(values, values.begin(), rule.fields[0].encoding.units);
        return values;
    }
    Values values = rule.a;
    for (std::size_t i = 0; i < rule.b.size(); ++i) {
        values[i] += rule.b[i] * surface;
    }
    return values;
}

void expect_pressures(const MemorySource& source, const Values& expected, bool warns = false) {
    ASSERT_EQ(refusal(source), "");
    const Selection selection = choose(source);
    EXPECT_THAT(pressure_of(selection), Pointwise(DoubleNear(1e-6), expected)) << selection.pressure.description;
    EXPECT_EQ(!selection.warnings.empty(), warns) << selection.pressure.description;
}

Made numbers(const Values& values, const char* positive = "") {
    return {"lev(lev=" + std::to_string(values.size()) + ")", values, {{"positive", positive}}};
}

TEST(Coefficients, UnderAnyPairOfNames) {
    for (const auto& [a, b] :
         {std::pair<std::string, std::string>{"a_model", "b_model"}, {"akm", "bkm"}, {"coefA", "coefB"}}) {
        expect_pressures(
            column({numbers({70, 71, 72, 73}), {a + "(lev=4)", full_a(), in("Pa")}, {b + "(lev=4)", full_b()}}),
            pressures());
    }
    expect_pressures(column({numbers({2, 4}), {"a_half(h=5)", half_a(), in("Pa")}, {"b_half(h=5)", half_b()}}, 2),
                     {32500, 83000});
    const std::vector<Made> fractions = {
        {"a(lev=4)", {0.04, 0.1, 0.08, 0.02}}, {"b(lev=4)", full_b()}, {"p0()", {1e5}, in("Pa")}};
    const auto on = [&](const Values& nominal) {
        std::vector<Made> all = fractions;
        all.push_back({"lev(lev=4)", nominal, in("hPa")});
        return column(all);
    };
    expect_pressures(on({90, 350, 680, 920}), pressures());
    expect_pressures(on({-90, -350, -680, -920}), pressures());
    expect_pressures(on({200, 300, 500, 850}), {2e4, 3e4, 5e4, 8.5e4}); // They are of something else.
}

TEST(Coefficients, AnOmittedTermIsZeroAndAnAbsentOneIsNot) {
    const auto terms = [](const char* text) {
        return column({{"lev(lev=4)",
                        full_b(),
                        {{"standard_name", "atmosphere_hybrid_sigma_pressure_coordinate"}, {"formula_terms", text}}},
                       {"u(lev=4)", full_a(), in("Pa")},
                       {"v(lev=4)", full_b()}});
    };
    expect_pressures(terms("b: v ps: ps"), {4500, 22500, 54000, 81000});
    expect_pressures(terms("ap: u"), full_a());
    EXPECT_THAT(refusal(terms("ap: lost b: v ps: ps")), HasSubstr("coefficients are absent"));
}

TEST(Coefficients, InUnitsThatTheirValuesContradictAreRefused) {
    const auto with_a = [](const Values& a, const char* units) {
        return column({{"hyam(lev=4)", a, in(units)}, {"hybm(lev=4)", full_b()}});
    };
    EXPECT_THAT(refusal(with_a({40, 100, 80, 20}, "Pa")), HasSubstr("--units hyam=hPa"));
    EXPECT_EQ(refusal(with_a({40, 100, 80, 20}, "Pa"), {.units = {{"hyam", "hPa"}}}), "");
    EXPECT_THAT(refusal(with_a(full_a(), "hPa")), HasSubstr("--units hyam=Pa"));
    expect_pressures(with_a({95, 75, 40, 10}, "Pa"), {4595, 22575, 54040, 81010}); // Sigma under a top at 100 Pa.
}

TEST(Coefficients, AreFoundWhereTheAxisHasNoCoordinate) {
    expect_pressures(column({{"sigma(lev=4)", full_b(), {{"formula_terms", "sigma: sigma ps: ps ptop: ptop"}}},
                             {"ptop()", {50}, {{"units", "hPa"}, {"long_name", "Pressure at model top"}}}}),
                     {9250, 26250, 56000, 81500});
    expect_pressures(column({{"ap(h=5)", half_a(), in("Pa")}, {"bp(h=5)", half_b()}}), pressures());
}

TEST(Levels, GetOnlyRemediesThatCanBeRight) {
    const std::string numbered = refusal(column({numbers({69, 70, 71, 72})}, 4, {{"source", "GEOS"}}));
    EXPECT_THAT(numbered, AllOf(HasSubstr("--levels FILE"), Not(HasSubstr("--units")), Not(HasSubstr("ecmwf-137"))));
    const MemorySource nominal({{"presnivs(presnivs=2)", {9e4, 5e4}, in("Pa")},
                                {"t(presnivs=2)", {250}, in("K")},
                                {"q(presnivs=2)", {1e-4}, in("1")}});
    EXPECT_THAT(refusal(nominal), AllOf(HasSubstr("standard surface"), HasSubstr("--units presnivs=Pa")));
    EXPECT_EQ(refusal(nominal, {.units = {{"presnivs", "Pa"}}}), "");
}

TEST(Tables, AreCountedFromTheRightEnd) {
    const auto table = [](const Made& axis, bool top_first) {
        return column({axis,
                       {"hyai(h=5)", top_first ? half_a() : reversed(half_a()), in("Pa")},
                       {"hybi(h=5)", top_first ? half_b() : reversed(half_b())}},
                      axis.values.size());
    };
    expect_pressures(table(numbers({4, 3, 2, 1}, "down"), true), reversed(pressures()));
    expect_pressures(table(numbers({4, 3, 2, 1}, "down"), false), reversed(pressures()));
    expect_pressures(table(numbers({4, 3}, "down"), false), {83000, 62000});
    expect_pressures(table(numbers({1, 2, 3, 4}, "up"), false), reversed(pressures()));
    expect_pressures(table(numbers({3, 2, 1, 0}), true), reversed(pressures()));
    expect_pressures(table({"lev(lev=4)", {0.92, 0.68, 0.35, 0.09}}, true), reversed(pressures()));
    expect_pressures(table(numbers({1, 2, 3, 4}, "up"), true), pressures(), true);
    expect_pressures(table(numbers({1, 2, 3, 4}, "down"), false), reversed(pressures()), true);
}

TEST(Tables, MayBeNumberedFromTheSurface) {
    const std::string path = ::testing::TempDir() + "levels_from_the_surface.txt";
    std::ofstream(path) << "n a b\n1 0 1\n2 4000 0.8\n3 12000 0.4\n4 8000 0.1\n5 0 0\n";
    const Choices given = {.levels = path};
    for (const char* positive : {"up", ""}) {
        const MemorySource source = column({numbers({4, 2, 1}, positive)}, 3);
        const Selection selection = choose(source, given);
        EXPECT_THAT(pressure_of(selection), Pointwise(DoubleNear(1e-6), Values{8500, 62000, 83000}));
        EXPECT_EQ(selection.warnings.empty(), *positive == 'u');
    }
    const MemorySource bare = column({});
    EXPECT_THAT(pressure_of(choose(bare, given)), Pointwise(DoubleNear(1e-6), reversed(pressures())));
    EXPECT_THAT(refusal(column({numbers({1, 2, 3, 4}, "down")}), given), HasSubstr("counted downwards"));
    std::filesystem::remove(path);
}

TEST(Coefficients, SigmaInWordsAloneServesWithAWarning) {
    const auto axis = [](const char* words) { return Made{"lev(lev=4)", full_b(), {{"long_name", words}}}; };
    expect_pressures(column({axis("Vertical sigma coordinate")}), {4500, 22500, 54000, 81000}, true);
    expect_pressures(column({axis("sigma"), {"ptop()", {50}, in("hPa")}}), {9250, 26250, 56000, 81500}, true);
    EXPECT_THAT(refusal(column({axis("hybrid sigma-pressure level")})), HasSubstr("coefficients are absent"));
    EXPECT_THAT(refusal(column({axis("level")})), HasSubstr("coefficients are absent"));
}

TEST(Tables, OfHeightsAreNotApplied) {
    for (const char* units : {"m", ""}) {
        const MemorySource source = column({numbers({1, 2, 3, 4}),
                                            {"vct_a(h=5)", {22000, 12000, 5000, 1000, 0}, in(units)},
                                            {"vct_b(h=5)", {0, 0, 0.3, 0.8, 1}}});
        EXPECT_THAT(refusal(source), HasSubstr(*units == 'm' ? "in metres" : "out of order"));
    }
    const MemorySource heights = column({{"lev(lev=4)",
                                          {9e3, 5e3, 1e3, 20},
                                          {{"units", "m"}, {"standard_name", "atmosphere_hybrid_height_coordinate"}}}});
    EXPECT_THAT(refusal(heights), AllOf(HasSubstr("heights"), Not(HasSubstr("--levels"))));
    EXPECT_THAT(refusal(heights, {.levels = "ecmwf-137"}), HasSubstr("heights"));
}

TEST(Tables, OfAnotherModelAreNotAppliedInSilence) {
    const Choices given = {.levels = "ecmwf-137"};
    Values sixty(60);
    std::iota(sixty.begin(), sixty.end(), 1);
    EXPECT_THAT(choose(column({numbers(sixty)}, 60), given).warnings, Contains(HasSubstr("another model's")));
    EXPECT_THAT(choose(column({numbers({88, 89, 90, 91})}), given).warnings, Contains(HasSubstr("another model's")));
    EXPECT_THAT(choose(column({numbers({74, 75, 76, 77})}), given).warnings, IsEmpty());
    EXPECT_THAT(
        choose(column({numbers({74, 75, 76, 77}), {"ap(lev=4)", full_a(), in("Pa")}, {"b(lev=4)", full_b()}}), given)
            .warnings,
        Contains(HasSubstr("the file's own")));
    EXPECT_THAT(refusal(column({{"lev(lev=4)", {30, 50, 70, 100}, in("hPa")}}), given), HasSubstr("not level numbers"));
    const MemorySource l91(
        {numbers({50, 51}), {"t(lev=2)", {250}, {{"units", "K"}, {"GRIB_NV", 184.0}}}, {"q(lev=2)", {1e-4}, in("1")}});
    EXPECT_THAT(refusal(l91, given), HasSubstr("GRIB_NV 184 means 91"));
    EXPECT_THAT(refusal(l91), Not(HasSubstr("ecmwf-137")));
}

TEST(Thicknesses, AreSummedFromTheTop) {
    const Values layers = {20, 4980, 35000, 49990}; // Under a top at 10 Pa.
    const Values middles = {20, 2520, 22510, 65005};
    const auto delp = [](const Values& values, const char* name = "dpres") {
        return Made{name + ("(lev=" + std::to_string(values.size()) + ")"), values, in("Pa")};
    };
    expect_pressures(column({delp(layers)}), middles);
    expect_pressures(column({delp(reversed(layers))}), reversed(middles));
    expect_pressures(column({delp(layers), {"ptop()", {0.1}, in("hPa")}}, 4, {}, false), middles);
    expect_pressures(column({delp(layers)}, 4, {}, false), {10, 2510, 22500, 64995}, true);
    const Given geos = {{"Institution", "NASA Global Modeling and Assimilation Office"}};
    expect_pressures(column({numbers({1, 2, 3, 4}), delp({1, 2, 3, 4}, "DELP")}, 4, geos), {1.5, 3, 5.5, 9});
    expect_pressures(column({{"lev(lev=2)", {250, 750}, in("hPa")}, delp({44999, 45000}, "DELP")}, 2, geos),
                     {22500.5, 67500});
    expect_pressures(column({delp({2, 3000, 20000, 22000}, "DELP")}, 4, geos, false), {2, 1503, 13003, 34003}, true);
    EXPECT_THAT(refusal(column({delp({900, 9000, 3e4, 4e4}, "DELP")}, 4, geos, false)), HasSubstr("layers are absent"));
    expect_pressures(column({numbers({1, 2, 3, 4}), delp({2, 4, 6, 8}), {"ptop()", {0}, in("Pa")}}), {1, 4, 9, 16},
                     true);
    for (const bool with_surface : {true, false}) {
        EXPECT_THAT(
            refusal(column({numbers({69, 70, 71, 72}), delp({1500, 1500, 1500, 1500}, "DELP")}, 4, geos, with_surface)),
            HasSubstr("layers are absent"));
    }
}

TEST(HalfLevels, AreAveraged) {
    const MemorySource source({{"temperature_hl(half_level=3,x=1)", {210, 230, 270}, in("K")},
                               {"pressure_hl(x=1,half_level=3)", {100, 500, 1000}, in("hPa")},
                               {"q(x=1,level=2)", {1e-4}, in("1")}});
    const Selection selection = choose(source);
    EXPECT_EQ(read_values(selection.anchor.variable()), (Values{220, 250}));
    EXPECT_EQ(pressure_of(selection), (Values{3e4, 7.5e4}));
    EXPECT_EQ(selection.axes[0].dimension.name, "level");
    EXPECT_THAT(selection.notes, Contains(HasSubstr("half levels")));
    EXPECT_THAT(refusal(MemorySource({{"t(lev=3)", {250}, in("K")}, {"td(lev2=2)", {240}, in("K")}})),
                HasSubstr("grids differ"));
}

TEST(HalfLevels, MustLieAroundTheFullOnes) {
    struct Cut {
        Values half, full;
        const char* units;
        bool fits;
    };
    for (const Cut& cut : std::vector<Cut>{{{36, 37, 38}, {36, 37}, "", true},
                                           {{35, 36, 37}, {36, 37}, "", true},
                                           {{38, 37, 36}, {37, 36}, "", true},
                                           {{1, 2, 3}, {0, 1}, "", true},
                                           {{0.5, 1.5, 2.5}, {1, 2}, "", true},
                                           {{1, 2, 3}, {0.3, 0.75}, "", true}, // Numbers say nothing of sigma.
                                           {{1, 0.5, 0.1}, {0.75, 0.3}, "", true},
                                           {{1, 0.1, 0.01}, {0.316, 0.0316}, "", true},
                                           {{0, 100, 220}, {50, 160}, "m", true},
                                           {{37, 38, 39}, {36, 37}, "", false},
                                           {{34, 35, 36}, {36, 37}, "", false},
                                           {{38, 37, 36}, {36, 37}, "", false},
                                           {{1, 3, 5}, {1, 3}, "", false},
                                           {{100, 200, 300}, {50, 150}, "m", false},
                                           {{1000, 1200, 1400}, {1050, 1250}, "m", false}}) {
        SCOPED_TRACE(::testing::PrintToString(cut.half));
        const auto with = [&](const Made& t, const Made& p) {
            return MemorySource({{"ilev(ilev=3)", cut.half, in(cut.units)},
                                 {"lev(lev=2)", cut.full, in(cut.units)},
                                 {"q(lev=2)", {1e-4}, in("1")},
                                 t,
                                 p});
        };
        const Made t = {"t(lev=2)", {250}, in("K")};
        const MemorySource half_t = with({"t(ilev=3)", {250}, in("K")}, {"p(lev=2)", {3e4, 7e4}, in("Pa")});
        const MemorySource half_p = with(t, {"p(ilev=3)", {1e4, 5e4, 9e4}, in("Pa")});
        const Choices both = {.temperature = "t", .humidity = "q", .measure = Humidity::specific_humidity};
        for (const auto& [source, named] : {std::pair(&half_t, both), {&half_p, {.pressure = "p"}}}) {
            EXPECT_EQ(refusal(*source).empty(), cut.fits);
            EXPECT_EQ(refusal(*source).find("cut both") == std::string::npos, cut.fits);
            EXPECT_EQ(choose(*source, named).warnings.empty(), cut.fits);
        }
    }
}

TEST(Tables, ThatWereCutOtherwiseThanTheirLevelsAreNotApplied) {
    const auto table = [](const Values& pfull) {
        return column({{"lev(lev=4)", pfull, {{"units", "hPa"}, {"long_name", "ref full pressure level"}}},
                       {"phalf(phalf=5)", {0, 180, 520, 840, 1000}, in("hPa")},
                       {"ak(phalf=5)", half_a(), in("Pa")},
                       {"bk(phalf=5)", half_b()}});
    };
    expect_pressures(table({90, 350, 680, 920}), pressures());
    expect_pressures(table({920, 680, 350, 90}), reversed(pressures()));
    EXPECT_THAT(refusal(table({40, 260, 600, 880})), HasSubstr("cut both"));
}

TEST(Flags, WarnOfAPressureOfAnotherPlace) {
    const MemorySource source =
        column({{"lev(lev=4)", {90, 350, 680, 920}, {{"units", "hPa"}, {"long_name", "hybrid level"}}},
                {"hyam(lev=4)", full_a(), in("Pa")},
                {"hybm(lev=4)", full_b()},
                {"phalf(lev=4)", {17000, 48000, 76000, 90000}, in("Pa")},
                {"slp()", {1e5}, {{"units", "Pa"}, {"long_name", "Sea level pressure"}}}});
    EXPECT_THAT(choose(source, {.surface_pressure = "ps"}).warnings, IsEmpty());
    EXPECT_THAT(choose(source, {.surface_pressure = "slp"}).warnings, Contains(HasSubstr("sea level")));
    EXPECT_THAT(choose(source, {.pressure = "phalf"}).warnings, Contains(HasSubstr("half levels")));
    EXPECT_THAT(choose(source, {.pressure = "lev"}).warnings, Contains(HasSubstr("model levels")));
}

TEST(DerivedVariables, DoNotDependOnTheChunks) {
    Values values(3 * 20 * 5);
    std::iota(values.begin(), values.end(), 0); // 100 i + 5 k + j
    for (const Shape& chunk : {Shape(), Shape{1, 1, 5}, Shape{2, 9, 3}, Shape{3, 20, 1}}) {
        MemorySource source({{"v(i=3,k=20,j=5)", values}});
        source.chunk = chunk;
        const Values middles =
            read_values(derived_variable({Derivation::Kind::midpoints, source.variables().data(), 1}));
        const Values sums = read_values(derived_variable({Derivation::Kind::summed, source.variables().data(), 1, 7}));
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            const std::size_t level = cell / 5 % 20;
            const auto k = static_cast<double>(level);
            const double first = values[cell] - 5 * k;
            EXPECT_EQ(sums[cell], 7 + k * first + 2.5 * k * (k - 1) + values[cell] / 2);
            EXPECT_TRUE(level == 19 || middles[cell - cell / 100 * 5] == values[cell] + 2.5) << cell;
        }
    }
}

TEST(Fields, APerturbationIsNoPressure) {
    EXPECT_THAT(refusal(column({{"p(lev=4)", {2.1, 1.4, -0.3, 0.8}, in("Pa")}})), HasSubstr("perturbation"));
    expect_pressures(
        column({{"lev(lev=4)", {100, 200, 300, 400}, in("hPa")}, {"p(lev=4)", {2.1, -1.4, -0.3, -0.8}, in("Pa")}}),
        {1e4, 2e4, 3e4, 4e4}, true);
    EXPECT_EQ(refusal(column({{"p(lev=4)", {5e4, -9999, -9999, -9999}, in("Pa")}})), "");
}

TEST(Levels, WithoutUnitsArePressuresOnlyIfTheyCanBeNothingElse) {
    expect_pressures(column({{"lev(lev=4)", {99560, 81990, 58565, 23426}}}), {99560, 81990, 58565, 23426});
    expect_pressures(
        column({{"lev(lev=4)", {1015, 990, 500, 115}, {{"units", "hP"}, {"long_name", "Pressure levels"}}}}),
        {101500, 99000, 50000, 11500});
    for (const Values& other : {Values{0, 1e4, 5e4, 1e5}, Values{2.5e4, 5e4, 7.5e4, 1e5}, Values{10, 90, 400, 990}}) {
        EXPECT_THAT(refusal(column({{"lev(lev=4)", other}})), HasSubstr("--units lev="));
    }
}

TEST(Surface, ServesAFieldWithoutALevelOnlyWithAWarning) {
    const MemorySource source({{"t(x=2)", {270}, in("K")}, {"q(x=2)", {1e-3}, in("1")}, {"ps(x=2)", {9e4}, in("Pa")}});
    EXPECT_THAT(choose(source).warnings, Contains(HasSubstr("--surface-pressure ps")));
    EXPECT_THAT(choose(source, {.surface_pressure = "ps"}).warnings, IsEmpty());
    EXPECT_THAT(refusal(MemorySource(
                    {{"t(n=5,x=2)", {270}, in("K")}, {"q(n=5,x=2)", {1e-3}, in("1")}, {"ps(x=2)", {9e4}, in("Pa")}})),
                HasSubstr("no pressure"));
}

} // namespace
} // namespace frostgrid::io
