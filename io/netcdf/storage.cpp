// Three ways to a variable's values: straight from the file, by raw chunks, or through the library.
#include "io/netcdf/codec.hpp"
#include "io/netcdf/netcdf_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace frostgrid::io {
namespace {

[[noreturn]] void throw_damaged(const Variable& variable, const Shape& start, std::string_view reason) {
    throw Error(fmt::format("{}: the data at index ({}) are damaged ({}); fetch the file again", variable.label(),
                            fmt::join(start, ", "), reason));
}

class LibraryStorage : public Storage {
  public:
    LibraryStorage(const NetcdfFile& file, const Variable& variable)
        : file_(file), variable_(variable), size_(size_of(variable.type)) {}

  protected:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * size_);
        file_.chunks_read += chunk.empty() ? 0 : 1;
        const LibraryLock lock;
        const NetcdfFile::Ids ids = file_.ids_of(variable_);
        if (const int status = nc_get_vara(ids.group, ids.variable, start.data(), count.data(), slab.bytes.data());
            status != NC_NOERR) {
            throw_damaged(variable_, start, nc_strerror(status));
        }
    }

    const NetcdfFile& file_;
    const Variable& variable_;
    std::size_t size_;
};

/// Values that lie in the file in their order, as in classic files and contiguous datasets.
class DirectStorage final : public LibraryStorage {
  public:
    /// `record_bytes`, unless 0, is the step of the first dimension.
    DirectStorage(const NetcdfFile& file, const Variable& variable, std::uint64_t begin, std::uint64_t record_bytes,
                  bool big_endian)
        : LibraryStorage(file, variable), begin_(begin), big_endian_(big_endian), strides_(variable.shape()) {
        std::size_t stride = size_;
        for (std::size_t d = strides_.size(); d-- > 0;) {
            stride *= std::exchange(strides_[d], d == 0 && record_bytes > 0 ? record_bytes : stride);
        }
    }

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * size_);
        Shape runs = count;
        std::size_t run_bytes = size_;
        for (std::size_t d = runs.size(); d-- > 0 && strides_[d] == run_bytes;) {
            run_bytes *= std::exchange(runs[d], 1);
        }
        Shape index(runs.size());
        std::byte* to = slab.bytes.data();
        do {
            std::uint64_t offset = begin_;
            for (std::size_t d = 0; d < index.size(); ++d) {
                offset += (start[d] + index[d]) * strides_[d];
            }
            try {
                file_.file().read(offset, {to, run_bytes});
            } catch (const Error& error) {
                throw_damaged(variable_, start, error.what());
            }
            to += run_bytes;
        } while (advance(index, runs));
        if (big_endian_) {
            swap_bytes(slab.bytes.data(), cells_of(count), size_);
        }
    }

    std::uint64_t begin_;
    bool big_endian_;
    Shape strides_;
};

class RawChunkStorage final : public LibraryStorage {
  public:
    RawChunkStorage(const NetcdfFile& file, const Variable& variable, Hdf5Id dataset, std::vector<H5Z_filter_t> filters,
                    bool big_endian, bool by_address)
        : LibraryStorage(file, variable), dataset_(std::move(dataset)), filters_(std::move(filters)),
          big_endian_(big_endian), by_address_(by_address) {}

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        thread_local std::array<Buffer, 2> stages;
        const std::size_t cells = cells_of(chunk);
        std::uint32_t skipped = 0;
        Buffer* from = filters_.empty() ? &slab.bytes : stages.data();
        if (!read_stored(start, *from, skipped)) {
            return LibraryStorage::fetch(start, count, slab); // Never written, or an error: the library knows which.
        }
        ++file_.chunks_read;
        for (std::size_t i = filters_.size(); i-- > 0;) {
            Buffer* to = i == 0 ? &slab.bytes : &stages[1];
            const bool applied = ((skipped >> i) & 1U) == 0;
            const bool deflated = applied && filters_[i] == H5Z_FILTER_DEFLATE;
            to->resize(cells * size_);
            if (deflated ? !inflate({from->data(), from->size()}, {to->data(), to->size()})
                         : from->size() != to->size()) {
                throw_damaged(variable_, start, "a chunk does not inflate");
            }
            if (!deflated) {
                unshuffle(from->data(), to->data(), applied ? cells : to->size(), applied ? size_ : 1);
            }
            from = to;
        }
        if (slab.bytes.size() != cells * size_) {
            throw_damaged(variable_, start, "a chunk has the wrong size");
        }
        if (big_endian_) {
            swap_bytes(slab.bytes.data(), cells, size_);
        }
        slab.shape = chunk;
        if (cells * size_ > kept_stage_bytes) {
            stages = {};
        }
    }

    bool read_stored(const Shape& start, Buffer& into, std::uint32_t& skipped) {
        const std::vector<hsize_t> offset(start.begin(), start.end());
        hsize_t bytes = 0;
        haddr_t address = HADDR_UNDEF;
        {
            const LibraryLock lock;
            const herr_t status =
                by_address_ ? H5Dget_chunk_info_by_coord(dataset_.get(), offset.data(), &skipped, &address, &bytes)
                            : H5Dget_chunk_storage_size(dataset_.get(), offset.data(), &bytes);
            if (status < 0 || bytes == 0 || bytes > file_.file().size()) {
                return false;
            }
            into.resize(bytes);
            if (!by_address_) {
                return H5Dread_chunk(dataset_.get(), H5P_DEFAULT, offset.data(), &skipped, into.data()) >= 0;
            }
        }
        if (address > file_.file().size() - bytes) {
            return false;
        }
        file_.file().read(address, {into.data(), into.size()});
        return true;
    }

    static constexpr std::size_t kept_stage_bytes = std::size_t{32} << 20;
    Hdf5Id dataset_;
    std::vector<H5Z_filter_t> filters_; ///< In the order in which they were applied.
    bool big_endian_;
    bool by_address_;
};

/// Null unless the pipeline is a shuffle of whole values, a deflate, or the one and then the other.
std::optional<std::vector<H5Z_filter_t>> known_filters(hid_t properties, std::size_t value_size) {
    std::vector<H5Z_filter_t> filters;
    for (int i = 0; i < H5Pget_nfilters(properties); ++i) {
        unsigned parameter = 0;
        std::size_t parameters = 1;
        filters.push_back(H5Pget_filter2(properties, static_cast<unsigned>(i), nullptr, &parameters, &parameter, 0,
                                         nullptr, nullptr));
        if (filters.back() == H5Z_FILTER_SHUFFLE
                ? i > 0 || parameter != value_size
                : filters.back() != H5Z_FILTER_DEFLATE || (i > 0 && filters[0] == H5Z_FILTER_DEFLATE) || i > 1) {
            return std::nullopt;
        }
    }
    return filters;
}

/// Whether the values are big-endian; null unless they are laid out as the machine's are in all else.
std::optional<bool> byte_order(hid_t dataset, Type type) {
    const std::array natives = {H5T_NATIVE_INT8,  H5T_NATIVE_UINT8,  H5T_NATIVE_INT16, H5T_NATIVE_UINT16,
                                H5T_NATIVE_INT32, H5T_NATIVE_UINT32, H5T_NATIVE_INT64, H5T_NATIVE_UINT64,
                                H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE};
    const Hdf5Id stored(H5Dget_type(dataset));
    const Hdf5Id little(H5Tcopy(stored.get()));
    H5Tset_order(little.get(), H5T_ORDER_LE);
    return H5Tequal(little.get(), natives.at(static_cast<std::size_t>(type))) > 0
               ? std::optional(H5Tget_order(stored.get()) == H5T_ORDER_BE)
               : std::nullopt;
}

/// Whether the variable is compressed. Throws if a filter is not installed.
bool check_filters(const Variable& variable, hid_t properties) {
    bool compressed = false;
    for (int i = 0; i < H5Pget_nfilters(properties); ++i) {
        std::size_t parameters = 0;
        const H5Z_filter_t filter =
            H5Pget_filter2(properties, static_cast<unsigned>(i), nullptr, &parameters, nullptr, 0, nullptr, nullptr);
        if (H5Zfilter_avail(filter) <= 0) {
            const char* known_as = filter == 32015   ? " (zstd)"
                                   : filter == 32001 ? " (blosc)"
                                   : filter == 307   ? " (bzip2)"
                                                     : "";
            throw Error(fmt::format(
                "{} is compressed with HDF5 filter {}{}, which is not installed; install the plug-in and set "
                "HDF5_PLUGIN_PATH, or rewrite the file with `nccopy -d1` where it is",
                variable.label(), filter, known_as));
        }
        compressed = compressed || (filter != H5Z_FILTER_SHUFFLE && filter != H5Z_FILTER_FLETCHER32);
    }
    return compressed;
}

} // namespace

std::unique_ptr<Storage> NetcdfFile::open_dataset_directly(const Variable& variable) const {
    for (const H5F_close_degree_t degree : {H5F_CLOSE_WEAK, H5F_CLOSE_SEMI}) {
        if (!hdf5_.valid()) { // It must match how this version of NetCDF opened the file.
            const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
            H5Pset_fclose_degree(access.get(), degree);
            hdf5_ = Hdf5Id(H5Fopen(file_->canonical_path().c_str(), H5F_ACC_RDONLY, access.get()));
        }
    }
    Hdf5Id dataset = open_dataset(hdf5_, variable.group, variable.name);
    const Hdf5Id properties(H5Dget_create_plist(dataset.get()));
    const Hdf5Id space(H5Dget_space(dataset.get()));
    const Shape shape = variable.shape();
    const int rank = static_cast<int>(shape.size());
    std::vector<hsize_t> extent(most_dimensions);
    std::vector<hsize_t> chunk(most_dimensions);
    if (!properties.valid() || H5Sget_simple_extent_dims(space.get(), extent.data(), nullptr) != rank) {
        return std::make_unique<LibraryStorage>(*this, variable);
    }
    const bool compressed = check_filters(variable, properties.get());
    const H5D_layout_t layout = H5Pget_layout(properties.get());
    if (layout == H5D_VIRTUAL || H5Pget_external_count(properties.get()) > 0) {
        throw Error(variable.label() + " keeps its values in other files; make it whole with `nccopy`");
    }
    chunk.resize(layout == H5D_CHUNKED && H5Pget_chunk(properties.get(), rank, chunk.data()) == rank ? shape.size()
                                                                                                     : 0);
    const Shape chunk_shape(chunk.begin(), chunk.end());
    if (cells_of(chunk_shape) > most_chunk_bytes / size_of(variable.type)) {
        throw Error(variable.label() + " has chunks of over 2 GiB, which is the limit; rechunk it with `nccopy -c`");
    }

    // A dataset shorter than its unlimited dimension is padded by the library.
    const bool direct = !library_only_ && std::equal(shape.begin(), shape.end(), extent.begin());
    const auto big_endian = byte_order(dataset.get(), variable.type);
    const auto filters = known_filters(properties.get(), size_of(variable.type));
    hsize_t user_block = 0;
    H5Pget_userblock(Hdf5Id(H5Fget_create_plist(hdf5_.get())).get(), &user_block);
    std::unique_ptr<Storage> storage;
    if (direct && big_endian && filters && !chunk.empty()) {
        // With its address a chunk is read outside the lock, but finding that takes time in proportion to their number.
        const bool by_address = user_block == 0 && cells_of(shape) / cells_of(chunk_shape) <= 1024;
        storage =
            std::make_unique<RawChunkStorage>(*this, variable, std::move(dataset), *filters, *big_endian, by_address);
    } else if (const haddr_t begin = H5Dget_offset(dataset.get());
               direct && big_endian && user_block == 0 && begin != HADDR_UNDEF) {
        storage = std::make_unique<DirectStorage>(*this, variable, begin, 0, *big_endian);
    } else {
        storage = std::make_unique<LibraryStorage>(*this, variable);
    }
    storage->chunk = chunk_shape;
    storage->compressed = compressed;
    return storage;
}

std::unique_ptr<Storage> NetcdfFile::open(const Variable& variable) const {
    const LibraryLock lock;
    if (!classic_) {
        return open_dataset_directly(variable);
    }
    const auto [begin, in_records] = classic_->variables.at(static_cast<std::size_t>(ids_of(variable).variable));
    // A series of one value a record would cost a system call for each; the library buffers them.
    const Shape shape = variable.shape();
    if (library_only_ || (in_records && cells_of(std::span(shape).subspan(1)) < 64)) {
        return std::make_unique<LibraryStorage>(*this, variable);
    }
    return std::make_unique<DirectStorage>(*this, variable, begin, in_records ? classic_->record_bytes : 0, true);
}

} // namespace frostgrid::io
