#include "io/find/describe/survey.hpp"

#include "kernels/tables/names.hpp"

namespace frostgrid::io {

Survey::Survey(Sources sources, UnitOverrides overrides)
    : sources_(std::move(sources)), overrides_(std::move(overrides)) {
    for (const Source* source : sources_) {
        const SignReader& signs = signs_.try_emplace(source, *source).first->second;
        for (const Variable& variable : source->variables()) {
            for (const Variable* auxiliary : referred_to(variable, "coordinates")) {
                auxiliaries_.insert(auxiliary);
            }
            // A coordinate belongs to its axis, and is no field.
            const bool is_a_field = !variable.is_coordinate() && variable.stands_for == nullptr;
            if (auto candidate = is_a_field ? describe(variable, signs, overrides_) : std::nullopt) {
                candidates_.push_back(std::move(*candidate));
            }
        }
    }
}

Candidate Survey::describe_as(const Variable& variable, Role role) const {
    return io::describe_as(variable, role, signs_.at(variable.source), overrides_);
}

const Variable* Survey::find_named(const Variable& near, std::string_view names) const {
    Sources order = {near.source};
    order.insert(order.end(), sources_.begin(), sources_.end());
    for (const Source* source : order) {
        for (const bool beside : {true, false}) {
            for (const std::string_view name : items_of(names)) {
                if (const Variable* found = beside ? source->beside(near, name) : source->anywhere(name)) {
                    return found;
                }
            }
        }
    }
    return nullptr;
}

std::string Survey::file_names() const {
    std::string names;
    for (const Source* source : sources_) {
        names += (names.empty() ? "" : ", ") + printable(source->name);
    }
    return names;
}

} // namespace frostgrid::io
