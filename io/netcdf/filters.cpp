#include "io/netcdf/filters.hpp"

#include "io/netcdf/codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

namespace frostgrid::io {
namespace {

constexpr std::size_t checksum_bytes = 4;

bool compresses(H5Z_filter_t filter) { return filter != H5Z_FILTER_SHUFFLE && filter != H5Z_FILTER_FLETCHER32; }

void require_of_chunk(bool holds, const char* fault) {
    if (!holds) {
        throw Error(fault);
    }
}

/// Bytes after the last whole element are not shuffled.
void unshuffle_chunk(const Buffer& from, std::size_t size, std::size_t wanted, Buffer& to) {
    const std::size_t elements = from.size() / size;
    const std::size_t count = std::min(elements, divide_up(wanted, size));
    to.resize(count < elements ? count * size : from.size());
    unshuffle(from.data(), elements, to.data(), count, size);
    std::memcpy(to.data() + count * size, from.data() + elements * size, to.size() - count * size);
}

void strip_checksum(Buffer& chunk) {
    require_of_chunk(chunk.size() >= checksum_bytes, "a chunk has the wrong size");
    chunk.resize(chunk.size() - checksum_bytes);
    std::uint32_t stored = 0;
    std::memcpy(&stored, chunk.data() + chunk.size(), checksum_bytes);
    const std::uint32_t sum = fletcher32({chunk.data(), chunk.size()});
    // HDF5 before 1.6.3 wrote each half with its bytes swapped.
    require_of_chunk(stored == sum || stored == std::rotl(__builtin_bswap32(sum), 16), "a chunk fails its checksum");
}

} // namespace

Filters::Filters(const Variable& variable, hid_t properties) {
    for (int i = 0; i < H5Pget_nfilters(properties); ++i) {
        Filter filter{};
        std::size_t parameters = filter.parameters.size();
        filter.id = H5Pget_filter2(properties, static_cast<unsigned>(i), nullptr, &parameters, filter.parameters.data(),
                                   0, nullptr, nullptr);
        if (H5Zfilter_avail(filter.id) <= 0) {
            const char* known_as = filter.id == 32015   ? " (zstd)"
                                   : filter.id == 32001 ? " (blosc)"
                                   : filter.id == 307   ? " (bzip2)"
                                                        : "";
            throw Error(fmt::format(
                "{} is compressed with HDF5 filter {}{}, which is not installed. Set HDF5_PLUGIN_PATH to a folder with "
                "its plug-in before the program or Python starts; after `pip install hdf5plugin`, that is "
                "site-packages/hdf5plugin/plugins. Or rewrite the file with `nccopy -d1` on a machine that reads it",
                variable.label(), filter.id, known_as));
        }
        filters_.push_back(filter);
    }
}

bool Filters::compress() const { return std::ranges::any_of(filters_, compresses, &Filter::id); }

bool Filters::understood() const {
    const auto is_known = [](const Filter& filter) {
        const unsigned size = filter.parameters[0];
        return filter.id == H5Z_FILTER_DEFLATE || filter.id == H5Z_FILTER_FLETCHER32 ||
               (filter.id == H5Z_FILTER_SZIP && has_szip()) ||
               (filter.id == H5Z_FILTER_SHUFFLE && std::has_single_bit(size) && size <= 8);
    };
    return std::ranges::all_of(filters_, is_known) && std::ranges::count_if(filters_, compresses, &Filter::id) <= 1;
}

void Filters::undo(Buffer& stored, std::uint32_t skipped, std::size_t bytes, std::size_t wanted, Buffer& into) const {
    const auto applied = [&](std::size_t i) { return ((skipped >> i) & 1U) == 0; };
    // What filter i was given, if none before it compresses.
    const auto size_before = [&](std::size_t i) {
        std::size_t size = bytes;
        while (i-- > 0) {
            size += applied(i) && filters_[i].id == H5Z_FILTER_FLETCHER32 ? checksum_bytes : 0;
        }
        return size;
    };
    Buffer* from = &stored;
    Buffer* to = &into;
    for (std::size_t i = filters_.size(); i-- > 0;) {
        const auto& [id, parameters] = filters_[i];
        if (!applied(i)) {
            continue;
        }
        if (id == H5Z_FILTER_FLETCHER32) {
            strip_checksum(*from);
            continue;
        }
        if (id == H5Z_FILTER_SHUFFLE) {
            const bool is_last = i == 0 && from->size() == bytes;
            unshuffle_chunk(*from, parameters[0], is_last ? wanted : from->size(), *to);
            bytes = is_last ? to->size() : bytes;
        } else {
            to->resize(size_before(i));
            const std::span<const std::byte> stream(from->data(), from->size());
            require_of_chunk(id == H5Z_FILTER_DEFLATE ? inflate(stream, {to->data(), to->size()})
                                                      : unszip(stream, parameters, {to->data(), to->size()}),
                             "a chunk does not inflate");
        }
        std::swap(from, to);
    }
    require_of_chunk(from->size() == bytes, "a chunk has the wrong size");
    if (from != &into) {
        std::swap(stored, into);
    }
}

} // namespace frostgrid::io
