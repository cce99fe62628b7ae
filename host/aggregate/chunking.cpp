#include "host/aggregate/chunking.hpp"

namespace frostgrid::aggregation {

Chunking chunking_along(const io::Selection& selection, std::size_t axis) {
    Chunking longest;
    for (const io::Field* field : selection.fields()) {
        const io::Shape& chunk = field->variable().storage().chunk;
        for (std::size_t d = 0; d < chunk.size() && field->match.axes_spanned() >= selection.shape.size(); ++d) {
            if (field->match.placements[d].axis == axis && chunk[d] > longest.length) {
                longest = {&field->match.placements[d], chunk[d]};
            }
        }
    }
    return longest;
}

std::vector<io::Box> aligned_parts(const io::Selection& selection) {
    std::vector<io::Shape> edges;
    io::Shape counts;
    for (std::size_t axis = 0; axis < selection.shape.size(); ++axis) {
        const Chunking chunking = chunking_along(selection, axis);
        io::Shape& along = edges.emplace_back(1, 0);
        for (std::size_t i = 1; i < selection.shape[axis]; ++i) {
            if ((i - along.back()) % chunking.length != 0 && chunking.begins_at(i)) {
                along.push_back(i);
            }
        }
        counts.push_back(along.size());
        along.push_back(selection.shape[axis]);
    }
    std::vector<io::Box> parts;
    io::Shape index(counts.size());
    do {
        parts.push_back(box_between(edges, index));
    } while (io::advance(index, counts));
    return parts;
}

io::Box box_between(const std::vector<io::Shape>& edges, const io::Shape& index) {
    io::Box box;
    for (std::size_t d = 0; d < edges.size(); ++d) {
        box.start.push_back(edges[d][index[d]]);
        box.count.push_back(edges[d][index[d] + 1] - edges[d][index[d]]);
    }
    return box;
}

} // namespace frostgrid::aggregation
