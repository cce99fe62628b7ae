#include "io/find/pressure/level_table.hpp"

#include "io/find/describe/producers.hpp"
#include "io/source/local_file.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

constexpr std::size_t largest_file = std::size_t{1} << 20;
/// Levels that end at one of these numbers may be the whole of an older model.
constexpr std::array<std::size_t, 8> usual_level_counts = {31, 40, 50, 60, 62, 72, 91, 127};

/// From 1; also where the coordinate counts from 0.
std::optional<std::vector<std::size_t>> numbers_of(const Axis& axis) {
    if (axis.kind != AxisKind::level || !axis.has_values() || axis.dimension.length == 0) {
        return std::nullopt;
    }
    if (auto numbers = level_numbers(axis)) {
        return numbers;
    }
    std::vector<std::size_t> numbers;
    for (const double value : read_values(*axis.coordinate)) {
        if (!(value >= 0 && value < static_cast<double>(axis.dimension.length)) || value != std::floor(value)) {
            return std::nullopt;
        }
        numbers.push_back(static_cast<std::size_t>(value) + 1);
    }
    return numbers;
}

/// Whether level 1 is the table's last row. A tool that inverts the levels reverses the table and the numbers alike.
bool counts_from_last_row(bool top_first, const std::vector<std::size_t>& numbers, const Axis& axis, Remarks& remarks) {
    const std::string positive = axis.positive();
    const bool rising = numbers.size() > 1 && numbers.front() < numbers.back();
    const bool reversed = !top_first && !rising && positive != "up";
    const bool certain = top_first ? positive != "up" : rising ? positive != "down" : !positive.empty();
    if (!certain) {
        remarks.warnings.push_back(fmt::format(
            "{}: the file does not show for certain from which end its levels are counted; level 1 is "
            "taken as the {}. If it is not, give --levels a table whose rows are numbered as the levels are",
            axis.coordinate->label(), top_first || reversed ? "top" : "lowest"));
    }
    return reversed;
}

/// Whether the axis runs from the top down, where its values are heights, pressures or fractions of one.
std::optional<bool> runs_downwards(const Axis& axis) {
    if (!axis.has_values() || axis.dimension.length < 2) {
        return std::nullopt;
    }
    const std::vector<double> values = read_values(*axis.coordinate);
    const bool rising = std::abs(values.front()) < std::abs(values.back());
    return axis.kind == AxisKind::height ? !rising : rising;
}

/// Throws `Error` if the file shows that the table is not its model's, and warns if it gives cause for doubt.
void check_against_file(const LevelTable& table, const std::string& name, Column& column) {
    const Variable& anchor = *column.anchor.variable;
    const auto numbers = numbers_of(*column.vertical);
    const std::size_t deepest = numbers ? std::ranges::max(*numbers) : column.vertical->dimension.length;
    const std::string subject = printable(fmt::format("the table {} has {} levels", name, table.levels()));
    if (table.numbered_upwards) {
        const std::string positive = column.vertical->positive();
        const std::string finding =
            anchor.label() + printable(fmt::format(": the table {} is numbered from the surface", name));
        if (numbers && positive == "down") {
            throw Error(finding + ", but the levels are counted downwards; number its rows from the top");
        }
        if (positive != "up") {
            column.remarks.warnings.push_back(finding + ", so level 1 is taken as the lowest");
        }
    }
    if (const auto stated = anchor.attributes.number("GRIB_NV"); stated && *stated > 0) {
        if (*stated != 2 * static_cast<double>(table.a.size())) {
            throw Error(
                fmt::format("{}: {}, but GRIB_NV {} means {:g}. Give --levels the model's own table, with its row 0",
                            anchor.label(), subject, *stated, *stated / 2 - 1));
        }
    } else if (deepest < table.levels() &&
               (std::ranges::min(*numbers) == 1 || std::ranges::count(usual_level_counts, deepest) > 0)) {
        column.remarks.warnings.push_back(
            fmt::format("{}: its levels end at {}, and {}; if its model has only {}, the table is another model's",
                        anchor.label(), deepest, subject, deepest));
    } else if (deepest < table.levels() && table.may_lack_top) {
        column.remarks.warnings.push_back(
            printable(fmt::format("the table {} begins at {:g} Pa, and not with a row 0; if it lacks the model's top, "
                                  "every level is shifted by one",
                                  name, table.nominal(0))));
    }
}

Coefficients from_table(const std::string& name, const std::string& reason, Column& column) {
    const Axis& axis = *column.vertical;
    const std::string axis_name = printable(axis.dimension.name);
    const std::string label = column.anchor.variable->label();
    const LevelTable table = load_level_table(name);
    if (mentions(axis.wording(), "hybrid_height|hybrid height|generalized_height|sleve")) {
        throw Error(fmt::format("{}: '{}' holds heights, to which no table of pressures applies; leave out --levels, "
                                "and name the pressure with --pressure",
                                label, axis_name));
    }
    auto found = lay_on_axis(table, axis, column.remarks);
    if (axis.kind == AxisKind::pressure) { // Unless they are the table's nominal pressures.
        const std::vector<double> values = read_values(*axis.coordinate);
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (!found || std::abs((found->a[i] + 1e5 * found->b[i]) / std::abs(axis.to_si(values[i])) - 1) > 0.05) {
                throw Error(fmt::format("{}: '{}' holds pressures, and not level numbers; leave out --levels", label,
                                        axis_name));
            }
        }
    }
    if (!found) {
        throw Error(fmt::format("{}: the table {} has {} levels, which do not fit the {} along '{}'; give --levels the "
                                "model's own table, with its row 0",
                                label, printable(name), table.levels(), axis.dimension.length, axis_name));
    }
    check_against_file(table, name, column);
    found->description = fmt::format("a + b ps from the table {} ({}), the mean of two half levels", name, reason);
    return *found;
}

/// Warns if the file has coefficients of its own that say otherwise.
void compare_with_own(const Coefficients& given, const Column& column) {
    Remarks unused;
    Column own(column.search, column.anchor, unused);
    for (const auto find : {from_formula_terms, from_coefficients_on_axis, from_coefficient_tables}) {
        std::optional<Coefficients> found;
        try {
            found = find(own);
        } catch (const Error&) { // Which may be why the table is given.
            return;
        }
        for (std::size_t i = 0; found && !found->b.empty() && i < given.a.size(); ++i) {
            if (std::abs((found->a[i] + 1e5 * found->b[i]) / (given.a[i] + 1e5 * given.b[i]) - 1) > 0.01) {
                return column.remarks.warnings.push_back(
                    printable("--levels gives other pressures than the file's own " + found->description));
            }
        }
    }
}

} // namespace

bool LevelTable::is_orderly() const {
    const bool downwards = nominal(0) < nominal(a.size() - 1);
    for (std::size_t row = 0; row < a.size(); ++row) {
        const bool in_order =
            row == 0 || (downwards ? nominal(row) > nominal(row - 1) : nominal(row) < nominal(row - 1));
        if (!in_order || !(b[row] >= 0 && b[row] <= 1.0001) || !(nominal(row) >= 0 && nominal(row) < 1.1e5)) {
            return false;
        }
    }
    return true;
}

LevelTable load_level_table(const std::string& name) {
    std::string known;
    for (const BuiltInLevels& table : built_in_levels()) {
        if (name == table.name) {
            return {{table.a.begin(), table.a.end()}, {table.b.begin(), table.b.end()}};
        }
        known += std::string(table.name) + " or ";
    }
    try {
        const LocalFile file(name);
        if (file.size() > largest_file) {
            throw Error("it is too large to be a table of levels");
        }
        std::string text(file.size(), '\0');
        file.read(0, std::as_writable_bytes(std::span(text)));
        LevelTable table = parse_level_table(text);
        for (const BuiltInLevels& whole : built_in_levels()) {
            if (std::ranges::equal(table.a, whole.a.subspan(1),
                                   [](double x, double y) { return std::abs(x - y) < 0.01; })) {
                throw Error(
                    fmt::format("it is {} without its row 0, so every level would be shifted by one; add the row "
                                "'0 0 0', or give --levels {}",
                                whole.name, whole.name));
            }
        }
        return table;
    } catch (const Error& error) {
        throw Error(fmt::format("--levels takes {}a table; {}: {}", known, printable(name), error.what()));
    }
}

std::optional<Coefficients> lay_on_axis(const LevelTable& table, const Axis& axis, Remarks& remarks) {
    const std::size_t levels = table.levels();
    const bool top_first = table.nominal(0) <= table.nominal(table.a.size() - 1);
    auto numbers = numbers_of(axis);
    numbers = numbers && std::ranges::max(*numbers) <= levels ? numbers : std::nullopt;
    if (!numbers && levels != axis.dimension.length) {
        return std::nullopt;
    }
    const bool reversed = numbers ? table.numbered_upwards || counts_from_last_row(top_first, *numbers, axis, remarks)
                                  : runs_downwards(axis).value_or(top_first && !table.numbered_upwards) != top_first;
    Coefficients found;
    for (std::size_t i = 0; i < axis.dimension.length; ++i) {
        const std::size_t counted = numbers ? (*numbers)[i] - 1 : i;
        const std::size_t row = reversed ? levels - 1 - counted : counted;
        found.a.push_back(table.half ? (table.a[row] + table.a[row + 1]) / 2 : table.a[row]);
        found.b.push_back(table.half ? (table.b[row] + table.b[row + 1]) / 2 : table.b[row]);
    }
    return found;
}

Coefficients from_given_table(Column& column) {
    Coefficients given = from_table(column.search.choices.levels, "--levels", column);
    compare_with_own(given, column);
    return given;
}

std::optional<Coefficients> from_built_in_table(Column& column) {
    const Variable& anchor = *column.anchor.variable;
    const auto numbers = column.vertical->kind == AxisKind::level ? level_numbers(*column.vertical) : std::nullopt;
    const std::size_t deepest = numbers && !numbers->empty() ? std::ranges::max(*numbers) : 0;
    if (deepest == 0 || mentions(column.vertical->wording(), "height")) {
        return std::nullopt;
    }
    const auto stated = anchor.attributes.number("GRIB_NV");
    for (const BuiltInLevels& table : built_in_levels()) {
        if (stated && *stated == 2 * static_cast<double>(table.a.size())) {
            return from_table(std::string(table.name), fmt::format("GRIB_NV is {}", *stated), column);
        }
        if (!stated && deepest > table.most_in_other_versions && deepest < table.a.size() &&
            column.search.survey.find_named(anchor, table.surface_names) != nullptr) {
            return from_table(std::string(table.name), fmt::format("the level numbers reach {}", deepest), column);
        }
    }
    return std::nullopt;
}

} // namespace frostgrid::io
