#include "io/source/open.hpp"

#include "io/grib/grib_source.hpp"
#include "io/netcdf/netcdf_file.hpp"
#include "kernels/tables/names.hpp"

#include <algorithm>
#include <set>

namespace frostgrid::io {

OpenSources open_sources(const std::vector<std::string>& paths, const OpenOptions& options) {
    OpenSources sources;
    std::shared_ptr<grib::GribSource> messages;
    std::set<std::string> seen;
    for (const std::string& path : paths) {
        try {
            const auto file = std::make_shared<const LocalFile>(path);
            if (!seen.insert(file->canonical_path()).second) {
                continue;
            }
            if (const Container container = identify(*file); container != Container::grib) {
                sources.push_back(std::make_shared<const NetcdfFile>(path, file, container, options.library_only));
                continue;
            }
            if (!messages) {
                sources.push_back(messages = std::make_shared<grib::GribSource>(options));
            }
            messages->add(path, file);
        } catch (const Error& error) {
            throw Error(printable(path) + ": " + error.what());
        }
    }
    if (messages) {
        messages->list_fields();
    }
    return sources;
}

Sources pointers_to(const OpenSources& sources) {
    Sources pointers(sources.size());
    std::ranges::transform(sources, pointers.begin(), [](const auto& source) { return source.get(); });
    return pointers;
}

} // namespace frostgrid::io
