#include "io/text.hpp"

#include "kernels/tables/names.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

template <class Test> bool any_item(std::string_view list, const Test& test) {
    while (!list.empty()) {
        const std::size_t length = std::min(list.size(), list.find('|'));
        if (test(list.substr(0, length))) {
            return true;
        }
        list.remove_prefix(std::min(list.size(), length + 1));
    }
    return false;
}

} // namespace

std::string lowercase(std::string_view text) {
    std::string result(text);
    std::transform(result.begin(), result.end(), result.begin(),
                   [](char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; });
    return result;
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> pieces) {
    return std::any_of(pieces.begin(), pieces.end(),
                       [&](std::string_view piece) { return text.find(piece) != std::string_view::npos; });
}

bool is_any(std::string_view text, std::initializer_list<std::string_view> choices) {
    return std::find(choices.begin(), choices.end(), text) != choices.end();
}

std::vector<std::string_view> items_of(std::string_view list) {
    std::vector<std::string_view> items;
    any_item(list, [&](std::string_view item) {
        items.push_back(item);
        return false;
    });
    return items;
}

bool listed(std::string_view list, std::string_view word) {
    return any_item(list, [&](std::string_view item) { return item == word; });
}

bool mentions(std::string_view text, std::string_view list) {
    return any_item(list, [&](std::string_view item) { return text.find(item) != std::string_view::npos; });
}

std::string shell_word(std::string_view text) {
    std::string shown = printable(text);
    if (lowercase(shown).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-+=./:%,@") == std::string::npos) {
        return shown;
    }
    std::string quoted = "'";
    for (const char c : shown) {
        quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return quoted + "'";
}

} // namespace frostgrid::io
