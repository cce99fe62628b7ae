// A field's units: stated, overridden or inferred, and never contradicted by its values.
#include "io/find/choose/search.hpp"
#include "io/find/describe/vocabulary.hpp"
#include "io/values/units.hpp"
#include "kernels/tables/names.hpp"

#include <frostgrid/physics/constants.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr double moistest_air = 0.07; // kg/kg or mol/mol, a little above any observed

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
std::string infer_units(const Candidate& candidate, const Sample& sample, const Field* anchor) {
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
        const auto warm = [&] {
            if (anchor == nullptr || anchor->candidate.role != Role::temperature) {
                return false;
            }
            const Sample temperatures(anchor->variable());
            return !temperatures.empty() && anchor->encoding.units(temperatures.quantile(0.5)) > 255;
        };
        return high <= moistest_air && (lowest_positive(sample, 0.05) < 5e-4 || warm()) ? "1" : "";
    }
    if (role == Role::vapor_pressure) {
        return high > 100 ? "Pa" : "";
    }
    if (role == Role::exner) {
        return "1";
    }
    if (role == Role::pressure_thickness) {
        return high > 400 ? "Pa" : "";
    }
    return candidate.base != nullptr || (high > 1200 && high < 1.2e5) ? "Pa"
           : high > 137 && high <= most_hectopascals                  ? "hPa"
                                                                      : "";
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
    if (role == Role::surface_pressure && units.to_si.scale <= 100 && sample.quantile(0.5) > 50 &&
        sample.quantile(0.5) < 110) {
        return "kPa";
    }
    if (role == Role::surface_pressure && at(0.5) > 100 && at(0.5) < 2000) {
        return "hPa";
    }
    if ((role == Role::pressure || role == Role::interface_pressure) && units.to_si.scale == 1 && at(1) >= 850 &&
        at(1) <= most_hectopascals && at(0.5) > 150) {
        return "hPa";
    }
    return at(0.9) > 2e5 && units.to_si.scale > 1 ? "Pa" : "";
}

/// What rules a field out, whatever its units.
void check_that_it_is_one(const Candidate& candidate, const Sample& sample) {
    const std::string label = candidate.variable->label();
    const double middle = sample.quantile(0.5);
    if (candidate.role == Role::log_surface_pressure && !(middle > 10 && middle < 11.7)) {
        throw Error(fmt::format("{} is about {:.4g}, which is not the logarithm of a surface pressure in Pa; name "
                                "another with --surface-pressure",
                                label, middle));
    }
    if (candidate.role == Role::exner && !(middle > 0.02 && middle < 1.1)) {
        throw Lacking(
            fmt::format("{} is about {:.4g}, which is not the Exner function (p/1e5 Pa)^(2/7)", label, middle));
    }
    // One negative number that recurs is an undeclared fill value.
    std::vector<double> negative(sample.values.begin(), std::ranges::lower_bound(sample.values, 0.0));
    const bool many = negative.size() * 10 >= sample.values.size();
    const auto kinds = std::unique(negative.begin(), negative.end()) - negative.begin();
    if (candidate.role == Role::pressure && candidate.base == nullptr && candidate.evidence != Evidence::flag && many &&
        (kinds > 2 || (kinds > 0 && negative[0] > -90 && negative[0] != std::floor(negative[0])))) {
        throw Lacking(label + " has many negative values, so it is a perturbation and not the pressure");
    }
}

Field in_working_units(Field field, const Units& units, Remarks& remarks) {
    Candidate& candidate = field.candidate;
    field.encoding.units = {units.to_si.scale * (candidate.role == Role::relative_humidity ? 100 : 1),
                            units.to_si.offset + candidate.offset};
    if (candidate.role == Role::mole_fraction && is_per_dry_air(field.variable())) {
        candidate.role = Role::mixing_ratio;
        field.encoding.units.scale *= physics::molar_mass_ratio;
        remarks.notes.push_back(field.variable().label() +
                                " is per mole of dry air, so it is turned into a mixing ratio by mass");
    }
    return field;
}

/// The units to offer where the values do not settle them.
std::string likely_units(Role role) {
    return is_kelvin(role)                   ? "K, degC or degF"
           : role == Role::relative_humidity ? "% or 1"
           : role == Role::mole_fraction     ? "mol/mol or ppmv"
           : is_ratio(role)                  ? "kg/kg or g/kg"
                                             : "Pa, hPa or kPa";
}

void warn_of_coarse_packing(const Field& field, const Sample& sample, Remarks& remarks) {
    if (field.candidate.role <= Role::vapor_pressure && 10 * sample.coarse_values > sample.values.size()) {
        remarks.warnings.push_back(
            fmt::format("{} is packed in steps of {:.2g} {}, over 5 % of its value in the driest tenth "
                        "of the cells; results there are coarse",
                        field.variable().label(), sample.coarsest_step, printable(field.units)));
    }
}

/// Whether a part of the field fits other units too, so that only the rest could contradict those stated. `kelvin`
/// is the median temperature there, or NaN.
bool fits_other_units(Role role, const Sample& sample, const Units& units, double kelvin) {
    const auto at = [&](double share) { return units.to_si(sample.quantile(share)); };
    const bool is_small_unit = units.to_si.scale < 0.1;
    if (is_ratio(role)) { // As moist as the stratosphere is in g/kg, or as dry as the troposphere is in kg/kg.
        return is_small_unit ? at(1) < 5e-5 && (at(0.5) < 1.5e-6 || !(kelvin < 235))
                             : units.to_si(lowest_positive(sample, 0.05)) > 1e-3 && !(kelvin > 255);
    }
    if (role == Role::relative_humidity) {
        return is_small_unit ? at(1) <= 0.017 : at(0.98) > 1.7;
    }
    return (role == Role::pressure || role == Role::interface_pressure) && units.to_si.scale == 1 &&
           at(1) <= most_hectopascals;
}

} // namespace

bool values_bear_out(const Selection& selection, Remarks& remarks) {
    Remarks added;
    double kelvin = NAN;
    for (const Field* field : selection.fields()) {
        const Candidate& candidate = field->candidate;
        if (field->units_origin == "inferred" || field->variable().lazy || candidate.role == Role::latitude ||
            (selection.area && field == &*selection.area)) {
            continue;
        }
        const Sample sample(field->variable(), selection.indices_of(*field));
        if (sample.empty()) {
            return false;
        }
        try {
            check_that_it_is_one(candidate, sample);
        } catch (const Error&) {
            return false;
        }
        kelvin = candidate.role == Role::temperature ? field->encoding.units(sample.quantile(0.5)) : kelvin;
        if (candidate.role == Role::log_surface_pressure) {
            continue;
        }
        const Units units = parse_units(field->units);
        if (field->units_origin == "file" &&
            (!contradiction(candidate, sample, units).empty() ||
             (candidate.base == nullptr && fits_other_units(candidate.role, sample, units, kelvin)))) {
            return false;
        }
        warn_of_coarse_packing(*field, sample, added);
    }
    std::ranges::copy_if(added.warnings, std::back_inserter(remarks.warnings), [&](const std::string& warning) {
        return std::ranges::count(remarks.warnings, warning) == 0;
    });
    return true;
}

Field settle_units(const Candidate& candidate, Match match, const Choices& choices, Remarks& remarks,
                   const Field* temperature) {
    const Variable& variable = *candidate.variable;
    static_cast<void>(variable.storage());
    const auto overridden = override_for(choices.units, variable);
    Field result = {candidate, std::move(match), Encoding(variable), overridden.value_or(units_text(variable)),
                    overridden ? "--units" : "file"};
    const auto message = [&](const std::string& cause, const std::string& likely) {
        return fmt::format("{} ({}): {}. Give its units with --units {}{}", variable.label(), name_of(candidate.role),
                           printable(cause), shell_word(variable.path() + "=" + (likely.empty() ? "UNIT" : likely)),
                           likely.empty() ? ", where UNIT may be " + likely_units(candidate.role) : "");
    };
    const bool logarithm = candidate.role == Role::log_surface_pressure;
    Units units = logarithm ? Units{Quantity::ratio, {}} : parse_units(result.units);
    const bool unsuited =
        !suits(units.quantity, candidate.role) || (overridden && units.quantity == Quantity::unstated);
    const bool is_put_off = choices.trusts_units || (variable.lazy && !logarithm && candidate.role != Role::exner);
    if (is_put_off && units.quantity != Quantity::unstated && !unsuited) {
        return in_working_units(std::move(result), units, remarks);
    }
    const Sample sample(variable);
    const std::string inferred = sample.empty() || !(unsuited || units.quantity == Quantity::unstated)
                                     ? ""
                                     : infer_units(candidate, sample, temperature);
    const std::string range =
        sample.empty() ? "are all missing"
                       : fmt::format("run from {:.5g} to {:.5g}", sample.values.front(), sample.values.back());
    if (unsuited) {
        const std::string text =
            message(fmt::format("'{}' are no units of {}", result.units, name_of(candidate.role)), inferred);
        if (overridden) {
            throw Error(text);
        }
        throw Lacking(text);
    }
    result.all_missing = sample.all_missing;
    if (!sample.empty()) {
        check_that_it_is_one(candidate, sample);
    }
    if (units.quantity == Quantity::unstated) {
        if (inferred.empty()) {
            throw Lacking(message("it has no units, and its values, which " + range + ", do not settle them", ""));
        }
        result.units = inferred;
        result.units_origin = "inferred";
        units = parse_units(inferred);
        remarks.notes.push_back(fmt::format("{} has no units; its values {}, so they are taken as '{}'",
                                            variable.label(), range, inferred));
    }
    if (!sample.empty() && !logarithm) {
        if (const std::string likely = overridden ? "" : contradiction(candidate, sample, units); !likely.empty()) {
            if (candidate.medium.value == Medium::other) { // Such as a dew-point depression.
                throw Error(printable(
                    fmt::format("{} is no {}, by {} and by its values, which {}. Name another variable",
                                variable.label(), name_of(candidate.role), candidate.medium.evidence, range)));
            }
            const bool may_be_right = likely == "hPa" && !is_surface_pressure(candidate.role);
            throw Error(message(fmt::format("its units say '{}', but its values {}", result.units, range), likely) +
                        (may_be_right ? "\n  If it does lie above 30 km, confirm Pa in the same way" : ""));
        }
        warn_of_coarse_packing(result, sample, remarks);
    }
    return in_working_units(std::move(result), units, remarks);
}

} // namespace frostgrid::io
