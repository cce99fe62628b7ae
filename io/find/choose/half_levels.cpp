#include "io/find/choose/half_levels.hpp"

#include "io/values/derived.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace frostgrid::io {
namespace {

using Values = std::vector<double>;

/// Of a layer's depth. Where every second level is left out, the rest are off by about a quarter.
constexpr double off_center_within = 0.125;

/// Level n lies between half levels n and n + 1, or n - 1 and n. Whole columns may begin at 0 or 1 as they like.
bool numbers_fit(const Values& edges, const Values& layers) {
    const bool same_way = layers.size() == 1 || (edges[0] < edges[1]) == (layers[0] < layers[1]);
    const double top_edge = std::ranges::min(edges);
    const double top_layer = std::ranges::min(layers);
    return same_way && ((top_layer >= top_edge && top_layer <= top_edge + 1) || std::max(top_edge, top_layer) <= 1);
}

/// Most layers must lie midway, on a linear or a logarithmic scale. Models place their outermost ones freely.
bool values_fit(const Values& edges, const Values& layers) {
    std::size_t off_center = 0;
    for (std::size_t i = 0; i < layers.size(); ++i) {
        const auto is_off = [&](double middle) {
            return std::abs(layers[i] - middle) > off_center_within * std::abs(edges[i + 1] - edges[i]);
        };
        const double product = std::max(edges[i] * edges[i + 1], 0.0);
        const bool is_off_in_log = product == 0 || is_off(std::copysign(std::sqrt(product), edges[i]));
        off_center += is_off((edges[i] + edges[i + 1]) / 2) && is_off_in_log ? 1 : 0;
    }
    return 2 * off_center <= layers.size();
}

Values values_in_si(const Axis& axis) {
    Values values = read_values(*axis.coordinate);
    std::ranges::transform(values, values.begin(), units_of(*axis.coordinate, {}).to_si);
    return values;
}

} // namespace

std::string misfit_of_half_levels(const Axis& edges, const Axis& layers, bool may_run_either_way) {
    if (!edges.has_values() || !layers.has_values()) {
        return "";
    }
    const Values half = values_in_si(edges);
    const Values full = values_in_si(layers);
    const auto has_gaps = [](const Values& values) {
        return std::ranges::any_of(values, [](double x) { return !std::isfinite(x); });
    };
    if (has_gaps(half) || has_gaps(full)) {
        return "";
    }
    const bool numbered = counts_by_one(half);
    const bool comparable =
        numbered ? counts_by_one(full)
                 : (full.size() == 1 || !counts_by_one(full)) && half[0] != half[1] &&
                       units_of(*edges.coordinate, {}).quantity == units_of(*layers.coordinate, {}).quantity;
    const auto fit = numbered ? numbers_fit : values_fit;
    if (!comparable || fit(half, full) || (may_run_either_way && fit({half.rbegin(), half.rend()}, full))) {
        return "";
    }
    return printable(
        fmt::format("by their coordinates, the levels '{}' do not lie midway between the half levels '{}'. "
                    "If the file was cut, cut both to the same layers, in the same order and with no stride",
                    layers.dimension.name, edges.dimension.name));
}

std::optional<Staggering> find_staggering(const Candidate& half, const Candidate& full) {
    const auto shared_with = [](const Axis& axis, const Candidate& other) {
        return axis.scalar || std::ranges::any_of(other.axes, [&](const Axis& candidate) {
                   return same_dimension(axis, candidate) ||
                          (axis.source != candidate.source && axis.dimension.name == candidate.dimension.name);
               });
    };
    for (std::size_t h = 0; h < half.axes.size(); ++h) {
        for (std::size_t f = 0; f < full.axes.size(); ++f) {
            const Axis& edges = half.axes[h];
            const Axis& layers = full.axes[f];
            const auto may_be_vertical = [](const Axis& axis) {
                return is_vertical(axis.kind) || axis.kind == AxisKind::other;
            };
            if (edges.dimension.length == layers.dimension.length + 1 && layers.dimension.length > 0 &&
                may_be_vertical(edges) && may_be_vertical(layers) && !shared_with(edges, full) &&
                !shared_with(layers, half) && !layers.half_levels) {
                return Staggering{h, f, misfit_of_half_levels(edges, layers, false)};
            }
        }
    }
    return std::nullopt;
}

Candidate on_full_levels(const Candidate& half, const Candidate& full, const Staggering& staggering) {
    Candidate result = half;
    const Axis& layers = full.axes[staggering.full];
    Variable variable = derived_variable({Derivation::Kind::midpoints, half.variable, staggering.half});
    if (layers.source == variable.source) {
        variable.dimensions[staggering.half] = layers.dimension;
        for (const char* name : {"coordinates", "grid_mapping"}) {
            variable.attributes[name].text = full.variable->attributes.text(name);
        }
    }
    result.axes[staggering.half] = layers;
    result.derived = std::make_shared<const Variable>(std::move(variable));
    result.variable = result.derived.get();
    result.half_levels = false;
    result.place = full.place;
    return result;
}

} // namespace frostgrid::io
