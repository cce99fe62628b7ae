#include "io/find/cut/extents.hpp"

#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::io {

std::string describe_extent(const Selection& selection, std::size_t axis) {
    const Axis& along = selection.axes[axis];
    const std::size_t count = selection.shape[axis];
    const std::optional<Dates> dates =
        along.kind == AxisKind::time ? dates_of(selection.anchor.candidate) : std::nullopt;
    const bool is_dated = dates && dates->axis == axis;
    const auto text_at = [&](std::size_t i) -> std::string {
        const std::size_t at = selection.anchor.match.placements[axis].at(i);
        if (is_dated) {
            return std::isnan(dates->seconds[at]) ? "no date" : date_text(dates->seconds[at], dates->calendar);
        }
        if (along.has_values()) {
            return fmt::format("{:.7g}", read_values(*along.coordinate, {at}, {1})[0] +
                                             (along.shifts.empty() ? 0 : along.shifts[i]));
        }
        return along.labels != nullptr ? read_identifiers(*along.labels).at(at) : fmt::format("index {}", at);
    };
    const std::string units = !is_dated && along.has_values() ? units_text(*along.coordinate) : "";
    return printable(fmt::format(
        "{}{}, {}{}", count, count < along.dimension.length ? fmt::format(" of {}", along.dimension.length) : "",
        count == 1 ? "at " + text_at(0) : fmt::format("from {} to {}", text_at(0), text_at(count - 1)),
        is_any(units, {"", "1"}) ? "" : " " + units));
}

} // namespace frostgrid::io
