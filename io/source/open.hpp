// From paths to sources, whatever their format.
#pragma once

#include "io/source/source.hpp"

namespace frostgrid::io {

using OpenSources = std::vector<std::shared_ptr<const Source>>;

/// A file that is named twice is opened once. With `library_only`, its format's library reads every value.
OpenSources open_sources(const std::vector<std::string>& paths, bool library_only = false);

Sources pointers_to(const OpenSources& sources);

} // namespace frostgrid::io
