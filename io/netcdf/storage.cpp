// The ways to a variable's values: straight from the file, by raw chunks, or through the libraries.
#include "io/netcdf/codec.hpp"
#include "io/netcdf/dataset.hpp"
#include "io/netcdf/direct_storage.hpp"
#include "io/netcdf/netcdf_file.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::size_t kept_stage_bytes = std::size_t{32} << 20;

/// `into` has the size that the chunk is stored in.
bool read_chunk(hid_t dataset, const hsize_t* offset, std::uint32_t& skipped, Buffer& into) {
#if H5_VERSION_GE(2, 0, 0)
    std::size_t bytes = into.size(); // If that is too few, it succeeds and reads nothing.
    return H5Dread_chunk2(dataset, H5P_DEFAULT, offset, &skipped, into.data(), &bytes) >= 0 && bytes == into.size();
#else
    return H5Dread_chunk(dataset, H5P_DEFAULT, offset, &skipped, into.data()) >= 0;
#endif
}

class NetcdfStorage final : public Storage {
  public:
    NetcdfStorage(const NetcdfFile& file, const Variable& variable) : file_(file), variable_(variable) {}

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * size_of(variable_.type));
        file_.copy_box(variable_, start, count, slab.bytes.data());
    }

    const NetcdfFile& file_;
    const Variable& variable_;
};

/// NetCDF's own call is of no use here: it asks every variable for its length each time, scrambles a box that passes
/// the dataset's end along a later dimension, and does not say what was never written.
class DatasetStorage final : public Storage {
  public:
    DatasetStorage(const LocalFile& file, const Variable& variable, Dataset dataset)
        : file_(file), variable_(variable), dataset_(std::move(dataset)), size_(size_of(variable.type)) {
        chunk = dataset_.chunk;
        compressed = dataset_.filters.compress();
    }

    [[nodiscard]] bool is_customary() const override {
        const LibraryLock lock;
        return file_.has_plain_name() && dataset_.customary && dataset_.covers(variable_.shape());
    }

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        Shape within = count;
        for (std::size_t d = 0; d < count.size(); ++d) {
            within[d] = std::min(count[d], dataset_.extent[d] - std::min(start[d], dataset_.extent[d]));
        }
        try {
            const bool written = dataset_.allocated && cells_of(within) > 0 &&
                                 (dataset_.access == Dataset::Access::library ? read_by_library(start, within, slab)
                                                                              : read_raw(start, within, slab));
            if (!written) {
                slab.shape = count;
                slab.written = {0};
            } else if (within != count) {
                slab.written = within;
            }
        } catch (const Error& error) {
            throw_damaged(variable_, start, error.what());
        }
    }

    [[nodiscard]] std::size_t stored_bytes(const Shape& start) const {
        const auto bytes = dataset_.stored_bytes(start);
        return bytes ? *bytes : throw Error("the index of its chunks cannot be read");
    }

    /// False if the box was never written.
    bool read_by_library(const Shape& start, const Shape& count, Slab& slab) const {
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * size_);
        const LibraryLock lock;
        if (!chunk.empty() && stored_bytes(start) == 0) {
            return false;
        }
        if (!read_hyperslab(dataset_.id.get(), native_type(variable_.type), start, count, slab.bytes.data())) {
            throw Error("HDF5 cannot decode them");
        }
        return true;
    }

    /// False if the chunk was never written. What follows the box's last cell is left undecoded where that saves time.
    bool read_raw(const Shape& start, const Shape& count, Slab& slab) const {
        thread_local Buffer stage;
        std::size_t last = 0;
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            last = last * chunk[d] + count[d] - 1;
        }
        std::uint32_t skipped = 0;
        const bool filtered = !dataset_.filters.empty();
        if (!read_stored(start, filtered ? SIZE_MAX : (last + 1) * size_, filtered ? stage : slab.bytes, skipped)) {
            return false;
        }
        if (filtered) {
            dataset_.filters.undo(stage, skipped, cells_of(chunk) * size_, (last + 1) * size_, slab.bytes);
        } else if (slab.bytes.size() < (last + 1) * size_) {
            throw Error("a chunk has the wrong size");
        }
        if (dataset_.big_endian) {
            swap_bytes(slab.bytes.data(), last + 1, size_);
        }
        slab.shape = chunk;
        if (stage.capacity() > kept_stage_bytes) {
            stage = {};
        }
        return true;
    }

    /// Reads the chunk as it lies in the file, or at least its first `wanted` bytes.
    bool read_stored(const Shape& start, std::size_t wanted, Buffer& into, std::uint32_t& skipped) const {
        const std::vector<hsize_t> offset(start.begin(), start.end());
        const hid_t id = dataset_.id.get();
        hsize_t bytes = 0;
        haddr_t address = HADDR_UNDEF;
        {
            const LibraryLock lock;
            if (dataset_.access == Dataset::Access::chunk_addresses) {
                H5Dget_chunk_info_by_coord(id, offset.data(), &skipped, &address, &bytes);
            }
            if (address >= file_.size() || bytes == 0 || bytes > file_.size() - address) {
                bytes = stored_bytes(start);
                if (bytes > std::max<std::uint64_t>(file_.size(), 2 * cells_of(chunk) * size_ + 1024)) {
                    throw Error("a chunk has the wrong size");
                }
                into.resize(bytes);
                if (bytes > 0 && !read_chunk(id, offset.data(), skipped, into)) {
                    throw Error("a chunk cannot be read");
                }
                return bytes > 0;
            }
        }
        into.resize(std::min<std::size_t>(bytes, wanted));
        file_.read(address, {into.data(), into.size()});
        return true;
    }

    const LocalFile& file_;
    const Variable& variable_;
    Dataset dataset_;
    std::size_t size_;
};

} // namespace

std::unique_ptr<Storage> NetcdfFile::open(const Variable& variable) const {
    const LibraryLock lock;
    if (classic_ && !library_only_) {
        const auto [begin, in_records] = classic_->variables.at(static_cast<std::size_t>(ids_of(variable).variable));
        return std::make_unique<DirectStorage>(*file_, variable, begin, in_records ? classic_->record_bytes : 0, true);
    }
    std::optional<Dataset> dataset = classic_ ? std::nullopt : Dataset::open(hdf5(), variable);
    if (!dataset) {
        return std::make_unique<NetcdfStorage>(*this, variable);
    }
    dataset->access = library_only_ ? Dataset::Access::library : dataset->access;
    if (dataset->access == Dataset::Access::contiguous) {
        return std::make_unique<DirectStorage>(*file_, variable, dataset->address, 0, dataset->big_endian);
    }
    return std::make_unique<DatasetStorage>(*file_, variable, std::move(*dataset));
}

} // namespace frostgrid::io
