// Parsers for the values of options.
#pragma once

#include <frostgrid/vocabulary.hpp>

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace frostgrid {

/// The first two may be followed by ":N".
inline constexpr std::array<std::string_view, 4> device_kinds = {"auto", "cuda", "cpu", "reference"};

/// The names that an option of `options()` takes; none if it takes only numbers or free text.
std::vector<std::string_view> names_taken_by(std::string_view option);

std::string_view trimmed(std::string_view text);

/// The pieces between separators, trimmed; empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The number at the start of `text`, which is left holding what follows it. Independent of the locale.
std::optional<double> take_number(std::string_view& text);

/// The number that is the whole of `text`.
std::optional<double> whole_number(std::string_view text);

/// Throws `UsageError`.
Enhancement enhancement_named(std::string_view name);

/// Bytes from "512M", "1.5G" or "4096"; the prefixes are powers of 1024. Throws `UsageError`.
std::size_t parse_size(std::string_view text);

} // namespace frostgrid
