#include "host/aggregate/result.hpp"
#include "host/files/description.hpp"
#include "io/find/choose/grid.hpp"
#include "io/write/reduced_grid.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid::aggregation {
namespace {

// By `Statistic`.
constexpr std::array<std::string_view, 6> cf_methods = {"mean", "standard_deviation", "minimum", "maximum", "sum",
                                                        "sum"};
constexpr std::array<std::string_view, 6> titles = {"mean",    "standard deviation", "minimum",
                                                    "maximum", "number of values",   "histogram"};

/// The reduced axes have left the file, so CF knows them only by standard names (7.3.4).
std::vector<std::string> reduced_names(const Layout& layout, const io::Selection& selection) {
    std::vector<std::string> names;
    bool whole_area = true;
    for (std::size_t i = 0; i < selection.axes.size(); ++i) {
        const io::Axis& axis = selection.axes[i];
        const bool horizontal = axis.kind == io::AxisKind::other || axis.kind == io::AxisKind::latitude ||
                                axis.kind == io::AxisKind::longitude;
        if (std::ranges::count(layout.axes, i) > 0) {
            whole_area = whole_area && (!horizontal || i == layout.time_axis() || selection.shape[i] == 1);
            continue;
        }
        const std::string stated = axis.coordinate != nullptr ? axis.coordinate->attributes.text("standard_name") : "";
        switch (axis.kind) {
        case io::AxisKind::time: names.emplace_back("time"); break;
        case io::AxisKind::step: names.emplace_back("forecast_period"); break;
        case io::AxisKind::member: names.emplace_back("realization"); break;
        case io::AxisKind::latitude: names.emplace_back("latitude"); break;
        case io::AxisKind::longitude: names.emplace_back("longitude"); break;
        case io::AxisKind::pressure: names.emplace_back("air_pressure"); break;
        case io::AxisKind::height: names.push_back(stated.empty() ? "height" : stated); break;
        case io::AxisKind::level: names.emplace_back("model_level_number"); break;
        default: names.push_back(stated.empty() ? "area" : stated);
        }
    }
    const auto is_horizontal = [](const std::string& name) {
        return name == "area" || io::mentions(name, "latitude|longitude|projection_");
    };
    if (whole_area && std::ranges::count_if(names, is_horizontal) > 1) {
        std::erase_if(names, is_horizontal);
        names.insert(names.begin(), "area");
    }
    return names;
}

std::string cell_methods(Statistic statistic, By by, const std::vector<std::string>& reduced, const std::string& time) {
    const std::string_view method = cf_methods.at(static_cast<std::size_t>(statistic));
    const bool pooled = statistic == Statistic::sd; // It is of all values at once, not one reduction after another.
    const bool over_time = !time.empty() && by != By::time;
    std::vector<std::string> words;
    for (const std::string& name : reduced) {
        const bool goes_on = pooled && (&name != &reduced.back() || (over_time && !is_climatology(by)));
        words.push_back(goes_on ? name + ":" : fmt::format("{}: {}", name, method));
    }
    const char* turns = by == By::hour_of_day ? "days" : "years";
    if (over_time) {
        words.push_back(!is_climatology(by) ? fmt::format("{}: {}", time, method)
                                            : fmt::format("{0}: {1} within {3} {0}: {2} over {3}", time,
                                                          pooled ? "point" : method, method, turns));
    }
    return words.empty() && !time.empty() ? time + ": point" : fmt::format("{}", fmt::join(words, " "));
}

void set_text(io::OutputVariable& variable, const std::string& name, const std::string& text) {
    const auto found =
        std::ranges::find_if(variable.attributes, [&](const auto& entry) { return entry.first == name; });
    if (found != variable.attributes.end()) {
        found->second.text = text;
    } else if (!text.empty()) {
        variable.attributes.emplace_back(name, io::Attribute{io::Type::text, text, {}});
    }
}

io::OutputVariable describe_product(const Design& design, const Column& column, const Job& first,
                                    const Counts& counts) {
    const auto [position, statistic] = column.product;
    const Output output = first.request.outputs[position];
    const OutputInfo& info = describe(output);
    io::OutputVariable variable = describe_output(first.request, first.selection.origin, output, first.precision);
    const bool is_flag = variable.type == io::Type::i8;
    variable.name = fmt::format("{}_{}", info.name, statistic_name(statistic));
    variable.is_a_count = statistic >= Statistic::count;
    variable.may_be_missing = !variable.is_a_count;
    std::erase_if(variable.attributes, [&](const auto& entry) {
        return entry.first.starts_with("flag_") || (entry.first == "standard_name" && (variable.is_a_count || is_flag));
    });
    set_text(variable, "long_name",
             fmt::format("{}: {}", info.long_name,
                         is_flag && statistic == Statistic::mean ? "frequency"
                                                                 : titles.at(static_cast<std::size_t>(statistic))));
    if (is_flag || variable.is_a_count) {
        set_text(variable, "units", "1");
    }
    const auto set_number = [&](const char* name, io::Type type, double number) {
        variable.attributes.emplace_back(name, io::Attribute{type, "", {number}});
    };
    set_number(out_of_range_attribute, io::Type::f64, static_cast<double>(counts.out_of_range(output)));
    if (is_scaled(request_behind(first.request, output))) {
        set_number(capped_attribute, io::Type::f64, static_cast<double>(counts.capped()));
    }
    if (design.request.keep_bits > 0 && !variable.is_a_count) {
        set_number("mantissa_bits_kept", io::Type::i32, design.request.keep_bits);
    }
    if (const sums::Bins& bins = design.bins[position]; column.bins > 0) {
        variable.bins = {
            fmt::format("{}_bin", info.name), is_flag ? "1" : std::string(info.units), std::string(info.long_name), {}};
        for (std::uint32_t edge = 0; edge <= bins.count; ++edge) {
            variable.bins->edges.push_back(bins.edge(edge));
        }
    }
    return variable;
}

} // namespace

std::string surface_name(const Layout& layout, const io::Selection& selection) {
    if (!layout.averages_surface) {
        return {};
    }
    const io::Field& field = *selection.surface_pressure();
    const std::string named = io::surface_pressure_in_formula(selection.anchor.variable());
    const bool logarithm = field.candidate.role == io::Role::log_surface_pressure;
    const std::string name = named.empty() ? field.variable().name : named;
    return logarithm && name == field.variable().name ? "ps" : name;
}

std::vector<io::OutputVariable> describe_columns(const Design& design, const Layout& layout, const Job& first,
                                                 const Counts& counts) {
    const io::Selection& selection = first.selection;
    const std::vector<std::string> reduced = reduced_names(layout, selection);
    const std::string time = layout.time_dimension == io::absent ? "" : io::time_name(selection, layout.time_axis());
    std::vector<io::OutputVariable> variables;
    for (const Column& column : columns_of(design, layout)) {
        io::OutputVariable& variable =
            variables.emplace_back(column.of_surface ? io::OutputVariable{surface_name(layout, selection)}
                                                     : describe_product(design, column, first, counts));
        if (column.of_surface) {
            const io::Field& field = *selection.surface_pressure();
            set_text(variable, "units", field.candidate.role == io::Role::log_surface_pressure ? "Pa" : field.units);
            set_text(variable, "long_name", "surface pressure: mean");
            set_text(variable, "standard_name", "surface_air_pressure");
            variable.lacked_axis = layout.level_dimension;
        }
        set_text(variable, "cell_methods", cell_methods(column.product.statistic, design.by, reduced, time));
        if (column.product.statistic <= Statistic::sd && !reduced.empty()) {
            set_text(variable, "weights", layout.weighted ? selection.area->candidate.reason : "equal");
        }
        variable.type = column.type;
        variable.chunk = chunk_for(column.part_of({io::Shape(layout.shape.size()), layout.shape}, layout)->count);
    }
    return variables;
}

} // namespace frostgrid::aggregation
