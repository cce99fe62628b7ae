// A set of input files, opened, understood and cut into blocks.
#pragma once

#include "host/evaluator/air_check.hpp"
#include "io/read/tiling.hpp"
#include "io/source/open.hpp"
#include "io/write/format.hpp"

#include <frostgrid/files.hpp>

namespace frostgrid {

struct TimeRange {
    std::size_t first = 0;
    std::size_t count = SIZE_MAX;
};

struct JobOptions {
    TimeRange times{};
    bool with_area = false;
    bool in_archive = false; ///< This and the next two are those of `io::Choices`.
    bool trusts_units = false;
    bool wants_surface_pressure = false;
    bool in_aligned_parts = false; ///< The caller will cut it so that each part begins with a chunk.
};

struct Resources {
    explicit Resources(const Request& request);

    int threads;
    std::size_t memory; ///< Bytes
};

io::OpenOptions open_options(const FileRequest& request, bool in_archive = false);

/// Checks the request first, so that wrong usage is told before a bad file.
io::OpenSources open_inputs(const std::vector<std::string>& paths, const FileRequest& request,
                            const io::OpenOptions& options);

struct Job {
    Job(io::OpenSources opened, const FileRequest& wanted, const JobOptions& how = {});
    Job(const std::vector<std::string>& paths, const FileRequest& wanted, const JobOptions& how = {})
        : Job(open_inputs(paths, wanted, open_options(wanted, how.in_archive)), wanted, how) {}
    Job(const std::vector<std::string>& paths, const FileRequest& wanted, TimeRange times, bool with_area)
        : Job(paths, wanted, JobOptions{times, with_area}) {}
    /// For fields that are chosen already, and a request that is settled for them, its precision included.
    Job(io::OpenSources opened, const FileRequest& wanted, io::Selection chosen, AirSource origin);

    /// Goes on with a part of what was selected.
    void cut_to(io::Selection part);

    [[nodiscard]] std::size_t cells() const { return io::cells_of(selection.shape); }
    [[nodiscard]] std::size_t cache_bytes() const { return resources.memory / 2; }
    [[nodiscard]] int deflate_level() const;
    /// Of the outputs' values, before compression.
    [[nodiscard]] std::uint64_t output_bytes() const;

    const FileRequest& options;
    Resources resources;
    io::OpenSources sources;
    io::Selection selection;
    Request request; ///< For the plan that evaluates one block on one thread.
    Precision precision;
    io::Tiling tiling;
    AirSource air_source;
};

/// That which is `wanted`, or else that in which the temperature is stored.
Precision precision_for(const FileRequest& wanted, const io::Selection& selection);
AirSource air_source_of(const io::Selection& selection);

io::Choices choices_of(const FileRequest& request);

/// Throws `UsageError` unless the options for the output file go together.
io::Format checked_format(const FileRequest& request);

/// Throws `UsageError` for all that is wrong with a request whatever the files hold.
void check_before_reading(const FileRequest& request);

/// Calls `function` with a zero of the precision's type.
template <class Function> decltype(auto) with_precision(Precision precision, Function&& function) {
    return precision == Precision::float32 ? function(float{}) : function(double{});
}

/// That in `last` if it fits; else a new one, which is left there too. `last` may be null.
Plan plan_for(const Request& request, std::optional<Plan>* last);

/// What a batch adds to `derive`.
struct DeriveExtras {
    JobOptions job;
    io::Attributes marks;                     ///< Global attributes.
    std::optional<Plan>* last_plan = nullptr; ///< Used again if it fits: opening a GPU takes time.
};
Summary derive(const std::vector<std::string>& inputs, const std::string& output, const FileRequest& request,
               const DeriveExtras& extras);

} // namespace frostgrid
