#include "io/source/attributes.hpp"

#include "io/text.hpp"
#include "kernels/tables/options.hpp"

#include <algorithm>

namespace frostgrid::io {

std::vector<std::string> words_of(std::string_view text) {
    std::vector<std::string> words(1);
    for (const char c : text) {
        const bool blank = c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == ',' || c == '\0';
        if (c == ':' && words.back().empty() && words.size() > 1) {
            words.pop_back();
        }
        if (!blank) {
            words.back() += c;
        }
        if ((blank || c == ':') && !words.back().empty()) {
            words.emplace_back();
        }
    }
    std::erase(words, "");
    return words;
}

std::string Attributes::text(std::string_view name) const {
    auto found = find(name);
    if (found == end()) {
        found = std::find_if(begin(), end(), [&](const auto& entry) {
            return entry.first.size() == name.size() && lowercase(entry.first) == lowercase(name);
        });
    }
    return found == end() ? "" : found->second.text;
}

std::vector<double> Attributes::numbers(std::string_view name) const {
    const auto found = find(name);
    if (found == end()) {
        return {};
    }
    std::vector<double> result = found->second.numbers;
    for (const std::string& word : words_of(found->second.text)) {
        std::string_view rest = word;
        // Text written from CDL may keep the type's suffix, as in "-999.f".
        if (const auto value = take_number(rest); value && is_any(lowercase(rest), {"", "f", "d", "s", "l"})) {
            result.push_back(*value);
        }
    }
    return result;
}

std::optional<double> Attributes::number(std::string_view name) const {
    const std::vector<double> all = numbers(name);
    return all.empty() ? std::nullopt : std::optional(all[0]);
}

std::map<std::string, std::string> parse_terms(std::string_view text) {
    const std::vector<std::string> words = words_of(text);
    std::map<std::string, std::string> terms;
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
        if (words[i].size() > 1 && words[i].ends_with(':') && !words[i + 1].ends_with(':')) {
            terms.emplace(lowercase(words[i].substr(0, words[i].size() - 1)), words[i + 1]);
        }
    }
    return terms;
}

} // namespace frostgrid::io
