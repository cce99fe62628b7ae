#include "host/aggregate/partition.hpp"

#include "host/aggregate/chunking.hpp"
#include "host/batch/scan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace frostgrid::aggregation {
namespace {

constexpr std::size_t least_table_bytes = 64 << 10;
constexpr std::size_t tasks_for_a_worker = 4;
constexpr std::size_t cells_worth_opening = std::size_t{1} << 22; // Of one job, for one tile.
// A span's sums are stored, read and merged. That is worth it if they are small, or sum this many cells for each byte.
constexpr std::size_t cheap_table_bytes = 1 << 20;
constexpr std::size_t cells_for_a_stored_byte = 8;

io::Shape edges_every(std::size_t extent, std::size_t length, const Chunking& chunking) {
    io::Shape edges = {0};
    while (edges.back() < length) {
        const std::size_t farthest = std::min(length, edges.back() + extent);
        std::size_t edge = farthest;
        while (edge > edges.back() && edge < length && !chunking.begins_at(edge)) {
            --edge;
        }
        edges.push_back(edge > edges.back() ? edge : farthest);
    }
    return edges;
}

/// As few parts as `extent` allows, and about alike.
io::Shape even_edges(std::size_t extent, std::size_t length, const Chunking& chunking) {
    const io::Shape widest = edges_every(extent, length, chunking);
    const io::Shape even = edges_every(io::divide_up(length, widest.size() - 1), length, chunking);
    const auto is_aligned = [&](std::size_t edge) { return edge == 0 || edge == length || chunking.begins_at(edge); };
    return even.size() == widest.size() && (extent < chunking.length || std::ranges::all_of(even, is_aligned)) ? even
                                                                                                               : widest;
}

/// The groups that one chunk's times fall in, on average. A tile with fewer would inflate each chunk several times.
std::size_t groups_in_a_chunk(const std::vector<JobSurvey>& jobs, const Archive& archive) {
    std::vector<std::array<std::uint32_t, 3>> met;
    met.reserve(archive.moments.size());
    for (const Moment& moment : archive.moments) {
        met.push_back(
            {moment.job, static_cast<std::uint32_t>(moment.index / jobs[moment.job].times_in_a_chunk), moment.group});
    }
    std::ranges::sort(met);
    const auto pairs = std::unique(met.begin(), met.end());
    const auto chunks =
        std::unique(met.begin(), pairs, [](const auto& a, const auto& b) { return a[0] == b[0] && a[1] == b[1]; });
    return static_cast<std::size_t>(
        std::lround(static_cast<double>(pairs - met.begin()) / static_cast<double>(chunks - met.begin())));
}

/// From one chunk, cut down or grown to `most` cells. It grows through space before time, so that files are opened
/// least.
io::Shape extent_within(std::size_t most, io::Shape extent, const Layout& layout) {
    for (std::size_t d = 0; d < extent.size() && io::cells_of(extent) > most; ++d) {
        extent[d] = std::max<std::size_t>(1, most / (io::cells_of(extent) / extent[d]));
    }
    const auto grow = [&](std::size_t d) {
        extent[d] = std::min(layout.shape[d], extent[d] * (most / io::cells_of(extent)));
    };
    for (std::size_t d = extent.size(); d-- > 0;) {
        d != layout.time_dimension ? grow(d) : void();
    }
    layout.time_dimension != io::absent ? grow(layout.time_dimension) : void();
    return extent;
}

} // namespace

io::Shape Partition::tiles_along() const {
    io::Shape counts(edges.size());
    std::ranges::transform(edges, counts.begin(), [](const io::Shape& along) { return along.size() - 1; });
    return counts;
}

io::Box Partition::tile(const io::Shape& index) const { return box_between(edges, index); }

std::size_t Partition::largest_tile() const {
    std::size_t cells = 1;
    for (const io::Shape& along : edges) {
        std::size_t widest = 0;
        for (std::size_t i = 1; i < along.size(); ++i) {
            widest = std::max(widest, along[i] - along[i - 1]);
        }
        cells *= widest;
    }
    return cells;
}

bool Partition::covers(const io::Shape& shape) const {
    return spans > 0 && std::ranges::equal(edges, shape, [](const io::Shape& along, std::size_t length) {
               return along.size() > 1 && along[0] == 0 && along.back() == length &&
                      std::ranges::adjacent_find(along, std::greater_equal()) == along.end();
           });
}

std::size_t bytes_for_a_cell(const Design& design, const Layout& layout) {
    constexpr std::size_t many = 1024;
    std::vector<sums::Recipe> recipes = design.recipes(layout.precision, layout.weighted);
    recipes.insert(recipes.end(), layout.averages_surface ? 1 : 0, surface_recipe(layout));
    return sums::bytes_for(recipes, many) / many;
}

Partition partition_for(const Design& design, const Layout& layout, const Job& first,
                        const std::vector<JobSurvey>& jobs, const Archive& archive, const Workforce& workforce) {
    const io::Selection& selection = first.selection;
    const std::size_t time = layout.time_dimension;
    std::vector<Chunking> chunkings;
    io::Shape chunk;
    for (std::size_t d = 0; d < layout.shape.size(); ++d) {
        chunkings.push_back(d == time ? Chunking() : chunking_along(selection, layout.axes[d]));
        chunk.push_back(std::min(layout.shape[d], d == time ? groups_in_a_chunk(jobs, archive) : chunkings[d].length));
    }
    const std::size_t cell_bytes = bytes_for_a_cell(design, layout);
    const std::size_t for_reading =
        std::clamp(2 * first.tiling.aligned_bytes(), workforce.memory / 2, workforce.memory / 4 * 3);
    std::size_t most =
        std::max<std::size_t>(1, std::max(least_table_bytes, workforce.memory - for_reading) / cell_bytes);

    const std::size_t cells = io::cells_of(layout.shape);
    const std::size_t times_of_first = layout.time_axis() == io::absent ? 1 : selection.shape[layout.time_axis()];
    const std::size_t depth = first.cells() / times_of_first * archive.moments.size() / cells; // Values for a cell
    const auto workers = static_cast<std::size_t>(workforce.workers);
    const std::size_t wanted = workers > 1 ? tasks_for_a_worker * workers : 1;
    const std::size_t most_spans = std::clamp<std::size_t>(
        cells * cell_bytes <= cheap_table_bytes ? SIZE_MAX : depth / cell_bytes / cells_for_a_stored_byte, 1,
        archive.moments.size());
    const bool in_order = time != io::absent && !is_climatology(design.by);
    // Smaller tiles share out more evenly, and stay in the cache. But each opens the files anew.
    const std::size_t for_each_worker = io::divide_up(cells, io::divide_up(workers, most_spans));
    const std::size_t worth_opening =
        cells_worth_opening / std::max<std::size_t>(1, depth / std::min(jobs.size(), archive.moments.size()));
    const std::size_t even = std::max(worth_opening, io::divide_up(cells, io::divide_up(wanted, most_spans)));
    most = std::min(most, std::max(io::cells_of(chunk), std::min(for_each_worker, even)));

    io::Shape extent = extent_within(most, chunk, layout);
    if (in_order) { // Periods share no files, so they are the cheapest to part.
        const std::size_t others =
            io::cells_of(io::tiles_in(layout.shape, extent)) / io::divide_up(layout.shape[time], extent[time]);
        extent[time] = std::min(
            extent[time], std::max(chunk[time], io::divide_up(layout.shape[time], io::divide_up(wanted, others))));
    }
    Partition partition;
    for (std::size_t d = 0; d < extent.size(); ++d) {
        partition.edges.push_back(even_edges(extent[d], layout.shape[d], chunkings[d]));
    }
    partition.spans = std::min(most_spans, io::divide_up(wanted, io::cells_of(partition.tiles_along())));
    return partition;
}

void to_json(Json& json, const Leg& leg) {
    json = Json::array({leg.job, leg.inputs, leg.stamps, leg.indices, leg.groups});
}
void from_json(const Json& json, Leg& leg) { leg = {json[0], json[1], json[2], json[3], json[4]}; }

std::vector<std::vector<Course>> courses_of(const Partition& partition, const Layout& layout,
                                            const std::vector<JobSurvey>& jobs, const Archive& archive) {
    const io::Shape edges =
        layout.time_dimension == io::absent ? io::Shape{0, 1} : partition.edges[layout.time_dimension];
    std::vector<std::vector<const Moment*>> rows(edges.size() - 1);
    for (const Moment& moment : archive.moments) {
        rows[static_cast<std::size_t>(std::ranges::upper_bound(edges, moment.group) - edges.begin()) - 1].push_back(
            &moment);
    }
    std::vector<std::vector<Course>> courses;
    for (std::vector<const Moment*>& row : rows) {
        std::ranges::sort(row, {}, [](const Moment* moment) { return std::pair(moment->job, moment->index); });
        const std::size_t first_group = edges[courses.size()];
        std::vector<Course>& spans = courses.emplace_back();
        for (std::size_t i = 0; i < row.size(); ++i) {
            const Moment& moment = *row[i];
            const JobSurvey& job = jobs[moment.job];
            const bool same_job = i > 0 && row[i - 1]->job == moment.job;
            const bool same_chunk =
                same_job && row[i - 1]->index / job.times_in_a_chunk == moment.index / job.times_in_a_chunk;
            if (!same_chunk && i * partition.spans >= spans.size() * row.size()) {
                spans.emplace_back();
            }
            if (!same_job || spans.back().empty()) {
                spans.back().push_back({moment.job, job.inputs, job.stamps, {}, {}});
            }
            spans.back().back().indices.push_back(moment.index);
            spans.back().back().groups.push_back(moment.group - first_group);
        }
    }
    return courses;
}

std::size_t times_in(const Course& course) {
    std::size_t times = 0;
    for (const Leg& leg : course) {
        times += leg.indices.size();
    }
    return times;
}

std::string fingerprint_of(const Course& course, std::size_t times) {
    std::string fingerprint;
    for (auto leg = course.begin(); leg != course.end() && times > 0; ++leg) {
        const std::size_t count = std::min(times, leg->indices.size());
        fingerprint = batch::digest(fmt::format("{}|{}|{}|{}", fingerprint, leg->stamps,
                                                fmt::join(std::span(leg->indices).first(count), " "),
                                                fmt::join(std::span(leg->groups).first(count), " ")));
        times -= count;
    }
    return times == 0 ? fingerprint : "none";
}

} // namespace frostgrid::aggregation
