// One option of a command, as plain data. The parser, the help, the manual pages and the completions are made from it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace frostgrid::cli {

struct Invocation;

inline constexpr char no_letter = '\0';

enum class PathKind : std::uint8_t { none, file, folder };

/// Where the parser puts a value. A number is a count, from 1 up.
using Destination = std::variant<bool*, std::size_t*, std::string*, std::vector<std::string>*>;

struct OptionDescription {
    char letter = no_letter;
    std::string flag{};       ///< "--keep-bits"
    std::string value_name{}; ///< Empty for a switch.
    std::string help{};
    std::string group{};               ///< Its heading; empty if the command takes it only to ignore it.
    std::vector<std::string> values{}; ///< The names that it takes, perhaps besides numbers or paths.
    PathKind path = PathKind::none;
    bool comma_list = false;
    bool repeatable = false;
    bool required = false;
    Destination (*destination)(Invocation&) = nullptr; ///< Null for those that the libraries' `set_option` parses.

    [[nodiscard]] bool takes_value() const { return !value_name.empty(); }
};

/// "-o" and "--output".
inline std::vector<std::string> spellings_of(const OptionDescription& option) {
    if (option.letter == no_letter) {
        return {option.flag};
    }
    return {std::string{'-', option.letter}, option.flag};
}

inline std::vector<std::string_view> flags_of(std::span<const OptionDescription> options) {
    std::vector<std::string_view> flags;
    for (const OptionDescription& option : options) {
        flags.emplace_back(option.flag);
    }
    return flags;
}

} // namespace frostgrid::cli
