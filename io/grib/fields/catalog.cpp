#include "io/grib/fields/catalog.hpp"

#include "io/grib/eccodes/handle.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

constexpr std::size_t most_kept_open = 32;

/// Some models put other things there, such as a reference atmosphere or one level's own two numbers.
bool is_a_table_of_half_levels(const std::vector<double>& pv) {
    const auto middle = pv.begin() + static_cast<std::ptrdiff_t>(pv.size() / 2);
    return pv.size() >= 4 && pv.size() % 2 == 0 &&
           std::all_of(pv.begin(), middle, [](double a) { return std::abs(a) < 2e5; }) &&
           std::all_of(middle, pv.end(), [](double b) { return b >= 0 && b <= 1.0001; }) &&
           (std::is_sorted(middle, pv.end()) || std::is_sorted(middle, pv.end(), std::greater()));
}

} // namespace

std::shared_ptr<const LocalFile> InputFile::open() const {
    auto file = kept ? kept : std::make_shared<const LocalFile>(canonical_path);
    if (file->size() != size) {
        throw Error("the file has changed since it was opened; start again when it is complete");
    }
    return file;
}

std::string Record::label() const { return fmt::format("{}: message {}", printable(file->name), sections.message); }

void Catalog::add(const std::string& name, const std::shared_ptr<const LocalFile>& file, bool every_parameter) {
    static_cast<void>(eccodes()); // Its absence is told first.
    files.push_back({name, file->canonical_path(), file->size(), files.size() < most_kept_open ? file : nullptr});
    Window window(*file);
    const auto losses = walk(window, [&](const Sections& sections) { add_map(window, sections, every_parameter); });
    if (!losses.empty()) {
        warnings.push_back(fmt::format(
            "{}: the bytes {} are skipped, and may be what is left of messages; if maps are lacking, fetch the file "
            "again",
            printable(name), losses[0] == 1 ? "before message 1" : fmt::format("after message {}", losses[0] - 1)));
    }
}

void Catalog::add_map(Window& window, const Sections& sections, bool every_parameter) {
    Record record = {&files.back(), sections, read_product(window, sections), nullptr};
    record.parameter = recognize(record.product);
    if (const auto number = record.product.unknown_template) {
        if (record.parameter != nullptr && unknown_templates_.insert(*number).second) {
            warnings.push_back(
                fmt::format("{} and its like are skipped: product template 4.{} is not read", record.label(), *number));
        }
        return;
    }
    if (record.parameter == nullptr && !every_parameter) {
        return;
    }
    if (!record.product.member) {
        record.product.member = member_of(window, sections);
    }
    record.packing = read_packing(window, sections);
    const auto [grid, is_new] = grids_.try_emplace(grid_bytes(window, sections));
    if (is_new) {
        grid->second = read_grid(header_message(window, sections, false));
    }
    record.grid = &grid->second;
    if (record.product.level.kind == LevelKind::hybrid ||
        (record.parameter != nullptr && record.parameter->use == Parameter::Use::log_surface_pressure)) {
        const std::vector<double> pv = read_coefficients(window, sections);
        record.coefficients = is_a_table_of_half_levels(pv) ? &*tables_.insert(pv).first : nullptr;
    }
    records.push_back(record);
}

long Catalog::member_of(Window& window, const Sections& sections) {
    const std::string product = window.copy(sections.product);
    const auto [entry, is_new] = members_.try_emplace(product[4] + (product[25] + product.substr(40)), 0);
    try {
        if (is_new) {
            const Handle keys(header_message(window, sections, true));
            entry->second = keys.integer("number").value_or(keys.integer("perturbationNumber").value_or(0));
        }
    } catch (const Fault&) { // Its values will tell, if they are needed. Members that pass for one are duplicates.
        entry->second = 0;
    }
    return entry->second;
}

} // namespace frostgrid::io::grib
