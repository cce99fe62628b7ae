#pragma once

#include "host/batch/batch.hpp"
#include "host/batch/grouping.hpp"

namespace frostgrid::batch {

struct Listing {
    std::vector<std::string> paths;
    std::vector<Problem> failures; ///< Folders that cannot be listed.
    std::vector<Problem> unused;   ///< Links that are not followed.
    std::vector<Problem> misnamed; ///< Files in folders that have the name of GRIB, and are none.
};

/// Every file that the options name, each once.
Listing list_inputs(const Options& options);

} // namespace frostgrid::batch
