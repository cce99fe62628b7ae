// Tables of hybrid coefficients for `--levels`.
#include "io/find/ecmwf_levels.hpp"
#include "io/find/selection.hpp"
#include "io/netcdf/local_file.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::size_t largest_table = std::size_t{1} << 20;
constexpr const char* expected_form =
    "each line must be 'a b' or 'number a b' for one half level, top first, with a in Pa";

std::vector<std::optional<double>> numbers_in(std::string line) {
    line.resize(std::min(line.size(), line.find('#')));
    std::replace_if(
        line.begin(), line.end(), [](char c) { return c == ',' || c == ';' || c == '\t' || c == '"'; }, ' ');
    std::vector<std::optional<double>> numbers;
    for (const std::string_view word : split(line, ' ')) {
        if (!word.empty()) {
            numbers.push_back(whole_number(word));
        }
    }
    return numbers;
}

} // namespace

HalfLevels parse_half_levels(std::string_view table) {
    if (table.find('\0') != std::string_view::npos) {
        throw Error("it is UTF-16 or binary; save it as UTF-8 text");
    }
    std::string text(table.substr(table.starts_with("\xef\xbb\xbf") ? 3 : 0));
    if (text.find('\n') == std::string::npos) {
        std::replace(text.begin(), text.end(), '\r', '\n');
    }
    HalfLevels levels;
    std::size_t columns = 0;
    std::size_t line_number = 0;
    double previous_number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++line_number;
        const auto numbers = numbers_in(std::string(line));
        if (numbers.empty() ||
            (levels.a.empty() && std::none_of(numbers.begin(), numbers.end(), [](auto n) { return n.has_value(); }))) {
            continue; // Blank, a comment or the heading.
        }
        columns = levels.a.empty() ? numbers.size() : columns;
        if (columns < 2 || columns > 3 || numbers.size() != columns ||
            !std::all_of(numbers.begin(), numbers.end(), [](auto n) { return n && std::isfinite(*n); }) ||
            (columns == 3 &&
             (levels.a.empty() ? *numbers[0] != 0 && *numbers[0] != 1 : *numbers[0] != previous_number + 1))) {
            throw Error(fmt::format("line {}: {}", line_number, expected_form));
        }
        previous_number = *numbers[0];
        const double a = *numbers[columns - 2];
        const double b = *numbers[columns - 1];
        if (a < 0 || b < 0 || b > 1 || (!levels.a.empty() && a + 1e5 * b <= levels.a.back() + 1e5 * levels.b.back())) {
            throw Error(fmt::format("line {}: the pressure does not grow downwards, or b is outside 0 to 1; {}",
                                    line_number, expected_form));
        }
        levels.a.push_back(a);
        levels.b.push_back(b);
    }
    if (levels.a.size() < 2 || levels.b.back() != 1) {
        throw Error(fmt::format("the table does not end at the surface, where b is 1; {}", expected_form));
    }
    if (const double highest = std::ranges::max(levels.a); highest > 0 && highest < 500) {
        throw Error(fmt::format("a reaches only {}, so it is not in Pa; {}", highest, expected_form));
    }
    return levels;
}

HalfLevels load_half_levels(const std::string& name) {
    if (name == "ecmwf-137") {
        return {{ecmwf_137_a.begin(), ecmwf_137_a.end()}, {ecmwf_137_b.begin(), ecmwf_137_b.end()}};
    }
    try {
        const LocalFile file(name);
        if (file.size() > largest_table) {
            throw Error("it is too large to be a table of levels");
        }
        std::string text(file.size(), '\0');
        file.read(0, std::as_writable_bytes(std::span(text)));
        return parse_half_levels(text);
    } catch (const Error& error) {
        throw Error(fmt::format("--levels takes ecmwf-137 or a table; {}: {}", printable(name), error.what()));
    }
}

} // namespace frostgrid::io
