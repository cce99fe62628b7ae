// The pressure as the sum of the layers' thicknesses, which is right only if no layer above is absent.
#include "io/find/describe/producers.hpp"
#include "io/find/pressure/column.hpp"
#include "io/values/derived.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

constexpr std::size_t columns_read = 64;
constexpr double closes_within = 3e-4;       // Of the surface pressure; about the rounding of 12 bits.
constexpr double lowest_surface = 4.5e4;     // Pa
constexpr double usual_surface = 6e4;        // Pa; a column that ends higher up may be part of one.
constexpr double thickest_top_layer = 20;    // Pa, of a model whose top is at 0 Pa.
constexpr double clearly_thinner = 1.0 / 20; // Than the layer at the other end, as a model's top layer is.

/// One column's layers [Pa].
struct Sounding {
    double first = 0;
    double last = 0;
    double sum = 0;
    double surface = NAN;
};

std::vector<Sounding> soundings_of(const Field& thickness, std::size_t along, const Field* surface) {
    const Variable& variable = thickness.variable();
    Shape count(variable.dimensions.size(), 1);
    std::size_t across = absent;
    for (std::size_t d = 0; d < count.size(); ++d) {
        across = d != along && variable.dimensions[d].length > 1 ? d : across;
    }
    const std::size_t levels = count[along] = variable.dimensions[along].length;
    const std::size_t columns =
        across == absent ? 1 : count[across] = std::min(columns_read, variable.dimensions[across].length);
    const std::vector<double> values = read_values(variable, Shape(count.size()), count);
    const Match match = surface != nullptr ? match_field(thickness.candidate, surface->candidate) : Match();
    std::vector<Sounding> soundings;
    for (std::size_t c = 0; c < columns; ++c) {
        const auto at = [&](std::size_t level) {
            return thickness.encoding.units(values[across < along ? c * levels + level : level * columns + c]);
        };
        Sounding sounding = {at(0), at(levels - 1)};
        for (std::size_t level = 0; level < levels; ++level) {
            sounding.sum += at(level);
        }
        Shape start;
        std::ranges::transform(match.placements, std::back_inserter(start),
                               [&](const Placement& p) { return p.at(p.axis != absent && p.axis == across ? c : 0); });
        if (surface != nullptr && match.problem.empty() && std::ranges::count(start, absent) == 0) {
            sounding.surface =
                surface->encoding.units(read_values(surface->variable(), start, Shape(start.size(), 1))[0]);
        }
        if (std::isfinite(sounding.sum)) {
            soundings.push_back(sounding);
        }
    }
    return soundings;
}

bool is_top_first(const Sounding& sounding, const Axis& axis) {
    if (sounding.first < clearly_thinner * sounding.last || sounding.last < clearly_thinner * sounding.first) {
        return sounding.first < sounding.last;
    }
    if (!axis.has_values()) {
        return true;
    }
    const std::vector<double> values = read_values(*axis.coordinate);
    const bool upwards = axis.kind == AxisKind::height || (level_numbers(axis) && axis.positive() == "up");
    return (values.front() <= values.back()) != upwards;
}

/// Pa, from a variable, a global attribute or the producer.
std::optional<double> stated_top(const Column& column, const Candidate& thickness) {
    const Variable& variable = *thickness.variable;
    if (const Variable* top = column.search.survey.find_named(variable, "ptop|p_top");
        top != nullptr && cells_of(top->shape()) == 1) {
        return units_of(*top, column.search.choices.units).to_si(read_values(*top)[0]);
    }
    for (const char* name : {"ptop", "PTOP"}) {
        if (const auto top = variable.source->attributes.number(name)) {
            return top;
        }
    }
    for (const Producer* producer : thickness.producers) {
        if (producer->model_top) {
            return producer->model_top;
        }
    }
    return std::nullopt;
}

/// What the surface pressure leaves over is a top of constant pressure if it is thin, or stays the same while the
/// surface varies.
std::optional<double> top_left_over(const std::vector<Sounding>& soundings, double top_layer) {
    const Sounding& one = soundings[0];
    const double rest = one.surface - one.sum;
    const auto [low, high] = std::ranges::minmax(soundings, {}, &Sounding::surface);
    const bool varies = high.surface > 1.01 * low.surface;
    const bool constant = std::abs(high.surface - high.sum - low.surface + low.sum) <= 1e-5 * one.surface;
    const bool thin = rest <= 2 * top_layer && rest <= 0.01 * one.surface;
    return rest >= -closes_within * one.surface && (thin || (varies && constant)) ? std::optional(std::max(rest, 0.0))
                                                                                  : std::nullopt;
}

/// The pressure above the first layer [Pa]; null if layers are absent, and with a warning if they may be.
std::optional<double> top_of(Column& column, const Field& thickness, const std::vector<Sounding>& soundings,
                             bool top_first) {
    const auto warn = [&](const char* text) { column.remarks.warnings.push_back(thickness.variable().label() + text); };
    const std::optional<double> stated = stated_top(column, thickness.candidate);
    const Sounding& one = soundings[0];
    const double top_layer = top_first ? one.first : one.last;
    const auto numbers = level_numbers(*column.vertical);
    const bool gapless = !numbers || counts_by_one({numbers->begin(), numbers->end()});
    const bool from_first = gapless && (!numbers || std::ranges::min(*numbers) == 1);
    const bool has_surface = !std::isnan(one.surface);
    if (stated && std::abs(one.surface - one.sum - *stated) <= std::min(top_layer / 4, closes_within * one.surface)) {
        return stated;
    }
    if (stated && from_first && top_layer <= 10 * *stated && (numbers || !has_surface) && column.has_levels()) {
        // It begins at the top, and may end anywhere.
        if (!numbers && *stated + one.sum < usual_surface) {
            warn(" does not reach the ground and has no level numbers; its sum is right only if no layer between is "
                 "absent");
        }
        return stated;
    }
    if (const auto rest = has_surface && gapless ? top_left_over(soundings, top_layer) : std::nullopt) {
        return rest;
    }
    if (stated == 0.0 && numbers && from_first && top_layer <= thickest_top_layer && one.sum < usual_surface) {
        warn(" does not reach the ground; its sum is right only if its level 1 is the model's first");
        return stated;
    }
    if (has_surface) {
        return std::nullopt;
    }
    const bool too_thick_for_top = stated > 0.0 ? top_layer > 100 * *stated : !numbers && top_layer > 0.02 * one.sum;
    if (!from_first || one.sum < lowest_surface || too_thick_for_top) {
        return std::nullopt;
    }
    warn(stated ? " cannot be checked against a surface pressure; its sum is right only if no layer is absent"
                : " is summed from 0 Pa, as the file states neither the model's top nor the surface pressure; the "
                  "highest levels' pressures are too low");
    return stated.value_or(0);
}

} // namespace

std::optional<PressureRule> from_thicknesses(Column& column, const Candidates& thicknesses) {
    std::optional<Field> field = column.axis == absent ? std::nullopt : column.best(thicknesses, Column::Levels::same);
    if (!field) {
        return std::nullopt;
    }
    const auto& placements = field->match.placements;
    const auto along =
        static_cast<std::size_t>(std::ranges::find(placements, column.axis, &Placement::axis) - placements.begin());
    const std::optional<Field> surface =
        column.search.choices.surface_pressure.empty()
            ? column.best(column.candidates({Role::surface_pressure}), Column::Levels::any)
            : column.surface_pressure(nullptr);
    const std::vector<Sounding> soundings =
        along == placements.size() || cells_of(field->variable().shape()) == 0
            ? std::vector<Sounding>()
            : soundings_of(*field, along,
                           surface && surface->candidate.role == Role::surface_pressure ? &*surface : nullptr);
    const bool top_first = soundings.empty() || is_top_first(soundings[0], field->candidate.axes[along]);
    const std::optional<double> top = soundings.empty() ? std::nullopt : top_of(column, *field, soundings, top_first);
    if (!top) {
        column.hint(field->variable().label() +
                    " does not add up to a whole column, so layers are absent and it cannot be summed");
        return std::nullopt;
    }
    const std::string description =
        fmt::format("{:g} Pa + the sum of {}, to the middle of each layer", *top, field->variable().path());
    Candidate& candidate = field->candidate;
    candidate.derived = std::make_shared<const Variable>(derived_variable(
        {Derivation::Kind::summed, candidate.variable, along, *top / field->encoding.units.scale, top_first}));
    candidate.variable = candidate.derived.get();
    const Linear units = field->encoding.units;
    field->encoding = Encoding(*candidate.variable);
    field->encoding.units = units;
    return PressureRule{PressureRule::Kind::fields, {*field}, description};
}

} // namespace frostgrid::io
