// What a file's relative humidity means, where the file shows it.
#include "io/find/selection.hpp"

#include <frostgrid/tables.hpp>

#include <algorithm>

namespace frostgrid::io {
namespace {

std::string joined(const Attributes& attributes, std::initializer_list<std::string_view> names) {
    std::string text;
    for (const std::string_view name : names) {
        text += " " + lowercase(attributes.text(name));
    }
    return text + " ";
}

std::optional<RhConvention> from_description(const std::string& text) {
    const bool ice = contains_any(text, {"to ice", "over ice", "wrt ice", "w.r.t. ice", "(ice)", "ice below", "_ice"});
    const bool liquid =
        contains_any(text, {"to liquid", "to water", "over liquid", "over water", "wrt water", "wrt liquid",
                            "w.r.t. water", "(water)", "(liquid)", "water above", "liquid above"});
    if (ice && (liquid || contains_any(text, {"below", "mixed", "blend"}))) {
        if (contains_any(text, {"-23", "250.16"})) {
            return RhConvention::ifs;
        }
        const bool at_freezing = contains_any(text, {"below 0", "above 0", "273", "freezing", "t<0", "t < 0"});
        return at_freezing && !contains_any(text, {"-20", "253", "mixed", "blend", "between"})
                   ? std::optional(RhConvention::cmip)
                   : std::nullopt;
    }
    return ice ? std::optional(RhConvention::ice) : liquid ? std::optional(RhConvention::liquid) : std::nullopt;
}

} // namespace

std::pair<RhConvention, std::string> find_rh_convention(const Candidate& humidity, const std::vector<Axis>& axes) {
    const Variable& variable = *humidity.variable;
    const Attributes& globals = variable.source->attributes;
    if (const std::string stated = variable.attributes.text("rh_over");
        is_any(stated, {"liquid", "ice", "cmip", "ifs", "gfs", "cam"})) {
        return {convention_named(stated), "its rh_over attribute"};
    }
    const std::string own = joined(variable.attributes, {"long_name", "description", "comment", "standard_name"});
    if (const auto described = from_description(own)) {
        return {*described, "its description"};
    }
    const std::string name = base_name(variable);
    if (is_any(name, {"rhi", "rh_ice", "rhice", "rhw", "rh_liquid"})) {
        return {name == "rhw" || name == "rh_liquid" ? RhConvention::liquid : RhConvention::ice, "its name"};
    }

    const std::string model =
        joined(globals, {"source", "title", "model", "model_name", "source_id", "Type_of_generating_process",
                         "Analysis_or_forecast_generating_process_identifier_defined_by_originating_centre"});
    const std::string centre = joined(globals, {"GRIB_centre", "institution", "Originating_or_generating_Centre"}) +
                               joined(variable.attributes, {"GRIB_centre"});
    const bool on_pressure_levels =
        std::any_of(axes.begin(), axes.end(), [](const Axis& axis) { return axis.kind == AxisKind::pressure; });
    const bool from_mars = contains_any(joined(globals, {"history"}), {"grib_to_netcdf"}) &&
                           contains_any(joined(globals, {"history"}), {"ecmwf", "mars"});
    const std::string instrument = model + joined(globals, {"platform", "platform_id", "zeb_platform", "datastream",
                                                            "instrument", "featureType", "summary"});
    if (!contains_any(own, {"mixed", "blend", "ice below"})) {
        if (name.starts_with("hur") &&
            contains_any(joined(globals, {"mip_era", "project_id", "activity_id", "Conventions"}),
                         {"cmip", "cordex"})) {
            return {RhConvention::cmip, "the CMIP data request"};
        }
        if (on_pressure_levels &&
            (from_mars || contains_any(centre, {"ecmf", "ecmwf", "european centre for medium"}))) {
            return {RhConvention::ifs, "ECMWF pressure levels"};
        }
        if (name == "relhum" && contains_any(model, {" cam ", " eam ", " cam5", " cam6", "e3sm", "cesm", "waccm"})) {
            return {RhConvention::cam, "CAM's RELHUM"};
        }
        if (on_pressure_levels && contains_any(model, {" gfs", "fv3gfs", "global forecast system"})) {
            return {RhConvention::gfs, "GFS pressure levels"};
        }
        if (variable.dimensions.size() <= 2 && contains_any(instrument, {"sonde", "rs92", "rs41", "gruan"})) {
            return {RhConvention::liquid, "a radiosonde"};
        }
        if (contains_any(model, {"output from wrf"})) {
            return {RhConvention::liquid, "WRF"};
        }
    }
    throw Error(variable.label() +
                " is a relative humidity, and the file does not show what it is relative to; at 200 K the readings "
                "differ by 86 %. Say which with --rh-over liquid, ice, cmip, ifs, gfs or cam");
}

} // namespace frostgrid::io
