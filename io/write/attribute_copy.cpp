#include "io/write/attribute_copy.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

/// Returns NetCDF's status.
int copy_attribute(const std::string& name, const Attribute& attribute, const Destination& output, int to) {
    const nc_type type = stored_type(attribute.type, !attribute.strings.empty());
    if (type == NC_STRING && output.writable(type) == type) {
        return nc_put_att_string(output.id, to, name.c_str(), attribute.strings.size(),
                                 pointers_to(attribute.strings).data());
    }
    if (attribute.type == Type::text) {
        const std::string& text = attribute.verbatim.empty() ? attribute.text : attribute.verbatim;
        return nc_put_att_text(output.id, to, name.c_str(), text.size(), text.data());
    }
    const std::vector<double>& numbers = attribute.numbers;
    return output.writable(type) == type && !attribute.verbatim.empty()
               ? nc_put_att(output.id, to, name.c_str(), type, numbers.size(), attribute.verbatim.data())
               : nc_put_att_double(output.id, to, name.c_str(), output.writable(type), numbers.size(), numbers.data());
}

} // namespace

void copy_attributes(const Attributes& attributes, const Destination& output, int to, nc_type type) {
    std::vector<const Attributes::value_type*> in_order;
    for (const auto& entry : attributes) {
        in_order.push_back(&entry);
    }
    std::ranges::stable_sort(in_order, {}, [](const auto* entry) { return entry->second.position; });
    for (const auto* entry : in_order) {
        const auto& [name, attribute] = *entry;
        if (attribute.type == Type::other) {
            continue;
        }
        if (name == "_FillValue" && stored_type(attribute.type, !attribute.strings.empty()) != type) {
            // NetCDF insists that it has the variable's type.
            const std::vector<double> numbers = attributes.numbers(name);
            const bool usable = !numbers.empty() && is_numeric(type_of(type));
            if (usable && nc_put_att_double(output.id, to, name.c_str(), type, 1, numbers.data()) != NC_NOERR) {
                nc_del_att(output.id, to, name.c_str());
            }
            continue;
        }
        // Other programs may have written names that NetCDF reserves or forbids. An infinite float counts as out of
        // range, and is written all the same.
        const int status = copy_attribute(name, attribute, output, to);
        output.check(status == NC_ENAMEINUSE || status == NC_EBADNAME || status == NC_ERANGE ? NC_NOERR : status);
    }
}

} // namespace frostgrid::io
