// How the pressure of each cell is formed.
#include "io/find/vertical.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

using Kind = PressureRule::Kind;

class PressureSearch {
  public:
    explicit PressureSearch(const Search& search)
        : search_(search), anchor_(search.selection.anchor.candidate),
          axes_(axes_of(*anchor_.variable, search.choices.units)),
          vertical_(std::ranges::find_if(axes_, [](const Axis& axis) { return is_vertical(axis.kind); })) {}

    PressureRule run() {
        const Choices& choices = search_.choices;
        if (!choices.pressure.empty()) {
            return from_flag();
        }
        const bool near_surface = lies_near_surface(anchor_, choices.units);
        const bool by_surface_flag = !choices.surface_pressure.empty() && (near_surface || vertical_ == axes_.end());
        const bool by_surface =
            by_surface_flag || (near_surface && best({Role::surface_pressure, Role::log_surface_pressure}, false));
        if (const auto field = choices.levels.empty() && !by_surface ? best({Role::pressure}, true) : std::nullopt) {
            return from_field(field->first, field->second);
        }
        if (vertical_ != axes_.end() && !near_surface) {
            if (auto rule = from_vertical_axis()) {
                return *rule;
            }
        } else if (near_surface || by_surface_flag) {
            Field surface = surface_pressure(nullptr);
            const std::string description = "the surface pressure " + surface.variable().path();
            return {Kind::fields, {std::move(surface)}, 1, absent, {}, {}, description};
        }
        const bool numbered = vertical_ != axes_.end() && vertical_->kind == AxisKind::level;
        throw Error(fmt::format("{}: no pressure was found for it{}.{} Name a variable or a value with --pressure{}",
                                anchor_.variable->label(),
                                numbered ? fmt::format("; '{}' holds model levels, and their coefficients are absent",
                                                       printable(vertical_->dimension.name))
                                         : "",
                                rejections_,
                                numbered ? ", or give the coefficients with --levels ecmwf-137 or --levels FILE; if "
                                           "the levels are pressures, give their --units"
                                         : ", or for a field near the ground with --surface-pressure"));
    }

  private:
    using Placed = std::pair<Candidate, Match>;

    [[nodiscard]] std::size_t vertical_index() const {
        return vertical_ == axes_.end() || vertical_->scalar ? absent
                                                             : static_cast<std::size_t>(vertical_ - axes_.begin());
    }

    /// A reference pressure such as P0, or the level of some other variable: in pressure's units, but not of these
    /// cells.
    [[nodiscard]] bool is_constant_of_the_model(const Variable& variable, const Match& match) const {
        if (std::ranges::any_of(match.placements, [&](const Placement& p) {
                return p.axis != absent && p.axis != vertical_index() && axes_[p.axis].dimension.length > 1;
            })) {
            return false;
        }
        const auto refers_to_it = [&](const Variable& other) {
            return std::ranges::count(referred_to(other, "coordinates"), &variable) > 0;
        };
        return contains_any(description_of(variable) + variable.attributes.text("standard_name"),
                            {"reference", "nominal"}) ||
               base_name(variable) == "p0" ||
               (!refers_to_it(*anchor_.variable) && std::ranges::any_of(variable.source->variables(), refers_to_it));
    }

    /// The best candidate in one of these roles that lies on the grid.
    std::optional<Placed> best(std::initializer_list<Role> roles, bool on_levels) {
        std::vector<Placed> placed;
        for (const Candidate& candidate : search_.candidates) {
            const Variable& variable = *candidate.variable;
            const bool is_axis =
                std::ranges::any_of(axes_, [&](const Axis& axis) { return axis.coordinate == &variable; });
            if (std::ranges::find(roles, candidate.role) == roles.end() ||
                candidate.evidence == Evidence::resemblance || is_axis || variable.is_coordinate()) {
                continue;
            }
            Match match = match_field(anchor_, candidate, search_.choices.units);
            const bool misses_levels = on_levels && vertical_ != axes_.end() && !match.spans(vertical_index()) &&
                                       (vertical_->dimension.length > 1 || vertical_->kind == AxisKind::pressure);
            if (!match.problem.empty()) {
                rejections_ += fmt::format(" {} does not fit: {}.", variable.label(), match.problem);
            } else if (!misses_levels && !(on_levels && is_constant_of_the_model(variable, match))) {
                placed.emplace_back(candidate, std::move(match));
            }
        }
        const auto rank = [&](const Placed& entry) {
            const Candidate& c = entry.first;
            const auto spanned =
                std::ranges::count_if(entry.second.placements, [](const Placement& p) { return p.axis != absent; });
            return std::tuple(-spanned, c.base != nullptr, c.evidence, !c.plain_name,
                              c.variable->source != anchor_.variable->source,
                              c.variable->group != anchor_.variable->group, c.role);
        };
        std::ranges::stable_sort(placed, {}, rank);
        if (placed.size() > 1 && rank(placed[0]) == rank(placed[1]) &&
            placed[0].first.variable->path() != placed[1].first.variable->path()) {
            throw Error(fmt::format("{} and {} could both be the {}; choose with {}", placed[0].first.variable->label(),
                                    placed[1].first.variable->label(), name_of(placed[0].first.role),
                                    on_levels ? "--pressure" : "--surface-pressure"));
        }
        return placed.empty() ? std::nullopt : std::optional(placed[0]);
    }

    [[nodiscard]] Field laid_out(const Candidate& candidate) const {
        Match match = match_field(anchor_, candidate, search_.choices.units);
        if (!match.problem.empty()) {
            throw Error(fmt::format("{} does not fit {}: {}", candidate.variable->label(), anchor_.variable->label(),
                                    match.problem));
        }
        return search_.field(candidate, std::move(match));
    }

    Field surface_pressure(const Variable* named_by_file) {
        if (!search_.choices.surface_pressure.empty()) {
            return laid_out(
                search_.named(search_.choices.surface_pressure, Role::surface_pressure, "--surface-pressure"));
        }
        if (named_by_file != nullptr) {
            const auto known = recognize(*named_by_file);
            const bool logarithm = known && known->role == Role::log_surface_pressure;
            return laid_out({named_by_file, logarithm ? Role::log_surface_pressure : Role::surface_pressure,
                             Evidence::code, "formula_terms"});
        }
        if (auto found = best({Role::surface_pressure, Role::log_surface_pressure}, false)) {
            return search_.field(found->first, std::move(found->second));
        }
        throw Error(fmt::format("{}: its pressure needs the surface pressure, and none was found.{} Add the file that "
                                "holds it (ps, sp or lnsp), or use "
                                "--surface-pressure or --pressure",
                                anchor_.variable->label(), rejections_));
    }

    [[nodiscard]] PressureRule from_field(const Candidate& candidate, const Match& match) const {
        PressureRule rule = {Kind::fields, {search_.field(candidate, match)},        1, absent, {},
                             {},           "the field " + candidate.variable->path()};
        if (candidate.base != nullptr) {
            rule.fields.push_back(laid_out({candidate.base, Role::pressure, Evidence::code, "the base state", false,
                                            false, 0, candidate.variable}));
            rule.description += " + " + candidate.base->path();
        }
        return rule;
    }

    /// A field with one more level than the grid, and otherwise its dimensions.
    [[nodiscard]] std::optional<PressureRule> from_interfaces(const Candidate& candidate) const {
        const Variable& variable = *candidate.variable;
        Match upper;
        for (const Dimension& dimension : variable.dimensions) {
            const auto same =
                std::ranges::find_if(axes_, [&](const Axis& axis) { return axis.dimension.id == dimension.id; });
            const bool interfaces = same == axes_.end() && dimension.length == vertical_->dimension.length + 1 &&
                                    !upper.spans(vertical_index());
            if (variable.source != anchor_.variable->source || same == vertical_ ||
                (same == axes_.end() && !interfaces) || vertical_index() == absent) {
                return std::nullopt;
            }
            upper.placements.push_back(
                {interfaces ? vertical_index() : static_cast<std::size_t>(same - axes_.begin())});
        }
        if (!upper.spans(vertical_index())) {
            return std::nullopt;
        }
        Field above = search_.field(candidate, upper);
        Field below = above;
        std::ranges::find(below.match.placements, vertical_index(), &Placement::axis)->first = 1;
        return PressureRule{
            Kind::fields, {above, below}, 0.5, absent, {}, {}, "the mean of two interfaces of " + variable.path()};
    }

    PressureRule from_coefficients(Coefficients found) {
        const std::size_t axis = vertical_index();
        if (found.b.empty()) {
            return {axis == absent ? Kind::constant : Kind::levels, {}, 1, axis, found.a, {}, found.description};
        }
        Field surface = surface_pressure(found.surface);
        if (axis != absent && surface.match.spans(axis)) {
            throw Error(surface.variable().label() +
                        " has levels, so it is no surface pressure; name another with --surface-pressure");
        }
        found.description +=
            fmt::format("; ps is {}{}", surface.candidate.role == Role::log_surface_pressure ? "exp of " : "",
                        surface.variable().path());
        return {Kind::hybrid, {std::move(surface)}, 1, axis, found.a, found.b, found.description};
    }

    /// A pressure coordinate, whose units are checked as a field's are.
    PressureRule from_coordinate(const Axis& axis) {
        const Variable& coordinate = *axis.coordinate;
        std::vector<double> values = read_values(coordinate);
        const auto has = [&](double value) { return std::ranges::find(values, value) != values.end(); };
        const double highest = values.empty() ? 0 : axis.to_si(std::ranges::max(values));
        const char* likely = axis.to_si.scale > 1 && highest > 2e5                                ? "Pa"
                             : axis.to_si.scale == 1 && highest <= 1100 && (has(850) || has(925)) ? "hPa"
                                                                                                  : nullptr;
        if (likely != nullptr && !override_for(search_.choices.units, coordinate)) {
            throw Error(
                fmt::format("{}: its units say '{}', but its values reach {}. Give its units with --units {}={}",
                            coordinate.label(), printable(units_text(coordinate)), std::ranges::max(values),
                            printable(coordinate.name), likely));
        }
        if (axis.units_inferred) {
            search_.selection.notes.push_back(fmt::format("{} has no units; by its values they are taken as {}",
                                                          coordinate.label(), axis.to_si.scale == 1 ? "Pa" : "hPa"));
        }
        std::ranges::transform(values, values.begin(), axis.to_si);
        return from_coefficients({values,
                                  {},
                                  nullptr,
                                  fmt::format("the coordinate {}{}", coordinate.name,
                                              axis.to_si.scale == 1 ? "" : fmt::format(" x {} Pa", axis.to_si.scale))});
    }

    std::optional<PressureRule> from_vertical_axis() {
        const Axis& axis = *vertical_;
        std::optional<Coefficients> found =
            search_.choices.levels.empty() ? from_formula_terms(search_, axis) : from_level_table(search_, axis);
        found = found ? found : from_named_coefficients(search_, axis, false);
        if (found) {
            return from_coefficients(*found);
        }
        if (axis.kind == AxisKind::pressure) {
            return from_coordinate(axis);
        }
        for (const Candidate& candidate : search_.candidates) {
            const bool pressure = candidate.role == Role::interface_pressure || candidate.role == Role::pressure;
            if (pressure && candidate.evidence != Evidence::resemblance && candidate.variable->dimensions.size() > 1) {
                if (auto rule = from_interfaces(candidate)) {
                    return rule;
                }
            }
        }
        if (axis.kind == AxisKind::level) {
            found = from_named_coefficients(search_, axis, true);
            found = found ? found : from_level_table(search_, axis);
        }
        return found ? std::optional(from_coefficients(*found)) : std::nullopt;
    }

    PressureRule from_flag() {
        const std::string& text = search_.choices.pressure;
        const bool is_variable =
            std::ranges::any_of(search_.sources, [&](const Source* source) { return source->find(text) != nullptr; });
        std::string_view units = trimmed(text);
        if (auto value = is_variable || contains_any(text, {":"}) ? std::nullopt : take_number(units)) {
            value = conversion_from(units, Role::pressure)(*value);
            if (!(*value > 0) || !std::isfinite(*value)) {
                throw UsageError(fmt::format("--pressure is {}, but must be above 0", printable(text)));
            }
            return {Kind::constant, {}, 1, absent, {*value}, {}, fmt::format("{} Pa, by --pressure", *value)};
        }
        const Candidate candidate = search_.named(text, Role::pressure, "--pressure");
        if (auto rule = vertical_ != axes_.end() ? from_interfaces(candidate) : std::nullopt) {
            return *rule;
        }
        return from_field(candidate, laid_out(candidate).match);
    }

    const Search& search_;
    const Candidate& anchor_;
    std::vector<Axis> axes_;
    std::vector<Axis>::iterator vertical_;
    std::string rejections_;
};

} // namespace

PressureRule find_pressure(const Search& search) { return PressureSearch(search).run(); }

} // namespace frostgrid::io
