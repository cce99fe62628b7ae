#include "io/netcdf/dataset.hpp"

#include <algorithm>
#include <array>

namespace frostgrid::io {
namespace {

/// With its address a chunk is read outside the lock, but finding that takes time in proportion to their number.
constexpr std::size_t most_chunks_by_address = 1024;

/// Whether the values are big-endian; null unless they are laid out as the machine's are in all else.
std::optional<bool> byte_order(hid_t dataset, Type type) {
    const Hdf5Id stored(H5Dget_type(dataset));
    const Hdf5Id little(H5Tcopy(stored.get()));
    const H5T_order_t order = H5Tget_order(stored.get());
    H5Tset_order(little.get(), H5T_ORDER_LE);
    return H5Tequal(little.get(), native_type(type)) > 0 && (order == H5T_ORDER_LE || order == H5T_ORDER_BE)
               ? std::optional(order == H5T_ORDER_BE)
               : std::nullopt;
}

std::string file_name_of(hid_t object) {
    std::string name(static_cast<std::size_t>(std::max<ssize_t>(0, H5Fget_name(object, nullptr, 0))) + 1, '\0');
    H5Fget_name(object, name.data(), name.size());
    return name;
}

bool has_user_block(const Hdf5Id& file) {
    hsize_t bytes = 0;
    return H5Pget_userblock(Hdf5Id(H5Fget_create_plist(file.get())).get(), &bytes) < 0 || bytes > 0;
}

void choose_access(Dataset& dataset, const Hdf5Id& file, hid_t properties, const Variable& variable) {
    const hid_t id = dataset.id.get();
    const std::optional<bool> big_endian = byte_order(id, variable.type);
    dataset.big_endian = big_endian.value_or(false);
    dataset.customary = file_name_of(id) == file_name_of(file.get()); // An external link leads to another.
    const bool has_addresses = dataset.customary && !has_user_block(file);
    if (dataset.chunk.empty()) {
        dataset.address = H5Dget_offset(id);
        if (big_endian && has_addresses && H5Pget_layout(properties) == H5D_CONTIGUOUS &&
            dataset.address != HADDR_UNDEF && dataset.extent == variable.shape()) {
            dataset.access = Dataset::Access::contiguous;
        }
        return;
    }
    unsigned options = 0; // One of them leaves the chunks at the edges unfiltered, and does not mark them so.
    const bool all_filtered = H5Pget_chunk_opts(properties, &options) >= 0 && options == 0;
    // HDF5's look-up by address mistakes the chunks of some of its newer indexes.
    H5D_chunk_index_t index = H5D_CHUNK_IDX_NTYPES;
    const bool in_b_tree = H5Dget_chunk_index_type(id, &index) >= 0 && index == H5D_CHUNK_IDX_BTREE;
    dataset.customary = dataset.customary && all_filtered && in_b_tree;
    if (big_endian && all_filtered && dataset.filters.understood()) {
        const bool few = cells_of(tiles_in(dataset.extent, dataset.chunk)) <= most_chunks_by_address;
        dataset.access =
            has_addresses && in_b_tree && few ? Dataset::Access::chunk_addresses : Dataset::Access::raw_chunks;
    }
}

/// HDF5 fails for a chunk that was never written as it does for a damaged index, but only the damage arises deeper
/// down. The call that tells them apart would walk the whole index.
bool lookup_found_no_chunk() {
    bool found_none = false;
    const auto look_at_innermost = [](unsigned, const H5E_error2_t* error, void* result) -> herr_t {
        *static_cast<bool*>(result) = std::string_view(error->func_name).ends_with("_get_chunk_storage_size");
        return 1;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, look_at_innermost, &found_none);
    return found_none;
}

} // namespace

hid_t native_type(Type type) {
    const std::array natives = {H5T_NATIVE_INT8,  H5T_NATIVE_UINT8,  H5T_NATIVE_INT16, H5T_NATIVE_UINT16,
                                H5T_NATIVE_INT32, H5T_NATIVE_UINT32, H5T_NATIVE_INT64, H5T_NATIVE_UINT64,
                                H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE};
    return natives.at(static_cast<std::size_t>(type));
}

std::optional<Dataset> Dataset::open(const Hdf5Id& file, const Variable& variable) {
    Dataset dataset = {open_dataset(file, variable.group, variable.name)};
    const Hdf5Id properties(H5Dget_create_plist(dataset.id.get()));
    const Hdf5Id space(H5Dget_space(dataset.id.get()));
    const int rank = static_cast<int>(variable.dimensions.size());
    std::array<hsize_t, most_dimensions> lengths{};
    if (!properties.valid() || H5Sget_simple_extent_dims(space.get(), lengths.data(), nullptr) != rank) {
        return std::nullopt;
    }
    dataset.extent.assign(lengths.begin(), lengths.begin() + rank);
    dataset.filters = Filters(variable, properties.get());
    const H5D_layout_t layout = H5Pget_layout(properties.get());
    if (layout == H5D_VIRTUAL || H5Pget_external_count(properties.get()) > 0) {
        // If one of them is absent or short, HDF5 gives numbers all the same.
        throw Error(variable.label() + " keeps its values in other files; make it whole with `nccopy`");
    }
    if (layout == H5D_CHUNKED && H5Pget_chunk(properties.get(), rank, lengths.data()) == rank) {
        dataset.chunk.assign(lengths.begin(), lengths.begin() + rank);
    }
    if (cells_of(dataset.chunk) > most_chunk_bytes / size_of(variable.type)) {
        throw Error(variable.label() + " has chunks of over 2 GiB, which is the limit; rechunk it with `nccopy -c`");
    }
    dataset.allocated = layout != H5D_CONTIGUOUS || H5Dget_storage_size(dataset.id.get()) > 0;
    choose_access(dataset, file, properties.get(), variable);
    return dataset;
}

std::optional<std::size_t> Dataset::stored_bytes(const Shape& start) const {
    const std::vector<hsize_t> offset(start.begin(), start.end());
    hsize_t bytes = 0;
    if (H5Dget_chunk_storage_size(id.get(), offset.data(), &bytes) >= 0) {
        return bytes;
    }
    return lookup_found_no_chunk() ? std::optional<std::size_t>(0) : std::nullopt;
}

bool Dataset::covers(const Shape& shape) const {
    hsize_t chunks = 0;
    return allocated && extent == shape &&
           (chunk.empty() || (H5Dget_num_chunks(id.get(), Hdf5Id(H5Dget_space(id.get())).get(), &chunks) >= 0 &&
                              chunks == cells_of(tiles_in(shape, chunk))));
}

} // namespace frostgrid::io
