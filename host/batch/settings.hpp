// What stored results rest on beside their inputs, so that a later run can tell whether they still hold.
#pragma once

#include <frostgrid/files.hpp>

namespace frostgrid::batch {

/// Raise it with any change that corrects values: outputs from before are then compared with them, and sums redone.
inline constexpr int revision = 2;

/// Every option that can change an output. Later versions must keep this text for the same options, or all goes stale.
std::string settings_of(const FileRequest& f);

} // namespace frostgrid::batch
