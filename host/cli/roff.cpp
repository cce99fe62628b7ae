#include "host/cli/roff.hpp"

#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace frostgrid::cli::roff {
namespace {

/// Removes the first character from `rest`.
unsigned take_code_point(std::string_view& rest) {
    const auto lead = static_cast<unsigned char>(rest.front());
    const int length = std::countl_one(lead);
    unsigned code = lead & (0x7fU >> length);
    rest.remove_prefix(1);
    for (int i = 1; i < length && !rest.empty(); ++i) {
        code = (code << 6U) | (static_cast<unsigned char>(rest.front()) & 0x3fU);
        rest.remove_prefix(1);
    }
    return code;
}

} // namespace

std::string escaped(std::string_view plain) {
    std::string result = plain.starts_with('.') ? "\\&" : "";
    while (!plain.empty()) {
        // Left alone, these would be typeset as characters that a shell does not know.
        switch (const unsigned code = take_code_point(plain)) {
        case '-': result += "\\-"; break;
        case '\\': result += "\\e"; break;
        case '\'': result += "\\(aq"; break;
        case '"': result += "\\(dq"; break;
        case '`': result += "\\(ga"; break;
        case '^': result += "\\(ha"; break;
        case '~': result += "\\(ti"; break;
        default: result += code < 0x80 ? std::string(1, static_cast<char>(code)) : fmt::format("\\[u{:04X}]", code);
        }
    }
    return result;
}

std::string bold(std::string_view plain) { return fmt::format("\\fB{}\\fR", escaped(plain)); }
std::string italic(std::string_view plain) { return fmt::format("\\fI{}\\fR", escaped(plain)); }

std::string prose(std::string_view plain) {
    std::string result;
    for (bool quoted = false; !plain.empty(); quoted = !quoted) {
        const std::string_view piece = plain.substr(0, plain.find('`'));
        result += quoted ? bold(piece) : escaped(piece);
        plain.remove_prefix(std::min(plain.size(), piece.size() + 1));
    }
    return result + "\n";
}

std::string entry(std::string_view label, std::string_view plain) {
    return fmt::format(".TP\n{}\n{}", label, prose(plain));
}

std::string verbatim(std::string_view lines) {
    std::string result = ".EX\n";
    for (const std::string_view line : split(lines, '\n')) {
        result += escaped(line) + "\n";
    }
    return result + ".EE\n";
}

} // namespace frostgrid::cli::roff
