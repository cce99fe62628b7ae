#include "io/write/tile_reader.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace frostgrid::io {
namespace {

constexpr std::size_t bytes_of_shared_chunks = std::size_t{64} << 20;
constexpr std::size_t gap_worth_reading = 1024; // Cells: fewer cost less than another call.

} // namespace

TileReader::TileReader(const Variable& variable, const std::vector<Kept>& kept, const Shape& tile)
    : variable_(variable), stretches_(kept.size()), shares_chunks_(kept.size()), cache_(bytes_of_shared_chunks) {
    for (std::size_t d = 0; d < kept.size(); ++d) {
        std::map<std::size_t, std::size_t> uses;
        for (std::size_t first = 0; first < kept[d].count; first += tile[d]) {
            stretches_[d].push_back(stretches_of(d, kept[d], first, std::min(tile[d], kept[d].count - first)));
            for (const Stretch& stretch : stretches_[d].back()) {
                ++uses[stretch.start];
            }
        }
        for (std::vector<Stretch>& of_tile : stretches_[d]) {
            for (Stretch& stretch : of_tile) {
                stretch.uses = variable.storage().chunk.empty() ? 1 : uses[stretch.start];
                shares_chunks_[d] = shares_chunks_[d] || stretch.uses > 1;
            }
        }
    }
}

std::vector<TileReader::Stretch> TileReader::stretches_of(std::size_t dimension, const Kept& kept, std::size_t first,
                                                          std::size_t count) const {
    const Shape shape = variable_.shape();
    const Shape& chunk = variable_.storage().chunk;
    const std::size_t longest_skip = gap_worth_reading / cells_of(std::span(shape).subspan(dimension + 1));
    const auto at = [&](std::size_t i) { return kept.placement.at(first + i); };
    Shape in_order(count);
    std::iota(in_order.begin(), in_order.end(), std::size_t{0});
    if (!kept.placement.indices.empty()) {
        std::ranges::stable_sort(in_order, {}, at);
    }
    std::vector<Stretch> stretches;
    for (const std::size_t i : in_order) {
        const std::size_t end = stretches.empty() ? 0 : stretches.back().start + stretches.back().length;
        if (!chunk.empty() && at(i) >= end) {
            const std::size_t start = at(i) - at(i) % chunk[dimension];
            stretches.push_back({start, std::min(chunk[dimension], shape[dimension] - start)});
        } else if (chunk.empty() && (stretches.empty() || at(i) > end + longest_skip ||
                                     at(i) - stretches.back().start > 2 * count + longest_skip)) {
            stretches.push_back({at(i), 1});
        }
        Stretch& stretch = stretches.back();
        const std::size_t offset = at(i) - stretch.start;
        stretch.length = std::max(stretch.length, offset + 1);
        Run* last = stretch.runs.empty() ? nullptr : &stretch.runs.back();
        if (last != nullptr && last->in_tile + last->count == i && last->in_input + last->count == offset) {
            ++last->count;
        } else {
            stretch.runs.push_back({i, offset, 1});
        }
    }
    return stretches;
}

Shape TileReader::order() const {
    Shape dimensions(stretches_.size());
    std::iota(dimensions.begin(), dimensions.end(), std::size_t{0});
    std::stable_partition(dimensions.begin(), dimensions.end(), [&](std::size_t d) { return !shares_chunks_[d]; });
    return dimensions;
}

void TileReader::take(const Slab& slab, const std::vector<const Stretch*>& box, std::size_t dimension, std::size_t from,
                      std::size_t to, const Shape& extent, std::byte* values) const {
    const std::size_t size = size_of(variable_.type);
    if (box.empty()) {
        std::memcpy(values, slab.bytes.data(), size);
        return;
    }
    const std::size_t reach = slab.reach(dimension);
    for (const Run& run : box[dimension]->runs) {
        const std::size_t count = std::min(run.count, reach - std::min(reach, run.in_input));
        const std::size_t source = from * slab.shape[dimension] + run.in_input;
        const std::size_t target = to * extent[dimension] + run.in_tile;
        if (dimension + 1 == box.size() && count > 0) {
            std::memcpy(values + target * size, slab.bytes.data() + source * size, count * size);
        }
        for (std::size_t i = 0; i < count && dimension + 1 < box.size(); ++i) {
            take(slab, box, dimension + 1, source + i, target + i, extent, values);
        }
    }
}

void TileReader::read(const Shape& tile_index, const Shape& extent, std::byte* values) {
    const std::size_t rank = stretches_.size();
    Shape counts(rank);
    for (std::size_t d = 0; d < rank; ++d) {
        counts[d] = stretches_[d][tile_index[d]].size();
    }
    Shape index(rank);
    std::vector<const Stretch*> box(rank);
    do {
        ChunkRequest request = {0, &variable_.storage(), Shape(rank), Shape(rank), 0, 1};
        for (std::size_t d = 0; d < rank; ++d) {
            box[d] = &stretches_[d][tile_index[d]][index[d]];
            request.start[d] = box[d]->start;
            request.count[d] = box[d]->length;
            request.uses *= box[d]->uses;
        }
        request.bytes = cells_of(request.count) * size_of(variable_.type);
        const std::shared_ptr<const Slab> shared =
            request.uses > 1 ? cache_.use(request, [] { return false; }) : nullptr;
        if (!shared) {
            request.storage->read(request.start, request.count, own_);
        }
        if (const Slab& slab = shared ? *shared : own_; !slab.is_blank()) {
            take(slab, box, 0, 0, 0, extent, values);
        }
    } while (advance(index, counts));
}

} // namespace frostgrid::io
