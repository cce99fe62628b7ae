#include "io/find/describe/texts.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

/// The first description, unless it only repeats the name.
Text read_description(const Variable& variable) {
    static const std::vector<std::string_view> attributes = items_of(description_attributes);
    Text found;
    for (const std::string_view attribute : attributes) {
        if (const std::string text = variable.attributes.text(attribute); !text.empty()) {
            found = {read_phrase(text), fmt::format("its description '{}'", text)};
            if (lowercase(text) != lowercase(variable.name)) {
                break;
            }
        }
    }
    return found;
}

/// `RH2` is at 2 m, but beside `RH1` it is the second sensor's.
std::string with_sensor_apart(const Variable& variable) {
    const std::string stem = variable.name.substr(0, variable.name.size() - 1);
    const bool is_second =
        variable.name.ends_with('2') && variable.source->beside(variable, lowercase(stem) + "1") != nullptr;
    return is_second ? stem + "_2" : variable.name;
}

} // namespace

Texts::Texts(const Variable& variable)
    : description(variable.coded ? Text() : read_description(variable)), code(find_code(variable)) {
    const std::string standard_name = variable.attributes.text("standard_name");
    const std::string base_name = variable.attributes.text("basename");
    standard = {read_phrase(standard_name),
                (variable.coded ? "its code, which means " : "standard_name ") + standard_name};
    if (variable.coded) {
        return;
    }
    name = {read_name(base_name.empty() ? with_sensor_apart(variable) : base_name), "its name"};
    // On an aircraft, `ps` is the static pressure.
    const bool along_a_track =
        variable.dimensions.size() == 1 && standard.role == Role::pressure && standard.understood;
    const bool read_as_ps = (variable.plain_name() + "_").starts_with("ps_");
    if (name.role == Role::surface_pressure && (description.has(Sense::undisturbed) || (along_a_track && read_as_ps))) {
        name.role = Role::pressure;
    }
}

} // namespace frostgrid::io
