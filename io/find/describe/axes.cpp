#include "io/find/describe/axes.hpp"

#include "io/find/describe/identifiers.hpp"
#include "io/find/describe/vocabulary.hpp"
#include "io/values/calendar.hpp"
#include "io/values/units.hpp"

#include <algorithm>
#include <functional>

namespace frostgrid::io {
namespace {

constexpr std::size_t most_levels = 100000;

// `names` must be the whole of an axis's name; `words` may be any part of it, or of its description.
constexpr std::string_view level_names = "z|k|kz|nz|kk|eta|pfull|phalf|zt|zw|zu|zf|zh|zm|zc|nk|alt";
constexpr std::string_view level_words =
    "lev|lay|hybrid|sigma|bottom_top|height|altitude|vertical|isobaric|pres|zu_|zw_";
constexpr std::string_view half_names = "ilev|phalf|nvertlevelsp1|nlevp1|nhyi";
constexpr std::string_view half_words = "interface|half|_stag|flux_level|edge";
// Such levels may be in hPa, but are only the pressures over a standard surface.
constexpr std::string_view nominal_names = "pfull|phalf|presnivs";
constexpr std::string_view nominal_words =
    "hybrid|sigma|ref full|ref half|reference pressure|nominal|model level|model_level";
constexpr std::string_view start_words = "forecast_reference_time|reftime";
constexpr std::string_view start_names = "init|init_time|initial_time|reference_time|ref_time|analysis_time";
constexpr std::string_view step_names = "forecast_period|step|leadtime|lead_time|prediction_timedelta";
constexpr std::string_view scalar_origin_words = "reference_time|ref_time|base_time|launch|init|analysis_time";

bool is_level_name(const std::string& name) {
    return listed(level_names, name) || name.starts_with("z_") || mentions(name, level_words);
}

bool is_start(const Variable& coordinate) {
    const std::string name = lowercase(coordinate.name);
    const std::string standard = lowercase(coordinate.attributes.text("standard_name"));
    return mentions(name + " " + standard, start_words) || (standard != "time" && listed(start_names, name));
}

bool is_step(const Variable& coordinate) {
    return (lowercase(coordinate.attributes.text("standard_name")) == "forecast_period" ||
            listed(step_names, lowercase(coordinate.name))) &&
           seconds_in(units_text(coordinate));
}

/// Names outrank a numeric coordinate, which may be a mere count.
const Variable* labels_along(const Axis& axis, const std::vector<const Variable*>& auxiliary) {
    const auto names_points = [&](const Variable* v) {
        const std::vector<Dimension> dimensions = v != nullptr ? identified_dimensions(*v) : std::vector<Dimension>();
        return dimensions.size() == 1 && dimensions[0].id == axis.dimension.id &&
               (identifies(*v) ||
                (v->type == Type::text &&
                 (v == axis.coordinate || mentions(lowercase(v->name + " " + v->attributes.text("standard_name")),
                                                   "name|label|station|site|region|_id"))));
    };
    std::vector<const Variable*> found = auxiliary;
    std::erase(found, axis.coordinate);
    found.insert(axis.has_values() ? found.end() : found.begin(), axis.coordinate);
    std::erase_if(found, std::not_fn(names_points));
    std::stable_partition(found.begin(), found.end(), [](const Variable* v) { return v->type == Type::text; });
    return found.empty() ? nullptr : found[0];
}

/// Uneven steps that end near 100,000. Heights that reach 100 km begin at 0 or are evenly spaced.
bool can_only_be_pascals(std::vector<double> values) {
    std::ranges::sort(values);
    const std::size_t n = values.size();
    const bool even = n > 2 && std::abs((values[n - 1] - values[n - 2]) / (values[1] - values[0]) - 1) < 1e-6;
    return n > 2 && values[0] > 0 && values[n - 1] >= 8.5e4 && values[n - 1] <= 1.1e5 && !even;
}

/// Levels without units are pressures only if they are the customary ones, or can be nothing else.
std::optional<double> infer_pressure_unit(const std::vector<double>& values, bool named_pressure) {
    const auto has = [&](double value) { return std::find(values.begin(), values.end(), value) != values.end(); };
    const double highest = values.empty() ? 0 : *std::max_element(values.begin(), values.end());
    for (const double unit : {100.0, 1.0}) {
        const double hpa = 100 / unit;
        const int customary =
            has(1000 * hpa) + has(925 * hpa) + has(850 * hpa) + has(700 * hpa) + has(300 * hpa) + has(250 * hpa);
        const bool plausible =
            highest > 137 * hpa && highest <= most_hectopascals * hpa && (values.size() < 3 || !counts_by_one(values));
        if (plausible && (named_pressure || (has(850 * hpa) || has(925 * hpa) ? customary >= 2 : false))) {
            return unit;
        }
    }
    return can_only_be_pascals(values) ? std::optional(1.0) : std::nullopt;
}

void classify_vertical(Axis& axis, const std::string& name, const std::string& text, const std::string& units_name,
                       bool overridden) {
    const Attributes& attributes = axis.coordinate->attributes;
    const Units units = parse_units(units_name);
    const bool declared = is_level_name(name) || lowercase(attributes.text("axis")) == "z" ||
                          attributes.contains("positive") || attributes.contains("formula_terms");
    const bool nominal =
        attributes.contains("formula_terms") || listed(nominal_names, name) || mentions(text, nominal_words);
    const bool readable = is_numeric(axis.coordinate->type) && axis.dimension.length <= most_levels;
    axis.to_si = units.to_si;
    if (units.quantity == Quantity::pressure && (overridden || !nominal)) {
        const bool numbers = !overridden && readable && axis.dimension.length >= 10 && level_numbers(axis) &&
                             counts_by_one(read_values(*axis.coordinate)) &&
                             std::ranges::min(read_values(*axis.coordinate)) == 1 && axis.dimension.length < 300;
        axis.kind = numbers ? AxisKind::level : AxisKind::pressure;
    } else if (units.quantity == Quantity::length &&
               (!nominal || contains_any(text, {"hybrid_height", "hybrid height"})) &&
               (declared || contains_any(text, {"height", "altitude"}))) {
        axis.kind = AxisKind::height;
    } else if (declared || nominal) {
        axis.kind = AxisKind::level;
        const bool named_pressure = contains_any(name + " " + text, {"pres", "plev", "isobaric"});
        const bool open = units.quantity == Quantity::unstated ||
                          (units.quantity == Quantity::unknown && named_pressure && !overridden);
        const bool other = contains_any(name + text, {"height", "alt", "theta", "isentrop"}) || name.starts_with('z');
        const auto unit = open && !nominal && readable && !other
                              ? infer_pressure_unit(read_values(*axis.coordinate), named_pressure)
                              : std::nullopt;
        if (unit) {
            axis.kind = AxisKind::pressure;
            axis.to_si = {*unit, 0};
            axis.units_inferred = true;
        }
    }
}

Axis classify(const Source& source, const Dimension& dimension, const Variable* coordinate, bool scalar,
              const UnitOverrides& overrides) {
    Axis axis = {&source, dimension, coordinate, AxisKind::other, scalar};
    const std::string name = lowercase(dimension.name);
    const std::string standard = coordinate != nullptr ? lowercase(coordinate->attributes.text("standard_name")) : "";
    const std::string text = coordinate != nullptr ? standard + " " + description_of(*coordinate) : "";
    const auto overridden = coordinate != nullptr ? override_for(overrides, *coordinate) : std::nullopt;
    const std::string units = overridden.value_or(coordinate != nullptr ? units_text(*coordinate) : "");
    const std::string lower = lowercase(units);
    axis.half_levels = listed(half_names, name) || mentions(name + " " + text, half_words);
    if (coordinate != nullptr && is_step(*coordinate)) {
        axis.kind = AxisKind::step;
    } else if ((coordinate != nullptr && is_start(*coordinate)) || mentions(name + " " + standard, "forecast_period") ||
               (scalar && standard != "time" && mentions(name, scalar_origin_words))) {
        axis.kind = AxisKind::other;
    } else if (counts_from_a_date(units) || contains_any(lower, {"day as "}) ||
               is_any(name, {"time", "valid_time", "times"}) || standard == "time") {
        axis.kind = AxisKind::time;
    } else if (standard == "latitude" || is_any(name, {"lat", "latitude"}) ||
               (lower.starts_with("degree") && (contains_any(lower, {"north"}) || lower.ends_with("n")))) {
        axis.kind = AxisKind::latitude;
    } else if (standard == "longitude" || is_any(name, {"lon", "longitude"}) ||
               (lower.starts_with("degree") && (contains_any(lower, {"east"}) || lower.ends_with("_e")))) {
        axis.kind = AxisKind::longitude;
    } else if (is_of_members(name, standard)) {
        axis.kind = AxisKind::member;
    } else if (coordinate != nullptr) {
        classify_vertical(axis, name, text, units, overridden.has_value());
    } else if (is_level_name(name)) {
        axis.kind = AxisKind::level;
    }
    return axis;
}

Axis scalar_axis(const Variable& coordinate, const UnitOverrides& overrides) {
    return classify(*coordinate.source, {coordinate.name, 1, false, -1 - static_cast<int>(coordinate.index)},
                    &coordinate, true, overrides);
}

} // namespace

std::optional<std::string> override_for(const UnitOverrides& overrides, const Variable& variable) {
    for (const std::string& key : {variable.path(), "/" + variable.path(), variable.name, variable.alias}) {
        if (const auto found = overrides.find(key); found != overrides.end()) {
            return found->second;
        }
    }
    return std::nullopt;
}

Units units_of(const Variable& variable, const UnitOverrides& overrides) {
    return parse_units(override_for(overrides, variable).value_or(units_text(variable)));
}

std::string Axis::positive() const {
    return coordinate != nullptr ? lowercase(coordinate->attributes.text("positive")) : "";
}

std::string Axis::wording() const {
    return lowercase(dimension.name + " " +
                     (coordinate == nullptr
                          ? ""
                          : coordinate->attributes.text("standard_name") + " " + description_of(*coordinate)));
}

std::vector<Axis> axes_of(const Variable& variable, const UnitOverrides& overrides) {
    const Source& source = *variable.source;
    const std::vector<const Variable*> auxiliary = referred_to(variable, "coordinates");
    std::vector<Axis> axes;
    for (const Dimension& dimension : variable.dimensions) {
        Axis& axis = axes.emplace_back(
            classify(source, dimension, source.coordinate_of(dimension, variable.group), false, overrides));
        const auto gives_levels = [&](const Variable* v) {
            return v->dimensions.size() == 1 && v->dimensions[0].id == dimension.id &&
                   v->attributes.contains("formula_terms");
        };
        if (axis.kind == AxisKind::other && std::ranges::any_of(auxiliary, gives_levels)) {
            axis.kind = AxisKind::level;
        }
        axis.labels = labels_along(axis, auxiliary);
    }
    for (const Variable* coordinate : auxiliary) {
        if (coordinate->dimensions.empty() && is_numeric(coordinate->type)) {
            const Axis axis = scalar_axis(*coordinate, overrides);
            const bool repeated =
                std::any_of(axes.begin(), axes.end(), [&](const Axis& other) { return other.kind == axis.kind; });
            if (axis.kind != AxisKind::other && axis.kind != AxisKind::step && !repeated) {
                axes.push_back(axis);
            }
        }
    }
    // A forecast's start is the time where there is no other.
    const auto has_time = [&] { return std::ranges::count(axes, AxisKind::time, &Axis::kind) > 0; };
    for (Axis& axis : axes) {
        if (axis.kind == AxisKind::other && axis.has_values() && counts_from_a_date(units_text(*axis.coordinate)) &&
            !has_time()) {
            axis.kind = AxisKind::time;
        }
    }
    if (const Variable* start = has_time() ? nullptr : timing_of(variable).start;
        start != nullptr && start->dimensions.empty()) {
        axes.push_back(scalar_axis(*start, overrides));
        axes.back().kind = AxisKind::time;
    }
    return axes;
}

std::vector<const Variable*> coordinates_of(const Variable& field) {
    std::vector<const Variable*> coordinates;
    for (const Dimension& dimension : field.dimensions) {
        coordinates.push_back(field.source->coordinate_of(dimension, field.group));
    }
    std::ranges::copy(referred_to(field, "coordinates"), std::back_inserter(coordinates));
    std::erase(coordinates, nullptr);
    return coordinates;
}

Timing timing_of(const Variable& field) {
    Timing timing;
    for (const Variable* coordinate : coordinates_of(field)) {
        if (!is_numeric(coordinate->type)) {
            continue;
        }
        const bool dated = counts_from_a_date(units_text(*coordinate));
        const bool valid = coordinate->is_coordinate() ||
                           listed("time|valid_time|xtime", lowercase(coordinate->name)) ||
                           lowercase(coordinate->attributes.text("standard_name")) == "time";
        const Variable** slot = !dated                  ? (is_step(*coordinate) ? &timing.step : nullptr)
                                : is_start(*coordinate) ? &timing.start
                                : valid                 ? &timing.valid
                                                        : nullptr;
        if (slot != nullptr && *slot == nullptr) {
            *slot = coordinate;
        }
    }
    return timing;
}

std::optional<Axis> scalar_step_of(const Variable& field) {
    const Variable* step = timing_of(field).step;
    return step != nullptr && step->dimensions.empty() ? std::optional(scalar_axis(*step, {})) : std::nullopt;
}

bool counts_by_one(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return std::adjacent_find(values.begin(), values.end(), [](double a, double b) { return b != a + 1; }) ==
           values.end();
}

std::optional<std::vector<std::size_t>> level_numbers(const Axis& axis) {
    if (!axis.has_values() || axis.dimension.length > most_levels) {
        return std::nullopt;
    }
    std::vector<std::size_t> numbers;
    for (const double value : read_values(*axis.coordinate)) {
        if (!(value >= 1 && value <= most_levels) || value != std::floor(value)) {
            return std::nullopt;
        }
        numbers.push_back(static_cast<std::size_t>(value));
    }
    return numbers;
}

} // namespace frostgrid::io
