#pragma once

#include "io/source/local_file.hpp"
#include "io/source/source.hpp"

namespace frostgrid::io {

/// Values that lie in the file in their order, as in classic files and contiguous datasets.
class DirectStorage final : public Storage {
  public:
    /// `record_bytes`, unless 0, is the step of the first dimension.
    DirectStorage(const LocalFile& file, const Variable& variable, std::uint64_t begin, std::uint64_t record_bytes,
                  bool big_endian);

    [[nodiscard]] bool is_customary() const override { return file_.has_plain_name(); }

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override;

    const LocalFile& file_;
    const Variable& variable_;
    std::uint64_t begin_;
    bool big_endian_;
    Shape strides_; ///< Bytes
};

/// For a box that cannot be read.
[[noreturn]] void throw_damaged(const Variable& variable, const Shape& start, std::string_view reason);

} // namespace frostgrid::io
