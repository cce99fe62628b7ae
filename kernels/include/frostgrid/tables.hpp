// What can be computed, and with which formulations.
#pragma once

#include <frostgrid/export.hpp>
#include <frostgrid/vocabulary.hpp>

#include <string_view>
#include <vector>

namespace frostgrid {

struct OutputInfo {
    Output output;
    std::string_view name;
    std::string_view units;
    std::string_view standard_name; ///< Empty where CF has none.
    std::string_view long_name;
};

struct FormulationInfo {
    Phase phase;
    std::string_view name;
    std::string_view source;
    double min_temperature;   ///< K
    double max_temperature;   ///< K
    bool working_range;       ///< The range is frostgrid's, not one read in the source.
    bool from_implementation; ///< The coefficients come from published implementations, not from the paper.
    bool ipts68;              ///< The temperature scale is IPTS-68.
};

FROSTGRID_API std::vector<OutputInfo> outputs();
FROSTGRID_API std::vector<FormulationInfo> formulations();

FROSTGRID_API const OutputInfo& describe(Output output);

/// The look-ups by name throw `UsageError`, with the nearest names, if there is none such.
FROSTGRID_API const FormulationInfo& describe(Phase phase, std::string_view name);
FROSTGRID_API Output output_named(std::string_view name);
FROSTGRID_API Humidity humidity_named(std::string_view name);
FROSTGRID_API RhConvention convention_named(std::string_view name);

FROSTGRID_API std::string_view name_of(Output output);
FROSTGRID_API std::string_view name_of(Humidity humidity);
FROSTGRID_API std::string_view name_of(RhConvention convention);
FROSTGRID_API std::string_view name_of(Phase phase);
FROSTGRID_API std::string_view name_of(Enhancement enhancement);
FROSTGRID_API std::string_view name_of(OutOfRange policy);
FROSTGRID_API std::string_view name_of(Fuel fuel);
FROSTGRID_API std::string_view name_of(HumidityScaling scaling);
FROSTGRID_API std::string_view name_of(Precision precision);
FROSTGRID_API std::string_view name_of(EdgeCase edge_case);

} // namespace frostgrid
