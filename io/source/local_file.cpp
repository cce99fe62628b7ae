#include "io/source/local_file.hpp"

#include "io/source/source.hpp"
#include "kernels/tables/options.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>

namespace frostgrid::io {
namespace {

namespace fs = std::filesystem;

} // namespace

std::string last_error() { return std::error_code(errno, std::generic_category()).message(); }

std::string installed_path(const char* path) {
    static const char anchor = 0;
    Dl_info object{};
    const bool located = dladdr(&anchor, &object) != 0 && object.dli_fname != nullptr;
    return (fs::path(located ? object.dli_fname : "").parent_path() / path).string();
}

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

} // namespace frostgrid::io
