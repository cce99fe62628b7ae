// Reading a little: small variables whole, large ones in samples.
#include "io/values/encoding.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

namespace frostgrid::io {
namespace {

constexpr std::size_t most_boxes = 24;
constexpr std::size_t sampled_values = 4096;
constexpr std::size_t most_cells_read_whole = std::size_t{1} << 21; // Where the sample meets only missing values.
constexpr std::size_t bytes_to_inflate = std::size_t{8} << 20;
constexpr std::size_t most_kept_bytes = std::size_t{16} << 20;

Shape clipped(const Shape& start, Shape count, const Shape& shape) {
    for (std::size_t d = 0; d < count.size(); ++d) {
        count[d] = std::min(count[d], shape[d] - start[d]);
    }
    return count;
}

/// A chunk, or else a short run of cells.
Shape box_of(const Storage& storage, const Shape& shape, std::size_t cells) {
    Shape box = shape;
    for (std::size_t d = box.size(); d-- > 0; cells = std::max<std::size_t>(1, cells / box[d])) {
        box[d] = std::min(box[d], cells);
    }
    return storage.chunk.empty() ? box : storage.chunk;
}

Shape start_of(Shape index, const Shape& box) {
    std::transform(index.begin(), index.end(), box.begin(), index.begin(), std::multiplies());
    return index;
}

/// The first box, the last, the middle one, and then others spread along every dimension. They are among those that
/// hold `indices`, if any are given.
std::vector<Shape> sample_starts(const Shape& shape, const Shape& box, std::vector<Shape> indices) {
    Shape grid = tiles_in(shape, box);
    for (std::size_t d = 0; d < indices.size(); ++d) {
        Shape& boxes = indices[d];
        std::ranges::transform(boxes, boxes.begin(), [&](std::size_t i) { return i / box[d]; });
        boxes.erase(std::unique(boxes.begin(), boxes.end()), boxes.end());
        grid[d] = boxes.size();
    }
    std::vector<Shape> starts;
    Shape index(shape.size());
    for (std::size_t i = 0; i < 2 * most_boxes && starts.size() < most_boxes; ++i) {
        for (std::size_t d = 0; d < index.size(); ++d) {
            const double place =
                i < 3 ? std::array{0.0, 1.0, 0.5}[i]
                      : std::fmod(static_cast<double>(i) * std::sqrt(2.0 + 3.7 * static_cast<double>(d)), 1.0);
            index[d] = std::min(grid[d] - 1, static_cast<std::size_t>(place * static_cast<double>(grid[d])));
            index[d] = indices.empty() ? index[d] : indices[d][index[d]];
        }
        if (std::find(starts.begin(), starts.end(), start_of(index, box)) == starts.end()) {
            starts.push_back(start_of(index, box));
        }
    }
    return starts;
}

struct BoxSample {
    std::vector<double> values;
    double step = 0;
};

BoxSample sample_box(Storage& storage, const Encoding& encoding, const Shape& start, const Shape& box,
                     std::size_t wanted) {
    Slab slab;
    storage.read(start, box, slab);
    const Shape count = slab.written.empty() ? box : slab.written;
    const std::size_t cells = cells_of(count);
    const std::size_t size = size_of(encoding.type);
    const bool is_whole = count == slab.shape;
    std::vector<std::byte> picked(std::min(cells, wanted) * size);
    for (std::size_t i = 0; i < std::min(cells, wanted); ++i) {
        const double turns = static_cast<double>(i) * 0.6180339887498949;
        const double share = turns - static_cast<double>(static_cast<std::int64_t>(turns));
        std::size_t cell = cells <= wanted ? i : static_cast<std::size_t>(share * static_cast<double>(cells));
        std::size_t offset = is_whole ? cell * size : 0;
        for (std::size_t d = is_whole ? 0 : count.size(), stride = size; d-- > 0;
             cell /= count[d], stride *= slab.shape[d]) {
            offset += cell % count[d] * stride;
        }
        std::copy_n(slab.bytes.data() + offset, size, &picked[i * size]);
    }
    std::vector<double> values(picked.size() / size);
    encoding.decode(picked.data(), values.size(), values.data());
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    const double step = slab.step > 0 ? slab.step : encoding.step();
    if ((storage.compressed || storage.costly) && slab.bytes.size() <= most_kept_bytes) {
        storage.keep(start, std::move(slab));
    }
    return {values, step};
}

bool may_read_whole(const Variable& variable) {
    return cells_of(variable.shape()) <= most_cells_read_whole && !variable.lazy;
}

} // namespace

std::vector<double> read_values(const Variable& variable) {
    const Shape shape = variable.shape();
    const std::size_t cells = cells_of(shape);
    if (cells > most_coordinate_values) {
        throw Error(fmt::format("{} is too large for a coordinate: the limit is 2^29 values. Split the file",
                                variable.label()));
    }
    return read_values(variable, Shape(shape.size()), shape);
}

std::vector<double> read_values(const Variable& variable, const Shape& start, const Shape& count) {
    std::vector<double> values(cells_of(count), NAN);
    const Encoding encoding(variable);
    read_rows(variable, start, count, [&](std::size_t first, std::size_t cells, const std::byte* stored) {
        if (stored != nullptr) {
            encoding.decode(stored, cells, values.data() + first);
        }
    });
    return values;
}

Sample::Sample(const Variable& variable) : Sample(variable, {}) {}

Sample::Sample(const Variable& variable, const std::vector<Shape>& indices) {
    const Shape shape = variable.shape();
    Storage& storage = variable.storage();
    if (cells_of(shape) == 0) {
        return;
    }
    const Encoding encoding(variable);
    const Shape box = box_of(storage, shape, sampled_values);
    const std::vector<Shape> starts = sample_starts(shape, box, indices);
    const std::size_t per_round =
        std::clamp<std::size_t>(bytes_to_inflate / (cells_of(box) * size_of(variable.type)), 3, most_boxes);
    const auto add = [&](const BoxSample& some) {
        values.insert(values.end(), some.values.begin(), some.values.end());
        const auto coarse =
            std::ranges::count_if(some.values, [&](double x) { return some.step > coarse_share * std::max(x, 0.0); });
        coarse_values += static_cast<std::size_t>(coarse);
        coarsest_step = std::max(coarsest_step, coarse > 0 ? some.step : 0);
    };
    // A further round is needed only where the first met nothing but missing values.
    for (std::size_t first = 0; first < starts.size() && values.empty(); first += per_round) {
        std::vector<BoxSample> found(std::min(per_round, starts.size() - first));
        const auto read_one = [&](std::size_t i) {
            found[i] = sample_box(storage, encoding, starts[first + i], clipped(starts[first + i], box, shape),
                                  sampled_values / found.size());
        };
        // Huge chunks are taken one at a time, to bound the memory.
        if ((storage.compressed || storage.costly) && cells_of(box) > 65536 &&
            cells_of(box) * size_of(variable.type) <= most_kept_bytes && Threads::usable(Threads::limit()) > 1) {
            Threads::run(Threads::limit(), [&] { tbb::parallel_for(std::size_t{0}, found.size(), read_one); });
        } else {
            for (std::size_t i = 0; i < found.size(); ++i) {
                read_one(i);
            }
        }
        std::ranges::for_each(found, add);
    }
    if (values.empty() && indices.empty() && may_read_whole(variable)) {
        BoxSample whole = {read_values(variable), encoding.step()};
        std::erase_if(whole.values, [](double value) { return !std::isfinite(value); });
        add(whole);
        all_missing = values.empty();
    }
    std::sort(values.begin(), values.end());
}

bool is_all_missing(const Variable& variable) { return may_read_whole(variable) && Sample(variable).all_missing; }

} // namespace frostgrid::io
