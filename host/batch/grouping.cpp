#include "host/batch/grouping.hpp"

#include "host/batch/shelves.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <set>

namespace frostgrid::batch {
namespace {

using io::Role;

Role role_of(const FieldRecord& field) { return static_cast<Role>(field.role); }

/// The files of one job, and the indices of the temperature's times that all of them have.
struct Group {
    std::vector<const Entry*> entries;
    std::vector<std::size_t> times;
};

class Grouper {
  public:
    Grouper(const std::vector<FileRecord>& files, Request request, std::size_t split_time)
        : files_(files), request_(std::move(request)), split_time_(split_time), shelves_(files) {
        for (const FileRecord& file : files) {
            for (const std::string& name : file.positions) {
                positions_[file.mesh].try_emplace(name, &file);
            }
        }
    }

    Grouping run() {
        request_.humidity = Humidity::vapor_pressure;
        for (const FileRecord& file : files_) {
            try {
                plan_file(file);
            } catch (const Error& error) {
                result_.failures.push_back({file.path, error.what()});
                used_.insert(&file);
            }
        }
        for (const FileRecord& file : files_) {
            const bool humid =
                std::ranges::any_of(file.fields, [](const FieldRecord& field) { return is_humidity(role_of(field)); });
            const auto is_left_in = [](const FieldRecord& field) {
                return is_humidity(role_of(field)) && field.cut.why_empty.empty();
            };
            if (!used_.contains(&file) && !empty_.contains(&file) && humid &&
                std::ranges::none_of(file.fields, is_left_in)) {
                empty_[&file] = &std::ranges::find_if(file.fields, io::is_humidity, role_of)->cut;
            }
            if (const auto empty = empty_.find(&file); empty != empty_.end() && !used_.contains(&file)) {
                result_.passed_over.push_back({file.path, empty->second->why_empty, empty->second->of_time});
            } else if (!used_.contains(&file) && humid && needs_of(request_).humidity && !considered_.contains(&file)) {
                result_.failures.push_back(
                    {file.path, file.incomplete + " (no other file has one of the same run, grid, levels and times)"});
            } else if (!used_.contains(&file)) {
                result_.unused.push_back({file.path, "no job needs what it holds"});
            }
        }
        std::ranges::stable_sort(result_.jobs, std::greater(), &PlannedJob::cells);
        return std::move(result_);
    }

  private:
    template <class Test> std::vector<const Entry*> overlapping(const Group& group, const Test& wanted) const {
        return shelves_.overlapping(*group.entries[0], group.times, wanted);
    }

    static std::vector<std::size_t> times_in(const Group& group, const Entry& entry) {
        return group.entries[0]->shared_with(entry, group.times);
    }

    [[noreturn]] static void throw_ambiguous(const Entry& anchor, const Entry& a, const Entry& b) {
        throw Error(printable(fmt::format("{}: the grouping is ambiguous: {} and {} both hold the {} of the same run, "
                                          "grid and times; leave one out, or run them apart",
                                          anchor.file->path, a.file->path, b.file->path, name_of(a.role()))));
    }

    /// One group for each file that has the best of the wanted fields for some of the times.
    template <class Test> std::vector<Group> extended(const Group& group, const Test& wanted) {
        std::vector<const Entry*> partners = overlapping(group, wanted);
        std::ranges::stable_sort(partners, {}, [](const Entry* entry) { return entry->field->role; });
        std::vector<Group> groups;
        for (const Entry* partner : partners) {
            considered_.insert(partner->file);
            if (partner->field->role != partners[0]->field->role ||
                std::ranges::any_of(groups, [&](const Group& g) { return g.entries.back()->file == partner->file; })) {
                continue;
            }
            for (const Group& other : groups) {
                if ((group.times.empty() || !times_in(other, *partner).empty()) &&
                    share_levels(*other.entries.back()->field, *partner->field)) {
                    throw_ambiguous(*group.entries[0], *other.entries.back(), *partner);
                }
            }
            groups.push_back({group.entries, times_in(group, *partner)});
            groups.back().entries.push_back(partner);
        }
        return groups;
    }

    std::vector<Group> with_humidity(const Group& alone) {
        const Entry& anchor = *alone.entries[0];
        const auto fits = [&](const Entry& entry) {
            return is_humidity(entry.role()) && share_levels(*anchor.field, *entry.field);
        };
        if (!needs_of(request_).humidity || is_humidity(anchor.role())) {
            return {alone};
        }
        std::vector<Group> own =
            extended(alone, [&](const Entry& entry) { return entry.file == anchor.file && fits(entry); });
        if (!own.empty()) {
            return own;
        }
        for (const Entry* twin : overlapping(alone, [&](const Entry& e) {
                 return e.file != anchor.file && e.field->role == anchor.field->role &&
                        share_levels(*anchor.field, *e.field) && same_height(*anchor.field, *e.field);
             })) {
            throw_ambiguous(anchor, anchor, *twin);
        }
        const std::vector<Group> level =
            extended(alone, [&](const Entry& e) { return fits(e) && same_height(*anchor.field, *e.field); });
        return level.empty() ? extended(alone, fits) : level;
    }

    std::vector<Group> with_pressure(const Group& group) {
        const FieldRecord& anchor = *group.entries[0]->field;
        Request request = request_;
        request.humidity = is_humidity(group.entries.back()->role())
                               ? static_cast<Humidity>(group.entries.back()->field->role)
                               : request.humidity;
        if (anchor.has_pressure || !(needs_of(request).pressure || role_of(anchor) == Role::potential_temperature)) {
            return {group};
        }
        const auto fits = [&](const Entry& entry) {
            // A file that is a job by itself would bring its own fields near the ground.
            return (is_surface_pressure(entry.role()) &&
                    (!entry.file->incomplete.empty() || anchor.level_kind != near_ground_kind)) ||
                   ((entry.role() == Role::pressure || entry.role() == Role::exner) &&
                    share_levels(anchor, *entry.field));
        };
        const auto in_group = [&](const Entry& entry) {
            return fits(entry) &&
                   std::ranges::any_of(group.entries, [&](const Entry* e) { return e->file == entry.file; });
        };
        std::vector<Group> groups = overlapping(group, in_group).empty() ? extended(group, fits) : std::vector<Group>();
        return groups.empty() ? std::vector{group} : groups; // If it has no pressure, the job will say so.
    }

    void plan_file(const FileRecord& file) {
        if (!file.error.empty()) {
            throw Error(file.error);
        }
        const auto add_alone = [&] {
            if (!file.cut.why_empty.empty()) {
                empty_[&file] = &file.cut;
                return;
            }
            std::vector<std::size_t> times(split_time_ > 0 ? file.time_count : 0);
            std::iota(times.begin(), times.end(), std::size_t{0});
            add_jobs({&file}, times, true, file.cells);
        };
        if (file.incomplete.empty()) {
            return add_alone();
        }
        const FieldRecord* main = main_field(file, request_);
        if (main == nullptr) {
            return file.cells > 0 ? add_alone() : void();
        }
        const Entry anchor(file, *main);
        Group alone = {{&anchor}, std::vector<std::size_t>(main->times.values.size())};
        std::iota(alone.times.begin(), alone.times.end(), std::size_t{0});
        if (!main->cut.why_empty.empty() || (!main->cut.times.empty() && main->cut.times != alone.times)) {
            // The partners of what is cut away are no strays.
            for (const Entry* partner : overlapping(
                     alone, [&](const Entry& e) { return is_humidity(e.role()) && share_levels(*main, *e.field); })) {
                considered_.insert(partner->file);
            }
            alone.times = main->cut.times;
        }
        if (!main->cut.why_empty.empty()) {
            empty_[&file] = &main->cut;
            return;
        }
        const std::size_t time_count = alone.times.size();
        const std::uint64_t cells = main->cut.cells > 0 ? main->cut.cells : main->cells;
        if (is_temperature(role_of(*main)) && !needs_of(request_).temperature && needs_of(request_).humidity &&
            overlapping(alone, [&](const Entry& e) {
                return is_humidity(e.role()) && (e.file == &file || e.role() == Role::relative_humidity);
            }).empty()) {
            return; // The humidity's file is a job without it.
        }
        std::set<std::size_t> covered;
        const std::vector<Group> humid = with_humidity(alone);
        const auto is_alone = [&](const Group& group) { return group.entries.back()->file == &file; };
        if (file.cells > 0 &&
            std::ranges::all_of(humid, [&](const Group& g) { return is_alone(g) && is_alone(with_pressure(g)[0]); })) {
            return add_alone();
        }
        for (const Group& partial : humid) {
            for (const Group& group : with_pressure(partial)) {
                std::vector<const FileRecord*> members;
                for (const Entry* entry : group.entries) {
                    members.insert(members.end(), std::ranges::count(members, entry->file) == 0 ? 1 : 0, entry->file);
                }
                const std::size_t all_times = std::max<std::size_t>(1, time_count);
                add_jobs(members, main->time_is_dimension ? group.times : std::vector<std::size_t>(),
                         group.times.size() == time_count,
                         cells / all_times * std::max<std::size_t>(1, group.times.size()));
                covered.insert(group.times.begin(), group.times.end());
            }
        }
        if (humid.empty()) {
            throw Error(file.incomplete + " (no other file has one of the same run, grid, levels and times)");
        }
        if (covered.size() < time_count) {
            result_.unused.push_back(
                {file.path, fmt::format("{} of its {} times are in no other file, and are left out",
                                        time_count - covered.size(), time_count)});
        }
    }

    void add_jobs(std::vector<const FileRecord*> members, const std::vector<std::size_t>& times, bool all_times,
                  std::uint64_t cells) {
        for (const auto& [name, file] : positions_[members[0]->mesh]) {
            members.insert(members.end(), std::ranges::count(members, file) == 0 ? 1 : 0, file);
        }
        PlannedJob job;
        for (const FileRecord* member : members) {
            used_.insert(member);
            job.inputs.push_back(member->path);
            job.stamps += member->stamp + "\n";
        }
        constexpr std::size_t longest_stem = 150;
        const std::filesystem::path path(members[0]->path);
        const std::string extension = path.extension().string();
        const std::string stem =
            (extension.starts_with(".nc") || io::listed(grib_extensions, extension) ? path.stem() : path.filename())
                .string()
                .substr(0, longest_stem);
        const std::size_t step =
            split_time_ > 0 && split_time_ < times.size() ? split_time_ : std::max<std::size_t>(1, times.size());
        for (std::size_t first = 0; first < std::max<std::size_t>(1, times.size()); first += step) {
            const std::size_t count = std::min(step, times.size() - first);
            job.times = count < times.size() ? TimeRange{first, count} : TimeRange{};
            job.cells = times.empty() ? cells : cells / times.size() * count;
            job.stem = times.empty() || (all_times && count == times.size())
                           ? stem
                           : fmt::format("{}.t{:06}-{:06}", stem, times[first], times[first + count - 1]);
            result_.jobs.push_back(job);
        }
    }

    const std::vector<FileRecord>& files_;
    Request request_;
    std::size_t split_time_;
    Shelves shelves_;
    std::map<std::string, std::map<std::string, const FileRecord*>> positions_; ///< By mesh and by name.
    std::set<const FileRecord*> used_;
    std::set<const FileRecord*> considered_;
    std::map<const FileRecord*, const CutRecord*> empty_;
    Grouping result_;
};

/// What the selection makes of the grid that a file gives; null if it gives none.
const CutRecord* cut_of_grid(const FileRecord& file, const Request& request) {
    const FieldRecord* main = main_field(file, request);
    return main != nullptr ? &main->cut : file.cells > 0 ? &file.cut : nullptr;
}

void require_dates(const std::vector<const CutRecord*>& cuts, const io::Choices& choices) {
    std::map<std::string, io::Dates> by_calendar;
    for (const CutRecord* cut : cuts) {
        if (cut->dates.seconds.empty()) {
            continue;
        }
        const auto [entry, is_new] = by_calendar.try_emplace(io::calendar_family(cut->dates.calendar), cut->dates);
        if (io::Dates& all = entry->second; !is_new) {
            std::ranges::copy(cut->dates.seconds, std::back_inserter(all.seconds));
            all.slack = std::max(all.slack, cut->dates.slack);
            all.units = all.units == cut->dates.units ? all.units : "";
        }
    }
    for (std::size_t left = by_calendar.size(); const auto& [calendar, dates] : by_calendar) {
        try {
            return io::require_times_named(choices, dates);
        } catch (const Error&) {
            if (--left == 0) {
                throw;
            }
        }
    }
}

} // namespace

void require_selection_met(const std::vector<FileRecord>& files, const Grouping& grouping, const FileRequest& request) {
    std::vector<const CutRecord*> cuts;
    std::ranges::transform(files, std::back_inserter(cuts),
                           [&](const FileRecord& file) { return cut_of_grid(file, request.request); });
    std::erase(cuts, nullptr);
    require_dates(cuts, choices_of(request));
    if (grouping.jobs.empty() && grouping.failures.empty() && !grouping.passed_over.empty()) {
        const auto telling = std::ranges::min_element(grouping.passed_over, {}, &Problem::of_time);
        throw Error("the selection leaves nothing of any file. " + telling->reason);
    }
    std::erase_if(cuts, [](const CutRecord* cut) { return !cut->why_empty.empty(); });
    for (const std::string& value : cuts.empty() ? std::vector<std::string>() : cuts[0]->left_to_other_files) {
        if (std::ranges::all_of(
                cuts, [&](const CutRecord* cut) { return std::ranges::count(cut->left_to_other_files, value) > 0; })) {
            throw Error(fmt::format("no file has the {}; leave it out", value));
        }
    }
}

Grouping group_files(const std::vector<FileRecord>& files, const Request& request, std::size_t split_time) {
    return Grouper(files, request, split_time).run();
}

} // namespace frostgrid::batch
