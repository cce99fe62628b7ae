#include "io/find/describe/signs.hpp"

#include "io/find/describe/vocabulary.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

bool has_word(std::string_view text, std::string_view words) {
    const auto is_letter = [&](std::size_t i) { return i < text.size() && text[i] >= 'a' && text[i] <= 'z'; };
    return std::ranges::any_of(items_of(words), [&](std::string_view word) {
        std::size_t at = text.find(word);
        while (at != std::string_view::npos && word.size() <= 4 && (is_letter(at - 1) || is_letter(at + word.size()))) {
            at = text.find(word, at + 1);
        }
        return at != std::string_view::npos;
    });
}

/// What follows these names another model, which only drove this one.
std::string without_drivers(std::string text) {
    for (const std::string_view phrase :
         items_of("driven by|driven with|forced by|forced with|nudged to|nudged with|downscaled from|downscaling of|"
                  "initialized from|initialized with|initialised from|initialised with|conditions from")) {
        text.resize(std::min(text.size(), text.find(phrase)));
    }
    return text;
}

bool shown_by(const Attributes& attributes, const Sign& sign) {
    return std::ranges::any_of(items_of(sign.keys), [&](std::string_view key) {
        const std::string text = without_drivers(lowercase(attributes.text(key)));
        const auto has = [&](std::string_view words) { return words.empty() || has_word(text, words); };
        return !text.empty() && has(sign.words) && has(sign.also);
    });
}

bool are_all_listed(const std::vector<double>& numbers, std::string_view list) {
    return !numbers.empty() && std::ranges::all_of(numbers, [&](double n) { return listed(list, fmt::to_string(n)); });
}

bool shown_by(const Variable& variable, const Sign& sign) {
    switch (sign.where) {
    case Sign::Where::attribute: return shown_by(variable.attributes, sign);
    case Sign::Where::dimension:
        return std::ranges::any_of(variable.dimensions,
                                   [&](const Dimension& d) { return listed(sign.keys, lowercase(d.name)); });
    case Sign::Where::variables:
        return std::ranges::all_of(items_of(sign.keys), [&](std::string_view name) {
            return variable.source->beside(variable, name) != nullptr;
        });
    case Sign::Where::group:
        return std::ranges::any_of(split(variable.group, '/'),
                                   [&](std::string_view name) { return listed(sign.keys, lowercase(name)); });
    case Sign::Where::code: return listed(sign.keys, code_of(variable).first);
    case Sign::Where::centre:
        return are_all_listed(variable.attributes.numbers("GRIB_originatingCentre"), sign.keys) &&
               (sign.words.empty() ||
                are_all_listed(variable.attributes.numbers("GRIB_generatingProcessIdentifier"), sign.words));
    default: return false;
    }
}

bool fits(const Fact& fact, const Variable& variable) {
    if (!fact.names.empty() && !listed(fact.names, variable.plain_name())) {
        return false;
    }
    const std::string description = description_of(variable);
    return (fact.described.empty() || mentions(description, fact.described)) && !mentions(description, fact.unless) &&
           (fact.beside.empty() || variable.source->beside(variable, fact.beside) != nullptr);
}

template <class Test> Finding first_fact(const std::vector<const Producer*>& producers, const Test& holds) {
    for (const Producer* producer : producers) {
        if (const auto fact = std::ranges::find_if(producer->facts, holds); fact != producer->facts.end()) {
            return {producer, &*fact};
        }
    }
    return {};
}

} // namespace

SignReader::SignReader(const Source& source) {
    for (const Producer& producer : producers()) {
        shown_globally_.push_back(std::ranges::any_of(producer.signs, [&](const Sign& sign) {
            return sign.where == Sign::Where::global && shown_by(source.attributes, sign);
        }));
    }
}

std::vector<const Producer*> SignReader::producers_of(const Variable& variable) const {
    std::vector<const Producer*> found;
    for (std::size_t i = 0; i < producers().size(); ++i) {
        if (shown_globally_[i] ||
            std::ranges::any_of(producers()[i].signs, [&](const Sign& sign) { return shown_by(variable, sign); })) {
            found.push_back(&producers()[i]);
        }
    }
    return found;
}

Finding find_fact(const Variable& variable, const std::vector<const Producer*>& producers) {
    return first_fact(producers, [&](const Fact& fact) { return !fact.convention && fits(fact, variable); });
}

Finding find_convention_fact(const Candidate& humidity) {
    const Axis* vertical = humidity.vertical();
    const bool isobaric = humidity.place.kind == Place::Kind::pressure ||
                          (vertical != nullptr && (vertical->kind == AxisKind::pressure ||
                                                   lowercase(vertical->dimension.name).starts_with("isobaric")));
    const auto long_axes =
        std::ranges::count_if(humidity.variable->dimensions, [](const Dimension& d) { return d.length > 1; });
    return first_fact(humidity.producers, [&](const Fact& fact) {
        return fact.convention && fits(fact, *humidity.variable) &&
               (fact.only != Fact::Only::aloft || !humidity.place.near_ground()) &&
               (fact.only != Fact::Only::on_pressure_levels || isobaric) &&
               (fact.only != Fact::Only::in_soundings || long_axes <= 2);
    });
}

} // namespace frostgrid::io
