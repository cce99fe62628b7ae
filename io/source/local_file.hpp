#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace frostgrid::io {

/// Fills the span from this offset of the file. It is never asked for bytes past the end.
using ReadBytes = std::function<void(std::uint64_t offset, std::span<std::byte>)>;

/// A regular file on this machine, open for reading from any thread. Errors do not repeat its name.
class LocalFile {
  public:
    explicit LocalFile(const std::string& path);
    LocalFile(const LocalFile&) = delete;
    LocalFile& operator=(const LocalFile&) = delete;
    ~LocalFile();

    void read(std::uint64_t offset, std::span<std::byte> into) const;
    [[nodiscard]] std::uint64_t size() const { return size_; }
    [[nodiscard]] const std::string& canonical_path() const { return canonical_path_; }
    /// The name by which NetCDF finds this very file. It takes some names for network addresses, and rewrites others.
    [[nodiscard]] std::string library_path() const;
    [[nodiscard]] bool has_plain_name() const { return library_path() == canonical_path_; }
    /// Locks it for reading, as HDF5 does. False if the file system has no locks; throws `Error` if a writer has one.
    [[nodiscard]] bool lock() const;

  private:
    std::string canonical_path_;
    int descriptor_ = -1;
    std::uint64_t size_ = 0;
};

/// `path` itself, unless NetCDF would rewrite it as one of Windows, or it means something to a shell, to which some
/// builds of NetCDF 4.9.3 hand it. Then a name for `descriptor`, which is open on it.
std::string path_for_library(const std::string& path, int descriptor);

/// The system's words for `errno`.
std::string last_error();

/// A relative path starts at the folder of this program or library, so that a wheel finds its own files.
std::string installed_path(const char* path);

} // namespace frostgrid::io
