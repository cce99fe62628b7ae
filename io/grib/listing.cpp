#include "io/grib/listing.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {

Attributes texts(std::initializer_list<std::pair<const char*, std::string_view>> entries) {
    Attributes attributes;
    for (const auto& [name, text] : entries) {
        if (!text.empty()) {
            attributes[name] = {Type::text, std::string(text), {}, attributes.size()};
        }
    }
    return attributes;
}

Attribute numbers(Type type, std::vector<double> values) { return {type, "", std::move(values), SIZE_MAX}; }

std::string Listing::group_for(std::initializer_list<const char*> names) {
    if (std::ranges::any_of(names, [&](const char* name) { return in_root_.contains(name); })) {
        return fmt::format("axes{}/", ++groups_);
    }
    in_root_.insert(names.begin(), names.end());
    return "";
}

std::string Listing::add(Variable variable, Opener opener) {
    openers.push_back(std::move(opener));
    variable.coded = true;
    return variables.emplace_back(std::move(variable)).path();
}

std::string Listing::add(Variable variable, std::vector<double> values) {
    return add_computed(std::move(variable), from_values(std::move(values)));
}

std::string Listing::add_computed(Variable variable, Compute compute) {
    return add(std::move(variable),
               [how = std::move(compute)](const Variable& own) { return computed_storage(own, how); });
}

} // namespace frostgrid::io::grib
