// The tables of values in tests/data, on the reference and on the kernels.
#include "kernels/tables/options.hpp"
#include "tests/support/evaluate.hpp"

#include <filesystem>
#include <fstream>
#include <set>

namespace frostgrid::testing {
namespace {

/// A line of a table, under the heading "[subject] source".
struct Row {
    std::vector<std::string> subject;
    std::vector<std::string> words;
    std::string place;

    [[nodiscard]] double number(std::size_t i) const { return std::stod(words.at(i)); }
};

std::vector<std::string> words_of(std::string_view text) {
    const auto words = split(text, ' ');
    return {words.begin(), words.end()};
}

std::vector<Row> rows_of(const char* name) {
    std::ifstream table(std::filesystem::path(FROSTGRID_SOURCE_DIR) / "tests" / "data" / name);
    std::vector<Row> rows;
    std::string heading;
    for (std::string line; std::getline(table, line);) {
        if (line.starts_with('[')) {
            heading = line;
        } else if (!line.empty() && !line.starts_with('#')) {
            rows.push_back({words_of(heading.substr(1, heading.find(']') - 1)), words_of(line),
                            fmt::format("{}: {}", heading, line)});
        }
    }
    return rows;
}

class Tables : public ::testing::TestWithParam<const char*> {
  protected:
    static double pressure_of(const Row& row) {
        const std::string& phase = row.subject.at(0);
        return cell(request_for("svp_" + phase, {{phase, row.subject.at(1)}, {"device", GetParam()}}),
                    row.number(0))[0];
    }
};
INSTANTIATE_TEST_SUITE_P(Devices, Tables, ::testing::Values("reference", "cpu"),
                         [](const auto& test) { return std::string(test.param); });

TEST_P(Tables, EveryPublishedPressureIsMetToItsLastDigit) {
    const auto rows = rows_of("published_pressures.txt");
    EXPECT_EQ(rows.size(), 185U);
    for (const Row& row : rows) {
        EXPECT_NEAR(pressure_of(row), row.number(1), row.number(2)) << row.place;
    }
}

TEST_P(Tables, EveryFormulationMeetsItsCheckPressures) {
    const auto rows = rows_of("check_pressures.txt");
    std::set<std::vector<std::string>> checked;
    for (const Row& row : rows) {
        EXPECT_NEAR(pressure_of(row), row.number(1), 1e-11 * row.number(1)) << row.place;
        checked.insert(row.subject);
    }
    EXPECT_EQ(checked.size(), formulations().size());
    EXPECT_EQ(rows.size(), 4 * checked.size());
}

TEST_P(Tables, EveryQuantityMeetsItsValue) {
    const auto rows = rows_of("quantities.txt");
    EXPECT_EQ(rows.size(), 85U);
    for (const Row& row : rows) {
        Options options = {{"device", GetParam()}};
        std::map<std::string, double> given = {{"t", NAN}, {"p", NAN}, {"humidity", NAN}};
        for (const std::string& word : std::span(row.words).subspan(3)) {
            const std::string key = word.substr(0, word.find('='));
            const std::string value = word.substr(key.size() + 1);
            if (given.contains(key)) {
                given[key] = std::stod(value);
            } else if (std::ranges::count(frostgrid::options(), key, &OptionInfo::name) > 0) {
                options.emplace_back(key, value);
            } else {
                options.emplace_back("humidity", key);
                given["humidity"] = std::stod(value);
            }
        }
        const double found = cell(request_for(row.words[0], options), given["t"], given["humidity"], given["p"])[0];
        const double expected = row.number(1);
        const double tolerance = row.number(2) * (expected == 0 || std::isnan(expected) ? 1 : std::abs(expected));
        EXPECT_THAT(found, ::testing::NanSensitiveDoubleNear(expected, tolerance)) << row.place;
    }
}

} // namespace
} // namespace frostgrid::testing
