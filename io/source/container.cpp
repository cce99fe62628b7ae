#include "io/source/container.hpp"

#include "io/grib/message/sections.hpp"
#include "io/text.hpp"
#include "kernels/tables/options.hpp"

namespace frostgrid::io {
namespace {

using namespace std::string_view_literals;

constexpr std::uint64_t farthest_first_message = std::uint64_t{16} << 20;
constexpr std::uint64_t longest_heading = 256;

bool has_grib_within(grib::Window& file, std::uint64_t bytes) {
    return grib::find_message(file, 0, std::min(bytes, file.size())).has_value();
}

Container container_of(grib::Window& file) {
    if (file.size() == 0) {
        throw Error("it is empty; the download or the model run may have failed");
    }
    const std::string head = file.copy({0, 512});
    if (head.starts_with("CDF")) {
        return Container::classic;
    }
    if (has_grib_within(file, 1)) {
        return Container::grib;
    }
    for (std::uint64_t offset = 0; offset < file.size(); offset = std::max<std::uint64_t>(512, 2 * offset)) {
        if (file.at(offset, 8) == "\x89HDF\r\n\x1a\n") {
            return Container::hdf5;
        }
    }
    const std::string start = lowercase(trimmed(head));
    if (head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06")) {
        throw Error("it is a ZIP archive, not NetCDF or GRIB; unpack it with `unzip` and use the files inside");
    }
    if (head.starts_with("\x1f\x8b") || head.starts_with("BZh")) {
        throw Error("it is a gzip or bzip2 archive, not NetCDF or GRIB; unpack it with `gunzip` or `bunzip2`");
    }
    if (start.starts_with('<') || start.starts_with('{') || contains_any(start, {"<html", "<!doctype"})) {
        throw Error(
            "it is HTML or other text, not NetCDF or GRIB: probably a server's error or login page; download it again");
    }
    if (head.starts_with("\x0e\x03\x13\x01"sv)) {
        throw Error("it is HDF4, not NetCDF or GRIB; convert it with `h4tonccf` or `ncks`");
    }
    if (has_grib_within(file, farthest_first_message) || head.starts_with("GRIB")) {
        return Container::grib;
    }
    throw Error("it is not a NetCDF file, nor GRIB; `file FILE` may tell what it is");
}

} // namespace

Container identify(const LocalFile& file) {
    grib::Window window(file);
    return container_of(window);
}

bool begins_as_grib(const std::string& path) {
    try {
        const LocalFile file(path);
        grib::Window window(file);
        return has_grib_within(window, longest_heading) && container_of(window) == Container::grib;
    } catch (const Error&) {
        return false;
    }
}

} // namespace frostgrid::io
