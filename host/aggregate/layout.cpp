#include "host/aggregate/layout.hpp"

#include "host/batch/scan.hpp"
#include "host/batch/settings.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace frostgrid::aggregation {
namespace {

std::set<std::size_t> reduced_axes(const Design& design, const io::Selection& selection, std::size_t time_axis) {
    std::set<std::size_t> reduced;
    const auto is_named = [&](std::string_view name) { return std::ranges::count(design.request.over, name) > 0; };
    for (const std::string& name : design.request.over) {
        const std::vector<std::size_t> axes = io::axes_named(selection, name);
        if (std::ranges::count(axes, time_axis) > 0 && axes.size() == 1) {
            throw UsageError(
                fmt::format("--over {}: the times are reduced by --by, whose default is all of them", printable(name)));
        }
        const bool spread = io::is_any(name, {"latitude", "longitude"}) && !axes.empty() &&
                            (axes.size() > 1 || selection.axes[axes[0]].kind == io::AxisKind::other);
        if (spread && !(is_named("latitude") && is_named("longitude"))) {
            throw UsageError(
                fmt::format("--over {0}: no axis of this grid runs along the {0} alone. Give latitude,longitude "
                            "for the whole area, or name a dimension, such as '{1}'",
                            name, printable(selection.axes[axes.back()].dimension.name)));
        }
        reduced.insert(axes.begin(), axes.end());
    }
    reduced.erase(time_axis);
    return reduced;
}

std::string settings_of(const Design& design, const Layout& layout) {
    FileRequest files = design.request;
    files.format = "nc4";
    files.deflate.reset();
    files.keep_bits = 0;
    std::string text = fmt::format("{}|{}|{}|{}", batch::settings_of(files), batch::revision,
                                   files.request.device == "reference", Json(layout).dump());
    for (const auto& [output, statistic] : design.products) {
        const sums::Bins& bins = design.bins[output];
        text += fmt::format("|{} {} {} {} {}", output, statistic_name(statistic), bins.from, bins.step, bins.count);
    }
    return batch::digest(text);
}

} // namespace

Layout layout_of(const Design& design, const Job& first, std::size_t groups, std::size_t times, io::Remarks& remarks) {
    const io::Selection& selection = first.selection;
    const std::optional<io::Dates> dates = io::dates_of(selection.anchor.candidate);
    const std::size_t time_axis = dates ? dates->axis : io::absent;
    std::set<std::size_t> reduced = reduced_axes(design, selection, time_axis);
    const std::string label = selection.anchor.variable().label();
    if (!dates && design.by != By::all && design.by != By::time) {
        throw Error(
            fmt::format("{} has no dates that can be read, which --by {} needs; give it a time coordinate with units "
                        "such as 'hours since 2000-01-01'",
                        label, printable(design.request.by)));
    }
    if (const std::size_t undated =
            selection.axis_of_kind([](io::AxisKind kind) { return kind == io::AxisKind::time; });
        !dates && design.by == By::all && undated != io::absent) {
        reduced.insert(undated);
        remarks.notes.push_back(label +
                                " has no dates that can be read, so its times leave the output once they are reduced");
    }

    if (dates && dates->are_starts && design.by != By::all) {
        remarks.warnings.push_back(label +
                                   " has several forecasts with several steps, so they are grouped by when they "
                                   "start, not by when they are valid");
    }

    Layout layout = {.precision = first.precision};
    const auto add_dimension = [&](std::size_t axis, bool is_time) {
        layout.time_dimension = is_time ? layout.axes.size() : layout.time_dimension;
        layout.axes.push_back(axis);
        layout.shape.push_back(is_time ? groups : selection.shape[axis]);
    };
    if (dates && time_axis == io::absent) {
        add_dimension(io::absent, true);
    }
    auto most_values = static_cast<double>(times);
    bool needs_weights = false;
    for (std::size_t axis = 0; axis < selection.shape.size(); ++axis) {
        if (!reduced.contains(axis)) {
            add_dimension(axis, axis == time_axis);
            continue;
        }
        const io::AxisKind kind = selection.axes[axis].kind;
        most_values *= static_cast<double>(selection.shape[axis]);
        layout.weighted = layout.weighted || (selection.area && selection.area->match.spans(axis));
        needs_weights = needs_weights ||
                        (selection.shape[axis] > 1 && (kind == io::AxisKind::other || kind == io::AxisKind::latitude));
    }
    if (needs_weights && !selection.area) {
        remarks.warnings.push_back(label +
                                   " has no cell areas and no axis of latitudes, so its cells weigh equally. If their "
                                   "sizes differ, add the areas as the variable that its cell_measures names");
    }
    layout.wide_counts = most_values > INT32_MAX;

    const std::size_t levels = selection.level_axis();
    layout.averages_surface = selection.surface_pressure() != nullptr && !reduced.contains(levels);
    if (layout.averages_surface) {
        const auto dimension = static_cast<std::size_t>(std::ranges::find(layout.axes, levels) - layout.axes.begin());
        layout.level_dimension = levels == io::absent ? io::absent : dimension;
        layout.surface_unit = selection.surface_pressure()->encoding.units.scale;
    }
    layout.settings = settings_of(design, layout);
    return layout;
}

void to_json(Json& json, const Layout& l) {
    json = Json::array({l.axes, l.shape, l.time_dimension, l.precision, l.weighted, l.wide_counts, l.averages_surface,
                        l.level_dimension, l.surface_unit, l.settings});
}

void from_json(const Json& json, Layout& layout) {
    layout = {json[0], json[1], json[2], json[3], json[4], json[5], json[6], json[7], json[8], json[9]};
}

std::optional<io::Box> Column::part_of(io::Box tile, const Layout& layout) const {
    if (of_surface && layout.level_dimension != io::absent) {
        const auto level = static_cast<std::ptrdiff_t>(layout.level_dimension);
        if (tile.start[layout.level_dimension] > 0) {
            return std::nullopt;
        }
        tile.start.erase(tile.start.begin() + level);
        tile.count.erase(tile.count.begin() + level);
    }
    if (bins > 0) {
        tile.start.push_back(0);
        tile.count.push_back(bins);
    }
    return tile;
}

std::vector<Column> columns_of(const Design& design, const Layout& layout) {
    const io::Type real = layout.precision == Precision::float32 ? io::Type::f32 : io::Type::f64;
    const io::Type whole = layout.wide_counts ? io::Type::f64 : io::Type::i32;
    std::vector<Column> columns;
    columns.reserve(design.products.size() + 1);
    for (const Product& product : design.products) {
        columns.push_back(
            {product, product.statistic >= Statistic::count ? whole : real, false,
             product.statistic == Statistic::histogram ? design.bins[product.output].with_open_ends() : 0});
    }
    if (layout.averages_surface) {
        columns.push_back({{0, Statistic::mean}, real, true});
    }
    return columns;
}

sums::Recipe surface_recipe(const Layout& layout) {
    return {.is_double = layout.precision == Precision::float64, .weighted = layout.weighted, .sum = true};
}

} // namespace frostgrid::aggregation
