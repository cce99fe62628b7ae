// What one variable is, by its name and attributes.
#include "tests/find/memory_source.hpp"

#include "io/find/choose/rules.hpp"

#include <frostgrid/tables.hpp>

namespace frostgrid::io {
namespace {

/// Such as "temperature at 2 m", with whatever else is not the usual.
std::string summary(const std::string& name, const Given& attributes, std::vector<Made> others = {},
                    const Given& globals = {}) {
    others.insert(others.begin(), {name.find('(') == std::string::npos ? name + "(x=2)" : name, {1}, attributes});
    const MemorySource source(others, globals);
    const auto c = describe(source.variables()[0], SignReader(source), {});
    if (!c) {
        return "nothing";
    }
    std::string text(name_of(c->role));
    text += c->place.stated() && !is_surface_pressure(c->role) ? " " + c->place.text() : "";
    text += c->medium.value == Medium::air ? "" : ", " + std::string(name_of(c->medium.value));
    text += c->statistic.value == Statistic::instant ? "" : ", " + std::string(name_of(c->statistic.value));
    text += c->convention.value ? ", " + std::string(name_of(*c->convention.value)) : "";
    text += c->offset == 0 ? "" : ", offset";
    text += c->base == nullptr ? "" : ", plus " + c->base->name;
    text += c->evidence == Evidence::mention       ? ", mentioned"
            : c->evidence == Evidence::resemblance ? ", resembling"
                                                   : "";
    return text + (c->doubts.empty() ? "" : ", in doubt");
}

struct Case {
    const char* name;
    const char* units;
    const char* description;
    const char* expected;
};

void expect_all(std::initializer_list<Case> cases) {
    for (const Case& c : cases) {
        EXPECT_EQ(summary(c.name, {{"units", c.units}, {"long_name", c.description}}), c.expected)
            << c.name << ": " << c.description;
    }
}

TEST(Describe, Quantities) {
    expect_all({{"airTemperature", "K", "", "temperature"},
                {"T_abs", "K", "", "temperature"},
                {"tp", "K", "Potential temperature", "potential temperature"},
                {"T", "K", "potential temperature", "potential temperature"},
                {"v", "K", "Temperature of dew point", "dew point"},
                {"Td", "K", "Temperature", "dew point"},
                {"Td", "K", "Dry bulb temperature", "temperature"},
                {"dew_point", "K", "Air temperature", "dew point"},
                {"Tf", "K", "", "frost point"},
                {"TF", "degF", "", "temperature"},
                {"T_F", "F", "Temperature", "temperature"},
                {"Tf", "degF", "Frost point", "frost point"},
                {"Tfrost", "degF", "", "frost point"},
                {"td", "K", "Dew point with respect to ice", "frost point"},
                {"dp", "C", "Dew/Frost Point Temperature", "dew point, in doubt"},
                {"dp", "Pa", "pressure thickness", "pressure thickness"},
                {"r", "kg/kg", "Water vapour mixing ratio", "mixing ratio"},
                {"q", "kg/kg", "w.v. mixing ratio", "mixing ratio"},
                {"q", "1", "moisture volume mixing ratio", "mole fraction"},
                {"h2o", "kg/kg", "", "mixing ratio"},
                {"rvm", "kg/kg", "Vapor water mixing ratio", "mixing ratio"},
                {"PVapor", "g/kg", "", "mixing ratio, mentioned, in doubt"},
                {"h2o_vmr", "1", "", "mole fraction"},
                {"h2o", "ppm", "", "mole fraction"},
                {"h2o", "1", "Mole fraction", "mole fraction"},
                {"h2o", "", "", "mole fraction, in doubt"},
                {"h2o_lay", "1", "Water vapor", "mole fraction, in doubt"},
                {"wv", "ppm", "Water vapor mass mixing ratio", "mixing ratio"},
                {"wv", "ppm", "Water vapor mixing ratio", "mole fraction, in doubt"},
                {"no", "mol/mol", "NO mixing ratio", "nothing"},
                {"v", "1", "mixing ratio", "mixing ratio, in doubt"},
                {"v", "hPa", "Partial pressure of water vapor", "vapor pressure"},
                {"e", "Pa", "", "vapor pressure"},
                {"e", "m of water equivalent", "Evaporation", "nothing"},
                {"humidity", "%", "", "relative humidity, mentioned, in doubt"},
                {"humidity", "ppm", "", "mole fraction, mentioned, in doubt"},
                {"humidity", "1", "", "nothing"},
                {"p_h", "Pa", "Pressure - half levels", "interface pressure"},
                {"pres", "hPa", "Station pressure", "surface pressure"},
                {"exner_in_wth", "1", "exner_pressure", "Exner function"},
                {"t", "s", "", "temperature, resembling"},
                {"t_xyz", "K", "", "temperature, mentioned, in doubt"},
                {"v", "K", "Air temperature HMP155", "temperature, mentioned"}});
}

TEST(Describe, CodesAlone) {
    for (const auto& [stash, expected] : {std::pair{"m01s00i004", "potential temperature"},
                                          {"m01s00i010", "specific humidity"},
                                          {"m01s00i391", "mixing ratio"},
                                          {"m01s00i406", "Exner function"},
                                          {"m01s00i407", "interface pressure"},
                                          {"m01s00i408", "pressure"},
                                          {"m01s00i409", "surface pressure"},
                                          {"m01s03i236", "temperature near the surface"},
                                          {"m01s03i250", "dew point near the surface"},
                                          {"m01s00i024", "nothing"}}) {
        EXPECT_EQ(summary("v", {{"um_stash_source", stash}}), expected) << stash;
    }
    EXPECT_EQ(summary("v", {{"GRIB_paramId", 168.0}}), "dew point near the surface");
    EXPECT_EQ(summary("v", {{"Grib2_Parameter", std::vector<double>{0, 1, 2}}}), "mixing ratio");
    EXPECT_EQ(summary("v", {{"param", "6.0.0"}}), "dew point");
    EXPECT_EQ(summary("v", {{"table", 128.0}, {"code", 133.0}}), "specific humidity");
    EXPECT_EQ(summary("v", {{"table", 2.0}, {"code", 133.0}}), "nothing");
}

TEST(Describe, WhatItIsOf) {
    expect_all({{"ts", "K", "Surface temperature", "temperature at the surface, skin"},
                {"ts", "K", "Surface air temperature", "temperature at the surface"},
                {"TMP_surface", "K", "", "temperature at the surface, skin"},
                {"t_soil", "K", "", "temperature, soil"},
                {"TMP_10cmbelowground", "K", "", "temperature at '10 cmbelowground', soil"},
                {"temp", "C", "Water temperature", "temperature, water"},
                {"amplifier_t", "C", "", "temperature, instrument"},
                {"temp", "C", "Chilled mirror temperature", "temperature, instrument"},
                {"v", "C", "Chilled mirror dewpoint", "dew point"},
                {"v", "ppmv", "Laser water vapor mole fraction", "mole fraction"},
                {"v", "C", "Cabin dew point", "dew point, instrument"},
                {"temp", "C", "Panel temperature", "temperature, instrument"},
                {"temp", "C", "Temperature of the sensor", "temperature, instrument"},
                {"temp", "C", "Air temperature over sea ice, quality controlled", "temperature"},
                {"temp", "C", "Air temperature 2 m above the snow surface", "temperature at 2 m"},
                {"T", "K", "Virtual temperature", "temperature, other"},
                {"td", "K", "Dew point depression", "dew point, other"},
                {"q", "1", "Total water mixing ratio", "mixing ratio, other"},
                {"q_ice", "1", "", "specific humidity, other"},
                {"vp", "Pa", "Saturation vapor pressure", "vapor pressure, other"}});
    EXPECT_EQ(summary("t", {{"standard_name", "air_temperature"}, {"GRIB_typeOfLevel", "surface"}}),
              "temperature at the surface, skin");
    EXPECT_EQ(summary("t2m", {{"standard_name", "air_temperature"}, {"GRIB_typeOfLevel", "surface"}}),
              "temperature at 2 m");
    EXPECT_EQ(summary("QualityMarker/airTemperature", {}), "temperature, other");
}

TEST(Describe, AWordInARemarkCountsOnlyIfTheRemarkIsUnderstood) {
    expect_all({{"t", "K", "Temperature (max)", "temperature, extreme"},
                {"t", "K", "Temperature, soil layer 2", "temperature, soil"},
                {"t", "K", "Temperature (max. overlap run)", "temperature, in doubt"},
                {"t", "K", "Temperature, masked below ground", "temperature, in doubt"},
                {"t", "K", "Temperature from the soil probe", "temperature, in doubt"},
                {"t", "K", "Reference temperature profile", "temperature, in doubt"},
                {"t_xyz", "K", "Reference temperature", "temperature, reference"},
                {"t", "K", "First guess temperature", "temperature, in doubt"},
                {"t", "K", "Sonic-corrected air temperature", "temperature"},
                {"t", "K", "Sonic temperature, corrected", "temperature, other"},
                {"t", "K", "Virtual corrected temperature", "temperature, other"},
                {"t", "K", "Temperature after saturation adjustment", "temperature"},
                {"t", "K", "Temperature with quality control applied", "temperature"},
                {"q", "1", "Specific humidity (mass of vapor / total mass)", "specific humidity"},
                {"q", "1", "Specific humidity excluding cloud water", "specific humidity"},
                {"p", "Pa", "Full pressure (base + perturbation)", "pressure"}});
}

TEST(Describe, AnAircraftsStaticAndTotalValues) {
    expect_all({{"SAT", "K", "Static Air Temperature", "temperature"},
                {"TAT", "K", "Total Air Temperature", "temperature, other"},
                {"total_air_temperature", "K", "", "temperature, other"},
                {"IAT", "K", "Indicated air temperature", "temperature, other"},
                {"RAT", "K", "Ram air temperature", "temperature, other"},
                {"q_sat", "1", "", "specific humidity, other"},
                {"PS", "hPa", "Static pressure", "pressure"},
                {"PS", "hPa", "Pressure", "surface pressure"},
                {"Q_RVSM", "hPa", "Pitot static pressure", "pressure, other"}});
    EXPECT_EQ(summary("PS_RVSM", {{"standard_name", "air_pressure"}}), "pressure");
    EXPECT_EQ(summary("PS(x=2,y=2)", {{"standard_name", "air_pressure"}}), "surface pressure");
    EXPECT_EQ(summary("psfc", {{"standard_name", "air_pressure"}}), "surface pressure");
}

TEST(Describe, Places) {
    expect_all({{"T500", "K", "", "temperature at 500 hPa"},
                {"T100", "K", "", "temperature, mentioned, in doubt"},
                {"T100", "K", "Temperature at 100 mbar pressure surface", "temperature at 100 hPa"},
                {"TMP_250mb", "", "", "temperature at 250 hPa"},
                {"SPFH_80maboveground", "", "", "specific humidity at 80 m"},
                {"t_1p5m", "", "", "temperature at 1.5 m"},
                {"QV10M", "", "", "specific humidity at 10 m"},
                {"huss", "1", "", "specific humidity near the surface"},
                {"ta", "K", "Air temperature, 10 min mean", "temperature, mean"},
                {"TMP_tropopause", "K", "", "temperature at 'the tropopause'"},
                {"v", "K", "Temperature at 30-0 mb above ground",
                 "temperature at '30 0 mb above ground', mentioned, in doubt"},
                {"p", "Pa", "Pressure reduced to MSL", "pressure at 'sea level'"}});
    EXPECT_EQ(summary("t", {{"level", "62.5 mb"}}), "temperature at 62.5 hPa");
    EXPECT_EQ(summary("t", {{"GRIB_typeOfLevel", "isobaricInhPa"}, {"GRIB_level", 300.0}}), "temperature at 300 hPa");
    EXPECT_EQ(summary("t", {{"level_type", "Isobaric surface (Pa)"}, {"level", 5e4}}), "temperature at 500 hPa");
    EXPECT_EQ(summary("t", {{"level_type", "Ground or water surface"}}), "temperature at the surface, skin");
    EXPECT_EQ(summary("t", {{"level_indicator", 105.0}, {"level", 2.0}}), "temperature at 2 m");
    EXPECT_EQ(summary("t", {{"sensor_height", 10.0}}), "temperature at 10 m");
    EXPECT_EQ(summary("t", {{"sensor_height", "~2.7 m if there is no snow"}}), "temperature");
    EXPECT_EQ(summary("t", {{"height", 3200.0}}), "temperature");
}

TEST(Describe, ScalarCoordinatesOfOtherVariablesAreNotItsPlace) {
    const std::vector<Made> scalars = {{"plev()", {500}, {{"units", "hPa"}}}, {"height()", {2}, {{"units", "m"}}}};
    EXPECT_EQ(summary("t", {{"coordinates", "height plev"}}, scalars), "temperature at 500 hPa");
    EXPECT_EQ(summary("t2m", {{"coordinates", "plev height"}}, scalars), "temperature at 2 m");
    EXPECT_EQ(summary("t(lev=3)", {{"coordinates", "height"}}, scalars), "temperature on levels");
}

TEST(Describe, AnAxisWithFormulaTermsHasLevelsWhateverItsName) {
    const std::vector<Made> sigma = {{"s(n=3)", {0.5}, {{"formula_terms", "sigma: s ps: ps"}}}};
    EXPECT_EQ(summary("t(n=3)", {{"coordinates", "s"}}, sigma), "temperature on levels");
    EXPECT_EQ(summary("t(n=3)", {}, sigma), "temperature");
}

TEST(Describe, Statistics) {
    expect_all({{"v", "K", "Daily maximum air temperature", "temperature, extreme"},
                {"v", "K", "Monthly mean air temperature", "temperature, time mean"},
                {"p", "Pa", "pressure perturbation", "pressure, perturbation"},
                {"P0", "Pa", "reference pressure", "pressure, reference"},
                {"t_err", "K", "", "temperature, spread"},
                {"v", "K/s", "tendency of air temperature", "temperature, change"}});
    EXPECT_EQ(summary("tasmax", {{"standard_name", "air_temperature"}}), "temperature, extreme");
    EXPECT_EQ(summary("ta", {{"cell_methods", "time: minimum within days time: mean over days"}}),
              "temperature, extreme");
    EXPECT_EQ(summary("ta", {{"cell_methods", "area: mean time: point"}}), "temperature");
}

TEST(Describe, ConventionsInWords) {
    expect_all({{"relative_humidity_ice", "pct", "", "relative humidity, ice"},
                {"RHi", "%", "", "relative humidity, ice"},
                {"rh_wrtwater", "%", "", "relative humidity, liquid"},
                {"rh", "%", "Relative humidity with regard to water", "relative humidity, liquid"},
                {"rh", "%", "relative humidity wrt ice for T < 0 degC", "relative humidity, cmip"},
                {"rh", "%", "RH over ice below -23 C, over water above 0 C", "relative humidity, ifs"},
                {"rh", "%", "RH over ice below -20 C, over water above 0 C", "relative humidity"},
                {"rh", "%", "Relative humidity", "relative humidity"}});
}

TEST(Describe, AFileThatContradictsItselfIsInDoubt) {
    EXPECT_EQ(summary("td", {{"comment", "The frost point below 0 C"}}), "dew point, in doubt");
    EXPECT_EQ(summary("td", {{"long_name", "Dew point with respect to ice"}, {"comment", "The frost point"}}),
              "frost point");
    EXPECT_EQ(summary("H2O", {{"standard_name", "humidity_mixing_ratio"}, {"units", "1"}}), "mixing ratio, in doubt");
    EXPECT_EQ(summary("q", {{"standard_name", "specific_humidity"}, {"long_name", "vapor mixing ratio"}}),
              "specific humidity, in doubt");
    EXPECT_EQ(summary("t", {{"standard_name", "air_temperature"}, {"long_name", "potential temperature"}}),
              "temperature, in doubt");
}

struct ProducerCase {
    std::string_view producer;
    const char* name;
    Given globals;
    std::vector<Made> others;
    const char* theirs;
    const char* anyone_elses;
    Given attributes{};
};

TEST(Producers, EachRowFiresForItsProducerAlone) {
    const Made levels = {"lev(lev=2)", {500, 300}, {{"units", "hPa"}}};
    const std::vector<ProducerCase> cases = {
        {"CMIP and CORDEX", "hur", {{"mip_era", "CMIP6"}}, {}, "relative humidity, cmip", "relative humidity"},
        {"WRF", "T", {}, {{"P(x=2)", {1}}, {"PB(x=2)", {1}}}, "potential temperature, offset", "temperature"},
        {"WRF", "P", {}, {{"PB(x=2)", {1}}}, "pressure, plus PB", "pressure"},
        {"WRF",
         "Q2",
         {{"TITLE", "OUTPUT FROM WRF V4"}},
         {},
         "mixing ratio near the surface",
         "specific humidity near the surface"},
        {"MPAS", "qv", {{"model_name", "mpas"}}, {}, "mixing ratio", "specific humidity"},
        {"SAM", "QV", {}, {{"TABS(x=2)", {1}}}, "mixing ratio", "specific humidity"},
        {"CM1",
         "prspert",
         {},
         {{"prs0(x=2)", {1}}},
         "pressure, plus prs0",
         "pressure, perturbation",
         {{"long_name", "perturbation pressure"}}},
        {"PALM", "p", {{"source", "PALM 6.0"}}, {}, "pressure, perturbation", "pressure"},
        {"ECMWF",
         "rh(lev=2)",
         {{"GRIB_centre", "ecmf"}},
         {},
         "relative humidity on levels, ifs",
         "relative humidity on levels"},
        {"ECMWF", "rh", {{"GRIB_centre", "ecmf"}}, {}, "relative humidity", "relative humidity"},
        {"ERA5, rewritten",
         "r(lev=2)",
         {{"source", "era5, at stations"}},
         {},
         "relative humidity on levels, ifs",
         "relative humidity on levels"},
        {"CESM and E3SM", "RELHUM", {{"source", "CAM"}}, {}, "relative humidity, cam", "relative humidity"},
        {"GFS",
         "RH_500mb",
         {{"title", "/NCEP/GFS/Global"}},
         {},
         "relative humidity at 500 hPa, gfs",
         "relative humidity at 500 hPa"},
        {"GEOS and MERRA-2", "DELP", {{"Title", "MERRA2"}}, {}, "pressure thickness", "pressure thickness"},
        {"Sondes", "rh", {{"source", "Vaisala RS41"}}, {}, "relative humidity, sonde", "relative humidity"},
        {"Sondes", "rh", {{"ASPEN_version", "Aspen V4"}}, {}, "relative humidity, sonde", "relative humidity"},
        {"Sondes", "td", {{"title", "Dropsonde data"}}, {}, "dew point, sonde", "dew point"},
        {"Sondes",
         "rh",
         {{"title", "GRUAN"}},
         {},
         "relative humidity, sonde",
         "relative humidity, liquid",
         {{"long_name", "RH over water"}}},
        {"Sondes",
         "rh",
         {{"title", "GRUAN"}},
         {},
         "relative humidity, ice",
         "relative humidity, ice",
         {{"long_name", "RH over ice"}}},
        {"WRF", "RH", {{"TITLE", "OUTPUT FROM METGRID V4"}}, {}, "relative humidity, wrf", "relative humidity"},
        {"WRF", "td", {{"TITLE", "OUTPUT FROM WRF V4"}}, {}, "dew point", "dew point"},
        {"MPAS", "relhum", {{"model_name", "mpas"}}, {}, "relative humidity, mpas", "relative humidity"},
        {"CESM and E3SM",
         "RELHUM",
         {{"source", "EAM with MPAS-Ocean"}},
         {},
         "relative humidity, cam",
         "relative humidity"},
        {"ICON",
         "rh",
         {{"title", "ICON simulation"}},
         {},
         "relative humidity, icon",
         "relative humidity, liquid",
         {{"long_name", "RH over water"}}},
        {"NAM and RRFS",
         "RH_500mb",
         {{"model", "nam"}},
         {},
         "relative humidity at 500 hPa, gfs-17",
         "relative humidity at 500 hPa"},
        {"NAM and RRFS",
         "RH_500mb",
         {{"title", "Viet Nam"}},
         {},
         "relative humidity at 500 hPa",
         "relative humidity at 500 hPa"},
        {"JRA-3Q", "rh", {{"source", "JRA-3Q"}}, {}, "relative humidity, jra-3q", "relative humidity"},
        {"GEOS and MERRA-2", "RH", {{"Institution", "NASA GMAO"}}, {}, "relative humidity, geos", "relative humidity"},
        {"GEOS and MERRA-2",
         "RH2M",
         {{"source", "MERRA2"}},
         {},
         "relative humidity at 2 m",
         "relative humidity at 2 m"},
        {"Unified Model, RH over ice",
         "v",
         {},
         {},
         "relative humidity, um",
         "relative humidity, um",
         {{"um_stash_source", "m01s16i204"}, {"long_name", "RELATIVE HUMIDITY WRT ICE"}}},
        {"Unified Model, RH over water",
         "v",
         {},
         {},
         "relative humidity, um-liquid",
         "relative humidity, um-liquid",
         {{"stash_section", 16.0}, {"stash_item", 256.0}}},
        {"konrad and ARTS", "h2o", {{"source", "konrad 1.0"}}, {}, "mole fraction", "mole fraction, in doubt"},
        {"PROMICE",
         "rh_u",
         {{"source", "pyPROMICE"}},
         {},
         "relative humidity, liquid, mentioned, in doubt",
         "relative humidity, mentioned, in doubt",
         {{"units", "%"}}},
        {"ARM weather stations",
         "vapor_pressure_mean",
         {{"process_version", "ingest-met-4.39-0.el6"}},
         {},
         "vapor pressure, mean, in doubt",
         "vapor pressure, mean"},
        {"ARM weather stations",
         "rh_mean",
         {{"command_line", "met_ingest -s sgp"}},
         {},
         "relative humidity, mean, liquid",
         "relative humidity, mean"},
        {"ALMA land forcing",
         "Tair",
         {},
         {{"Qair(x=2)", {1}}, {"PSurf(x=2)", {1}}},
         "temperature near the surface",
         "temperature"},
        {"ALMA land forcing",
         "Tair_f_inst",
         {},
         {{"Qair_f_inst(x=2)", {1}}},
         "temperature near the surface",
         "temperature",
         {{"standard_name", "air_temperature"}}},
    };
    for (const ProducerCase& c : cases) {
        std::vector<Made> others = c.others;
        others.push_back(levels);
        EXPECT_EQ(summary(c.name, c.attributes, others, c.globals), c.theirs) << c.producer;
        EXPECT_EQ(summary(c.name, c.attributes, {levels, {"theta(x=2)", {1}}}, {{"source", "a camera in Palmyra"}}),
                  c.anyone_elses)
            << c.producer;
    }
    const auto from = [](double centre, std::vector<double> processes) {
        return summary("rh", {{"GRIB_originatingCentre", centre}, {"GRIB_generatingProcessIdentifier", processes}}, {},
                       {});
    };
    EXPECT_EQ(from(7, {81, 96}), "relative humidity, gfs");
    EXPECT_EQ(from(7, {84, 96}), "relative humidity");
    EXPECT_EQ(from(78, {96}), "relative humidity");
    for (const Producer& producer : producers()) {
        EXPECT_TRUE(producer.signs[0].where == Sign::Where::centre ||
                    std::ranges::count(cases, producer.name, &ProducerCase::producer) > 0)
            << producer.name << " has no case";
    }
    EXPECT_EQ(summary("H2O", {{"standard_name", "humidity_mixing_ratio"}}, {}, {{"source", "konrad"}}),
              "mole fraction");
}

} // namespace
} // namespace frostgrid::io
