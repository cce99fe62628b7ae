#include "io/find/describe/producers.hpp"

#include "io/find/describe/ecmwf_levels.hpp"

namespace frostgrid::io {
namespace {

using enum Sign::Where;
using enum Fact::Only;

constexpr std::string_view model = "source|title|model|model_name|source_id|type_of_generating_process|"
                                   "analysis_or_forecast_generating_process_identifier_defined_by_originating_centre";
constexpr std::string_view centre = "grib_centre|institution|originating_or_generating_centre";
constexpr std::string_view platform = "platform|platform_id|zeb_platform|datastream|instrument|featuretype|summary";
constexpr std::string_view ecmwf = "ecmf|ecmwf|european centre for medium";
constexpr std::string_view sondes = "sonde|rs92|rs41|gruan";

// Where two rows give an RH a convention, the first holds.
// clang-format off
std::vector<Producer> make_table() {
    return {
        {"CMIP and CORDEX",
         {{global, "mip_era|project_id|activity_id|conventions", "cmip|cordex"}},
         {{.names = "hur|hurs", .convention = RhConvention::cmip}}},
        {"WRF",
         {{global, "title", "output from wrf|output from real|output from metgrid"},
          {attribute, "memoryorder", "xy|xyz"},
          {attribute, "description|long_name", "perturbation potential temperature"},
          {variables, "p|pb"}},
         {{.described = "theta-t0", .unless = "moist", .role = Role::potential_temperature, .offset = 300},
          {.names = "t", .described = "perturbation potential", .role = Role::potential_temperature, .offset = 300},
          {.names = "t", .unless = "temp", .beside = "pb", .role = Role::potential_temperature, .offset = 300},
          {.names = "p", .beside = "pb", .role = Role::pressure, .adds_beside = true},
          {.names = "q2", .unless = "specific", .role = Role::mixing_ratio},
          {.convention = RhConvention::liquid}}},
        {"MPAS",
         {{global, "model_name|source", "mpas"}, {dimension, "nvertlevels"}, {variables, "pressure_p|pressure_base"}},
         {{.names = "qv", .unless = "specific", .role = Role::mixing_ratio},
          {.names = "pressure_p", .beside = "pressure_base", .role = Role::pressure, .adds_beside = true}}},
        {"PALM",
         {{global, "source|title", "palm"}, {dimension, "zu_3d|zu_xy|zu_xz|zu_yz"}},
         {{.names = "qv", .unless = "specific", .role = Role::mixing_ratio},
          {.names = "p", .role = Role::pressure, .statistic = Statistic::perturbation}}},
        {"SAM",
         {{variables, "tabs|qv"}},
         {{.names = "qv", .unless = "specific", .role = Role::mixing_ratio}}},
        {"CM1",
         {{variables, "prspert|prs0"}},
         {{.names = "prspert", .beside = "prs0", .role = Role::pressure, .adds_beside = true}}},
        {"ECMWF",
         {{global, centre, ecmwf}, {attribute, "grib_centre", ecmwf}, {global, "history", "grib_to_netcdf", "ecmwf|mars"}},
         {{.only = on_pressure_levels, .convention = RhConvention::ifs}}},
        {"ERA5, rewritten",
         {{global, "source|title", "era5|era-5|era-interim"}},
         {{.names = "r", .only = on_pressure_levels, .convention = RhConvention::ifs}}},
        {"CESM and E3SM",
         {{global, model, "cam|eam|e3sm|cesm|waccm"}},
         {{.names = "relhum", .convention = RhConvention::cam}}},
        {"GFS",
         {{global, model, "gfs|fv3gfs|global forecast system"}},
         {{.only = on_pressure_levels, .convention = RhConvention::gfs}}},
        {"GEOS and MERRA-2",
         {{global, "institution|title|source", "global modeling and assimilation|gmao|merra|geos"}, {variables, "delp|qv"}},
         {},
         1.0},
        {"Sondes",
         {{global, model, sondes}, {global, platform, sondes}, {global, "aspen_version|aspenversion", "aspen"}},
         {{.only = in_soundings, .convention = RhConvention::liquid}}},
        {"konrad and ARTS",
         {{global, "source", "konrad"}, {attribute, "arts_name", "abs_species"}},
         {{.names = "h2o", .role = Role::mole_fraction}}},
        {"PROMICE",
         {{global, "source", "pypromice"}},
         {{.names = "t_u", .preferred = true},
          {.names = "rh_u|rh_l|rh_i", .convention = RhConvention::liquid}}},
        {"ARM weather stations",
         {{global, "process_version|command_line", "ingest-met-|met_ingest"}},
         {{.names = "vapor_pressure_mean", .over_ice = true},
          {.names = "rh_mean", .convention = RhConvention::liquid}}},
        {"ALMA land forcing",
         {{variables, "tair|qair|psurf"}, {variables, "tair_f_inst|qair_f_inst"}},
         {{.names = "tair|qair|tair_f_inst|qair_f_inst", .near_surface = true}}},
    };
}
// clang-format on

constexpr BuiltInLevels level_tables[] = {{"ecmwf-137", "ECMWF", ecmwf_137_a, ecmwf_137_b, "lnsp|sp", 91}};

} // namespace

std::span<const Producer> producers() {
    static const std::vector<Producer> table = make_table();
    return table;
}

std::span<const BuiltInLevels> built_in_levels() { return level_tables; }

std::string_view caveat_of(RhConvention convention) {
    return convention == RhConvention::gfs ? "GFS caps its RH at 100 %, so its files hold no supersaturation" : "";
}

} // namespace frostgrid::io
