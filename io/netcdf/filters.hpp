// HDF5's filter pipelines, undone outside the library so that every core can do it.
#pragma once

#include "io/netcdf/library.hpp"

namespace frostgrid::io {

class Filters {
  public:
    Filters() = default;
    /// From a dataset's creation properties. Throws `Error` if one is not installed.
    Filters(const Variable& variable, hid_t properties);

    [[nodiscard]] bool empty() const { return filters_.empty(); }
    [[nodiscard]] bool compress() const;
    /// Whether `undo` serves: there are only shuffles, checksums and at most one deflate or szip, in any order.
    [[nodiscard]] bool understood() const;

    /// Turns a stored chunk into at least the first `wanted` of its `bytes`. Bit i of `skipped` is set if filter i was
    /// not applied. Both buffers are written to. Throws `Error` with the reason if the chunk is damaged.
    void undo(Buffer& stored, std::uint32_t skipped, std::size_t bytes, std::size_t wanted, Buffer& into) const;

  private:
    struct Filter {
        H5Z_filter_t id;
        std::array<unsigned, 4> parameters;
    };
    std::vector<Filter> filters_; ///< In the order in which they were applied.
};

} // namespace frostgrid::io
