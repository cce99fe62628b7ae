// A field's units: stated, overridden or inferred, and never contradicted by its values.
#include "io/find/selection.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr double moistest_air = 0.07; // kg/kg or mol/mol, a little above any observed

bool is_ratio(Role role) { return role <= Role::mole_fraction; }
bool is_kelvin(Role role) { return role == Role::frost_point || role == Role::dew_point || is_temperature(role); }

double lowest_positive(const Sample& sample, double share) {
    const auto first = std::upper_bound(sample.values.begin(), sample.values.end(), 0.0);
    return first == sample.values.end()
               ? 0
               : first[static_cast<std::ptrdiff_t>(share * static_cast<double>(sample.values.end() - first))];
}

/// Whether too many values lie above `limit` for them to be a few bad cells, or an undeclared fill value.
bool many_above(const Sample& sample, const Linear& to_si, double limit) {
    const auto first =
        std::partition_point(sample.values.begin(), sample.values.end(), [&](double x) { return to_si(x) <= limit; });
    std::vector<double> above(
        first, std::partition_point(first, sample.values.end(), [&](double x) { return to_si(x) <= 1e6 * limit; }));
    const double share = static_cast<double>(above.size()) / static_cast<double>(sample.values.size());
    return share > 0.5 || (share > 0.05 && std::unique(above.begin(), above.end()) - above.begin() > 4);
}

/// The one reading that the values allow; empty if there are several, or none.
std::string infer_units(const Candidate& candidate, const Sample& sample, const Search& search) {
    const double low = sample.quantile(0.02);
    const double high = sample.quantile(0.98);
    const Role role = candidate.role;
    if (is_kelvin(role)) {
        return candidate.offset != 0 || (low > 100 && (high < 400 || role == Role::potential_temperature)) ? "K"
               : low > -130 && high < 65                                                                   ? "degC"
                                                                                                           : "";
    }
    if (role == Role::relative_humidity) {
        return high > 3 && high < 400 ? "%" : high > 0.05 && high <= 2 ? "1" : "";
    }
    if (is_ratio(role) && high > 0.1) {
        return role == Role::mole_fraction ? (lowest_positive(sample, 0.05) > 0.5 ? "ppmv" : "")
               : high < 70                 ? "g/kg"
                                           : "";
    }
    if (is_ratio(role)) {
        // 0.003 may be kg/kg near the ground, or g/kg in the stratosphere; warm air tells.
        const Field& anchor = search.selection.anchor;
        const auto warm = [&] {
            if (anchor.candidate.variable == nullptr || anchor.candidate.role != Role::temperature) {
                return false;
            }
            const Sample temperatures(anchor.variable());
            return !temperatures.empty() && anchor.encoding.units(temperatures.quantile(0.5)) > 255;
        };
        return high <= moistest_air && (lowest_positive(sample, 0.05) < 5e-4 || warm()) ? "1" : "";
    }
    if (role == Role::vapor_pressure) {
        return high > 100 ? "Pa" : "";
    }
    return candidate.base != nullptr || (high > 1200 && high < 1.2e5) ? "Pa" : high > 137 && high <= 1100 ? "hPa" : "";
}

/// The units that the values look like, if they cannot be in those stated.
std::string contradiction(const Candidate& candidate, const Sample& sample, const Units& units) {
    const auto at = [&](double share) { return units.to_si(sample.quantile(share)); };
    const Role role = candidate.role;
    if (candidate.offset != 0 || candidate.base != nullptr) {
        return "";
    }
    if (is_kelvin(role)) {
        const bool cold = at(0.98) < 70 && at(0.5) > -130;
        return cold && units.to_si.offset == 0 ? "degC" : at(0.5) > 400 && units.to_si.offset != 0 ? "K" : "";
    }
    if (role == Role::relative_humidity) {
        return many_above(sample, units.to_si, 3) && units.to_si.scale > 0.1  ? "%"
               : at(1) <= 0.017 && at(0.5) > 0.001 && units.to_si.scale < 0.1 ? "1"
                                                                              : "";
    }
    if (is_ratio(role)) {
        const bool too_dry =
            units.to_si.scale < 0.1 && at(1) < 5e-5 && at(1) > 0 && units.to_si(lowest_positive(sample, 0.25)) < 2e-7;
        return many_above(sample, units.to_si, role == Role::mole_fraction ? 1.6 * moistest_air : moistest_air)
                   ? (role == Role::mole_fraction ? "ppmv" : "g/kg")
               : too_dry ? "1"
                         : "";
    }
    if (role == Role::surface_pressure && at(0.5) > 100 && at(0.5) < 2000) {
        return "hPa";
    }
    if (role == Role::pressure && units.to_si.scale == 1 && at(1) >= 850 && at(1) <= 1100 && at(0.5) > 150) {
        return "hPa";
    }
    return at(0.9) > 2e5 && units.to_si.scale > 1 ? "Pa" : "";
}

void warn_of_coarse_packing(const Field& field, const Sample& sample, std::vector<std::string>& warnings) {
    const double step = is_floating(field.encoding.type) ? 0 : std::abs(field.encoding.packing.scale);
    if (field.candidate.role <= Role::vapor_pressure && step > 0 && step > 0.05 * std::max(sample.quantile(0.1), 0.0)) {
        warnings.push_back(fmt::format("{} is packed in steps of {:.2g} {}, over 5 % of its value in the driest tenth "
                                       "of the cells; results there are coarse",
                                       field.variable().label(), step, printable(field.units)));
    }
}

} // namespace

Field Search::field(const Candidate& candidate, Match match) const {
    const Variable& variable = *candidate.variable;
    static_cast<void>(variable.storage());
    const auto overridden = override_for(choices.units, variable);
    Field result = {candidate, std::move(match), Encoding(variable), overridden.value_or(units_text(variable)),
                    overridden ? "--units" : "file"};
    const auto stop = [&](const std::string& cause, std::string_view likely) {
        return Error(fmt::format("{} ({}): {}. Give its units with --units {}={}", variable.label(),
                                 name_of(candidate.role), printable(cause), printable(variable.name), likely));
    };
    if (candidate.role == Role::log_surface_pressure) {
        const Sample sample(variable);
        if (!sample.empty() && !(sample.quantile(0.5) > 10 && sample.quantile(0.5) < 11.7)) {
            throw Error(fmt::format("{} is about {:.4g}, which is not the logarithm of a surface pressure in Pa; name "
                                    "another with --surface-pressure",
                                    variable.label(), sample.quantile(0.5)));
        }
        return result;
    }
    Units units = parse_units(result.units);
    if (!suits(units.quantity, candidate.role) || (overridden && units.quantity == Quantity::unstated)) {
        throw stop(fmt::format("'{}' are no units of {}", result.units, name_of(candidate.role)), "UNIT");
    }
    if (!variable.lazy || units.quantity == Quantity::unstated) {
        const Sample sample(variable);
        const std::string range =
            sample.empty() ? "are all missing"
                           : fmt::format("run from {:.5g} to {:.5g}", sample.values.front(), sample.values.back());
        if (units.quantity == Quantity::unstated) {
            result.units = sample.empty() ? "" : infer_units(candidate, sample, *this);
            if (result.units.empty()) {
                throw stop("it has no units, and its values, which " + range + ", do not settle them", "UNIT");
            }
            result.units_origin = "inferred";
            units = parse_units(result.units);
            selection.notes.push_back(fmt::format("{} has no units; its values {}, so they are taken as '{}'",
                                                  variable.label(), range, result.units));
        }
        const std::string likely = overridden || sample.empty() ? "" : contradiction(candidate, sample, units);
        if (!likely.empty()) {
            throw stop(fmt::format("its units say '{}', but its values {}", result.units, range), likely);
        }
        if (!sample.empty()) {
            warn_of_coarse_packing(result, sample, selection.warnings);
        }
    }
    result.encoding.units = {units.to_si.scale * (candidate.role == Role::relative_humidity ? 100 : 1),
                             units.to_si.offset + candidate.offset};
    return result;
}

Linear conversion_from(std::string_view text, Role role) {
    if (trimmed(text).empty()) {
        return {};
    }
    const Units units = parse_units(text);
    if (units.quantity == Quantity::unstated || !suits(units.quantity, role)) {
        throw UsageError(fmt::format("'{}' are no units of {}", printable(text), name_of(role)));
    }
    return {units.to_si.scale * (role == Role::relative_humidity ? 100 : 1), units.to_si.offset};
}

} // namespace frostgrid::io
