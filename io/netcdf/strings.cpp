// Variables whose cells are words: strings of any length, and enumerations.
#include "io/netcdf/netcdf_file.hpp"

#include <array>
#include <cstring>

namespace frostgrid::io {
namespace {

/// NetCDF takes strings of a fixed length for pointers, and overruns its buffer.
std::vector<std::string> read_fixed(const Variable& variable, hid_t dataset, hid_t type, const Shape& start,
                                    const Shape& count) {
    const std::size_t size = H5Tget_size(type);
    if (cells_of(count) > most_chunk_bytes / size) {
        throw Error(variable.label() + " has over 2 GiB of text, which is the limit; drop it with `ncks -x -v`");
    }
    std::string bytes(cells_of(count) * size, '\0');
    if (!bytes.empty() && !read_hyperslab(dataset, type, start, count, bytes.data())) {
        throw Error(variable.label() +
                    " is damaged, or shorter than its dimensions; mend it, or drop it with `ncks -C -x -v`");
    }
    const bool enumerated = H5Tget_class(type) == H5T_ENUM;
    std::vector<std::string> strings;
    for (std::size_t at = 0; at < bytes.size(); at += size) {
        if (enumerated) {
            std::array<char, NC_MAX_NAME + 1> name{};
            H5Tenum_nameof(type, bytes.data() + at, name.data(), name.size() - 1); // A fill value may have none.
            strings.emplace_back(name.data());
        } else {
            strings.push_back(bytes.substr(at, strnlen(bytes.data() + at, size)));
        }
    }
    return strings;
}

} // namespace

std::vector<std::string> take_strings(std::vector<char*>& pointers) {
    std::vector<std::string> strings;
    strings.reserve(pointers.size());
    for (const char* pointer : pointers) {
        strings.emplace_back(pointer != nullptr ? pointer : "");
    }
    nc_free_string(pointers.size(), pointers.data());
    return strings;
}

std::vector<std::string> NetcdfFile::read_strings(const Variable& variable, const Shape& start,
                                                  const Shape& count) const {
    const LibraryLock lock;
    const Hdf5Id dataset = open_dataset(hdf5(), variable.group, variable.name);
    if (const Hdf5Id type(H5Dget_type(dataset.get())); H5Tis_variable_str(type.get()) == 0) {
        return read_fixed(variable, dataset.get(), type.get(), start, count);
    }
    std::vector<char*> pointers(cells_of(count));
    copy_box(variable, start, count, pointers.data());
    return take_strings(pointers);
}

} // namespace frostgrid::io
