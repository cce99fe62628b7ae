#include "host/aggregate/grid_digest.hpp"

#include "host/batch/scan.hpp"
#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"
#include "io/write/reduced_grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace frostgrid::aggregation {
namespace {

/// Picks the selected cells from all those of a coordinate at one time.
template <class Value>
std::vector<Value> selected_of(const std::vector<Value>& values, const std::vector<io::Dimension>& dimensions,
                               const io::Selection& selection) {
    const auto strides = io::strides_along(dimensions, selection.anchor.variable().dimensions);
    if (!strides) {
        return values;
    }
    io::Shape shape = selection.shape;
    std::ranges::transform(shape, *strides, shape.begin(),
                           [](std::size_t n, std::size_t stride) { return stride > 0 ? n : 1; });
    std::vector<Value> picked;
    io::Shape index(shape.size());
    do {
        std::size_t at = 0;
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
            at += (*strides)[axis] * selection.anchor.match.placements[axis].at(index[axis]);
        }
        picked.push_back(values.at(at));
    } while (io::advance(index, shape));
    return picked;
}

std::string digest_numbers(const std::vector<double>& values, bool are_degrees = false) {
    std::vector<float> rounded;
    for (const double value : values) {
        const double single = static_cast<float>(std::clamp(value, -1e38, 1e38));
        // To 0.001 degrees, with the step away from the round numbers, and the same for -90 as for 270.
        const double step = std::floor(1000 * single + 0.4137);
        rounded.push_back(std::isnan(value) ? 0
                                            : static_cast<float>(are_degrees ? step - 360000 * std::floor(step / 360000)
                                                                             : single + 0.0));
    }
    return batch::digest({reinterpret_cast<const char*>(rounded.data()), rounded.size() * sizeof(float)});
}

bool is_in_degrees(const io::Variable& coordinate) {
    return io::lowercase(io::units_text(coordinate)).starts_with("degree");
}

std::string digest_axis(const io::Axis& axis, const io::Selection& selection) {
    std::string text;
    if (axis.has_values()) {
        std::vector<double> values = axis.kind == io::AxisKind::step ? io::instants_of(*axis.coordinate).values
                                                                     : io::read_values(*axis.coordinate);
        std::ranges::transform(values, values.begin(), axis.to_si);
        text = digest_numbers(selected_of(values, axis.coordinate->dimensions, selection),
                              is_in_degrees(*axis.coordinate));
    }
    if (axis.labels != nullptr) {
        const auto labels =
            selected_of(io::read_identifiers(*axis.labels), io::identified_dimensions(*axis.labels), selection);
        text += batch::digest(fmt::format("{}", fmt::join(labels, "\n")));
    }
    return text;
}

std::string axis_title(const io::Axis& axis) {
    switch (axis.kind) {
    case io::AxisKind::latitude: return "latitudes";
    case io::AxisKind::longitude: return "longitudes";
    case io::AxisKind::member: return "members";
    default: return is_vertical(axis.kind) ? "levels" : fmt::format("points along '{}'", axis.dimension.name);
    }
}

/// The auxiliary coordinates that place cells, at the first or the last time.
io::Statements digest_places(const io::Selection& selection, std::size_t time_axis, bool last) {
    const io::Variable& anchor = selection.anchor.variable();
    io::Statements places;
    for (const io::Variable* coordinate : io::referred_to(anchor, "coordinates")) {
        const bool timeless =
            time_axis == io::absent ||
            std::ranges::count(coordinate->dimensions, anchor.dimensions[time_axis].id, &io::Dimension::id) == 0;
        if (!coordinate->is_coordinate() && io::is_a_place(*coordinate) &&
            (timeless || io::stands_still(*coordinate, selection))) {
            const std::size_t time =
                timeless ? 0
                         : selection.anchor.match.placements[time_axis].at(last ? selection.shape[time_axis] - 1 : 0);
            const auto [dimensions, values] =
                io::values_at_one_time(*coordinate, timeless ? nullptr : &anchor.dimensions[time_axis], time);
            places[fmt::format("values of '{}'", coordinate->plain_name())] =
                digest_numbers(selected_of(values, dimensions, selection), is_in_degrees(*coordinate));
        }
    }
    return places;
}

} // namespace

io::Statements digest_grid(const io::Selection& selection, const std::optional<io::Dates>& dates, bool with_areas) {
    const std::size_t time_axis = dates ? dates->axis : io::absent;
    io::Statements grid = digest_places(selection, time_axis, false);
    grid["calendars"] = !dates ? "none" : dates->calendar == "julian" ? "julian" : io::calendar_family(dates->calendar);
    for (std::size_t i = 0; i < selection.axes.size(); ++i) {
        grid["dimensions"] += i == time_axis
                                  ? "time "
                                  : fmt::format("{}:{} ", static_cast<int>(selection.axes[i].kind), selection.shape[i]);
        if (i != time_axis) {
            grid[axis_title(selection.axes[i])] += digest_axis(selection.axes[i], selection);
        }
    }
    for (const io::Axis& axis : selection.anchor.candidate.axes) {
        if (axis.scalar && axis.kind != io::AxisKind::time &&
            (axis.kind != io::AxisKind::member || io::identifies(*axis.coordinate))) {
            grid[axis_title(axis)] += digest_axis(axis, selection);
        }
    }
    if (const io::Place& place = selection.anchor.candidate.place; !grid.contains("levels") && place.exact()) {
        grid["levels"] = place.text();
    }
    const io::PressureRule& rule = selection.pressure;
    if (rule.kind == io::PressureRule::Kind::hybrid) {
        grid["hybrid coefficients"] = digest_numbers(rule.a) + digest_numbers(rule.b);
    }
    const io::Field* surface = selection.surface_pressure();
    grid["surface pressures"] = surface == nullptr ? "none" : selection.named_surface_pressure ? surface->units : "Pa";
    if (with_areas) {
        grid["cell areas"] = !selection.area                              ? "none"
                             : selection.area->variable().is_coordinate() ? "by latitude"
                                                                          : "given";
    }
    return grid;
}

bool grid_moves(const io::Selection& selection, const std::optional<io::Dates>& dates) {
    return dates && dates->axis != io::absent && selection.shape[dates->axis] > 1 &&
           digest_places(selection, dates->axis, false) != digest_places(selection, dates->axis, true);
}

} // namespace frostgrid::aggregation
