// From paths to sources, whatever their format.
#pragma once

#include "io/source/source.hpp"

namespace frostgrid::io {

using OpenSources = std::vector<std::shared_ptr<const Source>>;

/// A format may do without all but the first.
struct OpenOptions {
    bool library_only = false;   ///< The format's own library reads every value.
    bool in_double = false;      ///< The precision for values that are stored in neither.
    bool every_variable = false; ///< Also those are listed that a job reads only if it names them.
    bool in_archive = false;     ///< Other files may have the other times of a field.
};

/// A file that is named twice is opened once. Several files may make one source.
OpenSources open_sources(const std::vector<std::string>& paths, const OpenOptions& options = {});

Sources pointers_to(const OpenSources& sources);

} // namespace frostgrid::io
