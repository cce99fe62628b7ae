#pragma once

#include "io/source/shape.hpp"

#include <map>
#include <optional>
#include <string>

namespace frostgrid::io {

struct Attribute {
    Type type = Type::text;
    std::string text; ///< Without surrounding blanks and NULs.
    std::vector<double> numbers;

    // For a faithful copy. A source may leave them out.
    std::size_t position = 0;
    std::string verbatim;             ///< The stored bytes of characters, and of integers that a double may not hold.
    std::vector<std::string> strings; ///< Where it is a list of strings, which `text` joins.
};

struct Attributes : std::map<std::string, Attribute, std::less<>> {
    /// Empty if it is absent or numeric. The name's case is ignored if none matches exactly.
    [[nodiscard]] std::string text(std::string_view name) const;
    /// Text is parsed; empty if it is absent or no number.
    [[nodiscard]] std::vector<double> numbers(std::string_view name) const;
    [[nodiscard]] std::optional<double> number(std::string_view name) const;
};

/// The words of a list such as `coordinates`. A colon ends a word, and stays with it.
std::vector<std::string> words_of(std::string_view text);

/// "a: hyam b: hybm" as {a: hyam, b: hybm}.
std::map<std::string, std::string> parse_terms(std::string_view text);

} // namespace frostgrid::io
