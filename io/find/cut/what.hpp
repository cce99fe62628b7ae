// The text of `--select AXIS=WHAT`, as far as it can be read without a file.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace frostgrid::io {

/// A value, which is both its ends, or a range, of which one end may be empty.
struct Wanted {
    std::string from;
    std::string to;
    bool is_range = false;

    [[nodiscard]] std::string text() const { return is_range ? from + ".." + to : from; }
};

/// One `--select` or `--select-index`.
struct Cut {
    std::string axis;
    std::vector<Wanted> items;
    bool by_index = false;

    /// As it could be typed.
    [[nodiscard]] std::string text() const;
};

/// Throws `UsageError`.
Cut parse_cut(std::string_view axis, std::string_view what, bool by_index);

/// Which of a coordinate's values a cut keeps.
struct Picked {
    struct Miss {
        std::string item;
        std::string nearest; ///< Empty where values have no order.
    };
    std::vector<bool> inside;
    std::vector<Miss> misses; ///< The items that keep none.
    std::string extent;       ///< "runs from 1 to 9"

    /// For an error, if there is a miss.
    [[nodiscard]] std::string complaint(const Cut& cut, std::string_view subject) const;
};

} // namespace frostgrid::io
