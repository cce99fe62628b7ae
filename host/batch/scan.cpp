#include "host/batch/scan.hpp"

#include "host/batch/field_record.hpp"
#include "io/find/choose/grid.hpp"
#include "io/find/choose/rules.hpp"
#include "io/find/cut/cut.hpp"
#include "io/find/cut/target.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

namespace frostgrid::batch {
namespace {

bool finds_pressure(const io::Survey& survey, const io::Variable& variable, io::Choices choices) {
    choices.cuts.clear();
    choices.measure.reset();
    choices.temperature = variable.path();
    Request only_pressure;
    only_pressure.outputs = {Output::pressure};
    try {
        io::select_fields(survey, choices, only_pressure);
        return true;
    } catch (const Error&) {
        return false;
    }
}

/// A file of fields near the ground is a job by itself, and may have the surface pressure of others' levels too. One
/// with levels of its own is not offered: they could be chosen in place of the others'.
void offer_surface_pressure(const io::Survey& survey, FileRecord& record) {
    for (const io::Candidate& field : survey.candidates()) {
        if (record.pile.kind == Pile::heights && is_surface_pressure(field.role) &&
            io::exclusion_of(field).rule == nullptr) {
            record.fields.push_back(record_field(field));
        }
    }
}

void record_mesh(const io::Survey& survey, FileRecord& record) {
    const io::Source& file = *survey.sources()[0];
    record.mesh = file.attributes.text("uuidOfHGrid");
    for (const char* name : {"latitude", "longitude"}) {
        if (!record.mesh.empty() && survey.candidates().empty() && file.find(name) != nullptr) {
            record.positions.emplace_back(name);
        }
    }
}

/// Leaves out the flags that name what another file of the group holds.
FileRequest as_far_as_it_applies(FileRequest request, const io::Source& file) {
    std::erase_if(request.units, [&](const auto& entry) { return file.find(entry.first) == nullptr; });
    return request;
}

/// What a flag names, and for the other roles what is understood: a mere mention does not tie files together.
std::vector<io::Candidate> fields_for_grouping(const io::Survey& survey, const FileRequest& request) {
    const std::array<std::pair<const std::string&, io::Role>, 4> flags = {
        {{request.temperature, io::Role::temperature},
         {request.humidity_variable, static_cast<io::Role>(request.request.humidity)},
         {request.pressure, io::Role::pressure},
         {request.surface_pressure, io::Role::surface_pressure}}};
    std::vector<io::Candidate> fields;
    std::ranges::copy_if(survey.candidates(), std::back_inserter(fields), [&](const io::Candidate& c) {
        return c.evidence < io::Evidence::mention && io::exclusion_of(c).rule == nullptr &&
               c.place.kind != io::Place::Kind::other && std::ranges::none_of(flags, [&](const auto& flag) {
                   return !flag.first.empty() && io::are_rivals(flag.second, c.role);
               });
    });
    for (const io::Variable& variable : survey.sources()[0]->variables()) {
        for (const auto& [flag, role] : flags) {
            if (!flag.empty() && (flag == variable.name || flag == variable.path() || flag == variable.alias)) {
                fields.push_back(survey.describe_as(variable, role));
            }
        }
    }
    std::erase_if(fields, [](const io::Candidate& c) { return c.variable->dimensions.empty(); });
    return fields;
}

io::Dates dates_for_record(const io::Candidate& field) {
    io::Selection whole;
    whole.anchor.candidate = field;
    const auto time = io::find_target(whole, "time", {});
    io::Dates dates = time ? time->dates.value_or(io::Dates()) : io::Dates();
    dates.coordinate = nullptr;
    std::erase_if(dates.seconds, [](double seconds) { return std::isnan(seconds); });
    return dates;
}

/// Positions count along the temperature, so they say nothing of a field that is not the main one.
CutRecord record_cut(const io::Survey& survey, io::Choices choices, const io::Candidate& field, bool is_main) {
    std::erase_if(choices.cuts, [&](const io::Cut& cut) { return cut.by_index && !is_main; });
    CutRecord record = {.dates = is_main ? dates_for_record(field) : io::Dates()};
    try {
        const io::Selection cut = io::cut_alone(survey, choices, field);
        const std::size_t time = cut.axis_of_kind([](io::AxisKind kind) { return kind == io::AxisKind::time; });
        for (std::size_t i = 0; time != io::absent && cut.axes[time].has_values() && i < cut.shape[time]; ++i) {
            record.times.push_back(cut.anchor.match.placements[time].at(i));
        }
        record.cells = io::cells_of(cut.shape);
        record.left_to_other_files = cut.left_to_other_files;
    } catch (const io::NothingSelected& nothing) {
        record.why_empty = nothing.what();
        record.of_time = nothing.of_time;
    }
    return record;
}

Json cut_json(const CutRecord& c) {
    return Json::array({c.why_empty, c.of_time, c.times, c.cells, c.left_to_other_files, c.dates.calendar,
                        c.dates.seconds, c.dates.slack, c.dates.name, c.dates.units});
}

CutRecord cut_from(const Json& c) {
    return {c[0], c[1], c[2], c[3], c[4], {io::absent, nullptr, c[5], c[6], c[7], c[8], c[9]}};
}

/// Notes the job that the file is on its own. Returns whether no other file could improve on that.
bool record_job(const io::Survey& survey, const io::Choices& choices, const Request& request, FileRecord& record) {
    io::Choices uncut = choices;
    uncut.cuts.clear();
    io::Selection alone = io::select_fields(survey, uncut, request);
    record.pile = pile_of(alone.anchor.candidate, true);
    const auto mentioned = [](const io::Field* field) { return field->candidate.evidence == io::Evidence::mention; };
    const bool is_best = !alone.humidity_is_second_best && std::ranges::none_of(alone.fields(), mentioned);
    if (!choices.cuts.empty()) {
        record.cut.dates = dates_for_record(alone.anchor.candidate);
        try {
            io::Search search(survey, choices);
            io::cut_grid(search, alone);
            record.cut.left_to_other_files = alone.left_to_other_files;
        } catch (const io::NothingSelected& nothing) {
            record.cut.why_empty = nothing.what();
            record.cut.of_time = nothing.of_time;
        }
    }
    const std::size_t time = alone.axis_of_kind([](io::AxisKind kind) { return kind == io::AxisKind::time; });
    record.cells = io::cells_of(alone.shape);
    record.time_count = time == io::absent ? 0 : alone.shape[time];
    return is_best;
}

} // namespace

io::Statements run_and_source_of(const io::Source& file) {
    io::Statements run = io::run_of(file);
    if (const std::string source = file.attributes.text("source"); !source.empty()) {
        run["source"] = source;
    }
    return run;
}

bool is_an_aggregate(const std::string& path) {
    try {
        return io::open_sources({path})[0]->attributes.contains(aggregate_attribute);
    } catch (const Error&) {
        return false;
    }
}

FileRecord scan_file(const std::string& path, const FileRequest& whole_request, bool trusts_units) {
    FileRecord record = {path, stamp_of(path)};
    try {
        const io::OpenSources opened = io::open_sources({path}, open_options(whole_request, true));
        const io::Source& file = *opened[0];
        if (file.attributes.contains(aggregate_attribute)) {
            return {path, record.stamp, "", path + " is the output of an aggregate"};
        }
        const FileRequest request = as_far_as_it_applies(whole_request, file);
        const io::Survey survey({&file}, request.units);
        io::Choices choices = choices_of(request);
        choices.copy.clear(); // They may be in other files.
        choices.in_archive = true;
        choices.trusts_units = trusts_units || !choices.cuts.empty();
        for (const char* name : {"source_id", "model_id", "experiment_id", "sub_experiment_id", "variant_label",
                                 "realization", "initialization_method", "physics_version", "grid_label", "frequency",
                                 "driving_model_id", "driving_model_ensemble_member", "case"}) {
            record.series += fmt::format(
                "{}{}|", file.attributes.text(name),
                fmt::join(file.attributes.contains(name) ? file.attributes.at(name).numbers : std::vector<double>(),
                          ","));
        }
        if (file.joins_files) {
            record_mesh(survey, record);
        }
        try {
            if (record_job(survey, choices, request.request, record)) {
                offer_surface_pressure(survey, record);
                return record;
            }
            record.incomplete = path + " can do without other files, but they may have better fields";
        } catch (const Error& error) {
            record.incomplete = error.what();
        }
        record.run = run_and_source_of(file);
        const std::vector<io::Candidate> fields = fields_for_grouping(survey, request);
        std::ranges::transform(fields, std::back_inserter(record.fields), record_field);
        if (const io::Variable* areas = fields.empty() ? io::any_cell_areas(survey) : nullptr) {
            record.areas = areas->name + " ";
            for (const io::Axis& axis : io::axes_of(*areas, survey.overrides())) {
                record.areas += points_of(axis) + " ";
            }
        }
        const FieldRecord* main = main_field(record, request.request);
        if (main != nullptr) {
            const auto position = static_cast<std::size_t>(main - record.fields.data());
            record.fields[position].has_pressure = finds_pressure(survey, *fields[position].variable, choices);
            record.pile = pile_of(fields[position], true);
        } else if (const auto humidity =
                       std::ranges::find_if(survey.candidates(), io::is_humidity, &io::Candidate::role);
                   humidity != survey.candidates().end()) {
            record.pile = pile_of(*humidity, false);
        }
        for (std::size_t i = 0; i < fields.size() && !choices.cuts.empty(); ++i) {
            if (const bool is_main = &record.fields[i] == main;
                (is_main || is_humidity(fields[i].role)) && record.fields[i].cells > 0) {
                record.fields[i].cut = record_cut(survey, choices, fields[i], is_main);
            }
        }
    } catch (const Error& error) {
        record.error = error.what();
    }
    return record;
}

const FieldRecord* main_field(const FileRecord& file, Request request) {
    request.humidity = Humidity::vapor_pressure;
    const bool needs_temperature = needs_of(request).temperature;
    const auto rank = [](const FieldRecord& field) {
        return std::pair(is_temperature(static_cast<io::Role>(field.role)), field.cells);
    };
    const FieldRecord* main = nullptr;
    for (const FieldRecord& field : file.fields) {
        const auto role = static_cast<io::Role>(field.role);
        const bool can_anchor =
            is_temperature(role) || (is_humidity(role) && !needs_temperature && role != io::Role::relative_humidity);
        main = can_anchor && (main == nullptr || rank(field) > rank(*main)) ? &field : main;
    }
    return main;
}

void to_json(Json& json, const FileRecord& r) {
    Json fields = Json::array();
    for (const FieldRecord& f : r.fields) {
        fields.push_back(Json::array({f.role, f.grid, f.level_kind, f.levels, f.times.values, f.times.slack,
                                      f.starts.values, f.starts.slack, f.labels, f.time_is_dimension, f.has_pressure,
                                      f.cells, f.steps, cut_json(f.cut), f.members}));
    }
    json = Json::array({r.path, r.stamp, r.error, r.incomplete, r.cells, r.time_count, r.series, r.run, fields,
                        cut_json(r.cut), r.areas, r.pile.kind, r.pile.key, r.pile.levels, r.mesh, r.positions});
}

void from_json(const Json& json, FileRecord& record) {
    record = {json[0],  json[1], json[2], json[3],           json[4],  json[5],
              json[6],  json[7], {},      cut_from(json[9]), json[10], {json[11], json[12], json[13]},
              json[14], json[15]};
    for (const Json& f : json[8]) {
        record.fields.push_back({f[0],
                                 f[1],
                                 f[2],
                                 f[3],
                                 {f[4], f[5], ""},
                                 {f[6], f[7], ""},
                                 f[8],
                                 f[9],
                                 f[10],
                                 f[11],
                                 f[12],
                                 cut_from(f[13]),
                                 f[14]});
    }
}

std::string stamp_of(const std::string& path) {
    struct stat status {};
    std::error_code error;
    ::stat(path.c_str(), &status);
    return fmt::format("{} {} {}.{}", std::filesystem::weakly_canonical(path, error).string(), status.st_size,
                       status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

std::string digest(std::string_view bytes) {
    std::uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (const char byte : bytes) {
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    }
    return fmt::format("{:016x}", hash);
}

} // namespace frostgrid::batch
