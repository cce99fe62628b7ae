// From an archive to a climatology, in frostgrid::files. docs/climatologies.md has the rules.
#pragma once

#include <frostgrid/files.hpp>

namespace frostgrid {

/// Bins [low, high) of one width, and an open one at each end.
struct Histogram {
    Output output = Output::rh_ice;
    double from = 0;
    double to = 0;
    double step = 0;
};

/// The members are named after the command line's options; new ones are only appended.
struct AggregateRequest : FileRequest {
    AggregateRequest() { request.outputs = {Output::ice_supersaturated, Output::rh_ice}; }

    std::string by = "all";        ///< all, year, month, day, season, month-of-year, hour-of-day or time
    std::vector<std::string> over; ///< The axes that are reduced too.
    std::vector<std::string> statistics = {"mean", "count"}; ///< Of mean, sd, min, max and count.
    std::vector<Histogram> histograms;
    bool skip_bad = false; ///< Go on without what cannot be used, and list it in `Summary::left_out` and the output.
};

/// The options that `set_option` knows for an aggregate, beyond those of `file_options()`.
FROSTGRID_API std::vector<OptionInfo> aggregate_options();
FROSTGRID_API std::string set_option(AggregateRequest& request, std::string_view name, std::string_view value);

/// Writes statistics over the times of an archive, whose `inputs` are files and folders in any order. Throws `Error`,
/// and then leaves `output` as it was. If it is stopped, the same call goes on from the sums that it has stored.
FROSTGRID_API Summary aggregate(const std::vector<std::string>& inputs, const std::string& output,
                                const AggregateRequest& request = {});

} // namespace frostgrid
