#include "host/batch/shelves.hpp"

#include <algorithm>

namespace frostgrid::batch {
namespace {

bool share_a_value(const std::vector<double>& a, const std::vector<double>& b) {
    return std::ranges::any_of(a, [&](double x) {
        return std::ranges::any_of(b, [&](double y) { return std::abs(x - y) <= 1e-6 * std::abs(x); });
    });
}

bool share_forecasts(const FieldRecord& a, const FieldRecord& b) {
    return (a.steps.empty() || b.steps.empty() || share_a_value(a.steps, b.steps)) &&
           (a.members.empty() || b.members.empty() || share_a_value(a.members, b.members));
}

} // namespace

Entry::Entry(const FileRecord& its_file, const FieldRecord& its_field)
    : file(&its_file), field(&its_field), times(its_field.times), starts(its_field.starts) {
    if (!times.index.all().empty()) {
        first = times.index.all().front().first - times.slack;
        last = times.index.all().back().first + times.slack;
    }
    if (!starts.index.all().empty()) { // Where a partner with several steps is shelved.
        first = std::min(first, starts.index.all().front().first - starts.slack);
    }
}

std::vector<std::size_t> Entry::shared_with(const Entry& other, std::vector<std::size_t> indices) const {
    if (other.times.index.all().empty()) {
        return indices;
    }
    const double tolerance = times.tolerance_with(other.times);
    const double of_starts = starts.tolerance_with(other.starts);
    const std::vector<double>& ours = field->starts.values;
    const std::vector<double>& theirs = other.field->starts.values;
    const bool by_starts =
        !ours.empty() && !theirs.empty() && std::max(field->steps.size(), other.field->steps.size()) > 1;
    std::erase_if(indices, [&](std::size_t i) {
        if (by_starts) {
            return other.starts.index.near(ours[i], of_starts).empty();
        }
        return std::ranges::none_of(other.times.index.near(field->times.values[i], tolerance), [&](const auto& found) {
            return ours.empty() || theirs.empty() || !(std::abs(ours[i] - theirs[found.second]) > of_starts);
        });
    });
    return indices;
}

Shelves::Shelves(const std::vector<FileRecord>& files) {
    for (const FileRecord& file : files) {
        for (const FieldRecord& field : file.fields) {
            shelves_[file.series + field.grid].emplace_back(file, field);
        }
    }
    for (auto& [key, shelf] : shelves_) {
        std::ranges::stable_sort(shelf, {}, &Entry::first);
        double latest = -HUGE_VAL;
        for (Entry& entry : shelf) {
            entry.latest_so_far = latest = std::max(latest, entry.last);
        }
    }
}

std::vector<const Entry*> Shelves::overlapping(const Entry& anchor, const std::vector<std::size_t>& times,
                                               const std::function<bool(const Entry&)>& wanted) const {
    const std::vector<Entry>& shelf = shelves_.at(anchor.file->series + anchor.field->grid);
    std::vector<const Entry*> found;
    auto entry = std::ranges::lower_bound(shelf, anchor.first, {}, &Entry::latest_so_far);
    for (; entry != shelf.end() && entry->first <= anchor.last; ++entry) {
        if (wanted(*entry) && share_forecasts(*anchor.field, *entry->field) &&
            io::contradiction_of(anchor.file->run, entry->file->run).empty() &&
            io::contradiction_of(anchor.field->labels, entry->field->labels).empty() &&
            (anchor.times.index.all().empty() || !anchor.shared_with(*entry, times).empty())) {
            found.push_back(&*entry);
        }
    }
    return found;
}

bool share_levels(const FieldRecord& a, const FieldRecord& b) {
    return a.level_kind == b.level_kind && share_forecasts(a, b) &&
           (a.levels.empty() || a.level_kind == near_ground_kind || share_a_value(a.levels, b.levels));
}

bool same_height(const FieldRecord& a, const FieldRecord& b) {
    return a.level_kind != near_ground_kind || a.levels == b.levels;
}

} // namespace frostgrid::batch
