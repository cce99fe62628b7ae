#include "io/grib/coordinates.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

template <class Values, class Get> std::vector<double> doubles(const Values& values, const Get& get) {
    std::vector<double> result;
    result.reserve(std::size(values));
    for (const auto& value : values) {
        result.push_back(static_cast<double>(std::invoke(get, value)));
    }
    return result;
}

Attributes of_a_date(const char* standard_name, const char* long_name, bool is_the_axis) {
    return texts({{"standard_name", standard_name},
                  {"long_name", long_name},
                  {"units", "seconds since 1970-01-01 00:00:00"},
                  {"calendar", "proleptic_gregorian"},
                  {"axis", is_the_axis ? "T" : ""}});
}

const char* position_name(bool longitude) { return longitude ? "longitude" : "latitude"; }

Attributes of_a_position(bool longitude, const char* axis = "") {
    return texts({{"standard_name", position_name(longitude)},
                  {"long_name", position_name(longitude)},
                  {"units", longitude ? "degrees_east" : "degrees_north"},
                  {"axis", axis}});
}

/// In which the numbers of model levels run, by their coefficients or their least pressures. Most centres count down.
const char* direction_of(const Stack& stack, const std::vector<Stack>& all) {
    if (stack.coefficients_from != nullptr) {
        const std::vector<double>& pv = *stack.coefficients_from->coefficients;
        return pv[pv.size() / 2] > pv.back() ? "up" : "down";
    }
    for (const Stack& other : all) {
        if (other.kind == stack.kind && other.is(Parameter::Use::pressure)) {
            const auto [first, last] =
                std::ranges::minmax(other.records, {}, [](const Record* r) { return r->product.level.value; });
            return first->packing.reference * first->packing.decimal > last->packing.reference * last->packing.decimal
                       ? "up"
                       : "down";
        }
    }
    return stack.kind != LevelKind::hybrid || stack.records[0]->product.centre == ecmwf_centre ? "down" : "";
}

bool table_has_its_levels(const Stack& stack) {
    const std::size_t half_levels = stack.coefficients_from->coefficients->size() / 2;
    return std::ranges::all_of(
        stack.levels, [&](double n) { return n >= 1 && n < static_cast<double>(half_levels) && n == std::floor(n); });
}

} // namespace

Placing& Placing::operator+=(const Placing& more) {
    dimensions.insert(dimensions.end(), more.dimensions.begin(), more.dimensions.end());
    coordinates += more.coordinates;
    attributes.insert(more.attributes.begin(), more.attributes.end());
    return *this;
}

void Placing::apply_to(Variable& variable) const {
    variable.dimensions = dimensions;
    variable.attributes.insert(attributes.begin(), attributes.end());
    variable.attributes["coordinates"] = {Type::text, coordinates.substr(1), {}, SIZE_MAX};
}

Coordinates::Coordinates(Listing& listing, const std::vector<Stack>& stacks,
                         std::function<Opener(const Stack&)> open_map)
    : listing_(listing), stacks_(stacks), open_map_(std::move(open_map)) {}

Placing Coordinates::of(const Stack& stack) {
    const Placing& times = of_times(stack.times);
    const Placing& members = of_members(stack.members);
    const Placing& grid = of_grid(stack.grid());
    const bool has_table = stack.coefficients_from != nullptr && table_has_its_levels(stack);
    const Stack* surface = has_table ? surface_pressure_for(stack) : nullptr;
    Placing placing = times;
    placing += members;
    // Levels with a formula are tied to the axes of its surface pressure.
    const auto [levels, is_new] = levels_.try_emplace(
        {stack.level_name, stack.levels,
         surface != nullptr ? std::vector{&times, &members, &grid} : std::vector<const Placing*>()});
    if (is_new) {
        levels->second =
            surface != nullptr ? of_hybrid_levels(stack, *surface, Placing(placing) += grid) : of_levels(stack);
    }
    if (has_table && surface == nullptr) { // Another source may have the surface pressure.
        placing.attributes["GRIB_pv"] = numbers(Type::f64, *stack.coefficients_from->coefficients);
    }
    return (placing += levels->second) += grid;
}

const Placing& Coordinates::of_times(const Times& times) {
    const auto [entry, is_new] = times_.try_emplace(times);
    Placing& placing = entry->second;
    if (!is_new) {
        return placing;
    }
    const std::string group = listing_.group_for({"time", "forecast_reference_time", "forecast_period"});
    const bool by_run = times.steps > 0;
    std::vector<When> runs;
    for (std::size_t i = 0; i < times.all.size(); i += by_run ? times.steps : 1) {
        runs.push_back(times.all[i]);
    }
    placing.dimensions = {listing_.new_dimension(by_run ? "forecast_reference_time" : "time", runs.size())};
    placing.dimensions[0].unlimited = true;
    if (by_run) {
        placing.dimensions.push_back(listing_.new_dimension("forecast_period", times.steps));
    }
    const std::string valid =
        listing_.add({"time", group, placing.dimensions, Type::f64, of_a_date("time", "valid time", !by_run)},
                     doubles(times.all, &When::valid));
    const std::string starts = listing_.add({"forecast_reference_time",
                                             group,
                                             {placing.dimensions[0]},
                                             Type::f64,
                                             of_a_date("forecast_reference_time", "start of the forecast", by_run)},
                                            doubles(runs, &When::start));
    const std::string steps = listing_.add(
        {"forecast_period",
         group,
         {placing.dimensions.back()},
         Type::f64,
         texts({{"standard_name", "forecast_period"}, {"long_name", "step of the forecast"}, {"units", "hours"}})},
        doubles(std::span(times.all).first(placing.dimensions.back().length),
                [](const When& w) { return static_cast<double>(w.valid - w.start) / 3600; }));
    placing.coordinates = " " + (by_run ? valid : starts + " " + steps);
    return placing;
}

const Placing& Coordinates::of_members(const std::vector<long>& members) {
    const auto [entry, is_new] = members_.try_emplace(members);
    Placing& placing = entry->second;
    const bool has_numbers =
        is_new && std::ranges::any_of(stacks_, [](const Stack& s) { return s.members != std::vector{0L}; });
    if (!is_new || (members.size() == 1 && !has_numbers)) {
        return placing;
    }
    if (members.size() > 1) {
        placing.dimensions = {listing_.new_dimension("realization", members.size())};
    }
    const std::string path =
        listing_.add({"realization", listing_.group_for({"realization"}), placing.dimensions, Type::i32,
                      texts({{"standard_name", "realization"}, {"long_name", "ensemble member"}, {"units", "1"}})},
                     doubles(members, [](long member) { return std::min<long>(member, INT32_MAX); }));
    placing.coordinates = members.size() > 1 ? "" : " " + path;
    return placing;
}

Placing Coordinates::of_levels(const Stack& stack) {
    const bool is_isobaric = stack.kind == LevelKind::isobaric;
    const bool is_numbered = stack.kind < LevelKind::isobaric;
    if (stack.kind >= LevelKind::surface && stack.levels.size() == 1) {
        return {};
    }
    const char* name = is_isobaric                              ? "plev"
                       : stack.kind == LevelKind::hybrid        ? "lev"
                       : stack.kind == LevelKind::height        ? "height"
                       : stack.kind == LevelKind::general_layer ? "layer"
                                                                : "level";
    const auto described = [](const char* standard_name, const char* long_name, const char* units,
                              std::string_view positive) {
        return texts({{"standard_name", standard_name},
                      {"long_name", long_name},
                      {"units", units},
                      {"positive", positive},
                      {"axis", positive.empty() ? "" : "Z"}});
    };
    const Attributes attributes =
        is_isobaric   ? described("air_pressure", "pressure", "Pa", "down")
        : is_numbered ? described("model_level_number", "model level number", "1", direction_of(stack, stacks_))
        : stack.kind == LevelKind::height ? described("height", "height above the ground", "m", "up")
                                          : texts({{"long_name", stack.level_name}});
    Placing placing = {{listing_.new_dimension(name, stack.levels.size())}};
    listing_.add({name, listing_.group_for({name}), placing.dimensions, Type::f64, attributes}, stack.levels);
    return placing;
}

/// Of those on its grid, the one that has most of its maps.
const Stack* Coordinates::surface_pressure_for(const Stack& stack) const {
    const auto merit = [&](const Stack& surface) {
        std::set<std::pair<When, long>> covered;
        bool fits = true;
        for (const Record* record : surface.records) {
            const When when = record->product.when.value_or(When());
            const long member = record->product.member.value_or(0);
            fits = fits && (record->grid == surface.records[0]->grid || lie_alike(*record->grid, stack.grid()));
            if (stack.times.index_of(when) && std::ranges::binary_search(stack.members, member)) {
                covered.emplace(when, member);
            }
        }
        return std::tuple(fits && lie_alike(*surface.records[0]->grid, stack.grid()),
                          surface.processing == stack.processing, covered.size());
    };
    const Stack* best = nullptr;
    for (const Stack& surface : stacks_) {
        best = surface.is_surface_pressure() && (best == nullptr || merit(surface) > merit(*best)) ? &surface : best;
    }
    return best;
}

Placing Coordinates::of_hybrid_levels(const Stack& stack, const Stack& surface, const Placing& of_a_map) {
    const std::string group = listing_.group_for({"lev", "lev_bnds", "ap", "ap_bnds", "b", "b_bnds", "ps"});
    const std::vector<double>& pv = *stack.coefficients_from->coefficients;
    const std::vector dimensions = {listing_.new_dimension("lev", stack.levels.size()),
                                    listing_.new_dimension("bnds", 2)};
    const auto add = [&](const std::string& name, Attributes attributes, const Attributes& of_bounds,
                         const auto& at_half_level) {
        attributes["bounds"] = {Type::text, group + name + "_bnds", {}, SIZE_MAX};
        std::vector<double> middles;
        std::vector<double> bounds;
        for (const double level : stack.levels) {
            const auto n = static_cast<std::size_t>(level);
            bounds.insert(bounds.end(), {at_half_level(n - 1), at_half_level(n)});
            middles.push_back((at_half_level(n - 1) + at_half_level(n)) / 2);
        }
        listing_.add({name, group, {dimensions[0]}, Type::f64, attributes}, middles);
        listing_.add({name + "_bnds", group, dimensions, Type::f64, of_bounds}, bounds);
    };
    const auto terms = [&](const char* end) { return fmt::format("ap: {0}ap{1} b: {0}b{1} ps: {0}ps", group, end); };
    add("lev",
        texts({{"standard_name", "atmosphere_hybrid_sigma_pressure_coordinate"},
               {"long_name", "hybrid level number"},
               {"units", "1"},
               {"positive", direction_of(stack, stacks_)},
               {"axis", "Z"},
               {"computed_standard_name", "air_pressure"},
               {"formula_terms", terms("")}}),
        texts({{"formula_terms", terms("_bnds")}}), [](std::size_t n) { return static_cast<double>(n) + 0.5; });
    add("ap", texts({{"long_name", "hybrid coefficient a"}, {"units", "Pa"}}), {},
        [&](std::size_t n) { return pv[n]; });
    add("b", texts({{"long_name", "hybrid coefficient b"}, {"units", "1"}}), {},
        [&](std::size_t n) { return pv[pv.size() / 2 + n]; });

    Variable pressure = {
        "ps",
        group,
        {},
        Type::f32,
        texts({{"standard_name", "surface_air_pressure"}, {"long_name", "Surface pressure"}, {"units", "Pa"}})};
    pressure.attributes["_FillValue"] = numbers(Type::f32, {NAN});
    of_a_map.apply_to(pressure);
    Stack laid = surface;
    laid.times = stack.times;
    laid.members = stack.members;
    laid.grid_from = stack.grid_from;
    surface_pressures.push_back({listing_.variables.size(), &surface});
    listing_.add(pressure, open_map_(laid));
    return {{dimensions[0]}};
}

const Placing& Coordinates::of_grid(const Grid& grid) {
    for (const auto& [known, placing] : grids_) {
        if (lie_alike(*known, grid) && known->x == grid.x && known->y == grid.y) {
            return placing;
        }
    }
    return grids_.emplace_back(&grid, grid.kind == Grid::Kind::rectangle ? of_rectangle(grid) : of_cells(grid)).second;
}

Placing Coordinates::of_rectangle(const Grid& grid) {
    const bool is_plain = grid.mapping.kind == Mapping::Kind::none;
    const bool in_metres = grid.mapping.is_in_metres();
    const std::string group = listing_.group_for({"latitude", "longitude", "x", "y", "rlat", "rlon", "crs"});
    Placing placing;
    for (const bool is_x : {false, true}) {
        const char* name = is_plain ? position_name(is_x) : in_metres ? (is_x ? "x" : "y") : is_x ? "rlon" : "rlat";
        const char* axis = is_x ? "X" : "Y";
        const std::string standard_name = fmt::format(fmt::runtime(in_metres ? "projection_{}_coordinate" : "grid_{}"),
                                                      in_metres ? name : position_name(is_x));
        const std::string long_name = fmt::format("{} in the {}", in_metres ? name : position_name(is_x),
                                                  in_metres ? "projection" : "rotated grid");
        const std::vector<double>& values = is_x ? grid.x : grid.y;
        placing.dimensions.push_back(listing_.new_dimension(name, values.size()));
        listing_.add({name,
                      group,
                      {placing.dimensions.back()},
                      Type::f64,
                      is_plain ? of_a_position(is_x, axis)
                               : texts({{"standard_name", standard_name},
                                        {"long_name", long_name},
                                        {"units", in_metres ? "m" : "degrees"},
                                        {"axis", axis}})},
                     values);
    }
    if (is_plain) {
        return placing;
    }
    for (const bool longitude : {false, true}) {
        placing.coordinates += " " + listing_.add_computed({position_name(longitude), group, placing.dimensions,
                                                            Type::f64, of_a_position(longitude)},
                                                           std::bind_front(&Grid::locate, &grid, longitude));
    }
    placing.attributes["grid_mapping"].text =
        listing_.add({"crs", group, {}, Type::i32, grid.mapping.attributes()}, std::vector{0.0});
    placing.attributes["grid_mapping"].position = SIZE_MAX;
    return placing;
}

Placing Coordinates::of_cells(const Grid& grid) {
    const std::string group = listing_.group_for({"latitude", "longitude"});
    Placing placing = {{listing_.new_dimension("cell", std::max<std::size_t>(1, grid.points))}};
    for (const bool longitude : {false, true}) {
        const Variable position = {position_name(longitude), group, placing.dimensions, Type::f64,
                                   of_a_position(longitude)};
        const auto given = std::ranges::find_if(stacks_, [&](const Stack& s) {
            return s.is(longitude ? Parameter::Use::longitude : Parameter::Use::latitude) && grid.mesh &&
                   lie_alike(s.grid(), grid);
        });
        if (grid.has_positions()) {
            placing.coordinates +=
                " " + listing_.add_computed(position, std::bind_front(&Grid::locate, &grid, longitude));
        } else if (given != stacks_.end()) {
            placing.coordinates += " " + listing_.add(position, open_map_(*given));
        }
    }
    placing.attributes = texts({{"CDI_grid_type", "unstructured"}});
    if (grid.mesh) {
        std::string uuid = grid.mesh->uuid;
        for (const std::size_t at : {20, 16, 12, 8}) {
            uuid.insert(std::min(at, uuid.size()), "-");
        }
        placing.attributes["uuidOfHGrid"].text = uuid;
        placing.attributes["number_of_grid_used"] = numbers(Type::i32, {static_cast<double>(grid.mesh->number)});
        placing.attributes["number_of_grid_in_reference"] =
            numbers(Type::i32, {static_cast<double>(grid.mesh->position)});
    }
    return placing;
}

} // namespace frostgrid::io::grib
