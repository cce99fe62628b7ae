// The walk over a file's messages and their sections. Every length is checked against the file before it is used.
#pragma once

#include "io/grib/message/octets.hpp"
#include "io/source/local_file.hpp"

#include <optional>
#include <vector>

namespace frostgrid::io::grib {

struct Extent {
    std::uint64_t offset = 0;
    std::uint64_t length = 0; ///< 0 if the section is absent.
};

/// Those of one map. A message of edition 2 may hold several maps, which share some sections.
struct Sections {
    std::size_t message = 0; ///< In its file, from 1.
    int edition = 0;
    int discipline = 0;
    Extent identification, local, grid, product, packing, bitmap, data; ///< Edition 1 has the product, and 3 after it.
};

/// Reads a little more than is asked for, since headers follow each other.
class Window {
  public:
    Window(ReadBytes read, std::uint64_t size) : read_(std::move(read)), size_(size) {}
    explicit Window(const LocalFile& file);

    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// Fewer at the file's end. They last until the next call.
    std::string_view at(std::uint64_t offset, std::uint64_t length);
    std::string copy(Extent extent) { return std::string(at(extent.offset, extent.length)); }

  private:
    ReadBytes read_;
    std::uint64_t size_;
    std::uint64_t offset_ = 0;
    std::string held_;
};

/// Where the first message begins that does so from `from` on and before `end`.
std::optional<std::uint64_t> find_message(Window& file, std::uint64_t from, std::uint64_t end);

/// Visits each map. A `Fault`, also one of `visit`, becomes an `Error` with the message's number. Returns the numbers
/// of the messages before which others may be lost: the bytes there end as one does, are a web page, or are many.
std::vector<std::size_t> walk(Window& file, const std::function<void(const Sections&)>& visit);

/// A message of its own for ecCodes, with the map alone. It need not know the centre's templates for that.
std::string whole_message(Window& file, const Sections& sections);

/// One whose values are all zero, which is short whatever the packing. Without its product it is a bare grid.
std::string header_message(Window& file, const Sections& sections, bool with_product);

} // namespace frostgrid::io::grib
