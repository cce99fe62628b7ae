#include "host/batch/field_record.hpp"

#include "io/find/describe/identifiers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace frostgrid::batch {
namespace {

std::string digest_of_labels(const io::Variable& identifier) {
    std::vector<std::string> labels = io::read_identifiers(identifier);
    std::ranges::sort(labels);
    return digest(fmt::format("{}", fmt::join(labels, "\n")));
}

void record_times(const io::Axis& axis, const io::Timing& timing, FieldRecord& record) {
    record.times = io::instants_along(axis, timing);
    record.time_is_dimension = !axis.scalar;
    const auto starts = io::start_times(timing);
    if (const auto stride = starts ? io::strides_along(starts->dimensions, {axis.dimension}) : std::nullopt;
        stride || (starts && starts->values.size() == 1)) {
        record.starts.slack = starts->slack;
        for (std::size_t i = 0; i < axis.dimension.length; ++i) {
            record.starts.values.push_back(starts->values[stride ? i * (*stride)[0] : 0]);
        }
    }
}

io::Statements labels_of(const io::Candidate& candidate) {
    io::Statements labels;
    for (const io::Axis& axis : candidate.axes) {
        if (axis.labels != nullptr && axis.kind != io::AxisKind::time && axis.kind != io::AxisKind::step &&
            !io::is_vertical(axis.kind)) {
            labels[axis.labels->name] = digest_of_labels(*axis.labels);
        }
    }
    for (const io::Variable* coordinate : io::referred_to(*candidate.variable, "coordinates")) {
        if (io::identified_dimensions(*coordinate).empty() && io::identifies(*coordinate)) {
            labels[coordinate->name] = digest_of_labels(*coordinate);
        }
    }
    return labels;
}

} // namespace

std::string points_of(const io::Axis& axis) {
    if (!axis.has_values()) {
        return fmt::format("{}:{}", io::lowercase(axis.dimension.name), axis.dimension.length);
    }
    std::vector<float> points;
    for (const double value : io::read_values(*axis.coordinate)) {
        const auto point = static_cast<float>(value);
        const double turned =
            axis.kind == io::AxisKind::longitude ? point - 360 * std::floor((point + 1e-3) / 360) : point;
        points.push_back(std::isnan(turned) ? 0 : static_cast<float>(std::floor(turned * 100 + 0.4137)));
    }
    std::ranges::sort(points);
    return fmt::format("{}:{}", static_cast<int>(axis.kind),
                       digest({reinterpret_cast<const char*>(points.data()), points.size() * sizeof(float)}));
}

FieldRecord record_field(const io::Candidate& candidate) {
    FieldRecord record = {static_cast<int>(candidate.role)};
    record.cells = io::cells_of(candidate.variable->shape());
    const io::Place& place = candidate.place;
    const bool surface = place.near_ground();
    if (place.kind == io::Place::Kind::pressure) { // As a level axis of length 1 would be.
        record.level_kind = fmt::format("{}", static_cast<int>(io::AxisKind::pressure));
        record.levels = {place.value};
    } else if (surface) {
        record.level_kind = near_ground_kind;
        record.levels = {place.screen_level() && place.kind != io::Place::Kind::surface ? 2 : place.value};
    } else {
        record.level_kind = place.exact() ? place.text() : "";
    }
    std::vector<std::string> grid;
    const bool shares_members = candidate.variable->source->joins_files;
    record.members.resize(shares_members ? 1 : 0);
    for (const io::Axis& axis : candidate.axes) {
        if (axis.kind == io::AxisKind::member && shares_members) {
            record.members = io::read_values(*axis.coordinate);
        } else if (axis.kind == io::AxisKind::time && axis.has_values()) {
            record_times(axis, io::timing_of(*candidate.variable), record);
            grid.push_back(record.times.scale);
        } else if (axis.kind == io::AxisKind::step && axis.has_values()) {
            record.steps = io::instants_of(*axis.coordinate).values;
        } else if (io::is_vertical(axis.kind) && !surface) {
            record.level_kind = fmt::format("{}{}", static_cast<int>(axis.kind), axis.half_levels ? " half" : "");
            record.levels = axis.has_values() ? io::read_values(*axis.coordinate)
                                              : std::vector{static_cast<double>(axis.dimension.length)};
            std::ranges::transform(record.levels, record.levels.begin(), axis.to_si);
        } else if (!io::is_vertical(axis.kind) && (axis.dimension.length != 1 || (axis.kind != io::AxisKind::other &&
                                                                                  axis.kind != io::AxisKind::step))) {
            grid.push_back(points_of(axis));
        }
    }
    if (const auto step = io::scalar_step_of(*candidate.variable); step && !record.starts.values.empty()) {
        record.steps = io::instants_of(*step->coordinate).values;
    }
    record.labels = shares_members ? io::Statements() : labels_of(candidate);
    std::ranges::sort(grid);
    record.grid = fmt::format("{}", fmt::join(grid, " "));
    return record;
}

Pile pile_of(const io::Candidate& field, bool gives_the_grid) {
    if (!field.variable->source->joins_files) {
        return {};
    }
    const FieldRecord record = record_field(field);
    const io::Axis* levels = field.vertical();
    const Pile::Kind kind = levels == nullptr || levels->kind == io::AxisKind::height ? Pile::heights
                            : levels->kind == io::AxisKind::level                     ? Pile::model_levels
                                                                                      : Pile::pressures;
    const std::string key =
        digest(fmt::format("{} {} {} {} {}", record.role, record.grid, fmt::join(record.times.values, ","),
                           fmt::join(record.starts.values, ","), fmt::join(record.steps, ",")));
    return {kind, gives_the_grid ? key : "", record.levels};
}

} // namespace frostgrid::batch
