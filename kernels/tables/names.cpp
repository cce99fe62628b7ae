#include "kernels/tables/names.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace frostgrid {
namespace {

char folded(char c) { return c == '-' ? '_' : static_cast<char>(std::tolower(static_cast<unsigned char>(c))); }

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (folded(letter) == folded(b[j - 1]) ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

// What people call things that frostgrid names otherwise. Spelling alone would lead from gpu to cpu.
constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
    {"gpu", "cuda"},         {"nvidia", "cuda"},
    {"host", "cpu"},         {"simd", "cpu"},
    {"water", "liquid"},     {"wmo", "liquid"},
    {"era5", "ifs"},         {"ecmwf", "ifs"},
    {"ncep", "gfs"},         {"cesm", "cam"},
    {"float", "single"},     {"float32", "single"},
    {"f32", "single"},       {"float64", "double"},
    {"f64", "double"},       {"netcdf4", "nc4"},
    {"netcdf3", "nc2"},      {"nc3", "nc2"},
    {"classic", "nc2"},      {"rhi", "rh_ice"},
    {"rhw", "rh_liquid"},    {"issr", "ice_supersaturated"},
    {"vapour", "vapor"},     {"variables", "vars"},
    {"jobs", "threads"},     {"force", "overwrite"},
    {"compress", "deflate"}, {"radiosonde", "sonde"},
    {"dropsonde", "sonde"},  {"gruan", "sonde"},
    {"vaisala", "sonde"},    {"merra2", "geos"},
    {"merra", "geos"},       {"nam", "gfs_17"},
    {"rrfs", "gfs_17"},      {"e3sm", "cam"},
    {"info", "inspect"}};

/// The known name that differs only in case, in - and _, or by synonyms for some of its words; empty if there is none.
std::string_view in_other_words(std::string_view name, std::span<const std::string_view> known) {
    std::string translated;
    std::string word;
    for (const char c : std::string(name) + '_') {
        if (folded(c) != '_') {
            word += folded(c);
            continue;
        }
        const auto* row = std::ranges::find(synonyms, word, &std::pair<std::string_view, std::string_view>::first);
        translated += (row == std::end(synonyms) ? word : std::string(row->second)) + '_';
        word.clear();
    }
    translated.pop_back();
    const auto found = std::ranges::find_if(
        known, [&](std::string_view other) { return std::ranges::equal(translated, other, {}, {}, folded); });
    return found == known.end() ? "" : *found;
}

/// The length of the printable character at the start of `text`, or 0.
std::size_t character_length(std::string_view text) {
    const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U; };
    const unsigned lead = byte(0);
    if (lead < 0x80) {
        return lead >= 0x20 && lead != 0x7f ? 1 : 0;
    }
    const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    const unsigned lowest_second = lead == 0xc2 || lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned highest_second = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    bool valid = lead >= 0xc2 && lead <= 0xf4 && byte(1) >= lowest_second && byte(1) <= highest_second;
    for (std::size_t i = 2; i < length; ++i) {
        valid = valid && (byte(i) & 0xc0U) == 0x80;
    }
    return valid ? length : 0;
}

} // namespace

std::string suggest(std::string_view name, std::span<const std::string_view> known) {
    constexpr std::size_t most_suggested = 3;
    constexpr std::size_t most_listed = 50;
    if (const std::string_view meant = in_other_words(name, known); !meant.empty()) {
        return printable(fmt::format("Did you mean {}?", meant));
    }
    std::vector<std::pair<std::size_t, std::string_view>> ranked;
    for (const std::string_view candidate : known) {
        const std::string_view bare = name.substr(std::min(name.size(), name.find_first_not_of('-')));
        const bool contains = bare.size() > 2 && candidate.find(bare) != std::string_view::npos;
        const std::size_t as_a_part = !contains                                                  ? SIZE_MAX
                                      : candidate.starts_with(name) || candidate.ends_with(bare) ? 1
                                                                                                 : 2;
        const std::size_t distance = std::min(edit_distance(name.substr(0, 256), candidate), as_a_part);
        if (distance <= std::max<std::size_t>(2, name.size() / 3)) {
            ranked.emplace_back(distance, candidate);
        }
    }
    if (ranked.empty()) {
        return printable(fmt::format("The choices are: {}{}",
                                     fmt::join(known.first(std::min(known.size(), most_listed)), ", "),
                                     known.size() > most_listed ? ", ..." : "."));
    }
    std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<std::string_view> nearest;
    for (std::size_t i = 0; i < std::min(ranked.size(), most_suggested); ++i) {
        nearest.push_back(ranked[i].second);
    }
    return printable(fmt::format("Did you mean {}?", fmt::join(nearest, " or ")));
}

std::size_t position_of(std::string_view name, std::span<const std::string_view> known, std::string_view kind) {
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end()) {
        throw UsageError(fmt::format("there is no {} '{}'. {}", kind, printable(name), suggest(name, known)));
    }
    return static_cast<std::size_t>(found - known.begin());
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = character_length(text);
        result += length > 0 ? std::string(text.substr(0, length))
                             : fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

} // namespace frostgrid
