#include "io/find/selection.hpp"

#include <algorithm>

namespace frostgrid::io {

std::size_t Selection::axis_of_kind(bool (*test)(AxisKind)) const {
    const auto found = std::ranges::find_if(axes, test, &Axis::kind);
    return found == axes.end() ? absent : static_cast<std::size_t>(found - axes.begin());
}

const Field* Selection::surface_pressure() const {
    return pressure.kind == PressureRule::Kind::hybrid ? pressure.fields.data()
           : named_surface_pressure                    ? &*named_surface_pressure
                                                       : nullptr;
}

std::size_t Selection::level_axis() const {
    return pressure.kind == PressureRule::Kind::hybrid ? pressure.axis : axis_of_kind(is_vertical);
}

Request Selection::applied_to(Request request) const {
    request.humidity = humidity ? static_cast<Humidity>(humidity->candidate.role) : Humidity::vapor_pressure;
    request.latitude = latitude ? std::nullopt : fixed_latitude;
    return origin.applied_to(std::move(request));
}

std::vector<Shape> Selection::indices_of(const Field& field) const {
    std::vector<Shape> indices;
    for (const Placement& placement : field.match.placements) {
        Shape& along = indices.emplace_back(placement.axis == absent ? 1 : shape[placement.axis]);
        for (std::size_t i = 0; i < along.size(); ++i) {
            along[i] = placement.at(i);
        }
    }
    return indices;
}

std::vector<Field*> Selection::fields_with_anchor() {
    std::vector<Field*> all = {&anchor};
    for (std::optional<Field>* field : {&humidity, &area, &latitude, &engine_efficiency, &named_surface_pressure}) {
        if (*field) {
            all.push_back(&**field);
        }
    }
    for (Field& field : pressure.fields) {
        all.push_back(&field);
    }
    return all;
}

std::vector<const Field*> Selection::fields() const {
    const std::vector<Field*> all = const_cast<Selection&>(*this).fields_with_anchor();
    return {all.begin() + (reads_temperature ? 0 : 1), all.end()};
}

} // namespace frostgrid::io
