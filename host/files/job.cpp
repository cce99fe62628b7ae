#include "host/files/job.hpp"

#include "host/evaluator/device_name.hpp"
#include "host/evaluator/environment.hpp"
#include "io/values/derived.hpp"
#include "io/write/output_file.hpp"
#include "kernels/tables/limits.hpp"
#include "kernels/tables/outputs.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace frostgrid {
namespace {

constexpr std::size_t memory_per_thread = std::size_t{128} << 20;
constexpr std::size_t largest_block = 160 << 10; // Cells: the arrays of the default job then fit a second-level cache.
constexpr std::size_t smallest_block = 1024;

/// The least of the machine's memory and the limits of this process and its control groups.
std::size_t find_usable_memory() {
    auto limit = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::size_t>(sysconf(_SC_PAGE_SIZE));
    if (rlimit address_space{}; getrlimit(RLIMIT_AS, &address_space) == 0) {
        limit = std::min<std::size_t>(limit, address_space.rlim_cur);
    }
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const bool unified = line.starts_with("0::");
        if (!unified && line.find(":memory:") == std::string::npos) {
            continue;
        }
        for (std::filesystem::path group = line.substr(line.rfind(':') + 1);; group = group.parent_path()) {
            std::ifstream file(fmt::format("/sys/fs/cgroup{}{}/{}", unified ? "" : "/memory", group.string(),
                                           unified ? "memory.max" : "memory.limit_in_bytes"));
            std::size_t bytes = 0;
            limit = file >> bytes ? std::min(limit, bytes) : limit;
            if (!group.has_relative_path()) {
                break;
            }
        }
    }
    return limit;
}

/// Finding it takes longer than a small array does.
std::size_t usable_memory() {
    static const std::size_t bytes = find_usable_memory();
    return bytes;
}

io::Selection select(const Job& job, const JobOptions& how) {
    const DefaultFloatingPoint environment;
    io::Choices choices = choices_of(job.options);
    choices.first_time = how.times.first;
    choices.time_count = how.times.count;
    choices.in_archive = how.in_archive;
    choices.trusts_units = how.trusts_units;
    choices.wants_surface_pressure = how.wants_surface_pressure;
    const Threads::Limit limit(job.resources.threads);
    const io::Survey survey(io::pointers_to(job.sources), choices.units);
    try {
        return io::select_fields(survey, choices, job.options.request, how.with_area);
    } catch (const io::Undecided&) {
        if (!std::exchange(choices.trusts_units, false)) {
            throw;
        }
        return io::select_fields(survey, choices, job.options.request, how.with_area); // The values may settle it.
    }
}

std::vector<io::Cut> cuts_of(const FileRequest& request) {
    std::vector<io::Cut> cuts;
    for (const bool by_index : {false, true}) {
        for (const auto& [axis, what] : by_index ? request.select_index : request.select) {
            cuts.push_back(io::parse_cut(axis, what, by_index));
        }
    }
    return cuts;
}

Request block_request(const Job& job) {
    Request request = job.selection.applied_to(job.options.request);
    request.fill_value = io::fill_value;
    request.threads = job.resources.threads;
    request.memory = job.resources.memory / 4;
    request.expected_cells = request.expected_cells > 0 ? request.expected_cells : job.cells();
    return request;
}

/// A quarter of the budget holds each thread's inputs, and the outputs of four blocks.
std::size_t block_cells(const Job& job) {
    const std::size_t bytes_per_cell = (8 + 4 * job.request.outputs.size()) * sizeof(double);
    return std::clamp(job.resources.memory / 4 / static_cast<std::size_t>(job.resources.threads) / bytes_per_cell,
                      smallest_block, largest_block);
}

} // namespace

Resources::Resources(const Request& request)
    : threads(std::min(Threads::usable(request.threads), available_threads())),
      memory(request.memory > 0
                 ? request.memory
                 : std::min(memory_per_thread * static_cast<std::size_t>(threads), usable_memory() / 2)) {}

io::Choices choices_of(const FileRequest& request) {
    return {request.temperature,
            request.humidity_variable,
            request.humidity_variable.empty() ? std::nullopt : std::optional(request.request.humidity),
            request.pressure,
            request.surface_pressure,
            request.levels,
            request.request.rh_over,
            request.units,
            request.latitude,
            0,
            SIZE_MAX,
            cuts_of(request),
            request.copy};
}

void check_before_reading(const FileRequest& request) {
    Request any_humidity = request.request;
    any_humidity.humidity = Humidity::vapor_pressure;
    check_request(any_humidity);
    refuse_arrays_of_parameters(request.request);
    check_device_name(request.request);
    checked_format(request);
    cuts_of(request);
}

io::OpenOptions open_options(const FileRequest& r, bool in_archive) {
    const bool names_some =
        !(r.temperature + r.humidity_variable + r.pressure + r.surface_pressure + r.latitude).empty();
    return {r.library_io, r.precision == Precision::float64, names_some || !r.units.empty() || !r.copy.empty(),
            in_archive};
}

io::OpenSources open_inputs(const std::vector<std::string>& paths, const FileRequest& request,
                            const io::OpenOptions& options) {
    check_before_reading(request);
    if (paths.empty()) {
        throw UsageError("no input file is given");
    }
    return io::open_sources(paths, options);
}

Job::Job(io::OpenSources opened, const FileRequest& wanted, const JobOptions& how)
    : options(wanted), resources(wanted.request), sources(std::move(opened)), selection(select(*this, how)),
      request(block_request(*this)), precision(precision_for(wanted, selection)),
      tiling(selection, block_cells(*this), cache_bytes(), checked_format(wanted) > io::Format::nc4c),
      air_source(air_source_of(selection)) {
    if (const std::size_t bytes = how.in_aligned_parts ? tiling.aligned_bytes() : tiling.working_bytes();
        bytes > cache_bytes()) {
        selection.warnings.push_back(
            fmt::format("the input's chunks need {} MB, which is more than --memory leaves for them; that much is used",
                        bytes / 1000000 + 1));
    }
}

Job::Job(io::OpenSources opened, const FileRequest& wanted, io::Selection chosen, AirSource origin)
    : options(wanted), resources(wanted.request), sources(std::move(opened)), selection(std::move(chosen)),
      request(wanted.request), precision(precision_for(wanted, selection)),
      // The reference takes microseconds a cell, and a caller is interrupted between blocks.
      tiling(selection, request.device == "reference" ? 4 * smallest_block : block_cells(*this), cache_bytes(), true),
      air_source(origin) {}

void Job::cut_to(io::Selection part) {
    selection = std::move(part);
    tiling = {selection, block_cells(*this), cache_bytes()};
}

Precision precision_for(const FileRequest& wanted, const io::Selection& selection) {
    const io::Variable& stored = io::original_of(selection.anchor.variable());
    return wanted.precision.value_or(stored.unpacked_from.value_or(stored.type) == io::Type::f64 ? Precision::float64
                                                                                                 : Precision::float32);
}

AirSource air_source_of(const io::Selection& selection) {
    const io::Place& place = selection.anchor.candidate.place;
    return place.stated() && !place.near_ground() ? AirSource::file_aloft : AirSource::file_near_ground;
}

int Job::deflate_level() const {
    const bool compressed =
        checked_format(options) <= io::Format::nc4c && selection.anchor.variable().storage().compressed;
    return options.deflate.value_or(compressed ? 1 : 0);
}

std::uint64_t Job::output_bytes() const {
    std::uint64_t bytes = 0;
    for (const Output output : request.outputs) {
        bytes += cells() * (measure_of(output) == Measure::discrete ? 1
                            : precision == Precision::float32       ? sizeof(float)
                                                                    : sizeof(double));
    }
    return bytes;
}

} // namespace frostgrid
