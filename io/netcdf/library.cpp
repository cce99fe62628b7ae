#include "io/netcdf/library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace frostgrid::io {
namespace {

std::recursive_mutex& library_mutex() {
    static std::recursive_mutex mutex; // Global because the libraries' state is.
    return mutex;
}

constexpr std::array<nc_type, 11> netcdf_types = {NC_BYTE,  NC_UBYTE,  NC_SHORT, NC_USHORT, NC_INT, NC_UINT,
                                                  NC_INT64, NC_UINT64, NC_FLOAT, NC_DOUBLE, NC_CHAR};

} // namespace

LibraryLock::LibraryLock() {
    library_mutex().lock();
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

LibraryLock::~LibraryLock() {
    H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_);
    library_mutex().unlock();
}

void LibraryLock::take_over_in_child() { (new (&library_mutex()) std::recursive_mutex)->lock(); }

void prepare_libraries() {
    H5dont_atexit(); // After a failed write, HDF5's exit handler crashes. Every file is closed before then.
    go_without_locks();
}

bool locks_are_wanted() {
    static const bool wanted = [] {
        const char* setting = std::getenv("HDF5_USE_FILE_LOCKING");
        return setting == nullptr || !is_any(setting, {"FALSE", "0"});
    }();
    return wanted;
}

void go_without_locks() {
    if (locks_are_wanted()) {
        ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    }
}

void check_netcdf(int status, std::string_view context) {
    if (status != NC_NOERR) {
        throw Error(fmt::format("{} ({})", context, nc_strerror(status)));
    }
}

Type type_of(nc_type type) {
    return type == NC_STRING
               ? Type::text
               : static_cast<Type>(std::find(netcdf_types.begin(), netcdf_types.end(), type) - netcdf_types.begin());
}

nc_type netcdf_type(Type type) { return netcdf_types.at(static_cast<std::size_t>(type)); }

int NetcdfId::open(const std::string& path) {
    const int status = nc_open(path.c_str(), NC_NOWRITE, &id_);
    id_ = status == NC_NOERR ? id_ : closed;
    return status;
}

int NetcdfId::create(const std::string& path, int mode) {
    const int status = nc_create(path.c_str(), mode, &id_);
    id_ = status == NC_NOERR ? id_ : closed;
    return status;
}

int NetcdfId::close() {
    if (id_ == closed || !closable_) {
        return NC_NOERR;
    }
    const LibraryLock lock;
    return nc_close(std::exchange(id_, closed));
}

bool Hdf5Id::close() {
    if (!valid()) {
        return true;
    }
    const LibraryLock lock;
    return H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)) >= 0;
}

Hdf5Id open_beside_netcdf(const std::string& path, unsigned flags) {
    for (const H5F_close_degree_t degree :
         {H5F_CLOSE_WEAK, H5F_CLOSE_SEMI}) { // It must match this version of NetCDF's.
        const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
        H5Pset_fclose_degree(access.get(), degree);
        if (Hdf5Id file(H5Fopen(path.c_str(), flags, access.get())); file.valid()) {
            return file;
        }
    }
    return Hdf5Id();
}

bool read_hyperslab(hid_t dataset, hid_t type, const Shape& start, const Shape& count, void* to) {
    const std::vector<hsize_t> offset(start.begin(), start.end());
    const std::vector<hsize_t> lengths(count.begin(), count.end());
    const Hdf5Id in_memory(H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr));
    const Hdf5Id in_file(H5Dget_space(dataset));
    return H5Sget_simple_extent_ndims(in_file.get()) == static_cast<int>(lengths.size()) &&
           (count.empty() ||
            H5Sselect_hyperslab(in_file.get(), H5S_SELECT_SET, offset.data(), nullptr, lengths.data(), nullptr) >= 0) &&
           H5Dread(dataset, type, in_memory.get(), in_file.get(), H5P_DEFAULT, to) >= 0;
}

Hdf5Id open_dataset(const Hdf5Id& file, const std::string& group, const std::string& name) {
    // A variable named like a dimension of which it is not the coordinate is stored under this prefix.
    Hdf5Id renamed(H5Dopen2(file.get(), (group + "_nc4_non_coord_" + name).c_str(), H5P_DEFAULT));
    return renamed.valid() ? std::move(renamed) : Hdf5Id(H5Dopen2(file.get(), (group + name).c_str(), H5P_DEFAULT));
}

} // namespace frostgrid::io
