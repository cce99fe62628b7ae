#include "io/write/companions.hpp"

#include "io/find/describe/identifiers.hpp"
#include "io/values/calendar.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace frostgrid::io {
namespace {

// The attributes that name variables or dimensions, in CF, UGRID and SGRID.
constexpr std::string_view naming_variables =
    "coordinates|bounds|climatology|formula_terms|grid_mapping|cell_measures|ancillary_variables|edges|geometry|nodes|"
    "node_count|part_node_count|interior_ring|mesh|location_index_set|volume_shape_type|grid|quantization|"
    "coordinate_interpolation|interpolation_parameters|tie_point_mapping|bounds_tie_points";
constexpr std::string_view naming_dimensions = "compress|tie_point_mapping";
constexpr std::string_view with_variables_as_keys = "grid_mapping|coordinate_interpolation";

// What the outputs take over from the temperature. Cell areas may lie in another file, and some tools mark their grids
// with attributes of the field.
constexpr std::string_view placing_references =
    "coordinates|grid_mapping|mesh|location_index_set|geometry|grid|coordinate_interpolation";
constexpr std::string_view placing_marks =
    "cell_measures|location|cdi_grid_type|cdi_grid_num_lpe|number_of_grid_in_reference|"
    "number_of_grid_used|uuidofhgrid|memoryorder|fieldtype";

/// A word of an attribute, and what it names.
struct Reference {
    std::string text;
    const Variable* variable = nullptr;
    std::optional<Dimension> dimension{};
};

std::vector<Reference> words_in(const Variable& from, const std::string& attribute) {
    const std::string name = lowercase(attribute);
    const bool of_variables =
        listed(naming_variables, name) || name.ends_with("_coordinates") || name.ends_with("_connectivity");
    const bool of_dimensions =
        listed(naming_dimensions, name) || name.ends_with("_dimension") || name.ends_with("_dimensions");
    std::vector<Reference> words;
    for (const std::string& text : words_of(of_variables || of_dimensions ? from.attributes.text(attribute) : "")) {
        Reference& word = words.emplace_back(Reference{text});
        const bool is_key = text.ends_with(':');
        const std::string bare = text.substr(0, text.size() - (is_key ? 1 : 0));
        word.dimension = of_dimensions ? from.source->dimension_named(bare, from.group) : std::nullopt;
        if (of_variables && !word.dimension && (!is_key || listed(with_variables_as_keys, name))) {
            word.variable = from.source->find(bare, from.group);
        }
    }
    return words;
}

std::optional<Dimension> dimension_in(const Variable& variable, const char* attribute) {
    const std::vector<Reference> words = variable.dimensions.size() == 1 && variable.attributes.contains(attribute)
                                             ? words_in(variable, attribute)
                                             : std::vector<Reference>();
    return words.size() == 1 ? words[0].dimension : std::nullopt;
}

} // namespace

std::optional<Dimension> counted_dimension(const Variable& variable) {
    return dimension_in(variable, "sample_dimension");
}

Companions::Companions(const Selection& selection) : anchor_(selection.anchor.variable()) {
    for (const Dimension& dimension : anchor_.dimensions) {
        if (dimension_names_.emplace(dimension.id, "").second) {
            dimensions_.push_back(dimension);
        }
    }
    for (const Dimension& dimension : anchor_.dimensions) {
        gather_dimension(dimension, anchor_);
    }
    for (const auto& [name, attribute] : anchor_.attributes) {
        if (listed(placing_references, lowercase(name)) || listed(placing_marks, lowercase(name))) {
            follow(anchor_, name);
        }
    }
    gather_unmentioned(gather_ragged_arrays(), std::ranges::count(selection.axes, AxisKind::level, &Axis::kind) > 0);
    if (const Variable* surface =
            selection.pressure.kind == PressureRule::Kind::hybrid ? &selection.pressure.fields[0].variable() : nullptr;
        surface != nullptr && surface->source == anchor_.source &&
        std::ranges::count(variables_, surface, &Variable::stands_for) == 0) {
        gather(surface);
    }
    gather_copies(selection);
    give_names();
    for (const auto& [variable, twin] : twins_) {
        variable_names_.emplace(variable, name_of(*twin));
    }
    std::ranges::stable_sort(variables_, {},
                             [&](const Variable* v) { return v->source == anchor_.source ? v->index : SIZE_MAX; });
}

void Companions::gather(const Variable* variable) {
    if (variable == nullptr || variable == &anchor_ || variable_names_.contains(variable) ||
        twins_.contains(variable)) {
        return;
    }
    if (const Variable* twin = twin_of(*variable)) {
        twins_[variable] = twin;
    } else {
        take(*variable);
    }
}

void Companions::take(const Variable& variable) {
    if (twins_.contains(&variable) || !variable_names_.emplace(&variable, "").second) {
        return;
    }
    variables_.push_back(&variable);
    for (const Dimension& dimension : variable.dimensions) {
        gather_dimension(dimension, variable);
    }
    for (const auto& [name, attribute] : variable.attributes) {
        follow(variable, name);
    }
}

void Companions::gather_dimension(const Dimension& dimension, const Variable& of) {
    replace_dimension(dimension, of);
    if (const Dimension& own = in_output(of, dimension); dimension_names_.emplace(own.id, "").second) {
        dimensions_.push_back(own);
    }
    gather(of.source->coordinate_of(dimension, of.group));
}

/// Gives another file's dimension an id of its own, unless it only counts the bounds of cells, as one here does.
void Companions::replace_dimension(const Dimension& dimension, const Variable& of) {
    if (of.source == anchor_.source || replaced_dimensions_.contains({of.source, dimension.id})) {
        return;
    }
    const auto same = std::ranges::find_if(dimensions_, [&](const Dimension& d) {
        return d.name == dimension.name && d.length == 2 && dimension.length == 2 &&
               !strides_along({d}, anchor_.dimensions) && !anchor_.source->coordinate_of(d, anchor_.group) &&
               !of.source->coordinate_of(dimension, of.group);
    });
    const int id = first_foreign_id + static_cast<int>(replaced_dimensions_.size());
    replaced_dimensions_[{of.source, dimension.id}] =
        same != dimensions_.end() ? *same : Dimension{dimension.name, dimension.length, false, id};
}

void Companions::gather_copies(const Selection& selection) {
    for (const Variable* copy : selection.copies) {
        for (const Dimension& dimension : copy->dimensions) {
            const auto laid = selection.copied_dimensions.find({copy->source, dimension.id});
            if (laid == selection.copied_dimensions.end()) {
                continue;
            }
            const std::size_t axis = laid->second.axis;
            const int id = first_foreign_id + static_cast<int>(replaced_dimensions_.size());
            replaced_dimensions_.emplace(laid->first, axis == absent ? Dimension{dimension.name, 1, false, id}
                                                                     : anchor_.dimensions[axis]);
            const Variable* own = copy->source->coordinate_of(dimension, copy->group);
            const Variable* of_grid =
                axis == absent ? nullptr : anchor_.source->coordinate_of(anchor_.dimensions[axis], anchor_.group);
            if (own != nullptr && of_grid != nullptr) {
                twins_[own] = of_grid;
            }
        }
    }
    for (const Variable* copy : selection.copies) {
        take(*copy);
    }
}

/// Another file's latitudes on the same grid are the same, and so is a scalar of the same name and value.
const Variable* Companions::twin_of(const Variable& variable) {
    if (variable.source == anchor_.source || variable.type == Type::other) {
        return nullptr;
    }
    const std::vector<Dimension> dimensions = identified_dimensions(variable);
    std::ranges::for_each(dimensions, [&](const Dimension& d) { replace_dimension(d, variable); });
    const auto found = std::ranges::find_if(variables_, [&](const Variable* other) {
        const auto ours = [&](const Dimension& d) { return in_output(variable, d).id; };
        const auto theirs = [&](const Dimension& d) { return in_output(*other, d).id; };
        if (other->name != variable.name || other->type == Type::other ||
            !std::ranges::equal(dimensions, identified_dimensions(*other), {}, ours, theirs)) {
            return false;
        }
        return dimensions.empty() ? units_text(variable) == units_text(*other) &&
                                        read_identifiers(variable) == read_identifiers(*other)
                                  : is_a_location(variable) || is_a_location(*other) ||
                                        contains_any(lowercase(units_text(variable)), {"degree", "radian"});
    });
    return found == variables_.end() ? nullptr : *found;
}

void Companions::follow(const Variable& from, const std::string& attribute) {
    for (const Reference& word : words_in(from, attribute)) {
        word.dimension ? gather_dimension(*word.dimension, from) : gather(word.variable);
    }
}

/// Their counts and indices point at the observations, and nothing points back. Returns the dimensions that place the
/// cells: the grid's, and those of its profiles and stations.
std::set<int> Companions::gather_ragged_arrays() {
    std::set<int> placing;
    for (const Dimension& dimension : anchor_.dimensions) {
        placing.insert(dimension.id);
    }
    for (std::size_t known = 0; std::exchange(known, placing.size()) < placing.size();) {
        for (const Variable& variable : anchor_.source->variables()) {
            const auto counted = counted_dimension(variable);
            const auto indexed = dimension_in(variable, "instance_dimension");
            if ((counted && placing.contains(counted->id)) ||
                (indexed && placing.contains(variable.dimensions[0].id))) {
                placing.insert(counted ? variable.dimensions[0].id : indexed->id);
                gather(&variable);
            }
        }
    }
    return placing;
}

/// Variables that place the cells, or that other tools need to read the levels, though no attribute names them.
void Companions::gather_unmentioned(const std::set<int>& placing, bool has_levels) {
    const auto is_ancestor = [&](const Variable& variable) { return anchor_.group.starts_with(variable.group); };
    std::vector<const Variable*> found;
    for (const Variable& variable : anchor_.source->variables()) {
        const std::vector<Dimension> dimensions = identified_dimensions(variable);
        const bool on_grid =
            dimensions.empty()
                ? is_ancestor(variable)
                : std::ranges::all_of(dimensions, [&](const Dimension& d) { return placing.contains(d.id); });
        const bool of_profiles = !strides_along(dimensions, anchor_.dimensions);
        if ((has_levels && is_any(variable.plain_name(), {"hyai", "hybi", "hyam", "hybm", "p0"})) ||
            (on_grid && (is_a_location(variable) || (of_profiles && counts_from_a_date(units_text(variable)))))) {
            found.push_back(&variable);
        }
    }
    // Of several with one name, that of the nearest group is meant.
    std::ranges::stable_sort(found, std::greater(),
                             [&](const Variable* v) { return is_ancestor(*v) ? v->group.size() + 1 : 0; });
    for (const Variable* variable : found) {
        if (std::ranges::count(variables_, variable->name, &Variable::name) == 0) {
            gather(variable);
        }
    }
}

/// The first to want a name gets it, and a coordinate has that of its dimension.
void Companions::give_names() {
    std::set<std::string> taken;
    const auto unused = [&](std::string name, const std::string& other) {
        for (name = taken.contains(name) ? other : name; !taken.insert(name).second;) {
            name += '_';
        }
        return name;
    };
    for (const Dimension& dimension : dimensions_) {
        dimension_names_[dimension.id] =
            unused(dimension.name, fmt::format("{}_{}", dimension.name, dimension.id % first_foreign_id));
    }
    taken.clear();
    for (const bool coordinates : {true, false}) {
        for (const Variable* variable : variables_) {
            if (coordinates == (!variable->dimensions.empty() && variable->dimensions[0].name == variable->name)) {
                std::string path = variable->path();
                std::ranges::replace(path, '/', '_');
                variable_names_[variable] =
                    unused(coordinates ? name_of(in_output(*variable, variable->dimensions[0])) : variable->name, path);
            }
        }
    }
}

bool Companions::uses_name(const std::string& name) const {
    return std::ranges::any_of(variables_, [&](const Variable* variable) { return name_of(*variable) == name; }) ||
           std::ranges::count(anchor_.dimensions, name, &Dimension::name) > 0;
}

Attribute Companions::renamed(const Variable& from, const std::string& attribute) const {
    Attribute result = from.attributes.at(attribute);
    std::vector<std::string> texts;
    bool changed = false;
    for (const Reference& word : words_in(from, attribute)) {
        const std::string colon = word.text.ends_with(':') ? ":" : "";
        texts.push_back(word.dimension                            ? name_of(in_output(from, *word.dimension)) + colon
                        : variable_names_.contains(word.variable) ? name_of(*word.variable) + colon
                                                                  : word.text);
        changed = changed || texts.back() != word.text;
    }
    return changed ? Attribute{Type::text, fmt::format("{}", fmt::join(texts, " ")), {}, result.position} : result;
}

Attributes Companions::attributes_of(const Variable& variable) const {
    Attributes attributes;
    for (const auto& [name, attribute] : variable.attributes) {
        attributes[name] = renamed(variable, name);
    }
    if (variable.prefill) {
        attributes.try_emplace("_FillValue", Attribute{variable.type, "", {*variable.prefill}});
    }
    return attributes;
}

Attributes Companions::placing_attributes() const {
    Attributes attributes;
    for (const auto& [name, attribute] : anchor_.attributes) {
        const std::string lower = lowercase(name);
        std::vector<std::string> resolved;
        for (const Reference& word :
             listed(placing_references, lower) ? words_in(anchor_, name) : std::vector<Reference>()) {
            if (variable_names_.contains(word.variable) && word.variable->type != Type::other &&
                std::ranges::count(resolved, name_of(*word.variable)) == 0) {
                resolved.push_back(name_of(*word.variable));
            }
        }
        if (lower == "coordinates" && !resolved.empty()) {
            attributes[lower].text = fmt::format("{}", fmt::join(resolved, " "));
        } else if (!resolved.empty() || (listed(placing_marks, lower) && attribute.type != Type::other)) {
            attributes[resolved.empty() ? name : lower] = renamed(anchor_, name);
        }
    }
    return attributes;
}

Attributes Companions::global_attributes() const {
    Attributes attributes = anchor_.source->attributes;
    const std::string& group = anchor_.group;
    for (std::size_t end = group.find('/'); end != std::string::npos; end = group.find('/', end + 1)) {
        const auto own = anchor_.source->group_attributes.find(group.substr(0, end + 1));
        const std::size_t first = attributes.size();
        for (auto [name, attribute] : own != anchor_.source->group_attributes.end() ? own->second : Attributes()) {
            attribute.position += first;
            if (is_any(name, {"title", "history"}) && attributes.contains(name)) { // These two add up (CF 2.7.2).
                attribute = {Type::text, attributes.text(name) + "\n" + attribute.text, {}, attributes[name].position};
            }
            attributes[name] = attribute;
        }
    }
    std::erase_if(attributes, [](const auto& entry) {
        return entry.first == "tracking_id" || entry.first.starts_with("frostgrid_");
    });
    return attributes;
}

Attributes without_stale_extents(Attributes globals, const Selection& selection) {
    constexpr std::string_view of_levels = "geospatial_vertical_min|geospatial_vertical_max";
    constexpr std::string_view of_area = "geospatial_lat_min|geospatial_lat_max|geospatial_lon_min|geospatial_lon_max|"
                                         "geospatial_bounds|northernmostlatitude|southernmostlatitude|"
                                         "easternmostlongitude|westernmostlongitude";
    for (std::size_t i = 0; i < selection.axes.size(); ++i) {
        const Axis& axis = selection.axes[i];
        const bool is_cut = selection.shape[i] < axis.dimension.length || !axis.shifts.empty();
        const bool is_a_path = selection.axes.size() == 1; // A sonde or a track moves in every way along its one axis.
        const bool of_times = axis.kind == AxisKind::time || axis.kind == AxisKind::step;
        const bool is_horizontal = !of_times && !is_vertical(axis.kind) && axis.kind != AxisKind::member;
        std::erase_if(globals, [&](const auto& entry) {
            const std::string name = lowercase(entry.first);
            return is_cut && (((is_a_path || of_times) && listed(extents_of_time, name)) ||
                              ((is_a_path || is_vertical(axis.kind)) && listed(of_levels, name)) ||
                              ((is_a_path || is_horizontal) && listed(of_area, name)));
        });
    }
    return globals;
}

Attributes Companions::continued(Attributes added) const {
    const Attributes inherited = global_attributes();
    const std::string stated = inherited.text("Conventions");
    const std::size_t at = stated.find("CF-1.");
    // An older version stays: the coordinates that come along were written to it.
    added["Conventions"].text =
        at == std::string::npos ? "CF-1.8" : stated.substr(at, stated.find_first_of(" ,;", at) - at);
    if (inherited.contains("history") && !inherited.text("history").empty()) {
        added["history"].text += "\n" + inherited.text("history");
    }
    return added;
}

} // namespace frostgrid::io
