// All that gives the output's cells their meaning, and what it is called once the groups are flattened.
#pragma once

#include "io/find/selection.hpp"

#include <set>

namespace frostgrid::io {

class Companions {
  public:
    explicit Companions(const Selection& selection);

    /// In the order of their file.
    [[nodiscard]] const std::vector<const Variable*>& variables() const { return variables_; }
    /// The grid's first.
    [[nodiscard]] const std::vector<Dimension>& dimensions() const { return dimensions_; }
    [[nodiscard]] const std::string& name_of(const Variable& variable) const { return variable_names_.at(&variable); }
    [[nodiscard]] const std::string& name_of(const Dimension& dimension) const {
        return dimension_names_.at(dimension.id);
    }
    /// Which of `dimensions` a variable's dimension is. Those of other files have other ids there.
    [[nodiscard]] const Dimension& in_output(const Variable& variable, const Dimension& dimension) const {
        const auto found = replaced_dimensions_.find({variable.source, dimension.id});
        return found == replaced_dimensions_.end() ? dimension : found->second;
    }
    [[nodiscard]] static bool is_of_another_file(const Dimension& dimension) {
        return dimension.id >= first_foreign_id;
    }
    /// Whether a variable, or one of the grid's dimensions, has this name in the output.
    [[nodiscard]] bool uses_name(const std::string& name) const;

    /// With references that resolve in the output.
    [[nodiscard]] Attributes attributes_of(const Variable& variable) const;
    /// Those of the temperature that place its cells, for the outputs to take over.
    [[nodiscard]] Attributes placing_attributes() const;
    /// The file's, under those of the temperature's groups.
    [[nodiscard]] Attributes global_attributes() const;
    /// The global attributes that the output adds, with its `Conventions`, and with the input's `history` after its
    /// own.
    [[nodiscard]] Attributes continued(Attributes added) const;

  private:
    static constexpr int first_foreign_id = 1 << 30;

    void gather(const Variable* variable);
    void take(const Variable& variable);
    void gather_dimension(const Dimension& dimension, const Variable& of);
    void replace_dimension(const Dimension& dimension, const Variable& of);
    void gather_copies(const Selection& selection);
    [[nodiscard]] const Variable* twin_of(const Variable& variable);
    void follow(const Variable& from, const std::string& attribute);
    std::set<int> gather_ragged_arrays();
    void gather_unmentioned(const std::set<int>& placing, bool has_levels);
    void give_names();
    [[nodiscard]] Attribute renamed(const Variable& from, const std::string& attribute) const;

    const Variable& anchor_;
    std::vector<const Variable*> variables_;
    std::vector<Dimension> dimensions_;
    std::map<const Variable*, std::string> variable_names_;
    std::map<int, std::string> dimension_names_;
    std::map<std::pair<const Source*, int>, Dimension> replaced_dimensions_;
    std::map<const Variable*, const Variable*>
        twins_; ///< For one that a copy refers to, the same that is there already.
};

/// The dimension whose cells the variable counts (CF 9.3.3), if it does.
std::optional<Dimension> counted_dimension(const Variable& variable);

/// The global attributes that state when the data begin and end, in lower case.
inline constexpr std::string_view extents_of_time =
    "time_coverage_start|time_coverage_end|time_coverage_duration|"
    "rangebeginningdate|rangebeginningtime|rangeendingdate|rangeendingtime";

/// Global attributes less those that state how far the data reach along an axis that is cut.
Attributes without_stale_extents(Attributes globals, const Selection& selection);

} // namespace frostgrid::io
