// A file that is being written has its writer in its name, so that no lock is needed to tell whether that still runs.
#pragma once

#include <filesystem>
#include <string>

namespace frostgrid::io {

/// A new hidden name for this process to write `target`'s content under.
std::string partial_name(const std::string& target);

/// As many as writing a single file may look at, lest a loop over files slow down as their folder fills.
inline constexpr std::size_t entries_at_a_glance = 4096;

/// Removes the partial files whose writer was of this machine and has ended, and those of other machines that have not
/// changed for a day. It looks at no more than `most_entries` of the folder.
void remove_abandoned(const std::filesystem::path& folder, std::size_t most_entries = SIZE_MAX);

} // namespace frostgrid::io
