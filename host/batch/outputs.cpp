#include "host/batch/outputs.hpp"

#include "host/files/description.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace frostgrid::batch {
namespace {

namespace fs = std::filesystem;
using Holds = Place::Holds;

/// Raise it with any change that corrects values, so that what was written before is compared with them.
constexpr int revision = 1;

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
bool is_of_other_data(const io::Source& output, const Claim& claim) {
    const std::vector<std::string> inputs = inputs_in(output.attributes);
    if (claim.contested) {
        return !std::ranges::equal(inputs, claim.inputs, same_file);
    }
    if (std::error_code error; !inputs.empty() && fs::exists(inputs[0], error)) {
        return !same_file(inputs[0], claim.inputs[0]);
    }
    const auto field = std::ranges::find_if(
        output.variables(), [](const io::Variable& v) { return v.attributes.contains(out_of_range_attribute); });
    return field != output.variables().end() && subject_of(*field).differs_from(claim.subject);
}

/// Null if it is the output of other data.
std::optional<Holds> look_at(const std::string& path, const Claim& claim, bool may_be_anothers) {
    if (std::error_code error; !fs::exists(fs::symlink_status(path, error))) {
        return Holds::nothing;
    }
    try {
        const io::OpenSources opened = io::open_sources({path});
        const io::Attributes& attributes = opened[0]->attributes;
        if (attributes.text("frostgrid_job") == claim.fingerprint) {
            return attributes.number("frostgrid_revision").value_or(0) >= revision ? Holds::current : Holds::unproven;
        }
        if (!attributes.contains("frostgrid_version")) {
            return Holds::foreign;
        }
        return may_be_anothers && is_of_other_data(*opened[0], claim) ? std::nullopt : std::optional(Holds::stale);
    } catch (const Error&) {
        return Holds::foreign;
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

void to_json(Json& json, const Claim& c) {
    json = Json::array({c.stem, c.contested, c.inputs, c.fingerprint, c.subject});
}
void from_json(const Json& json, Claim& claim) { claim = {json[0], json[1], json[2], json[3], json[4]}; }

std::vector<Claim> claims_of(const std::vector<PlannedJob>& jobs, const std::string& folder) {
    std::unordered_map<std::string, int> uses; // Some file systems ignore case.
    for (const PlannedJob& job : jobs) {
        ++uses[io::lowercase(job.stem)];
    }
    std::vector<Claim> claims;
    claims.reserve(jobs.size());
    for (const PlannedJob& job : jobs) {
        claims.push_back(
            {(fs::path(folder) / job.stem).string(), uses[io::lowercase(job.stem)] > 1, job.inputs, "", job.subject});
    }
    return claims;
}

Place place_of(const Claim& claim) {
    const std::string own_path = claim.own_path();
    Place own = {own_path, *look_at(own_path, claim, false)};
    const std::optional<Holds> plain =
        own.holds >= Holds::unproven ? std::nullopt : look_at(claim.plain_path(), claim, true);
    const bool takes_plain = plain && (*plain >= Holds::unproven ||
                                       (own.holds == Holds::nothing && (*plain == Holds::stale || !claim.contested)));
    return takes_plain ? Place{claim.plain_path(), *plain} : own;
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
