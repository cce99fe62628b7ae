// Defines in the output what it takes over from the input: dimensions, global attributes, and the companions.
#pragma once

#include "io/write/companions.hpp"
#include "io/write/value_copy.hpp"

namespace frostgrid::io {

/// The caller holds the library's lock.
class Carried {
  public:
    Carried(const Selection& selection, Destination output, int deflate_level);

    /// `poll` is called often, and may throw. With `but_raw`, it leaves out what `copy_raw_chunks` copies.
    void copy_values(const std::function<void()>& poll, bool but_raw = false) const;
    /// The large variables that are compressed, once NetCDF has closed the file.
    void copy_raw_chunks(const Hdf5Id& file, const std::function<void()>& poll) const;

    [[nodiscard]] std::vector<int> grid_dimensions() const { return ids_of(anchor_.dimensions); }

    const Companions companions;
    std::vector<std::string> notes;

  private:
    void define_dimensions();
    void define(const Variable& variable);
    [[nodiscard]] Kept kept_of(const Variable& variable, const Dimension& dimension) const;
    [[nodiscard]] std::vector<double> shifts_of(const Variable& variable) const;
    [[nodiscard]] bool goes_in_raw_chunks(const ValueCopy& copy) const;
    [[nodiscard]] std::vector<int> ids_of(const std::vector<Dimension>& dimensions) const;

    const Selection& selection_;
    const Variable& anchor_;
    Destination output_;
    int deflate_level_;
    std::map<int, int> dimension_ids_; ///< The output's, by the input's.
    std::map<int, Kept> kept_;         ///< By the input's id.
    std::vector<ValueCopy> copies_;
};

} // namespace frostgrid::io
