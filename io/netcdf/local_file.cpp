#include "io/netcdf/local_file.hpp"

#include "io/source/source.hpp"
#include "kernels/tables/options.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>

namespace frostgrid::io {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

std::string bytes_at(const LocalFile& file, std::uint64_t offset, std::uint64_t most) {
    std::string text(std::min(most, file.size() - offset), '\0');
    file.read(offset, std::as_writable_bytes(std::span(text)));
    return text;
}

} // namespace

std::string last_error() { return std::error_code(errno, std::generic_category()).message(); }

std::string path_for_library(const std::string& path, int descriptor) {
    const bool like_a_drive = path.starts_with("/cygdrive/") || path.size() == 2 || (path.size() > 2 && path[2] == '/');
    const bool special = path.find_first_of("\\$`;&|<>(){}'\"\n") != std::string::npos;
    return like_a_drive || special ? "/proc/self/fd/" + std::to_string(descriptor) : path;
}

LocalFile::LocalFile(const std::string& path) {
    std::error_code error;
    canonical_path_ = fs::canonical(path, error).string();
    if (error) {
        throw Error(contains_any(path, {"://"}) ? "it is a URL; frostgrid reads local files only, so download it first"
                                                : "cannot open it: " + error.message() + "; check the path");
    }
    const fs::file_status status = fs::status(canonical_path_, error);
    if (!fs::is_regular_file(status)) {
        throw Error(fs::is_directory(status) ? "it is a directory; name a file in it, or use `frostgrid batch`"
                                             : "it is not a regular file; save the data to one first");
    }
    size_ = fs::file_size(canonical_path_, error);
    descriptor_ = ::open(canonical_path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor_ < 0) {
        throw Error("cannot read it: " + last_error() + "; check its permissions");
    }
}

LocalFile::~LocalFile() { ::close(descriptor_); }

std::string LocalFile::library_path() const { return path_for_library(canonical_path_, descriptor_); }

bool LocalFile::lock() const {
    const bool locked = ::flock(descriptor_, LOCK_SH | LOCK_NB) == 0;
    if (!locked && errno == EWOULDBLOCK) {
        throw Error("it is still being written: another program has locked it. Wait for that to end, or set "
                    "HDF5_USE_FILE_LOCKING=FALSE to read it all the same");
    }
    return locked;
}

void LocalFile::read(std::uint64_t offset, std::span<std::byte> into) const {
    while (!into.empty()) {
        const ssize_t got = ::pread(descriptor_, into.data(), into.size(), static_cast<off_t>(offset));
        if (got < 0 && errno == EINTR) {
            continue;
        }
        if (got <= 0) {
            throw Error(got == 0 ? "the file is truncated; fetch it again" : "cannot read the file: " + last_error());
        }
        offset += static_cast<std::uint64_t>(got);
        into = into.subspan(static_cast<std::size_t>(got));
    }
}

Container identify(const LocalFile& file) {
    if (file.size() == 0) {
        throw Error("it is empty; the download or the model run may have failed");
    }
    const std::string head = bytes_at(file, 0, 512);
    if (head.starts_with("CDF")) {
        return Container::classic;
    }
    for (std::uint64_t offset = 0; offset < file.size(); offset = std::max<std::uint64_t>(512, 2 * offset)) {
        if (bytes_at(file, offset, 8) == "\x89HDF\r\n\x1a\n") {
            return Container::hdf5;
        }
    }
    const std::string start = lowercase(trimmed(head));
    if (head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06")) {
        throw Error("it is a ZIP archive, not NetCDF; unpack it with `unzip` and use the files inside");
    }
    if (head.starts_with("\x1f\x8b") || head.starts_with("BZh")) {
        throw Error("it is a gzip or bzip2 archive, not NetCDF; unpack it with `gunzip` or `bunzip2`");
    }
    if (start.starts_with('<') || start.starts_with('{') || contains_any(start, {"<html", "<!doctype"})) {
        throw Error("it is HTML or other text, not NetCDF: probably a server's error or login page; download it again");
    }
    if (head.find("GRIB") < 128) {
        throw Error(
            "it is GRIB, not NetCDF; convert it with `grib_to_netcdf -o out.nc FILE` or `cdo -f nc4 copy FILE out.nc`");
    }
    if (head.starts_with("\x0e\x03\x13\x01"sv)) {
        throw Error("it is HDF4, not NetCDF; convert it with `h4tonccf` or `ncks`");
    }
    throw Error("it is not a NetCDF file; `file FILE` may tell what it is");
}

} // namespace frostgrid::io
