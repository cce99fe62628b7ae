#include "io/write/edges.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::string_view names_of_b = "hybi|hybm|b|bk|vct_b|atmosphere_hybrid_b_coordinate";

bool rises(const std::vector<double>& values) { return std::abs(values.front()) < std::abs(values.back()); }

/// Whether a table's rows run against the levels, by values that grow towards the ground.
bool runs_against(const Axis& levels, const std::vector<double>& downwards) {
    if (!levels.has_values() || levels.dimension.length < 2) {
        return false;
    }
    const bool upwards = levels.kind == AxisKind::height || (level_numbers(levels) && levels.positive() == "up");
    return (rises(read_values(*levels.coordinate)) != upwards) != rises(downwards);
}

/// Readers look such levels up in the whole table.
bool is_numbered_within(const Axis& levels) {
    const auto numbers = levels.kind == AxisKind::level ? level_numbers(levels) : std::nullopt;
    return numbers && std::ranges::max(*numbers) <= levels.dimension.length;
}

/// The rows of a table with `length` rows, which is as many as the axis has or one more. Null if no rows can serve.
std::optional<Kept> rows_along(const Selection& selection, std::size_t axis, std::size_t length, bool reversed) {
    const Placement& placement = selection.anchor.match.placements[axis];
    const std::size_t levels = selection.axes[axis].dimension.length;
    const std::size_t count = selection.shape[axis];
    std::vector<std::size_t> rows;
    rows.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
        rows.push_back(reversed ? levels - 1 - placement.at(count - 1 - i) : placement.at(i));
    }
    const Kept kept = {placement_at(axis, rows), count + length - levels};
    return length == levels || kept.placement.indices.empty() ? std::optional(kept) : std::nullopt;
}

} // namespace

Kept kept_beside_grid(const Dimension& dimension, const Selection& selection, const Companions& companions,
                      std::vector<std::string>& notes) {
    const Variable& anchor = selection.anchor.variable();
    const auto is_staggered = [&](const Axis& axis) { return dimension.name == axis.dimension.name + "_stag"; };
    const auto staggered =
        static_cast<std::size_t>(std::ranges::find_if(selection.axes, is_staggered) - selection.axes.begin());
    const std::size_t axis = staggered < selection.axes.size() ? staggered : selection.axis_of_kind(is_vertical);
    Kept whole = {{}, dimension.length};
    if (axis == absent || selection.shape[axis] == selection.axes[axis].dimension.length) {
        return whole;
    }
    const Axis& cells = selection.axes[axis];
    const auto found = std::ranges::find_if(companions.variables(), [&](const Variable* v) {
        return v->source == anchor.source && v->dimensions.size() == 1 && v->dimensions[0].id == dimension.id &&
               is_numeric(v->type) && listed(names_of_b, v->plain_name());
    });
    const Variable* b = found != companions.variables().end() ? *found : nullptr;
    Variable along = anchor;
    along.dimensions = {dimension};
    const Axis edges = axes_of(along, {})[0];
    const bool has_one_more = dimension.length == cells.dimension.length + 1;
    const bool fits = b != nullptr ? has_one_more || dimension.length == cells.dimension.length
                                   : has_one_more && (axis == staggered || edges.half_levels);
    if (!fits || (b != nullptr && is_numbered_within(cells))) {
        return whole;
    }
    const bool reversed = b != nullptr
                              ? runs_against(cells, read_values(*b))
                              : edges.has_values() && cells.has_values() &&
                                    rises(read_values(*edges.coordinate)) != rises(read_values(*cells.coordinate));
    const auto rows = rows_along(selection, axis, dimension.length, reversed);
    if (!rows) {
        notes.push_back(printable(
            fmt::format("'{}' stays whole, since what is kept of '{}' has gaps; select a range to have its edges",
                        dimension.name, cells.dimension.name)));
    }
    return rows.value_or(whole);
}

Attributes with_levels_cut(Attributes globals, const Selection& selection) {
    const std::size_t axis = selection.axis_of_kind(is_vertical);
    if (axis == absent || !globals.contains("ak") || !globals.contains("bk")) {
        return globals;
    }
    const Axis& levels = selection.axes[axis];
    const std::vector<double> b = globals["bk"].numbers;
    if (b.size() != levels.dimension.length + 1 || globals["ak"].numbers.size() != b.size() ||
        is_numbered_within(levels)) {
        return globals;
    }
    if (const auto rows = rows_along(selection, axis, b.size(), runs_against(levels, b))) {
        for (Attribute* table : {&globals["ak"], &globals["bk"]}) {
            const auto kept = std::span(table->numbers).subspan(rows->placement.first, rows->count);
            *table = {table->type, "", {kept.begin(), kept.end()}, table->position};
        }
    }
    return globals;
}

} // namespace frostgrid::io
