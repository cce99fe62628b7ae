// The docs have tables from the code's. With FROSTGRID_UPDATE_DOCS set, these tests write them there.
#include "io/find/describe/producers.hpp"
#include "io/find/pressure/layouts.hpp"
#include "kernels/tables/conventions.hpp"

#include <frostgrid/tables.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <regex>
#include <sstream>

namespace frostgrid::io {
namespace {

std::string contents_of(const std::filesystem::path& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

/// Long lists of attributes are cut to their first few.
std::string quoted(std::string_view list, const char* between = " or ", std::size_t most = SIZE_MAX) {
    std::vector<std::string_view> items = items_of(list);
    const bool cut = items.size() > most;
    items.resize(std::min(items.size(), most));
    return fmt::format("`{}`{}", fmt::join(items, fmt::format("`{}`", between)), cut ? " and the like" : "");
}

std::string text_of(const Sign& sign) {
    const std::string words = (sign.words.empty() ? "anything" : quoted(sign.words, ", ")) +
                              (sign.also.empty() ? "" : " with " + quoted(sign.also));
    switch (sign.where) {
    case Sign::Where::global: return fmt::format("{} in the global {}", words, quoted(sign.keys, ", ", 3));
    case Sign::Where::attribute: return fmt::format("{} in the variable's {}", words, quoted(sign.keys));
    case Sign::Where::dimension: return "the dimension " + quoted(sign.keys);
    case Sign::Where::group: return "the group " + quoted(sign.keys);
    case Sign::Where::code: return "the code " + quoted(sign.keys);
    case Sign::Where::centre:
        return "GRIB from centre " + quoted(sign.keys) +
               (sign.words.empty() ? "" : " with the process " + quoted(sign.words));
    default: return "the variables " + quoted(sign.keys, " and ");
    }
}

std::string text_of(const Fact& fact) {
    std::string text = !fact.names.empty() ? quoted(fact.names) : fact.convention ? "an RH" : "a variable";
    text += fact.described.empty() ? "" : " described as " + quoted(fact.described);
    text += fact.beside.empty() ? "" : " beside " + quoted(fact.beside);
    text += fact.unless.empty() ? "" : " not described as " + quoted(fact.unless);
    text += fact.only == Fact::Only::on_pressure_levels ? " on pressure levels"
            : fact.only == Fact::Only::in_soundings     ? " of up to two dimensions"
            : fact.only == Fact::Only::aloft            ? " away from the ground"
                                                        : "";
    text += fact.role ? fmt::format(" is the {}", name_of(*fact.role)) : "";
    text += fact.offset == 0 ? "" : fmt::format(" less {}", fact.offset);
    text += fact.adds_beside ? " less that" : "";
    text += fact.statistic ? fmt::format("'s {}", name_of(*fact.statistic)) : "";
    text += fact.convention ? fmt::format(" is `{}`", name_of(*fact.convention)) : "";
    text += !fact.rival               ? ""
            : fact.rival_from.empty() ? fmt::format(" or `{}`, so frostgrid asks", name_of(*fact.rival))
                                      : fmt::format(", with a warning of `{}` unless it is dated before {}",
                                                    name_of(*fact.rival), fact.rival_from);
    text += fact.over_ice ? " is calculated over ice, and gets a warning" : "";
    return text + (fact.near_surface ? " lies near the surface" : "") + (fact.preferred ? " is preferred" : "");
}

std::string producers_table() {
    std::string table = "| Producer | Shown by any of | Then |\n|---|---|---|\n";
    for (const Producer& producer : producers()) {
        std::vector<std::string> signs;
        std::vector<std::string> facts;
        std::ranges::transform(producer.signs, std::back_inserter(signs), [](const Sign& s) { return text_of(s); });
        std::ranges::transform(producer.facts, std::back_inserter(facts), [](const Fact& f) { return text_of(f); });
        if (producer.model_top) {
            facts.push_back(fmt::format("layer thicknesses are summed from {} Pa, and outrank a pressure coordinate",
                                        *producer.model_top));
        }
        table += fmt::format("| {} | {} | {} |\n", producer.name, fmt::join(signs, "; "), fmt::join(facts, "; "));
    }
    for (const BuiltInLevels& levels : built_in_levels()) {
        table += fmt::format(
            "| {}, model levels | `GRIB_NV` of {}; level numbers above {} beside {} | the built-in table `{}` |\n",
            levels.producer, 2 * levels.a.size(), levels.most_in_other_versions, quoted(levels.surface_names),
            levels.name);
    }
    return table;
}

template <class Rules> std::string numbered(const Rules& rules) {
    std::string list;
    std::size_t number = 0;
    for (const RuleText& rule : rules) {
        list += fmt::format("{}. `{}`: {}\n", ++number, rule.name, rule.sentence);
    }
    return list;
}

std::string text_of(const printed::LiquidWeight& weight) {
    const std::array texts = {std::string("1"),
                              std::string("0"),
                              fmt::format("1 from {} K, else 0", weight.temperature),
                              fmt::format("1 above {} K, else 0", weight.temperature),
                              fmt::format("(T − {})/{}", weight.temperature, weight.span),
                              fmt::format("((T − {0})/{1})², 0 below {0} K", weight.temperature, weight.span)};
    return texts.at(weight.shape);
}

std::string conventions_table() {
    constexpr std::array ratios = {"e/es", "q/qs", "w/ws", "q p/(0.622 es)"};
    std::string table = "| `--rh-over` | Ratio | Curves | T held to (K) | α | Used by |\n|---|---|---|---|---|---|\n";
    for (int i = 0; i < convention_count; ++i) {
        const printed::Convention& row = printed::convention(static_cast<RhConvention>(i));
        std::string curves = row.curves.empty() ? "Chosen" : quoted(row.curves);
        curves += row.stand_in ? ", a stand-in" : "";
        curves += row.in_air[0] == 0 ? "" : fmt::format(", times 1 + p ({} + {} t²)", row.in_air[0], row.in_air[1]);
        const std::string held = row.held.low == 0           ? ""
                                 : std::isinf(row.held.high) ? fmt::format("{} and up", row.held.low)
                                                             : fmt::format("{} to {}", row.held.low, row.held.high);
        table +=
            fmt::format("| `{}` | {} | {} | {} | {} | {} |\n", row.name, ratios.at(static_cast<std::size_t>(row.ratio)),
                        curves, held, text_of(row.weight), row.used_by);
    }
    return table;
}

void expect_tables(const std::filesystem::path& path, const std::map<std::string, std::string>& tables) {
    const std::string manual = contents_of(path);
    std::string updated = manual;
    for (const auto& [name, text] : tables) {
        const std::string opening = fmt::format("<!-- from the code: {} -->\n\n", name);
        ASSERT_NE(updated.find(opening), std::string::npos) << opening;
        const std::size_t start = updated.find(opening) + opening.size();
        updated.replace(start, updated.find("<!-- end -->", start) - start, text + "\n");
    }
    if (std::getenv("FROSTGRID_UPDATE_DOCS") != nullptr) {
        std::ofstream(path) << updated;
    } else {
        EXPECT_EQ(manual, updated) << "Run this test with FROSTGRID_UPDATE_DOCS=1.";
    }
}

TEST(Manual, HasTheCodesTables) {
    expect_tables(FROSTGRID_SOURCE_DIR "/docs/files.md", {{"producers", producers_table()},
                                                          {"conditions", numbered(conditions())},
                                                          {"temperature rules", numbered(temperature_rules())},
                                                          {"humidity rules", numbered(humidity_rules())},
                                                          {"pressure rules", numbered(pressure_rules())},
                                                          {"pressure layouts", numbered(pressure_layouts())}});
    expect_tables(FROSTGRID_SOURCE_DIR "/docs/relative-humidity.md", {{"conventions", conventions_table()}});
}

TEST(Producers, AreNamedInTheirTableAlone) {
    const std::regex names("\\b(WRF|MPAS|PALM|ECMWF|ERA5|CESM|E3SM|CAM|GFS|GEOS|MERRA|CMIP|CORDEX|FV3|ICON|ECHAM|GRUAN|"
                           "PROMICE|konrad|JRA|RRFS)\\b");
    for (const auto& entry : std::filesystem::recursive_directory_iterator(FROSTGRID_SOURCE_DIR "/io")) {
        if (entry.is_regular_file() && !listed("producers.cpp|ecmwf_levels.hpp", entry.path().filename().string())) {
            std::istringstream lines(contents_of(entry.path()));
            for (std::string line; std::getline(lines, line);) {
                EXPECT_FALSE(std::regex_search(line, names)) << entry.path() << ": " << line;
            }
        }
    }
}

} // namespace
} // namespace frostgrid::io
