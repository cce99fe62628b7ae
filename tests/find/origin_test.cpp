// The curves that a file's humidity is decoded on, and the latitude of its cells.
#include "tests/find/memory_source.hpp"

#include "host/files/decoding_text.hpp"

#include <frostgrid/tables.hpp>

namespace frostgrid::io {
namespace {

using Options = std::vector<std::pair<const char*, const char*>>;
using ::testing::Not;
using ::testing::ThrowsMessage;

Made temperature(const std::string& dimensions, Given attributes = {}) {
    attributes["units"] = "K";
    return {"t" + dimensions, {220, 230}, attributes};
}

Request request_of(const Options& options) {
    Request request;
    for (const auto& [name, value] : options) {
        set_option(request, name, value);
    }
    return request;
}

Selection select(const Source& source, const Options& options, Choices choices = {}) {
    const Request request = request_of(options);
    choices.rh_over = request.rh_over;
    return select_fields(Survey({&source}, choices.units), choices, request);
}

/// The attribute `humidity_input`.
std::string decoding(const Made& humidity, const Given& globals, const Options& options = {}) {
    const MemorySource source({temperature("(x=2)"), {"p(x=2)", {3e4}, {{"units", "Pa"}}}, humidity}, globals);
    const Selection selection = select(source, options);
    return describe_humidity_input(selection.applied_to(request_of(options)), selection.origin);
}

Made rh(Given attributes = {}) {
    attributes["units"] = "%";
    return {"rh(x=2)", {50, 60}, attributes};
}

TEST(InputCurves, FollowTheOrderOfEvidence) {
    const Given sonde = {{"source", "Radiosonde"}};
    const Made own = rh({{"long_name", "RH over water"}, {"liquid_formulation", "hardy-1998"}});
    EXPECT_EQ(decoding(own, sonde, {{"rh_over", "wrf"}, {"input_liquid", "goff-1957"}}),
              "relative_humidity (wrf); over liquid goff-1957 (from --input-liquid)");
    EXPECT_EQ(decoding(own, sonde, {{"rh_over", "wrf"}}),
              "relative_humidity (wrf); over liquid bolton-1980 (from the convention wrf, by --rh-over)");
    EXPECT_EQ(decoding(own, sonde),
              "relative_humidity (sonde); over liquid hardy-1998 (from its attribute liquid_formulation)");
    EXPECT_THAT(decoding(own, sonde, {{"rh_over", "liquid"}}), HasSubstr("hardy-1998"));
    EXPECT_EQ(decoding(rh({{"long_name", "RH over water"}}), sonde, {{"liquid", "ifs"}}),
              "relative_humidity (sonde); over liquid hyland-wexler-1983 (from the convention sonde, by its producer, "
              "Sondes)");
    EXPECT_EQ(decoding(rh({{"long_name", "RH over water"}}), {}, {{"liquid", "ifs"}}),
              "relative_humidity (liquid); over liquid ifs (from the choice for the outputs)");
}

TEST(InputCurves, OfAPointAreASondesOnlyOverLiquid) {
    const Made dew_point = {"td(x=2)", {210}, {{"units", "K"}}};
    EXPECT_THAT(decoding(dew_point, {{"source", "RS41"}}), HasSubstr("hyland-wexler-1983"));
    EXPECT_THAT(decoding(dew_point, {}, {{"rh_over", "sonde"}}), HasSubstr("hyland-wexler-1983"));
    EXPECT_THAT(decoding(dew_point, {{"title", "OUTPUT FROM WRF"}}), HasSubstr("murphy-koop-2005"));
    EXPECT_THAT(decoding({"tf(x=2)", {210}, {{"units", "K"}}}, {{"source", "RS41"}}), HasSubstr("murphy-koop-2005"));
    const MemorySource ioda({{"ObsValue/airTemperature(n=2)", {220}, {{"units", "K"}}},
                             {"ObsValue/dewpointTemperature(n=2)", {210}, {{"units", "K"}}}});
    EXPECT_EQ(select(ioda, {}).origin.convention.value, RhConvention::sonde);
}

TEST(InputCurves, OfAModelsRhAreNotThoseOfWhatItWasMadeFrom) {
    const Made made =
        rh({{"rh_over", "ifs"}, {"ice_formulation", "goff-1957"}, {"corrections", "cubic ice 155 J/mol"}});
    EXPECT_THAT(decoding(made, {}), AllOf(HasSubstr("over ice ifs (from"), Not(HasSubstr("cubic"))));
}

TEST(InputCurves, ThatStandInAreCalledSo) {
    for (const char* convention : {"geos", "mpas", "icon", "icon-ifs", "jra-3q"}) {
        EXPECT_THAT(decoding(rh(), {}, {{"rh_over", convention}}), HasSubstr("stand-in"));
    }
    EXPECT_THAT(decoding(rh(), {}, {{"rh_over", "icon"}, {"input_liquid", "ifs"}}), Not(HasSubstr("stand-in")));
    EXPECT_THAT(decoding(rh(), {}, {{"rh_over", "cam"}}), Not(HasSubstr("stand-in")));
}

TEST(InputCurves, ThatAreUnknownOrOfNoUseGetARemark) {
    const MemorySource source({temperature("(x=2)"), rh({{"rh_over", "ice"}, {"ice_formulation", "our own"}})});
    const Selection selection = select(source, {{"input_liquid", "ifs"}});
    EXPECT_THAT(selection.warnings, Contains(AllOf(HasSubstr("our own"), HasSubstr("--input-ice"))));
    EXPECT_THAT(selection.notes, Contains(HasSubstr("--input-liquid has no effect")));
}

TEST(Conventions, InANameOutrankTheProducer) {
    for (const std::string name : {"rhi", "rh_ice", "RH_ICE_2", "RHice"}) {
        const Made named = {name + "(x=2)", {50, 60}, {{"units", "%"}, {"long_name", "relative humidity"}}};
        EXPECT_THAT(decoding(named, {{"title", "radiosonde"}}), HasSubstr("(ice)")) << name;
    }
    EXPECT_THAT(decoding({"rh_liquid(x=2)", {50, 60}, {{"units", "%"}}}, {{"source", "JRA-3Q"}}),
                HasSubstr("(liquid)"));
}

TEST(Conventions, AreNotThoseOfAModelThatOnlyDroveThisOne) {
    const MemorySource driven({temperature("(x=2)"), rh()}, {{"title", "Our model, driven by JRA-3Q"}});
    EXPECT_THAT(refusal(driven), HasSubstr("--rh-over"));
    EXPECT_THAT(decoding(rh(), {{"title", "JRA-3Q, forced by observed SST"}}), HasSubstr("(jra-3q)"));
}

TEST(Conventions, OfASondeAreInDoubtWhereAModelIsNamedToo) {
    const MemorySource both({temperature("(x=2)"), rh()}, {{"title", "ERA5 at radiosonde launches"}});
    EXPECT_THAT(select(both, {}).warnings, Contains(AllOf(HasSubstr("ERA5"), HasSubstr("--rh-over"))));
    EXPECT_THAT(select(both, {{"rh_over", "sonde"}}).warnings, IsEmpty());
    const MemorySource dropped({temperature("(x=2)"), rh()}, {{"AspenVersion", "3.4.6"}});
    EXPECT_EQ(select(dropped, {}).origin.convention.value, RhConvention::sonde);
    EXPECT_THAT(select(dropped, {}).warnings, IsEmpty());
}

TEST(Conventions, OfIconAreAskedFor) {
    const MemorySource source({temperature("(x=2)"), rh()}, {{"title", "ICON simulation"}});
    EXPECT_THAT(refusal(source), AllOf(HasSubstr("--rh-over icon or --rh-over icon-ifs"), HasSubstr("itype_rh")));
    EXPECT_THAT(select(source, {{"rh_over", "icon-ifs"}}).notes, IsEmpty());
}

TEST(Conventions, OfALateOrUndatedGfsAreInDoubt) {
    const auto warnings = [](const char* units, double last, const Options& options = {}) {
        Made humidity = rh();
        humidity.signature = "rh(time=2,lev=2)";
        const MemorySource source({temperature("(time=2,lev=2)"),
                                   humidity,
                                   {"lev(lev=2)", {300, 250}, {{"units", "hPa"}}},
                                   {"time(time=2)", {0, last}, {{"units", units}}}},
                                  {{"source", "GFS"}});
        const Selection selection = select(source, options);
        EXPECT_EQ(selection.origin.convention.value, RhConvention::gfs);
        return selection.warnings;
    };
    const auto names_both = Contains(HasSubstr("--rh-over gfs or --rh-over gfs-17"));
    EXPECT_THAT(warnings("hours since 2026-06-30", 23), Not(names_both));
    EXPECT_THAT(warnings("hours since 2026-06-30", 24), names_both);
    EXPECT_THAT(warnings("1", 1), names_both);
    EXPECT_THAT(warnings("1", 1, {{"rh_over", "gfs"}}), AllOf(Not(names_both), Contains(HasSubstr("caps"))));
}

TEST(Scaling, IsNeverAppliedTwice) {
    const Made made = rh({{"rh_over", "ice"}, {"humidity_scaling", "teoh-2022: A 0.9779"}});
    const MemorySource own({temperature("(x=2)"), made});
    const MemorySource others({temperature("(x=2)"), rh({{"rh_over", "ice"}})},
                              {{"humidity_scaling_name", "constant_scale"}});
    for (const MemorySource* source : {&own, &others}) {
        EXPECT_THAT(
            [&] {
                select(*source, {{"humidity_scaling", "constant"}});
            },
            ThrowsMessage<Undecided>(HasSubstr("scaled already")));
        EXPECT_THAT(select(*source, {}).origin.scaling, Not(IsEmpty()));
        EXPECT_THAT(select(*source, {{"vars", "rh_ice_uncertainty"}}).warnings, Contains(HasSubstr("is scaled")));
    }
}

/// The variable that is read, or why none is.
std::string latitude_among(std::vector<Made> others, const Given& of_temperature = {}, const Choices& choices = {}) {
    others.push_back(temperature("(y=2,x=3)", of_temperature));
    others.push_back({"vp(y=2,x=3)", {1}, {{"units", "Pa"}}});
    const MemorySource source(others);
    try {
        const Selection selection = select(source, {{"humidity_scaling", "teoh-2024"}}, choices);
        return selection.latitude ? selection.latitude->variable().path() + " x " +
                                        std::to_string(std::lround(selection.latitude->encoding.units.scale))
                                  : std::to_string(std::lround(selection.fixed_latitude.value_or(NAN)));
    } catch (const Error& error) {
        return error.what();
    }
}

TEST(Latitude, IsFoundInAnyRankAndUnits) {
    const Given north = {{"units", "degrees_north"}};
    EXPECT_EQ(latitude_among({{"y(y=2)", {40, 50}, north}}), "y x 1");
    EXPECT_EQ(latitude_among({{"XLAT_U(y=2,xs=4)", {40}, north}, {"XLAT(y=2,x=3)", {40}, north}}), "XLAT x 1");
    EXPECT_EQ(latitude_among({{"latCell(x=3)", {0.7}, {{"units", "rad"}}}}), "latCell x 57");
    EXPECT_EQ(latitude_among({{"lat()", {52.1}}}), "lat x 1");
    EXPECT_EQ(latitude_among({{"MetaData/latitude(x=3)", {40}, north}}), "MetaData/latitude x 1");
    EXPECT_EQ(latitude_among({{"lat()", {52.1}}, {"track(x=3)", {40}, north}}, {{"coordinates", "track"}}),
              "track x 1");
    EXPECT_EQ(latitude_among({{"launch()", {52.1}, north}, {"lat(x=3)", {40}, north}}, {{"coordinates", "launch"}}),
              "lat x 1");
    EXPECT_EQ(latitude_among({{"lat_70n_to_73n(x=3)", {71}, {{"units", "degrees_north"}, {"long_name", "latitude"}}}}),
              "lat_70n_to_73n x 1");
    EXPECT_EQ(latitude_among({{"clat(x=3)", {0.7}, {{"units", "radian"}, {"standard_name", "grid_latitude"}}}}),
              "clat x 57");
}

TEST(Latitude, OfACubedSphereIsNotTheNumberOfItsRow) {
    const Given north = {{"units", "degrees_north"}};
    const Made rows = {"y(y=2)", {1, 2}, north};
    EXPECT_EQ(latitude_among({rows, {"lats(y=2,x=3)", {50}, north}}), "lats x 1");
    EXPECT_THAT(latitude_among({rows}), HasSubstr("--latitude"));
    EXPECT_THAT(latitude_among({{"y(y=2)", {-45, 45}, {{"units", "degrees_north"}, {"long_name", "Fake Latitude"}}}}),
                HasSubstr("--latitude"));
    for (const char* name : {"y", "lat"}) {
        const std::string axis = std::string("(") + name + "=2)";
        const MemorySource source({temperature(axis), {name + axis, {1, 2}, north}});
        const Survey survey({&source}, {});
        const Selection selection = select_fields(survey, {}, request_of({{"vars", "svp_ice"}}), true);
        EXPECT_EQ(selection.area.has_value(), name == std::string("lat")) << "weights by " << name;
    }
}

TEST(Latitude, OfARotatedGridIsNotItsAxis) {
    const Made rotated = {"y(y=2)", {-5, 5}, {{"units", "degrees_north"}}};
    const Made pole = {"pole()", {0}, {{"grid_mapping_name", "rotated_latitude_longitude"}}};
    EXPECT_THAT(latitude_among({rotated, pole}, {{"grid_mapping", "pole"}}), HasSubstr("--latitude"));
    EXPECT_EQ(latitude_among({rotated, pole, {"lat(y=2,x=3)", {50}}}, {{"grid_mapping", "pole"}}), "lat x 1");
}

TEST(Latitude, IsNeverGuessed) {
    EXPECT_THAT(latitude_among({}), HasSubstr("--latitude"));
    EXPECT_THAT(latitude_among({{"other/lat()", {52.1}}}), HasSubstr("--latitude"));
    EXPECT_THAT(latitude_among({{"lat(z=5)", {52.1}}}), HasSubstr("'lat' does not fit"));
    EXPECT_THAT(latitude_among({{"lat(x=3)", {0.7}}}), HasSubstr("--units lat=degrees"));
    EXPECT_THAT(latitude_among({{"lat(x=3)", {40}, {{"units", "degrees_east"}}}}), HasSubstr("no units of latitude"));
}

TEST(Latitude, FollowsTheFlags) {
    EXPECT_EQ(latitude_among({{"lat(x=3)", {0.7}}}, {}, {.units = {{"lat", "radians"}}}), "lat x 57");
    EXPECT_EQ(latitude_among({{"lat(x=3)", {40}}, {"phi(y=2)", {40}}}, {}, {.latitude = "phi"}), "phi x 1");
    EXPECT_EQ(latitude_among({{"lat(x=3)", {40}}}, {}, {.latitude = "33S"}), "-33");
    EXPECT_THAT(latitude_among({}, {}, {.latitude = "91"}), HasSubstr("-90 to 90"));
    EXPECT_THAT(latitude_among({{"lat(x=3)", {40}}}, {}, {.latitude = "lats"}), HasSubstr("Did you mean lat"));
}

} // namespace
} // namespace frostgrid::io
