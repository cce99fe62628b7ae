#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace frostgrid::io {

/// A regular file on this machine, open for reading from any thread. Errors do not repeat its name.
class LocalFile {
  public:
    explicit LocalFile(const std::string& path);
    LocalFile(const LocalFile&) = delete;
    LocalFile& operator=(const LocalFile&) = delete;
    ~LocalFile();

    void read(std::uint64_t offset, std::span<std::byte> into) const;
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// Safe to give to NetCDF, which takes some other names for network addresses.
    [[nodiscard]] const std::string& canonical_path() const { return canonical_path_; }

  private:
    std::string canonical_path_;
    int descriptor_ = -1;
    std::uint64_t size_ = 0;
};

enum class Container : std::uint8_t { classic, hdf5 };

/// Throws `Error` for anything else, saying what it is and how to convert it.
Container identify(const LocalFile& file);

} // namespace frostgrid::io
