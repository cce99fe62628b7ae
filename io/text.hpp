// Searching names and attributes. A `list` is words with | between them, as the tables write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace frostgrid::io {

std::string lowercase(std::string_view text);
bool contains_any(std::string_view text, std::initializer_list<std::string_view> pieces);
bool is_any(std::string_view text, std::initializer_list<std::string_view> choices);

std::vector<std::string_view> items_of(std::string_view list);
/// Whether `word` is an item of the list.
bool listed(std::string_view list, std::string_view word);
/// Whether an item of the list occurs anywhere in `text`.
bool mentions(std::string_view text, std::string_view list);

/// Printable, and quoted if a shell would need that.
std::string shell_word(std::string_view text);

} // namespace frostgrid::io
