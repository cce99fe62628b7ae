#include "host/batch/outputs.hpp"

#include "host/batch/recheck.hpp"
#include "host/batch/settings.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace frostgrid::batch {
namespace {

namespace fs = std::filesystem;
using Holds = Place::Holds;

std::vector<std::string> inputs_in(const io::Attributes& attributes) {
    const std::string text = attributes.text("frostgrid_inputs");
    const std::vector<std::string_view> lines = text.empty() ? std::vector<std::string_view>() : split(text, '\n');
    return {lines.begin(), lines.end()};
}

bool same_file(const std::string& a, const std::string& b) {
    std::error_code error;
    return fs::equivalent(a, b, error);
}

/// An output whose input is gone may be that of an archive that has moved, or all that is left of another year.
bool is_of_other_data(const io::Source& output, const Claim& claim, const std::function<Job()>& open_job) {
    const std::vector<std::string> recorded = inputs_in(output.attributes);
    const bool same_inputs = std::ranges::equal(recorded, claim.inputs, same_file);
    if (claim.contested) {
        return !same_inputs;
    }
    if (std::error_code error;
        !recorded.empty() && fs::exists(recorded[0], error) && !same_file(recorded[0], claim.inputs[0])) {
        return true;
    }
    return !same_inputs && !shares_cells(open_job(), output);
}

struct Existing {
    Holds holds;
    io::OpenSources opened{};
};

Existing look_at(const std::string& path, const Claim& claim) {
    if (std::error_code error; !fs::exists(fs::symlink_status(path, error))) {
        return {Holds::nothing};
    }
    try {
        const io::OpenSources opened = io::open_sources({path});
        const io::Attributes& attributes = opened[0]->attributes;
        if (attributes.text("frostgrid_job") == claim.fingerprint) {
            return {attributes.number("frostgrid_revision").value_or(0) >= revision ? Holds::current : Holds::unproven};
        }
        return {attributes.contains("frostgrid_version") ? Holds::stale : Holds::foreign, opened};
    } catch (const Error&) {
        return {Holds::foreign};
    }
}

} // namespace

std::string Claim::own_path() const {
    std::string paths;
    for (const std::string& input : inputs) {
        std::error_code error;
        paths += fs::weakly_canonical(input, error).string() + "\n";
    }
    return fmt::format("{}.{}{}", stem, digest(paths), output_suffix);
}

void to_json(Json& json, const Claim& c) { json = Json::array({c.stem, c.contested, c.inputs, c.fingerprint}); }
void from_json(const Json& json, Claim& claim) { claim = {json[0], json[1], json[2], json[3]}; }

std::vector<Claim> claims_of(const std::vector<PlannedJob>& jobs, const std::string& folder) {
    std::unordered_map<std::string, int> uses; // Some file systems ignore case.
    for (const PlannedJob& job : jobs) {
        ++uses[io::lowercase(job.stem)];
    }
    std::vector<Claim> claims;
    claims.reserve(jobs.size());
    for (const PlannedJob& job : jobs) {
        claims.push_back({(fs::path(folder) / job.stem).string(), uses[io::lowercase(job.stem)] > 1, job.inputs, ""});
    }
    return claims;
}

Place place_of(const Claim& claim, const std::function<Job()>& open_job) {
    Place own = {claim.own_path()};
    own.holds = look_at(own.path, claim).holds;
    if (own.holds >= Holds::unproven) {
        return own;
    }
    const auto [holds, opened] = look_at(claim.plain_path(), claim);
    const bool takes_plain =
        holds >= Holds::unproven ||
        (own.holds == Holds::nothing &&
         (holds == Holds::stale ? !is_of_other_data(*opened[0], claim, open_job) : !claim.contested));
    return takes_plain ? Place{claim.plain_path(), holds} : own;
}

io::Attributes marks_of(const Claim& claim) {
    io::Attributes marks;
    marks["frostgrid_job"].text = claim.fingerprint;
    marks["frostgrid_revision"] = {io::Type::i32, "", {revision}};
    for (const std::string& input : claim.inputs) {
        std::string& list = marks["frostgrid_inputs"].text;
        list += (list.empty() ? "" : "\n") + fs::absolute(input).string();
    }
    return marks;
}

std::vector<std::string> inputs_named_by(const std::string& output) {
    try {
        return inputs_in(io::open_sources({output})[0]->attributes);
    } catch (const Error&) {
        return {};
    }
}

} // namespace frostgrid::batch
