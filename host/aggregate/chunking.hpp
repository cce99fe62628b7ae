// Where the inputs' chunks begin along the axes of a selection.
#pragma once

#include "io/read/tiling.hpp"

namespace frostgrid::aggregation {

/// How the longest chunks along one axis lie on it.
struct Chunking {
    const io::Placement* placement = nullptr;
    std::size_t length = 1;

    [[nodiscard]] bool begins_at(std::size_t index) const {
        return placement == nullptr || placement->at(index) / length != placement->at(index - 1) / length;
    }
};

Chunking chunking_along(const io::Selection& selection, std::size_t axis);

/// The fewest boxes that share no chunk, and in each of which whole chunks follow each other from its corner. Read one
/// after another, they need no more chunks at a time than a whole file does.
std::vector<io::Box> aligned_parts(const io::Selection& selection);

/// `edges` run from 0 to the length of each axis.
io::Box box_between(const std::vector<io::Shape>& edges, const io::Shape& index);

} // namespace frostgrid::aggregation
