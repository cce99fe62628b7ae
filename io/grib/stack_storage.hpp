#pragma once

#include "io/grib/fields/stack.hpp"
#include "io/source/source.hpp"

namespace frostgrid::io::grib {

/// The values of a stack. Large maps in simple packing are read by the row; any other map is a chunk.
class StackStorage final : public Storage {
  public:
    /// Throws `Error` unless each of its maps can be laid on its grid.
    StackStorage(Stack stack, const Variable& variable, bool library_only, std::vector<std::string> warnings);

    void review(const std::vector<Shape>& indices, Remarks& remarks) override;

  private:
    using Maps = std::vector<const Record*>;

    void check(const Record& record);
    void fetch(const Shape& start, const Shape& count, Slab& slab) override;
    template <class Real> void read_map(const Record& record, std::span<Real> values) const;
    template <class Real>
    void read_rows(const Record& record, const Shape& start, const Shape& count, Real* values) const;
    /// Null if no message has that place. Throws `Error` if several do, and differ.
    const Record* map_at(std::size_t place);

    Stack stack_;
    const Variable& variable_;
    bool library_only_;
    std::vector<std::string> warnings_;
    Shape leading_; ///< The dimensions before the grid's.
    std::map<std::size_t, Maps> maps_;
    std::map<const Grid*, std::vector<std::uint32_t>> orders_;

    std::mutex mutex_;
    std::set<std::size_t> compared_;
};

} // namespace frostgrid::io::grib
