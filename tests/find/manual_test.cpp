// docs/files.md has its tables from the code's. With FROSTGRID_UPDATE_DOCS set, this test writes them there.
#include "io/find/describe/producers.hpp"
#include "io/find/pressure/layouts.hpp"

#include <frostgrid/tables.hpp>

#include <fmt/format.h>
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
    const std::string words = quoted(sign.words, ", ") + (sign.also.empty() ? "" : " with " + quoted(sign.also));
    switch (sign.where) {
    case Sign::Where::global: return fmt::format("{} in the global {}", words, quoted(sign.keys, ", ", 3));
    case Sign::Where::attribute: return fmt::format("{} in the variable's {}", words, quoted(sign.keys));
    case Sign::Where::dimension: return "the dimension " + quoted(sign.keys);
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
                                                        : "";
    text += fact.role ? fmt::format(" is the {}", name_of(*fact.role)) : "";
    text += fact.offset == 0 ? "" : fmt::format(" less {}", fact.offset);
    text += fact.adds_beside ? " less that" : "";
    text += fact.statistic ? fmt::format("'s {}", name_of(*fact.statistic)) : "";
    text += fact.convention ? fmt::format(" is `{}`", name_of(*fact.convention)) : "";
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

TEST(Manual, HasTheCodesTables) {
    const std::filesystem::path path = FROSTGRID_SOURCE_DIR "/docs/files.md";
    const std::string manual = contents_of(path);
    std::string updated = manual;
    for (const auto& [name, text] : {std::pair<std::string, std::string>{"producers", producers_table()},
                                     {"conditions", numbered(conditions())},
                                     {"temperature rules", numbered(temperature_rules())},
                                     {"humidity rules", numbered(humidity_rules())},
                                     {"pressure rules", numbered(pressure_rules())},
                                     {"pressure layouts", numbered(pressure_layouts())}}) {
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

TEST(Producers, AreNamedInTheirTableAlone) {
    const std::regex names("\\b(WRF|MPAS|PALM|ECMWF|ERA5|CESM|E3SM|CAM|GFS|GEOS|MERRA|CMIP|CORDEX|FV3|ICON|ECHAM|GRUAN|"
                           "PROMICE|konrad)\\b");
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
