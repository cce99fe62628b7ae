// Text for a terminal of 80 columns.
#pragma once

#include "host/files/json.hpp"

namespace frostgrid::cli {

using Rows = std::vector<std::vector<std::string>>;

/// Breaks each line at blanks, and indents what is carried over. A word that is too long, such as a path, stays whole.
std::string wrapped(std::string_view text, std::size_t indent = 0);

/// One entry of a list: its label, and its text from column `indent` on.
std::string labelled(std::string_view label, const std::string& content, std::size_t indent = 13);

/// Aligned columns; the first row is the heading, and may have line breaks. Columns that find no room go into further
/// tables, each under the first column again.
std::string format_table(const Rows& rows);
/// The same, but the last column is prose, and is wrapped.
std::string format_list(const Rows& rows);
std::string markdown_table(const Rows& rows);

/// A value as printable text; lists are joined, and what is unknown is a dash.
std::string text(const Json& value, const char* format = "{:.6g}", double scale = 1);

} // namespace frostgrid::cli
