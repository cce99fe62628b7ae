// The output folder: what a job's output is called, and whose the files are that lie there already.
#pragma once

#include "host/batch/grouping.hpp"

namespace frostgrid::batch {

/// Every output's name ends in this.
inline constexpr std::string_view output_suffix = ".frostgrid.nc";

/// What a worker needs to place a job's output.
struct Claim {
    std::string stem;       ///< The path, less a digest and the suffix.
    bool contested = false; ///< Another job of the batch has the same stem.
    std::vector<std::string> inputs;
    std::string fingerprint;

    /// With a digest of the inputs' paths, which no other job has.
    [[nodiscard]] std::string own_path() const;
    [[nodiscard]] std::string plain_path() const { return stem + std::string(output_suffix); }
};
void to_json(Json& json, const Claim& claim);
void from_json(const Json& json, Claim& claim);

/// Leaves the fingerprints empty.
std::vector<Claim> claims_of(const std::vector<PlannedJob>& jobs, const std::string& folder);

struct Place {
    enum class Holds : std::uint8_t {
        nothing,
        foreign,  ///< A file that frostgrid did not write, or cannot read.
        stale,    ///< An output of other options, or of inputs that have changed.
        unproven, ///< This job's output, by a version that misread some files.
        current,
    };
    std::string path;
    Holds holds = Holds::nothing;
};

/// Where the job's output is, or goes. A job keeps the name that it has, and never takes that of other data's output.
/// `open_job` is called only where the names of the inputs do not tell.
Place place_of(const Claim& claim, const std::function<Job()>& open_job);

/// The global attributes by which `place_of` knows the job's output.
io::Attributes marks_of(const Claim& claim);

/// The inputs that an output names; none if it cannot be read, or is older than that record.
std::vector<std::string> inputs_named_by(const std::string& output);

} // namespace frostgrid::batch
