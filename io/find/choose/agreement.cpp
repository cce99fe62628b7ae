#include "io/find/choose/agreement.hpp"

#include "io/find/choose/times.hpp"
#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::size_t most_compared = std::size_t{1} << 24;
using Dimensions = std::vector<Dimension>;

/// Its coordinates, those of its mesh, and the locations beside it that it does not list.
std::vector<const Variable*> placing_variables(const Variable& field) {
    std::vector<const Variable*> found = coordinates_of(field);
    for (const Variable* mesh : referred_to(field, "mesh")) {
        const std::string location = field.attributes.text("location");
        for (const std::string& attribute :
             {location + "_coordinates", location + "_node_connectivity", std::string("node_coordinates")}) {
            std::ranges::copy(referred_to(*mesh, attribute), std::back_inserter(found));
        }
    }
    for (const Variable& variable : field.source->variables()) {
        if (variable.group != field.group || std::ranges::count(found, &variable) > 0) {
            continue;
        }
        const Dimensions dimensions = identified_dimensions(variable);
        const bool may_be_data = dimensions.size() > 1 || is_floating(variable.type); // As `ensemble_spread` is.
        if (strides_along(dimensions, field.dimensions) &&
            ((identifies(variable) && !may_be_data) || (is_numeric(variable.type) && is_a_location(variable)))) {
            found.push_back(&variable);
        }
    }
    return found;
}

class Pair {
  public:
    Pair(const Variable& anchor, const Variable& field, const Match& match)
        : anchor_(anchor), field_(field), match_(match) {}

    void compare_times() const {
        const Timing ours = timing_of(anchor_);
        const Timing theirs = timing_of(field_);
        // Time axes have been matched already, and the sensors of one file may each have their own clock.
        const bool of_forecasts = ours.start != nullptr || theirs.start != nullptr || ours.step != nullptr;
        const bool matched = ours.valid != nullptr && ours.valid->is_coordinate() && theirs.valid != nullptr &&
                             theirs.valid->is_coordinate();
        if (ours == theirs || (!of_forecasts && (matched || anchor_.source == field_.source))) {
            return;
        }
        if (!agree(valid_times(ours), valid_times(theirs))) {
            throw Error("they are valid at different times, as forecasts of different steps are; use fields of one "
                        "step");
        }
        if (!agree(start_times(ours), start_times(theirs))) {
            if (anchor_.coded && field_.coded) {
                throw Error("they are of forecasts that began at different times; use the fields of one run");
            }
            throw Error(printable(fmt::format("they are of forecasts that began at different times; if they belong "
                                              "together all the same, drop '{}' from one with `ncks -C -x -v`",
                                              (theirs.start != nullptr ? theirs.start : theirs.step)->name)));
        }
    }

    /// Grids without coordinate variables may still have latitudes, longitudes or names to tell them apart.
    void compare_other_coordinates(const std::vector<Axis>& axes) const {
        const std::vector<const Variable*> of_field = placing_variables(field_);
        for (const Variable* ours : placing_variables(anchor_)) {
            const Variable* theirs = counterpart_of(*ours, of_field);
            if (theirs == nullptr || std::max(cells_of(ours->shape()), cells_of(theirs->shape())) > most_compared) {
                continue;
            }
            const auto axis = std::ranges::find(axes, ours, &Axis::coordinate);
            if (axis != axes.end() && axis->labels != nullptr && axis->labels != ours && theirs->is_coordinate() &&
                is_numeric(theirs->type)) {
                continue; // It has been matched, or is a count that names outrank.
            }
            if ((identifies(*ours) || identifies(*theirs)) && !same_names(*ours, *theirs)) {
                throw Error(
                    fmt::format("they differ in their '{}', or in its order; if they belong together all the same, "
                                "drop it from one with `ncks -C -x -v`",
                                printable(ours->name)));
            }
            if (!same_numbers(*ours, *theirs)) {
                throw Error(
                    fmt::format("the grids differ: their '{}' is not the same; regrid one, as with `cdo remapbil`",
                                printable(ours->name)));
            }
        }
    }

  private:
    /// Whether `same(i, j)` holds for the positions in two arrays of all the cells that lie together.
    template <class Same>
    bool holds_everywhere(const Dimensions& ours, const Dimensions& theirs, const Same& same) const {
        const auto our_strides = strides_along(ours, anchor_.dimensions);
        const auto their_strides = strides_along(theirs, field_.dimensions);
        if (!our_strides || !their_strides) { // As for the stations of a ragged array.
            const std::size_t cells = shape_of(ours) == shape_of(theirs) ? cells_of(shape_of(ours)) : 0;
            std::size_t i = 0;
            while (i < cells && same(i, i)) {
                ++i;
            }
            return i == cells;
        }
        const Shape shape = extent_that_varies(*our_strides, *their_strides);
        if (cells_of(shape) == 0 || cells_of(shape) > most_compared || cells_of(shape_of(theirs)) == 0) {
            return true;
        }
        Shape index(shape.size());
        const auto is_unmatched = [&](const Placement& p) {
            return p.axis != absent && shape[p.axis] > 1 && p.at(index[p.axis]) == absent;
        };
        Shape theirs_at(their_strides->size());
        do {
            if (std::ranges::none_of(match_.placements, is_unmatched) &&
                std::ranges::none_of(match_.scalars, is_unmatched)) {
                std::ranges::transform(match_.placements, theirs_at.begin(), [&](const Placement& p) {
                    return p.axis == absent ? p.first : p.at(index[p.axis]);
                });
                if (!same(offset_of(index, *our_strides), offset_of(theirs_at, *their_strides))) {
                    return false;
                }
            }
        } while (advance(index, shape));
        return true;
    }

    /// The anchor's shape, with 1 for the axes along which neither array changes.
    [[nodiscard]] Shape extent_that_varies(const Shape& our_strides, const Shape& their_strides) const {
        Shape shape = anchor_.shape();
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
            const auto placed = std::ranges::find(match_.placements, axis, &Placement::axis);
            const bool theirs_varies = placed != match_.placements.end() &&
                                       their_strides[static_cast<std::size_t>(placed - match_.placements.begin())] > 0;
            shape[axis] = our_strides[axis] > 0 || theirs_varies ? shape[axis] : 1;
        }
        return shape;
    }

    [[nodiscard]] bool agree(const std::optional<Instants>& ours, const std::optional<Instants>& theirs) const {
        if (!ours || !theirs) {
            return true;
        }
        require_one_scale(*ours, *theirs);
        const double tolerance = Timeline(*ours).tolerance_with(Timeline(*theirs));
        return holds_everywhere(ours->dimensions, theirs->dimensions, [&](std::size_t i, std::size_t j) {
            return !(std::abs(ours->values[i] - theirs->values[j]) > tolerance);
        });
    }

    /// By its name, or for an identifier by its part.
    [[nodiscard]] const Variable* counterpart_of(const Variable& ours,
                                                 const std::vector<const Variable*>& of_field) const {
        const Variable* found = field_.source->find(ours.name, field_.group);
        for (const Variable* theirs :
             found == nullptr && identifies(ours) ? of_field : std::vector<const Variable*>()) {
            for (const char* part : {"cf_role", "standard_name"}) {
                const std::string text = ours.attributes.text(part);
                found = !text.empty() && text == theirs->attributes.text(part) ? theirs : found;
            }
        }
        return found != nullptr && found->type != Type::other && ours.type != Type::other ? found : nullptr;
    }

    [[nodiscard]] bool same_names(const Variable& ours, const Variable& theirs) const {
        const std::vector<std::string> a = read_identifiers(ours);
        const std::vector<std::string> b = read_identifiers(theirs);
        const bool of_words = ours.type == Type::text && theirs.type == Type::text;
        return holds_everywhere(identified_dimensions(ours), identified_dimensions(theirs),
                                [&](std::size_t i, std::size_t j) {
                                    // A word that is no number cannot be held against one.
                                    return a[i] == b[j] || (!of_words && !(whole_number(a[i]) && whole_number(b[j])));
                                });
    }

    [[nodiscard]] bool same_numbers(const Variable& ours, const Variable& theirs) const {
        const bool on_bare_dimensions = std::ranges::all_of(ours.dimensions, [&](const Dimension& d) {
            return anchor_.source->coordinate_of(d, anchor_.group) == nullptr;
        });
        const bool horizontal = contains_any(lowercase(units_text(ours)), {"degree", "radian"});
        if (ours.dimensions.empty() || ours.dimensions.size() != theirs.dimensions.size() || !is_numeric(ours.type) ||
            !is_numeric(theirs.type) || !(on_bare_dimensions || (horizontal && ours.dimensions.size() > 1))) {
            return true;
        }
        if (counts_from_a_date(units_text(ours))) {
            return agree(instants_of(ours), instants_of(theirs));
        }
        const std::vector<double> a = read_values(ours);
        const std::vector<double> b = read_values(theirs);
        const double rounding = is_floating(ours.type) || is_floating(theirs.type) ? 1e-7 : 0;
        return holds_everywhere(ours.dimensions, theirs.dimensions, [&](std::size_t i, std::size_t j) {
            return !(horizontal ? std::abs(std::remainder(a[i] - b[j], 360)) > 1e-4
                                : std::abs(a[i] - b[j]) > rounding * std::abs(a[i]));
        });
    }

    const Variable& anchor_;
    const Variable& field_;
    const Match& match_;
};

} // namespace

void check_agreement(const Candidate& anchor, const Candidate& field, const Match& match) {
    const Pair pair(*anchor.variable, *field.variable, match);
    pair.compare_times();
    if (anchor.variable->source != field.variable->source) {
        pair.compare_other_coordinates(anchor.axes);
    }
}

} // namespace frostgrid::io
