#include "io/grib/stack_storage.hpp"

#include "io/grib/message/unpack.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

constexpr std::size_t least_read_by_rows = 65536; // Points

/// IBM's floats have as few as 21 bits, and some converters round the coefficients further.
bool are_the_same_levels(const std::vector<double>& a, const std::vector<double>& b) {
    return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) <= 1e-5 * (std::abs(x) + 1); });
}

std::string second_label(const Record& record, const Record& first) {
    return record.file == first.file
               ? fmt::format("message {}", record.sections.message)
               : fmt::format("message {} of {}", record.sections.message, printable(record.file->name));
}

} // namespace

StackStorage::StackStorage(Stack stack, const Variable& variable, bool library_only, std::vector<std::string> warnings)
    : stack_(std::move(stack)), variable_(variable), library_only_(library_only), warnings_(std::move(warnings)),
      leading_(variable.shape()) {
    bool by_rows = !library_only && stack_.grid().points >= least_read_by_rows;
    for (const Record* record : stack_.records) {
        if (const auto place = stack_.place_of(*record)) {
            check(*record);
            maps_[*place].push_back(record);
            by_rows = by_rows && has_random_access(record->sections, record->packing) && orders_[record->grid].empty();
        }
    }
    const Shape map = stack_.grid().shape();
    leading_.resize(leading_.size() - map.size());
    if (!by_rows) {
        chunk = Shape(leading_.size(), 1);
        chunk.insert(chunk.end(), map.begin(), map.end());
        costly = true;
    }
}

void StackStorage::check(const Record& record) {
    const std::string label = fmt::format("{} ('{}')", record.label(), stack_.name);
    if (record.grid->kind == Grid::Kind::unusable) {
        throw Error(label + " " + record.grid->problem);
    }
    if (!record.product.when) {
        throw Error(label + " has an impossible date or step; fetch the file again, or mend it with `grib_set`");
    }
    if (!orders_.contains(record.grid)) {
        if (!lie_alike(*record.grid, stack_.grid())) {
            throw Error(fmt::format("{} is on another grid than {}. Where the grids differ, regrid one, as with `cdo "
                                    "remapbil`, or leave it out",
                                    label, second_label(*stack_.grid_from, record)));
        }
        orders_[record.grid] = positions_in(*record.grid, stack_.grid());
    }
    const Record* table = stack_.coefficients_from;
    if (table != nullptr && record.coefficients != nullptr && record.coefficients != table->coefficients &&
        !are_the_same_levels(*record.coefficients, *table->coefficients)) {
        throw Error(fmt::format(
            "{} is on other hybrid levels than {}: their coefficients differ. Read each model's files apart", label,
            second_label(*table, record)));
    }
}

template <class Real> void StackStorage::read_map(const Record& record, std::span<Real> values) const {
    const std::vector<std::uint32_t>& order = orders_.at(record.grid);
    thread_local Buffer unordered;
    unordered.resize(order.size() * sizeof(Real));
    const std::span<Real> stored = order.empty() ? values : std::span(unordered.data<Real>(), values.size());
    record.with_file(
        [&](const LocalFile& file) { unpack_map(file, record.sections, record.packing, library_only_, stored); });
    std::ranges::transform(order, values.begin(), [&](std::uint32_t position) { return stored[position]; });
}

template <class Real>
void StackStorage::read_rows(const Record& record, const Shape& start, const Shape& count, Real* values) const {
    const std::size_t width = variable_.dimensions.back().length;
    const bool has_rows = count.size() == leading_.size() + 2;
    const std::size_t first = (has_rows ? start[leading_.size()] * width : 0) + start.back();
    const std::size_t rows = has_rows ? count[leading_.size()] : 1;
    const std::size_t runs = count.back() == width ? 1 : rows;
    const std::size_t length = rows * count.back() / runs;
    record.with_file([&](const LocalFile& file) {
        Window window(file);
        check_counts(window, record.sections, record.packing, record.grid->points, record.grid->points);
        for (std::size_t run = 0; run < runs; ++run) {
            unpack_run(file, record.packing, first + run * width, std::span(values + run * length, length));
        }
    });
}

const Record* StackStorage::map_at(std::size_t place) {
    const auto found = maps_.find(place);
    if (found == maps_.end() || found->second.size() == 1) {
        return found == maps_.end() ? nullptr : found->second[0];
    }
    const Maps& maps = found->second;
    const std::lock_guard lock(mutex_);
    if (!compared_.contains(place)) {
        std::vector<double> first(stack_.grid().points);
        std::vector<double> other(first.size());
        read_map<double>(*maps[0], first);
        for (const Record* repeat : std::span(maps).subspan(1)) {
            read_map<double>(*repeat, other);
            if (!std::ranges::equal(first, other,
                                    [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); })) {
                throw Error(fmt::format("{} is a duplicate of {} with other values: both are '{}' at {}. Keep one, as "
                                        "with `grib_copy -w`; for files of different runs use `frostgrid batch`",
                                        repeat->label(), second_label(*maps[0], *repeat), stack_.name,
                                        stack_.describe_place(place)));
            }
        }
        compared_.insert(place);
    }
    return maps[0];
}

void StackStorage::fetch(const Shape& start, const Shape& count, Slab& slab) {
    slab.shape = count;
    slab.bytes.resize(cells_of(count) * size_of(variable_.type));
    const Shape maps(count.begin(), count.begin() + static_cast<std::ptrdiff_t>(leading_.size()));
    const std::size_t cells = cells_of(std::span(count).subspan(leading_.size()));
    const auto read_all = [&]<class Real>(Real* values) {
        Shape index(maps.size());
        do {
            std::size_t place = 0;
            for (std::size_t d = 0; d < index.size(); ++d) {
                place = place * leading_[d] + start[d] + index[d];
            }
            if (const Record* record = map_at(place)) {
                chunk.empty() ? read_rows(*record, start, count, values) : read_map(*record, std::span(values, cells));
                slab.step = record->packing.step();
            } else {
                std::fill_n(values, cells, std::numeric_limits<Real>::quiet_NaN());
            }
            values += cells;
        } while (advance(index, maps));
    };
    variable_.type == Type::f32 ? read_all(slab.bytes.data<float>()) : read_all(slab.bytes.data<double>());
}

void StackStorage::review(const std::vector<Shape>& indices, Remarks& remarks) {
    std::vector<std::set<std::size_t>> wanted;
    Shape counts;
    for (std::size_t d = 0; d < leading_.size(); ++d) {
        counts.push_back(wanted.emplace_back(indices[d].begin(), indices[d].end()).size());
    }
    const auto is_wanted = [&](std::size_t place) {
        std::size_t d = leading_.size();
        for (; d > 0 && wanted[d - 1].contains(place % leading_[d - 1]); --d) {
            place /= leading_[d - 1];
        }
        return d == 0;
    };
    std::size_t present = 0;
    Maps repeats;
    for (const auto& [place, maps] : maps_) {
        if (is_wanted(place) && map_at(place) != nullptr) {
            ++present;
            repeats.insert(repeats.end(), maps.begin() + 1, maps.end());
        }
    }
    if (const std::size_t lacking = cells_of(counts) - present; lacking > 0) {
        std::size_t place = 0;
        while (maps_.contains(place) || !is_wanted(place)) {
            ++place;
        }
        const std::string gap =
            fmt::format("{} has no message for {} of {} maps, {} {}", variable_.label(), lacking, cells_of(counts),
                        lacking == 1 ? "at" : "such as", stack_.describe_place(place));
        if (present == 0) {
            throw Error(fmt::format("{}. Add the file that holds the {} for those", gap,
                                    stack_.is_surface_pressure() ? "surface pressure" : "field"));
        }
        remarks.warnings.push_back(gap + "; those cells are missing");
    }
    if (!repeats.empty()) {
        remarks.notes.push_back(
            fmt::format("{} is an exact repeat of another of '{}', and is dropped{}", repeats[0]->label(), stack_.name,
                        repeats.size() == 1 ? "" : fmt::format(", as are {} more", repeats.size() - 1)));
    }
    std::vector<std::string> doubts = warnings_;
    if (!stack_.grid().doubt.empty()) {
        doubts.push_back(stack_.grid_from->label() + " " + stack_.grid().doubt);
    }
    if (stack_.processing == Processing::ensemble_mean) {
        doubts.emplace_back("the inputs are ensemble means, and the RH of mean fields is not the mean RH");
    }
    std::ranges::copy_if(doubts, std::back_inserter(remarks.warnings),
                         [&](const std::string& doubt) { return std::ranges::count(remarks.warnings, doubt) == 0; });
}

} // namespace frostgrid::io::grib
