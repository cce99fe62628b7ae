#include "host/aggregate/tile_sums.hpp"

#include "host/sums/folding.hpp"
#include "io/write/output_file.hpp"

#include <algorithm>

namespace frostgrid::aggregation {
namespace {

/// For a result of this shape, in which a dimension of `flattened` has no part.
sums::Folding folding_for(const Layout& layout, const io::Shape& shape, std::size_t rank,
                          std::span<const std::size_t> groups, std::size_t flattened) {
    sums::Folding folding = {io::Shape(rank), layout.time_axis()};
    for (std::size_t d = shape.size(), stride = 1; d-- > 0; stride *= d == flattened ? 1 : shape[d]) {
        if (d == layout.time_dimension) {
            folding.groups.resize(groups.size());
            std::ranges::transform(groups, folding.groups.begin(), [&](std::size_t group) { return group * stride; });
        } else if (d != flattened) {
            folding.strides[layout.axes[d]] = stride;
        }
    }
    return folding;
}

template <class Stored>
void append_as(std::span<const double> values, double unit, io::Buffer& buffer, PieceWriter& writer) {
    buffer.resize(values.size() * sizeof(Stored));
    std::ranges::transform(values, buffer.data<Stored>(), [&](double value) {
        return static_cast<Stored>(std::is_integral_v<Stored> || std::abs(value) <= std::numeric_limits<Stored>::max()
                                       ? value / unit
                                       : io::fill_value);
    });
    writer.append({buffer.data(), buffer.size()});
}

} // namespace

void Outcome::merge(const Outcome& other) {
    counts += other.counts;
    notes.add(other.notes.lines());
    warnings.add(other.warnings.lines());
    if (!other.device.empty()) {
        device = other.device;
        backend = other.backend;
    }
}

void to_json(Json& json, const Outcome& outcome) {
    const Counts& counts = outcome.counts;
    json = {{"cells", counts.cells()},        {"capped", counts.capped()},
            {"notes", outcome.notes.lines()}, {"warnings", outcome.warnings.lines()},
            {"device", outcome.device},       {"backend", outcome.backend}};
    for (int i = 0; i < edge_case_count; ++i) {
        json["edge_cases"].push_back(counts.edge_case(static_cast<EdgeCase>(i)));
    }
    for (int i = 0; i < output_count; ++i) {
        json["outputs"].push_back(
            Json::array({counts.missing(static_cast<Output>(i)), counts.out_of_range(static_cast<Output>(i))}));
    }
}

void from_json(const Json& json, Outcome& outcome) {
    outcome = {.device = json["device"], .backend = json["backend"]};
    outcome.notes.add(json["notes"]);
    outcome.warnings.add(json["warnings"]);
    outcome.counts.add_cells(json["cells"]);
    outcome.counts.add_capped(json["capped"]);
    for (std::size_t i = 0; i < json["edge_cases"].size(); ++i) {
        outcome.counts.add_edge_case(static_cast<EdgeCase>(i), json["edge_cases"][i]);
    }
    for (std::size_t i = 0; i < json["outputs"].size(); ++i) {
        outcome.counts.add_missing(static_cast<Output>(i), json["outputs"][i][0]);
        outcome.counts.add_out_of_range(static_cast<Output>(i), json["outputs"][i][1]);
    }
}

TileSums::TileSums(const Design& design, const Layout& layout, io::Box tile)
    : design_(design), layout_(layout), tile_(std::move(tile)),
      outputs_(design.recipes(layout.precision, layout.weighted), io::cells_of(tile_.count)) {
    if (const auto part =
            layout.averages_surface ? columns_of(design, layout).back().part_of(tile_, layout) : std::nullopt) {
        surface_.emplace(std::vector{surface_recipe(layout)}, io::cells_of(part->count));
    }
}

std::size_t TileSums::bytes() const {
    return sums::bytes_for(outputs_.recipes(), outputs_.cells()) +
           (surface_ ? sums::bytes_for(surface_->recipes(), surface_->cells()) : 0);
}

template <class Real>
io::Remarks TileSums::add_blocks(const Job& job, const Plan& plan, std::span<const std::size_t> groups,
                                 const io::Shape& origin) {
    struct Slot {
        std::vector<io::Buffer> values;
        sums::Weights weights;
        Counts counts;
    };
    const std::size_t rank = job.selection.shape.size();
    const std::size_t level_axis = job.selection.level_axis();
    const sums::Folding folding = folding_for(layout_, tile_.count, rank, groups, io::absent);
    const sums::Folding of_surface = folding_for(layout_, tile_.count, rank, groups, layout_.level_dimension);
    const bool is_on_gpu = plan.device().starts_with("cuda");
    std::vector<Slot> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t number) {
        auto& [values, weights, counts] = slots[number];
        weights.load(job, block, layout_.weighted);
        io::Box box = block.box;
        std::ranges::transform(box.start, origin, box.start.begin(), std::plus());
        const std::vector<sums::Fold> folds = folding.folds_of(box, weights.strides);
        if (is_on_gpu) {
            counts = on_gpu_.add(plan, block.inputs, block.cells, weights.values, folds);
            if (counts.edge_case(EdgeCase::out_of_range) > 0) {
                evaluate_block(job, plan, block, values); // For its error, which names the block and what is in it.
            }
        } else {
            counts = evaluate_block(job, plan, block, values);
            std::vector<const Real*> arrays(values.size());
            std::ranges::transform(values, arrays.begin(), [](const io::Buffer& one) { return one.data<Real>(); });
            outputs_.add<Real>(arrays, weights.values.data(), folds);
        }
        if (surface_ && (level_axis == io::absent || box.start[level_axis] == 0)) {
            if (level_axis != io::absent) {
                box.count[level_axis] = 1;
            }
            surface_->add<Real>(std::array{block.surface_pressure.data()}, weights.values.data(),
                                of_surface.folds_of(box, weights.strides));
        }
    };
    return stream_blocks<Real>(
        job, {work, [&](const io::Box&, std::size_t number) { outcome.counts += slots[number].counts; }});
}

std::vector<std::string> TileSums::add(const Job& job, const Plan& plan, std::span<const std::size_t> groups,
                                       const io::Shape& origin) {
    io::Remarks remarks = with_precision(layout_.precision,
                                         [&]<class Real>(Real) { return add_blocks<Real>(job, plan, groups, origin); });
    outcome.device = plan.device();
    outcome.backend = plan.backend();
    return std::move(remarks.warnings);
}

void TileSums::store(const std::filesystem::path& path, Json record) {
    outcome.counts += on_gpu_.bring_back();
    PieceWriter writer(path);
    const auto append = [&](sums::Totals& totals, const char* key) {
        for (const auto& table : totals.tables()) {
            writer.append(table->bytes());
            record[key].push_back(table->depth);
        }
    };
    append(outputs_, "depths");
    surface_ ? append(*surface_, "surface_depths") : void();
    record["outcome"] = outcome;
    writer.commit(record);
}

void TileSums::take_up(const std::filesystem::path& path, const Json& record) {
    const PieceReader reader(path);
    std::uint64_t offset = 0;
    const auto absorb = [&](sums::Totals& totals, const char* key) {
        for (const Json& depth : record.at(key)) {
            auto table = std::make_unique<sums::Table>(totals.recipes(), totals.cells());
            reader.read(offset, table->bytes());
            offset += table->bytes().size();
            table->depth = depth;
            totals.absorb(std::move(table));
        }
    };
    absorb(outputs_, "depths");
    surface_ ? absorb(*surface_, "surface_depths") : void();
    outcome.merge(record.at("outcome"));
}

void TileSums::store_values(const std::filesystem::path& path) {
    constexpr std::size_t values_at_once = 1 << 16;
    outcome.counts += on_gpu_.bring_back();
    PieceWriter writer(path);
    std::vector<double> values;
    io::Buffer buffer;
    for (const Column& column : columns_of(design_, layout_)) {
        const sums::Totals* totals = !column.of_surface ? &outputs_ : surface_ ? &*surface_ : nullptr;
        const std::size_t for_a_cell = std::max<std::size_t>(1, column.bins);
        const std::size_t step = std::max<std::size_t>(1, values_at_once / for_a_cell);
        for (std::size_t first = 0; totals != nullptr && first < totals->cells(); first += step) {
            values.resize(std::min(step, totals->cells() - first) * for_a_cell);
            totals->finish(column.product.output, column.product.statistic, first, values);
            const auto append = column.type == io::Type::i32   ? append_as<std::int32_t>
                                : column.type == io::Type::f32 ? append_as<float>
                                                               : append_as<double>;
            append(values, column.of_surface ? layout_.surface_unit : 1, buffer, writer);
        }
    }
    writer.commit({{"outcome", outcome}});
}

} // namespace frostgrid::aggregation
