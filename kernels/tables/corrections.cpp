#include "kernels/tables/corrections.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <frostgrid/error.hpp>
#include <frostgrid/tables.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid {
namespace {

constexpr std::string_view enhancement_words = "enhancement ";
constexpr std::string_view scale_words = "ITS-90 converted for formulations on IPTS-68";

struct Amount {
    std::string_view before;
    double Corrections::*member;
    std::string_view after;
};
constexpr Amount amounts[] = {{"cubic ice ", &Corrections::cubic_ice, " J/mol"},
                              {"particle diameter ", &Corrections::particle_diameter, " m"}};

bool read_part(std::string_view part, Corrections& corrections) {
    if (part.starts_with(enhancement_words)) {
        corrections.enhancement = enhancement_named(part.substr(enhancement_words.size()));
        return true;
    }
    for (const Amount& amount : amounts) {
        if (part.starts_with(amount.before)) {
            part.remove_prefix(amount.before.size());
            const auto number = take_number(part);
            corrections.*amount.member = number.value_or(0);
            return number && part == amount.after;
        }
    }
    corrections.convert_scale = corrections.convert_scale || part == scale_words;
    return part == scale_words || part == "none";
}

} // namespace

std::string describe_corrections(const Corrections& corrections) {
    std::vector<std::string> parts;
    if (corrections.enhancement != Enhancement::none) {
        parts.push_back(fmt::format("{}{}", enhancement_words, name_of(corrections.enhancement)));
    }
    for (const Amount& amount : amounts) {
        if (corrections.*amount.member > 0) {
            parts.push_back(fmt::format("{}{}{}", amount.before, corrections.*amount.member, amount.after));
        }
    }
    if (corrections.convert_scale) {
        parts.emplace_back(scale_words);
    }
    return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, "; "));
}

Corrections parse_corrections(std::string_view text) {
    Corrections corrections;
    for (const std::string_view part : split(text, ';')) {
        if (!read_part(part, corrections)) {
            throw UsageError(fmt::format("'{}' is no correction; write them like 'enhancement buck-1996; cubic ice 155 "
                                         "J/mol', or 'none'",
                                         printable(part)));
        }
    }
    return corrections;
}

} // namespace frostgrid
