// Safe use of the NetCDF and HDF5 libraries.
#pragma once

#include "io/source/source.hpp"

#include <hdf5.h>
#include <netcdf.h>

#include <utility>

namespace frostgrid::io {

/// Held for every call into NetCDF or HDF5, which take one thread at a time. It also keeps HDF5 from printing.
class LibraryLock {
  public:
    LibraryLock();
    LibraryLock(const LibraryLock&) = delete;
    LibraryLock& operator=(const LibraryLock&) = delete;
    ~LibraryLock();

    /// After a fork by a thread that held it once: that thread has a new identity there, and holds it anew.
    static void take_over_in_child();

  private:
    H5E_auto2_t printer_ = nullptr;
    void* printer_data_ = nullptr;
};

/// For a program, before it first uses HDF5 or starts a thread.
void prepare_libraries();

/// HDF5 opens no file that it cannot lock. This turns its locks off, unless the user has set them; it reads the setting
/// only once, at the latest at its first file, and in newer versions at the first `LibraryLock`.
void go_without_locks();
/// False if the user has turned locks off. frostgrid otherwise takes them itself, where there are any.
bool locks_are_wanted();

/// Throws `Error` with `context` and the library's reason, unless `status` is success.
void check_netcdf(int status, std::string_view context);

Type type_of(nc_type type);
nc_type netcdf_type(Type type);

/// Owns an open NetCDF file.
class NetcdfId {
  public:
    NetcdfId() = default;
    NetcdfId(const NetcdfId&) = delete;
    NetcdfId& operator=(const NetcdfId&) = delete;
    ~NetcdfId() { static_cast<void>(close()); }

    // Each returns NetCDF's status.
    [[nodiscard]] int open(const std::string& path);
    [[nodiscard]] int create(const std::string& path, int mode);
    /// Tries once, since closing again after a failure can crash the library.
    [[nodiscard]] int close();

    /// For a file whose closing would crash the library.
    void leave_open() { closable_ = false; }
    [[nodiscard]] int get() const { return id_; }

  private:
    static constexpr int closed = -1;
    int id_ = closed;
    bool closable_ = true;
};

/// Owns an HDF5 identifier.
class Hdf5Id {
  public:
    explicit Hdf5Id(hid_t id = H5I_INVALID_HID) : id_(id) {}
    Hdf5Id(Hdf5Id&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
    Hdf5Id& operator=(Hdf5Id&& other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    ~Hdf5Id() { static_cast<void>(close()); }

    /// False if what was pending could not be written.
    [[nodiscard]] bool close();
    [[nodiscard]] bool valid() const { return id_ >= 0; }
    [[nodiscard]] hid_t get() const { return id_; }

  private:
    hid_t id_;
};

/// A second handle on a file that NetCDF has open.
Hdf5Id open_beside_netcdf(const std::string& path, unsigned flags);

/// A box, as values of `type`. False if it fails.
[[nodiscard]] bool read_hyperslab(hid_t dataset, hid_t type, const Shape& start, const Shape& count, void* to);

/// The dataset behind a NetCDF-4 variable.
Hdf5Id open_dataset(const Hdf5Id& file, const std::string& group, const std::string& name);

} // namespace frostgrid::io
