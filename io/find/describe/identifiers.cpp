#include "io/find/describe/identifiers.hpp"

#include "io/values/calendar.hpp"
#include "io/values/encoding.hpp"
#include "io/values/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace frostgrid::io {
namespace {

// Not every name that ends in _id: `variable_id` and `sensor_id` differ between fields that belong together.
constexpr std::string_view identified_things =
    "station|stn|site|location|platform|region|flight|trajectory|profile|sonde|wmo|model|experiment|scenario";

bool names_a_thing(std::string name) {
    if (name == "source_id") {
        return true;
    }
    for (const std::string_view ending : {"s", "id", "name", "label", "number", "code", "_"}) {
        name.resize(name.size() - (name.ends_with(ending) ? ending.size() : 0));
    }
    return listed(identified_things, name);
}

/// A double does not hold every such number.
template <class Wide> void spell_exactly(const Variable& variable, std::vector<std::string>& words) {
    const Shape shape = variable.shape();
    read_rows(variable, Shape(shape.size()), shape, [&](std::size_t first, std::size_t cells, const std::byte* stored) {
        for (std::size_t i = 0; stored != nullptr && i < cells; ++i) {
            Wide value = 0;
            std::memcpy(&value, stored + i * sizeof(Wide), sizeof(Wide));
            words[first + i] = words[first + i].size() < 16 ? words[first + i] : fmt::to_string(value);
        }
    });
}

} // namespace

bool is_of_members(const std::string& name, const std::string& standard_name) {
    return standard_name == "realization" ||
           is_any(name, {"number", "ens", "expver", "realization", "variant_label"}) ||
           contains_any(name, {"member", "ensemble"});
}

bool identifies(const Variable& coordinate) {
    const std::string name = lowercase(coordinate.name);
    const std::string standard = lowercase(coordinate.attributes.text("standard_name"));
    const bool is_an_axis_of_words = coordinate.type == Type::text && labelled_dimensions(coordinate).size() == 1 &&
                                     coordinate.dimensions[0].name == coordinate.name;
    // A reanalysis's early and final data differ in their `expver`, and are one record all the same.
    if (coordinate.type == Type::other || name == "expver" || counts_from_a_date(units_text(coordinate))) {
        return false;
    }
    return coordinate.attributes.text("cf_role").ends_with("_id") || is_an_axis_of_words ||
           is_of_members(name, standard) || names_a_thing(name) || names_a_thing(standard);
}

bool is_a_location(const Variable& variable) {
    return is_any(variable.plain_name(),
                  {"times", "xtime", "datetime", "lat", "lon", "latitude", "longitude", "latcell", "loncell"}) ||
           is_any(lowercase(units_text(variable)),
                  {"degrees_north", "degrees_east", "degree_north", "degree_east", "degree_n", "degree_e"}) ||
           variable.attributes.text("cf_role").ends_with("_id");
}

std::vector<Dimension> identified_dimensions(const Variable& identifier) {
    return identifier.type == Type::text ? labelled_dimensions(identifier) : identifier.dimensions;
}

std::vector<std::string> read_identifiers(const Variable& identifier) {
    std::vector<std::string> words;
    if (identifier.type == Type::text) {
        for (std::string& word : words = read_labels(identifier)) {
            if (!word.empty() && word.find_first_not_of("0123456789") == std::string::npos) {
                word.erase(0, std::min(word.find_first_not_of('0'), word.size() - 1));
            }
        }
        return words;
    }
    for (const double value : read_values(identifier)) {
        words.push_back(std::isnan(value)            ? ""
                        : value == std::round(value) ? fmt::format("{:.0f}", value)
                                                     : fmt::to_string(static_cast<float>(value)));
    }
    if (!words.empty() && identifier.type == Type::i64) {
        spell_exactly<std::int64_t>(identifier, words);
    } else if (!words.empty() && identifier.type == Type::u64) {
        spell_exactly<std::uint64_t>(identifier, words);
    }
    return words;
}

} // namespace frostgrid::io
