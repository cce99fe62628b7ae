// The check of the air: real extremes pass, and wrong inputs do not.
#include "host/evaluator/air_check.hpp"

#include <gmock/gmock.h>

namespace frostgrid {
namespace {

using Samples = std::vector<AirSample>;

std::string findings(const Samples& samples, Humidity measure = Humidity::specific_humidity, bool may_be_aloft = true) {
    Request request;
    request.humidity = measure;
    request.rh_over = RhConvention::liquid;
    const AirSource source = may_be_aloft ? AirSource::file_aloft : AirSource::file_near_ground;
    AirCheck whole(request, source);
    for (const AirSample& sample : samples) {
        AirCheck part(request, source);
        part.add(sample);
        whole.merge(part);
    }
    std::string text;
    for (const std::string& warning : whole.warnings()) {
        text += warning;
    }
    return text;
}

Samples column() {
    return {{288, 7e-3, 1e5}, {278, 4e-3, 8.5e4}, {252, 8e-4, 5e4},
            {229, 1e-4, 3e4}, {217, 3e-6, 1e4},   {228, 4e-6, 1e3}};
}

template <class Change> Samples changed(const Change& change) {
    Samples samples = column();
    std::ranges::for_each(samples, change);
    return samples;
}

TEST(AirCheck, RealExtremesRaiseNoAlarm) {
    EXPECT_EQ(findings(column()), "");
    for (const AirSample& air : Samples{{130, 3e-6, 0.4},     // The summer mesopause
                                        {270, 4e-6, 100},     // The stratopause
                                        {1500, 1e-12, 1e-6},  // The thermosphere
                                        {285, 3e-6, 1000},    // A sudden warming
                                        {250, 3e-6, 5000},    // And lower down
                                        {183, 1e-6, 5000},    // The dehydrated Antarctic vortex
                                        {232, 2.5e-6, 2.2e4}, // The lowest stratosphere in the Arctic summer
                                        {184, 3e-7, 6.2e4},   // Dome A in winter
                                        {325, 1e-3, 1e5},     // A desert at 1 %
                                        {NAN, NAN, 5e4}}) {
        EXPECT_EQ(findings(Samples(10, air)), "") << air.temperature;
    }
    EXPECT_EQ(findings(Samples(10, {270, 1e-4, NAN}), Humidity::relative_humidity), "");
    EXPECT_EQ(findings(Samples(10, {130, 2e4, 0.4}), Humidity::relative_humidity), "");
}

TEST(AirCheck, WrongInputsAreNamed) {
    using ::testing::HasSubstr;
    EXPECT_THAT(findings(changed([](AirSample& a) { a.temperature *= 100; })),
                HasSubstr("6 of 6 sampled cells hold values that no air has"));
    EXPECT_THAT(findings(changed([](AirSample& a) { a.humidity /= 1000; })), HasSubstr("drier"));
    EXPECT_THAT(findings(changed([](AirSample& a) { a.humidity = 0; })), HasSubstr("no vapor"));
    EXPECT_THAT(findings(Samples(3, {215, 3e-3, 5000})), HasSubstr("moister"));
    EXPECT_THAT(findings(Samples(3, {268, 2e-3, 2})), HasSubstr("moister"));
    EXPECT_THAT(findings(changed([](AirSample& a) { a.temperature *= std::pow(1e5 / a.pressure, 2.0 / 7); })),
                HasSubstr("potential temperature"));
    EXPECT_THAT(findings(Samples(3, {250, 254, 5e4}), Humidity::dew_point), HasSubstr("moister"));
    EXPECT_EQ(findings(Samples(3, {250, 250.4, 5e4}), Humidity::dew_point), "");
    Samples upside_down(8, {225, 3e-6, 8e4});
    upside_down.insert(upside_down.end(), 2, {275, 3e-3, 1.5e4});
    EXPECT_THAT(findings(upside_down), HasSubstr("2 of 2 sampled cells from 250 to 50 hPa"));
    EXPECT_THAT(findings(Samples(3, {285, 1.0, NAN}), Humidity::vapor_pressure, false), HasSubstr("drier"));
}

TEST(AirCheck, WhatIsPossibleInACellMayNotFillAFile) {
    using ::testing::HasSubstr;
    Samples dry(40, {280, 5e-5, 9e4}); // 0.7 %
    EXPECT_THAT(findings(dry), HasSubstr("40 of 40 sampled cells below the 600 hPa level"));
    dry.push_back({280, 5e-4, 9e4});
    EXPECT_EQ(findings(dry), "");
    Samples fog(40, {270, 270.2, 9e4});
    EXPECT_THAT(findings(fog, Humidity::dew_point), HasSubstr("dew point above"));
    fog.insert(fog.end(), 40, {270, 269.8, 9e4});
    EXPECT_EQ(findings(fog, Humidity::dew_point), "");
    EXPECT_THAT(findings(Samples(40, {280, 5e-6, 9e4})), ::testing::Not(HasSubstr("under 2 %")));
}

TEST(AirCheck, ASondesMoistTopIsNotTakenForHectopascals) {
    Samples top(20, {230, 6e-5, 600});
    EXPECT_THAT(findings(top), ::testing::HasSubstr("The pressure may be in hPa"));
    top.push_back({220, 4e-6, 2000});
    EXPECT_EQ(findings(top), "");
}

} // namespace
} // namespace frostgrid
