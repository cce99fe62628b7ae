// What the output takes over from the input: dimensions, global attributes, and all that the temperature refers to.
#pragma once

#include "io/find/selection.hpp"
#include "io/netcdf/library.hpp"

#include <functional>

namespace frostgrid::io {

enum class Format : std::uint8_t { nc4, nc4c, nc2, nc5 };

/// Throws `Error` for a failed write, with the system's reason where there is one.
void check_written(int status, const std::string& label);

/// The caller holds the library's lock.
class Carried {
  public:
    /// Defines all of it in the output.
    Carried(const Selection& selection, int output, Format format, int deflate_level, std::string label);

    /// `poll` is called often, and may throw.
    void copy_values(const std::function<void()>& poll) const;

    [[nodiscard]] const std::vector<int>& grid_dimensions() const { return grid_dimensions_; }
    [[nodiscard]] bool has_variable(const std::string& name) const;
    /// The temperature's `coordinates`, `grid_mapping` and `cell_measures`, as they hold in the output.
    [[nodiscard]] Attributes references() const;
    std::vector<std::string> notes;

  private:
    struct Copy {
        const Variable* variable;
        int id;
        nc_type stored;
        nc_type written;
        std::vector<Placement> placements;
        Shape shape;
        std::size_t string_length = 0; ///< Where strings have to become characters.
    };

    void gather(const Variable* variable, std::vector<const Variable*>& found) const;
    int dimension_for(const Dimension& dimension, const std::vector<const Variable*>& variables);
    void define(const Variable& variable, const std::vector<const Variable*>& variables);
    /// Returns NetCDF's status.
    [[nodiscard]] int copy_attribute(const std::string& name, const Attribute& attribute, int to) const;
    void copy_attributes(const Variable* from, int to, nc_type variable_type) const;
    void copy_slab(const Copy& copy, const Shape& from, const Shape& to, const Shape& count) const;
    [[nodiscard]] nc_type writable(nc_type type) const;
    [[nodiscard]] std::size_t axis_of(const Dimension& dimension) const;
    void check(int status) const { check_written(status, label_); }

    const Selection& selection_;
    const Variable& anchor_;
    int output_;
    Format format_;
    int deflate_level_;
    std::string label_;
    std::map<int, int> dimensions_;
    std::vector<int> grid_dimensions_;
    bool has_unlimited_ = false;
    std::vector<Copy> copies_;
};

} // namespace frostgrid::io
