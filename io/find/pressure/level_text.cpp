// Reads a table of half levels from text, as people copy, type and save it.
#include "io/find/pressure/level_table.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

constexpr const char* expected_form = "each line must be 'a b' or 'number a b' for one half level, top first, with a "
                                      "in Pa; or name the columns n, a and b in a heading";

constexpr std::string_view number_headings = "n|k|i|no|nr|lev|level|number|index|half_level|halflevel|ilev|hl";
constexpr std::string_view a_headings = "a|ak|ap|ah|pk|hyai|a_half|a_k|a_n|vct_a|acoef|a_coef";
constexpr std::string_view b_headings = "b|bk|bp|bh|hybi|b_half|b_k|b_n|vct_b|bcoef|b_coef";

using Cells = std::vector<std::string>;

/// ASCII with LF, from UTF-8, UTF-16 or an 8-bit code. Unbreakable spaces become blanks, and a minus sign a hyphen.
std::string plain_text(std::string_view bytes) {
    std::string text;
    if (const std::size_t nul = bytes.find('\0'); nul != std::string_view::npos) {
        const std::size_t high = bytes.starts_with("\xfe\xff") ? 0 : bytes.starts_with("\xff\xfe") ? 1 : nul % 2;
        for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
            const unsigned code =
                256U * static_cast<unsigned char>(bytes[i + high]) + static_cast<unsigned char>(bytes[i + 1 - high]);
            if (code == 0) {
                throw Error("it is not text; save it as CSV");
            }
            text += code == 0xfeff || code == 0xa0 || code == 0x202f ? ' '
                    : code == 0x2212                                 ? '-'
                    : code < 0x80                                    ? static_cast<char>(code)
                                                                     : '?';
        }
    } else {
        text = bytes;
    }
    constexpr std::pair<std::string_view, std::string_view> replacements[] = {
        {"\xef\xbb\xbf", ""}, {"\xe2\x88\x92", "-"}, {"\xe2\x80\xaf", " "}, {"\xc2\xa0", " "},
        {"\xa0", " "},        {"\r\n", "\n"},        {"\r", "\n"},          {"\x1a", ""}};
    for (const auto& [from, to] : replacements) {
        std::string replaced;
        for (std::size_t at = 0; at < text.size();) {
            const bool found = text.compare(at, from.size(), from) == 0;
            replaced += found ? to : std::string_view(text).substr(at, 1);
            at += found ? from.size() : 1;
        }
        text = std::move(replaced);
    }
    return text;
}

/// With a blank among the separators, runs of them count as one, and "[Pa]" stays with the word before it.
Cells cells_of_line(std::string_view line, std::string_view separators) {
    const bool by_blanks = separators.find(' ') != std::string_view::npos;
    Cells cells(1);
    bool quoted = false;
    for (const char c : line) {
        if (c == '"') {
            quoted = !quoted;
        } else if (quoted || separators.find(c) == std::string_view::npos) {
            if (by_blanks && (c == '[' || c == '(') && cells.back().empty() && cells.size() > 1) {
                cells.pop_back();
            }
            cells.back() += c;
        } else if (!by_blanks || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) {
        cell = std::string(trimmed(cell));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

/// Marks between groups of three digits are dropped.
std::optional<double> number_in(std::string_view cell, char decimal_mark) {
    const auto digits = [&](std::size_t from) {
        return std::min(cell.size(), cell.find_first_not_of("0123456789", from)) - from;
    };
    std::string plain;
    for (std::size_t i = 0; i < cell.size(); ++i) {
        const char c = cell[i];
        const bool may_group = c != decimal_mark && std::string_view(" '.,").find(c) != std::string_view::npos;
        if (may_group &&
            (i == 0 || cell[0] == '0' || digits(i + 1) != 3 || plain.find('.') != std::string::npos || digits(0) > 3)) {
            return std::nullopt;
        }
        plain.append(may_group ? 0 : 1, c == decimal_mark ? '.' : c == 'D' || c == 'd' ? 'e' : c);
    }
    const auto value = whole_number(plain);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

struct Line {
    std::size_t number;
    Cells cells;
    bool comment;
};

class Sheet {
  public:
    Sheet(const std::string& text, std::string_view separators) {
        std::size_t number = 0;
        for (std::size_t start = 0; start < text.size(); start = std::min(text.size(), text.find('\n', start)) + 1) {
            std::string_view line = std::string_view(text).substr(start, text.find('\n', start) - start);
            const bool comment = trimmed(line).starts_with('#');
            line = comment ? trimmed(line).substr(1) : line.substr(0, line.find('#'));
            if (Cells cells = cells_of_line(line, separators); ++number, !cells.empty()) {
                lines.push_back({number, std::move(cells), comment});
            }
        }
        // b is 0.x or 0,x on most lines.
        const auto starting = [&](std::string_view start) {
            return std::ranges::count_if(lines, [&](const Line& line) {
                return std::ranges::any_of(line.cells, [&](const std::string& cell) {
                    return cell.starts_with(start) ||
                           (cell.size() > 2 && cell[1] == start[1] && mentions(cell, "e-|E-"));
                });
            });
        };
        decimal_mark = starting("0,") > starting("0.") ? ',' : '.';
    }

    [[nodiscard]] std::size_t numbers_in(const Line& line) const {
        return line.comment ? 0
                            : static_cast<std::size_t>(std::ranges::count_if(line.cells, [&](const std::string& cell) {
                                  return number_in(cell, decimal_mark).has_value();
                              }));
    }
    /// Lines with two numbers or more, and no cell that is two numbers run together.
    [[nodiscard]] std::ptrdiff_t clean_rows() const {
        return std::ranges::count_if(lines, [&](const Line& line) {
            return numbers_in(line) >= 2 && std::ranges::none_of(line.cells, [&](const std::string& cell) {
                       return !number_in(cell, decimal_mark) && cell.size() > 2 &&
                              cell.find_first_not_of("0123456789.,; \teE+-") == std::string::npos;
                   });
        });
    }

    std::vector<Line> lines;
    char decimal_mark = '.';
};

struct Columns {
    std::size_t number = absent;
    std::size_t a = absent;
    std::size_t b = absent;
    double a_to_pascals = 1;
};

std::optional<Columns> read_heading(const Line& line) {
    Columns columns;
    std::string a_heading;
    for (std::size_t i = line.cells.size(); i-- > 0;) { // The first of two alike stands.
        const std::string cell = lowercase(line.cells[i]);
        const std::string word = cell.substr(0, cell.find_first_of(" [(/"));
        const bool is_a =
            listed(a_headings, word) || (word.size() > 2 && word.ends_with("pa") && word.starts_with("a_"));
        a_heading = is_a ? cell : a_heading;
        columns.a = is_a ? i : columns.a;
        columns.b = listed(b_headings, word) ? i : columns.b;
        columns.number = listed(number_headings, word) || cell == "half level" ? i : columns.number;
    }
    if (columns.a == absent || columns.b == absent) {
        return std::nullopt;
    }
    if (mentions(a_heading, "[m]|(m)|[km]|(km)|metre|meter")) {
        throw Error(fmt::format(
            "line {}: a is in metres, so these are heights and give no pressure; name the pressure with --pressure",
            line.number));
    }
    columns.a_to_pascals = mentions(a_heading, "hpa|mb") ? 100 : mentions(a_heading, "kpa") ? 1000 : 1;
    return columns;
}

struct Row {
    std::size_t line;
    std::optional<double> number;
    double a;
    double b;
};

std::vector<Row> rows_of(const Sheet& sheet) {
    auto line = sheet.lines.begin();
    std::optional<Columns> columns;
    // A title may hold numbers, so the heading is sought a little further than the first of them.
    for (auto at = line; at != sheet.lines.end() && at - sheet.lines.begin() < 50 && !columns; ++at) {
        columns = sheet.numbers_in(*at) < 2 ? read_heading(*at) : std::nullopt;
        line = columns ? at + 1 : line;
    }
    const bool has_heading = columns.has_value();
    std::size_t width = 0;
    std::vector<Row> rows;
    for (; line != sheet.lines.end(); ++line) {
        const std::size_t numbers = sheet.numbers_in(*line);
        const bool complete = !rows.empty() && (rows.back().b == 1 || rows.front().b == 1);
        const bool is_title = rows.empty() && numbers < 2 && !number_in(line->cells[0], sheet.decimal_mark);
        if (line->comment || is_title || (complete && numbers < 2) || (numbers == 0 && read_heading(*line))) {
            continue;
        }
        if (!columns) {
            width = line->cells.size();
            columns = width > 2 ? Columns{0, 1, 2} : Columns{absent, 0, 1};
        }
        const auto cell = [&](std::size_t i) {
            return i < line->cells.size() ? number_in(line->cells[i], sheet.decimal_mark) : std::nullopt;
        };
        if (!cell(columns->a) || !cell(columns->b) || (columns->number != absent && !cell(columns->number)) ||
            (!has_heading && width <= 2 && line->cells.size() != width)) {
            throw Error(fmt::format("line {}: {}", line->number, expected_form));
        }
        rows.push_back(
            {line->number, cell(columns->number), *cell(columns->a) * columns->a_to_pascals, *cell(columns->b)});
    }
    return rows;
}

void check_numbering(std::vector<Row>& rows) {
    if (!rows[0].number) {
        return;
    }
    std::ranges::stable_sort(rows, {}, &Row::number);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (i == 0 ? *rows[0].number != 0 && *rows[0].number != 1 : *rows[i].number != *rows[i - 1].number + 1) {
            throw Error(fmt::format("line {}: the rows must be numbered from 0, without gaps; {}", rows[i].line,
                                    expected_form));
        }
    }
}

} // namespace

LevelTable parse_level_table(std::string_view bytes) {
    const std::string text = plain_text(bytes);
    std::vector<Sheet> readings;
    for (const std::string_view separators : {"\t", ";", "|", ",", " \t", " \t,;|"}) {
        readings.emplace_back(text, separators);
    }
    std::vector<Row> rows = rows_of(std::ranges::max(readings, {}, &Sheet::clean_rows));
    if (rows.empty()) {
        throw Error(fmt::format("it holds no rows of numbers; {}", expected_form));
    }
    check_numbering(rows);
    LevelTable table;
    table.numbered_upwards = rows[0].number && rows[0].b == 1 && rows.back().b < 1;
    if (table.numbered_upwards) {
        std::ranges::reverse(rows);
    }
    for (const Row& row : rows) {
        if (table.a.empty() && row.b == 1 && rows.size() > 1) {
            throw Error(fmt::format(
                "line {}: the table begins at the surface, so its level numbers may run either way. Put the top first, "
                "or if level 1 is the lowest, number the rows from 0 in a column before a and b",
                row.line));
        }
        table.a.push_back(row.a);
        table.b.push_back(row.b);
        const std::size_t last = table.a.size() - 1;
        if (row.a < 0 || row.b < 0 || row.b > 1 || (last > 0 && table.nominal(last) <= table.nominal(last - 1))) {
            throw Error(fmt::format("line {}: the pressure does not grow downwards, or b is outside 0 to 1; {}",
                                    row.line, expected_form));
        }
    }
    if (table.a.size() < 2 || table.b.back() != 1) {
        throw Error(fmt::format("the table does not end at the surface, where b is 1; {}", expected_form));
    }
    if (const double highest = std::ranges::max(table.a); highest > 0 && highest < 500) {
        throw Error(
            fmt::format("a reaches only {:g}, so it is not in Pa; convert it, or head its column 'a [hPa]'", highest));
    }
    if (table.a[0] > 1.2e4) {
        throw Error(fmt::format("a begins at {:g}, so these are heights, or the table lacks its top; {}", table.a[0],
                                expected_form));
    }
    table.may_lack_top = table.nominal(0) > 0 && rows[0].number != 0;
    return table;
}

} // namespace frostgrid::io
