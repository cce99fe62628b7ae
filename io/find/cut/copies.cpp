#include "io/find/cut/copies.hpp"

#include "io/find/describe/identifiers.hpp"
#include "kernels/tables/names.hpp"

#include <frostgrid/tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace frostgrid::io {
namespace {

bool may_be_the_same_axis(const Axis& a, const Axis& b) {
    return lowercase(a.dimension.name) == lowercase(b.dimension.name) ||
           (a.kind == b.kind && a.kind != AxisKind::other && a.half_levels == b.half_levels);
}

/// Coordinates and their bounds come with the variables that have them.
std::set<const Variable*> placing_variables_of(const Source& source) {
    std::set<const Variable*> found;
    for (const Variable& variable : source.variables()) {
        if (variable.is_coordinate()) {
            found.insert(&variable);
        }
        for (const char* attribute : {"bounds", "climatology", "coordinates", "grid_mapping"}) {
            std::ranges::copy(referred_to(variable, attribute), std::inserter(found, found.end()));
        }
    }
    return found;
}

class CopyChooser {
  public:
    CopyChooser(const Search& search, const Request& request, Selection& selection)
        : search_(search), request_(request), selection_(selection), anchor_(selection.anchor.candidate) {}

    void add_named(const std::string& name) {
        const std::vector<const Variable*> found = search_.variables_named(name, "--copy");
        const auto own = std::ranges::max_element(found, {}, [&](const Variable* v) {
            return std::pair(v->source == anchor_.variable->source,
                             v->coded && strides_along(v->dimensions, anchor_.variable->dimensions));
        });
        const Variable& variable = **own;
        if (found.size() > 1) {
            selection_.notes.push_back(
                fmt::format("several variables are named '{}'; {} is copied", printable(name), variable.label()));
        }
        if (const std::string problem = add(variable); !problem.empty()) {
            throw Error(fmt::format("{} cannot be copied: {}. Leave it out of --copy{}", variable.label(), problem,
                                    is_an_output(variable) ? " or of --vars" : ""));
        }
    }

    void add_all() {
        Sources sources = search_.survey.sources();
        std::stable_partition(sources.begin(), sources.end(),
                              [&](const Source* s) { return s == anchor_.variable->source; });
        std::set<std::string> paths;
        for (const Source* source : sources) {
            const std::set<const Variable*> placing =
                source == sources[0] ? std::set<const Variable*>() : placing_variables_of(*source);
            for (const Variable& variable : source->variables()) {
                if (placing.contains(&variable) || (source->joins_files && variable.alias.empty()) ||
                    (variable.is_coordinate() && is_an_output(variable))) {
                    continue;
                }
                const std::string problem =
                    paths.contains(variable.path()) ? "another file has one of that name" : add(variable);
                if (problem.empty()) {
                    paths.insert(variable.path());
                } else {
                    selection_.notes.push_back(fmt::format("{} is not copied: {}", variable.label(), problem));
                }
            }
        }
    }

  private:
    [[nodiscard]] bool is_an_output(const Variable& variable) const {
        return std::ranges::any_of(request_.outputs, [&](Output output) { return name_of(output) == variable.name; });
    }

    /// Returns why it cannot be copied, if it cannot.
    std::string add(const Variable& variable) {
        if (is_an_output(variable)) {
            return "an output has its name";
        }
        if (variable.type == Type::other) {
            return "it has a user-defined type";
        }
        if (std::ranges::count(selection_.copies, &variable) > 0) {
            return "";
        }
        // Where a source joins files, its fields have no more in common than those of different files.
        const bool beside =
            variable.source == anchor_.variable->source && (!variable.source->joins_files || variable.alias.empty());
        if (!beside || (selection_.shape != anchor_.variable->shape() &&
                        !strides_along(variable.dimensions, anchor_.variable->dimensions))) {
            // In the temperature's file, dimensions that differ can stay as they are.
            if (std::string problem = lay_dimensions(variable); !problem.empty()) {
                if (!beside) {
                    return problem;
                }
                selection_.notes.push_back(
                    fmt::format("{} is copied whole along the dimensions that the temperature lacks: {}",
                                variable.label(), problem));
            }
        }
        selection_.copies.push_back(&variable);
        return "";
    }

    /// Matches those of its dimensions that the grid has too.
    std::string lay_dimensions(const Variable& variable) {
        Variable shared = variable;
        shared.dimensions.clear();
        const std::vector<Axis> axes = axes_of(variable, search_.choices.units);
        for (std::size_t d = 0; d < identified_dimensions(variable).size(); ++d) {
            if (std::ranges::any_of(anchor_.axes,
                                    [&](const Axis& axis) { return may_be_the_same_axis(axis, axes[d]); })) {
                shared.dimensions.push_back(variable.dimensions[d]);
            }
        }
        Candidate candidate = {&shared, Role::latitude};
        candidate.axes = axes_of(shared, search_.choices.units);
        Match match = match_field(anchor_, candidate);
        if (const Axis* level = candidate.vertical();
            level != nullptr && level->dimension.length == 1 &&
            (!match.problem.empty() || anchor_.vertical() == nullptr || anchor_.vertical()->dimension.length > 1)) {
            candidate.role = Role::surface_pressure; // Its one level is then its own affair.
            match = match_field(anchor_, candidate);
        }
        if (!match.problem.empty()) {
            return match.problem;
        }
        for (auto* placements : {&match.placements, &match.scalars}) {
            for (Placement& placement : *placements) {
                std::vector<std::size_t> indices;
                for (std::size_t i = 0; placement.axis != absent && i < selection_.shape[placement.axis]; ++i) {
                    indices.push_back(placement.at(selection_.anchor.match.placements[placement.axis].at(i)));
                }
                if (std::ranges::count(indices, absent) > 0) {
                    return fmt::format("it lacks some of the output's points along '{}'; --select can cut the output "
                                       "to those that it has",
                                       printable(selection_.axes[placement.axis].dimension.name));
                }
                placement = placement.axis == absent ? placement : placement_at(placement.axis, indices);
            }
        }
        for (std::size_t d = 0; d < shared.dimensions.size(); ++d) {
            const Dimension& dimension = shared.dimensions[d];
            const bool stays = match.placements[d].axis == absent
                                   ? dimension.length == 1
                                   : strides_along({dimension}, anchor_.variable->dimensions).has_value();
            if (variable.source != anchor_.variable->source || !stays) {
                selection_.copied_dimensions.emplace(std::pair(variable.source, dimension.id), match.placements[d]);
            }
        }
        return "";
    }

    const Search& search_;
    const Request& request_;
    Selection& selection_;
    const Candidate& anchor_;
};

} // namespace

void choose_copies(const Search& search, const Request& request, Selection& selection) {
    CopyChooser chooser(search, request, selection);
    const std::vector<std::string>& names = search.choices.copy;
    for (const std::string& name : names) {
        if (name != "all") {
            chooser.add_named(name);
        }
    }
    if (std::ranges::count(names, "all") > 0) {
        chooser.add_all();
    }
}

} // namespace frostgrid::io
