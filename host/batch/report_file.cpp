#include "host/batch/report_file.hpp"

#include "io/write/partial_name.hpp"
#include "io/write/pending_file.hpp"

#include <fstream>

namespace frostgrid::batch {
namespace {

bool is_a_report(const std::string& path) {
    // The lists of jobs can be long, and do not matter here.
    const auto top_level_only = [](int depth, Json::parse_event_t, const Json&) { return depth < 2; };
    const Json json = Json::parse(std::ifstream(path), top_level_only, false);
    return json.is_object() && json.contains("format_version") &&
           (json.contains("frostgrid_version") || (json.contains("scaling") && json.contains("ranks")));
}

} // namespace

void check_report_path(const std::string& path) {
    const io::PendingFile can_be_written(path, true);
    if (std::error_code error; std::filesystem::file_size(path, error) > 0 && !error && !is_a_report(path)) {
        throw Error(can_be_written.label() + " exists, and is not a report of frostgrid's; give the report another "
                                             "name, such as report.json");
    }
}

void write_report(const std::string& path, const Json& report) {
    check_report_path(path);
    io::PendingFile pending(path, true);
    io::remove_abandoned(pending.folder(), io::entries_at_a_glance);
    std::ofstream file(pending.path());
    pending.watch();
    file << json_text(report) << '\n';
    file.close();
    if (!file) {
        throw Error(pending.label() + ": cannot write it; the disk may be full");
    }
    pending.commit();
}

} // namespace frostgrid::batch
