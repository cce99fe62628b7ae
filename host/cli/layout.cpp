#include "host/cli/layout.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::cli {
namespace {

constexpr std::size_t line_width = 80;
constexpr std::size_t gap = 2;

/// Gives each line of the heading a row of its own, aligned at the bottom.
Rows with_heading_unfolded(const Rows& rows) {
    Rows result;
    for (std::size_t column = 0; column < rows[0].size(); ++column) {
        const std::vector<std::string_view> lines = split(rows[0][column], '\n');
        result.insert(result.begin(), lines.size() - std::min(lines.size(), result.size()),
                      std::vector<std::string>(rows[0].size()));
        for (std::size_t i = 0; i < lines.size(); ++i) {
            result[result.size() - lines.size() + i][column] = lines[i];
        }
    }
    result.insert(result.end(), rows.begin() + 1, rows.end());
    return result;
}

/// With the gap after each.
std::vector<std::size_t> widths_of(const Rows& rows) {
    std::vector<std::size_t> widths(rows[0].size());
    for (const auto& row : rows) {
        std::ranges::transform(row, widths, widths.begin(), [](const std::string& cell, std::size_t width) {
            return std::max(width, cell.size() + gap);
        });
    }
    return widths;
}

/// The first column, and those from `first` up to `end`.
std::string aligned(const Rows& rows, const std::vector<std::size_t>& widths, std::size_t first, std::size_t end) {
    std::string result;
    for (const auto& row : rows) {
        std::string line = fmt::format("{:<{}}", row[0], widths[0]);
        for (std::size_t i = first; i < end; ++i) {
            line += fmt::format("{:<{}}", row[i], widths[i]);
        }
        line.erase(line.find_last_not_of(' ') + 1);
        result += line.empty() ? "" : line + "\n";
    }
    return result;
}

} // namespace

std::string wrapped(std::string_view text, std::size_t indent) {
    std::string result;
    for (std::size_t margin = 0; !text.empty();) {
        const std::size_t length = std::min(text.size(), text.find('\n'));
        std::size_t end = length;
        if (margin + length > line_width) {
            const std::size_t first_word = text.find_first_not_of(' ', margin > 0 ? 0 : indent);
            end = text.rfind(' ', line_width - margin);
            end =
                end != std::string_view::npos && end > first_word ? end : std::min(length, text.find(' ', first_word));
        }
        result += std::string(margin, ' ') + std::string(text.substr(0, end)) + "\n";
        margin = end < length ? indent : 0;
        text.remove_prefix(std::min(text.size(), end + 1));
    }
    return result;
}

std::string labelled(std::string_view label, const std::string& content, std::size_t indent) {
    const bool fits = label.size() < indent;
    return (fits ? "" : std::string(label) + "\n") +
           wrapped(fmt::format("{:<{}}{}", fits ? label : "", indent, content), indent);
}

std::string format_table(const Rows& rows) {
    const Rows lines = with_heading_unfolded(rows);
    const std::vector<std::size_t> widths = widths_of(lines);
    std::string result;
    for (std::size_t first = 1, end = 1; first < widths.size(); first = end) {
        for (std::size_t used = widths[0];
             end < widths.size() && (end == first || used + widths[end] <= line_width + gap);) {
            used += widths[end++];
        }
        result += (first > 1 ? "\n" : "") + aligned(lines, widths, first, end);
    }
    return result;
}

std::string format_list(const Rows& rows) {
    const std::vector<std::size_t> widths = widths_of(rows);
    return wrapped(aligned(rows, widths, 1, widths.size()),
                   std::accumulate(widths.begin(), widths.end() - 1, std::size_t{0}));
}

std::string markdown_table(const Rows& rows) {
    std::string result;
    for (const auto& row : rows) {
        result += fmt::format("| {} |\n", fmt::join(row, " | "));
        if (&row == rows.data()) {
            result += fmt::format("|{}|\n", fmt::join(std::vector<std::string>(row.size(), "---"), "|"));
        }
    }
    return result;
}

std::string text(const Json& value, const char* format, double scale) {
    if (value.is_array()) {
        std::vector<std::string> items;
        for (const Json& item : value) {
            items.push_back(text(item, format));
        }
        return fmt::format("{}", fmt::join(items, ", "));
    }
    if (value.is_number_float()) {
        return std::isfinite(value.get<double>()) ? fmt::format(fmt::runtime(format), scale * value.get<double>())
                                                  : "-";
    }
    return value.is_string() ? printable(value.get<std::string>()) : value.is_null() ? "-" : value.dump();
}

} // namespace frostgrid::cli
