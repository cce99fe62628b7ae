#include "io/find/describe/producers.hpp"

#include "io/find/describe/ecmwf_levels.hpp"

namespace frostgrid::io {
namespace {

using enum Sign::Where;
using enum Fact::Only;

constexpr std::string_view model = "source|title|model|model_name|source_id|type_of_generating_process|"
                                   "analysis_or_forecast_generating_process_identifier_defined_by_originating_centre";
constexpr std::string_view centre_names = "grib_centre|institution|originating_or_generating_centre";
constexpr std::string_view platform =
    "platform|platform_id|zeb_platform|datastream|instrument|featuretype|summary|"
    "description|product|product_name|dataset|data_type|project|system|sensor|instruments|instrument_type|"
    "instrument_name|instrument_id|platform_type|platform_name|sonde_type";
constexpr std::string_view ecmwf = "ecmf|ecmwf|european centre for medium";
constexpr std::string_view jra_3q = "jra-3q|jra3q|jra 3q|jra_3q|reanalysis for three quarters";
constexpr std::string_view gfs_17_date = "2026-07-01";
constexpr std::string_view gfs_17_change = "the GFS writes it over water from version 17";
constexpr std::string_view sondes = "sonde|radiosounding|rs92|rs41|gruan";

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
          {.convention = RhConvention::wrf}}},
        {"CESM and E3SM",
         {{global, model, "cam|eam|e3sm|cesm|waccm"}},
         {{.names = "relhum", .convention = RhConvention::cam}}},
        {"MPAS",
         {{global, "model_name|source", "mpas"}, {dimension, "nvertlevels"}, {variables, "pressure_p|pressure_base"}},
         {{.names = "qv", .unless = "specific", .role = Role::mixing_ratio},
          {.names = "pressure_p", .beside = "pressure_base", .role = Role::pressure, .adds_beside = true},
          {.names = "relhum|relhum_isobaric", .convention = RhConvention::mpas},
          {.described = "vertically interpolated", .convention = RhConvention::mpas}}},
        {"Unified Model, RH over ice",
         {{code, "m01s16i204"}},
         {{.convention = RhConvention::um, .called = RhConvention::ice}}},
        {"Unified Model, RH over water",
         {{code, "m01s16i256"}},
         {{.convention = RhConvention::um_liquid}}},
        {"ICON",
         {{global, model, "icon"}, {centre, "78"}},
         {{.convention = RhConvention::icon, .rival = RhConvention::icon_ifs,
           .why_unsure = "ICON writes it over water with itype_rh 1, its default, and as the IFS does with itype_rh 2"}}},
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
         {{global, centre_names, ecmwf}, {attribute, "grib_centre", ecmwf}, {global, "history", "grib_to_netcdf", "ecmwf|mars"},
          {centre, "98"}},
         {{.only = on_pressure_levels, .convention = RhConvention::ifs}}},
        {"ERA5, rewritten",
         {{global, "source|title", "era5|era-5|era-interim"}},
         {{.names = "r", .only = on_pressure_levels, .convention = RhConvention::ifs}}},
        {"NAM and RRFS",
         {{global, model, "meso nam|north american mesoscale|rrfs|rapid refresh forecast"},
          {global, model, "nam", "ncep|noaa"},
          {global, "model|model_name", "nam"}},
         {{.only = on_pressure_levels, .convention = RhConvention::gfs_17}}},
        {"GFS",
         {{global, model, "gfs|fv3gfs|global forecast system"}},
         {{.only = on_pressure_levels, .convention = RhConvention::gfs, .rival = RhConvention::gfs_17,
           .rival_from = gfs_17_date, .why_unsure = gfs_17_change}}},
        {"GFS, GDAS and GEFS",
         {{centre, "7", "80|81|82|96|107"}},
         {{.convention = RhConvention::gfs, .rival = RhConvention::gfs_17, .rival_from = gfs_17_date,
           .why_unsure = gfs_17_change}}},
        {"NCEP's other models",
         {{centre, "7"}},
         {{.convention = RhConvention::gfs_17, .rival = RhConvention::liquid,
           .why_unsure = "NCEP's NAM and RRFS write it as gfs-17, but its other models may not"}}},
        {"JRA-3Q",
         {{global, model, jra_3q}, {global, "summary|description|comment|dataset|product|id|references", jra_3q},
          {attribute, "source|dataset|comment", jra_3q}},
         {{.only = aloft, .convention = RhConvention::jra_3q}}},
        {"GEOS and MERRA-2",
         {{global, "institution|title|source", "global modeling and assimilation|gmao|merra|geos"}, {variables, "delp|qv"},
          {attribute, "long_name", "relative_humidity_after_moist|relative humidity after moist"}},
         {{.only = aloft, .convention = RhConvention::geos}},
         1.0},
        {"Sondes",
         {{global, model, sondes}, {global, platform, sondes}, {global, "aspen_version|aspenversion"},
          {attribute, "source|instrument|sensor|long_name", sondes}, {group, "obsvalue"}},
         {{.only = in_soundings, .convention = RhConvention::sonde}}},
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
    switch (convention) {
    case RhConvention::gfs: return "GFS caps its RH at 100 %, so its files hold no supersaturation";
    case RhConvention::geos: return "GEOS caps its RH at 102 %, so its files hold no more supersaturation than that";
    case RhConvention::jra_3q:
        return "JRA-3Q caps its RH at 100 %, so its files hold no supersaturation; its convention is inferred from its "
               "data, not from a source";
    default: return "";
    }
}

} // namespace frostgrid::io
