#include "io/source/open.hpp"

#include "io/netcdf/netcdf_file.hpp"

#include <algorithm>
#include <set>

namespace frostgrid::io {

OpenSources open_sources(const std::vector<std::string>& paths, bool library_only) {
    OpenSources sources;
    std::set<std::string> seen;
    for (const std::string& path : paths) {
        auto file = std::make_shared<const NetcdfFile>(path, library_only);
        if (seen.insert(file->file().canonical_path()).second) {
            sources.push_back(std::move(file));
        }
    }
    return sources;
}

Sources pointers_to(const OpenSources& sources) {
    Sources pointers(sources.size());
    std::ranges::transform(sources, pointers.begin(), [](const auto& source) { return source.get(); });
    return pointers;
}

} // namespace frostgrid::io
