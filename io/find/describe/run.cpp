#include "io/find/describe/run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::io {
namespace {

constexpr std::string_view run_attributes =
    // The model, the experiment and the member, from CMIP3 on
    "mip_era|institution_id|institute_id|source_id|model_id|experiment_id|sub_experiment_id|variant_label|member_id|"
    "realization|initialization_method|physics_version|realization_index|initialization_index|physics_index|"
    "forcing_index|grid_label|"
    // A regional model's domain, version and driver
    "cordex_domain|domain_id|rcm_version_id|version_realization|driving_experiment|driving_experiment_name|"
    "driving_experiment_id|driving_model_id|driving_source_id|driving_institution_id|driving_model_ensemble_member|"
    "driving_variant_label|"
    // Bias adjustment
    "bc_method_id|bc_observation_id|bc_period|"
    // Forecasts, and single models
    "forecast_reference_time|startdate|simulation_start_date|grid_id|case|run_id|runid|expid|experiment|scenario|"
    "climate_scenario|climate_forcing|ensemble_member|ensemble_member_id|ensemble|member|model|model_name|exp_id|"
    "simulation_id|driving_model|gcm|rcm|cmip6_source_id|domain";

} // namespace

Statements run_of(const Source& source) {
    Statements run;
    for (const auto& [name, attribute] : source.attributes) {
        const std::string value = fmt::format("{}{}", attribute.text, fmt::join(attribute.numbers, ","));
        if (!value.empty() && listed(run_attributes, lowercase(name))) {
            run[lowercase(name)] = value;
        }
    }
    return run;
}

std::string contradiction_of(const Statements& a, const Statements& b) {
    for (const auto& [name, value] : a) {
        if (const auto other = b.find(name); other != b.end() && other->second != value) {
            return name;
        }
    }
    return "";
}

} // namespace frostgrid::io
