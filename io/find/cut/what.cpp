#include "io/find/cut/what.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>

namespace frostgrid::io {

std::string Cut::text() const {
    std::string what;
    for (const Wanted& item : items) {
        what += (what.empty() ? "" : ",") + item.text();
    }
    return printable(fmt::format("--select{} {}={}", by_index ? "-index" : "", axis, what));
}

Cut parse_cut(std::string_view axis, std::string_view what, bool by_index) {
    Cut cut = {std::string(trimmed(axis)), {}, by_index};
    for (const std::string_view item : split(what, ',')) {
        const std::size_t dots = item.find("..");
        const bool is_range = dots != std::string_view::npos;
        const Wanted wanted = {std::string(trimmed(item.substr(0, dots))),
                               std::string(is_range ? trimmed(item.substr(dots + 2)) : item), is_range};
        // Three dots may be 1. to 5, or 1 to .5.
        if (cut.axis.empty() || (wanted.from.empty() && wanted.to.empty()) ||
            (is_range && item.find("..", dots + 1) != std::string_view::npos)) {
            throw UsageError(printable(
                fmt::format("'{}={}' is not of the form AXIS=WHAT, where WHAT is a value, a comma list or a range A..B",
                            axis, what)));
        }
        if (by_index && (wanted.from + wanted.to).find_first_not_of("0123456789") != std::string::npos) {
            throw UsageError(fmt::format("'{}' is no position; they are whole numbers from 0, as in 0, 0,4 or 2..9",
                                         printable(item)));
        }
        cut.items.push_back(wanted);
    }
    return cut;
}

std::string Picked::complaint(const Cut& cut, std::string_view subject) const {
    const Miss& miss = misses.at(0);
    return printable(fmt::format(
        "{}: there is {} {}; {} {}{}", cut.text(), miss.item.find("..") == std::string::npos ? "no" : "nothing in",
        miss.item, subject, extent,
        miss.nearest.empty() || extent.starts_with("has only") ? "" : ", and comes nearest at " + miss.nearest));
}

} // namespace frostgrid::io
