// What one file holds, as far as it decides which files belong together.
#pragma once

#include "host/files/job.hpp"
#include "host/files/json.hpp"
#include "io/find/choose/times.hpp"
#include "io/find/describe/run.hpp"

namespace frostgrid::batch {

/// The `level_kind` of fields near the ground, whose one level is their height [m].
inline constexpr std::string_view near_ground_kind = "surface";

inline constexpr std::string_view grib_extensions = ".grib|.grib1|.grib2|.grb|.grb1|.grb2|.gb|.gb1|.gb2";

/// What `--select` and `--select-index` make of a field or a job.
struct CutRecord {
    std::string why_empty{};          ///< Empty if they keep something.
    bool of_time = false;             ///< It is the time that leaves it empty.
    std::vector<std::size_t> times{}; ///< Those that they keep of a field's; empty for all.
    std::uint64_t cells = 0;          ///< The same for its cells; 0 for all.
    std::vector<std::string> left_to_other_files{};
    io::Dates dates{}; ///< All that it has, with no coordinate.
};

struct FieldRecord {
    int role = 0;     ///< An `io::Role`.
    std::string grid; ///< Equal for fields on the same horizontal grid, members and calendar.
    std::string level_kind;
    std::vector<double> levels;
    io::Instants times;    ///< In the file's order; empty if it has no time.
    io::Instants starts;   ///< Of the forecast, for each time; empty if it is none.
    io::Statements labels; ///< Digests of the names of its members or stations.
    bool time_is_dimension = false;
    bool has_pressure = false; ///< Its own file says what its pressure is; known of the main field only.
    std::uint64_t cells = 0;
    std::vector<double> steps; ///< Of a forecast, in seconds. If there are several, `times` are its starts.
    CutRecord cut{};
    std::vector<double> members{}; ///< Where a job takes those that its fields share. Else they are part of `grid`.
};

/// Of a file whose format lets a field go on in other files.
struct Pile {
    enum Kind : std::uint8_t { none, model_levels, pressures, heights }; ///< In the order of preference.

    Kind kind = none;  ///< Of the levels of its temperature, or else of its humidity.
    std::string key{}; ///< Equal for temperatures that differ only in their levels and members; empty if it has none.
    std::vector<double> levels{};
};

struct FileRecord {
    std::string path;
    std::string stamp;            ///< Changes when the file does.
    std::string error;            ///< Why it cannot be read.
    std::string incomplete;       ///< Why it is not a job on its own; empty if it is.
    std::uint64_t cells = 0;      ///< Of that job; also where it would do only for want of better.
    std::uint64_t time_count = 0; ///< Of that job.
    std::string series;           ///< Attributes that files of one job have alike, or lack alike.
    io::Statements run;           ///< In these they must not contradict each other.
    std::vector<FieldRecord> fields;
    CutRecord cut{};     ///< Of the job that it is on its own.
    std::string areas{}; ///< The name and grid of its cell areas, if it has any and no fields.
    Pile pile{};
    std::string mesh{};                   ///< The identity of its grid, if other files may give that its positions.
    std::vector<std::string> positions{}; ///< Those that it gives, if it has no fields.
};

/// With `trusts_units`, or with a selection, it reads no values to check units that are stated.
FileRecord scan_file(const std::string& path, const FileRequest& request, bool trusts_units = false);

/// Its statistics are no fields, whatever they look like.
inline constexpr const char* aggregate_attribute = "frostgrid_by";
bool is_an_aggregate(const std::string& path);

/// With its `source`.
io::Statements run_and_source_of(const io::Source& file);

/// The field that would give a job its grid; null if the file has none.
const FieldRecord* main_field(const FileRecord& file, Request request);

void to_json(Json& json, const FileRecord& record);
void from_json(const Json& json, FileRecord& record);

/// The canonical path, the size and the time of the last change.
std::string stamp_of(const std::string& path);

/// 16 hexadecimal digits, the same on every machine and in every version.
std::string digest(std::string_view bytes);

} // namespace frostgrid::batch
