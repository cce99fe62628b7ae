// The grid of an aggregate, as a source: that of its inputs, less the reduced axes and with a new time axis. The output
// then takes over its coordinates as it takes over any input's.
#pragma once

#include "io/find/choose/dates.hpp"
#include "io/find/selection.hpp"

#include <array>

namespace frostgrid::io {

struct Reduction {
    /// For each dimension of the result, the axis that it keeps; `absent` for a time axis that the input lacks.
    std::vector<std::size_t> axes;
    std::size_t time_dimension = absent; ///< Of the result.
    std::vector<double> times;           ///< Seconds, as in `Dates`.
    std::vector<std::array<double, 2>> bounds;
    bool climatological = false;
    std::string averaged; ///< The name of the mean surface pressure, which formulas may go on naming.
};

class ReducedGrid final : public Source {
  public:
    /// `whole` must outlive it.
    ReducedGrid(const Selection& whole, const Reduction& reduction);

    [[nodiscard]] const Selection& selection() const { return selection_; }

    [[nodiscard]] std::optional<Dimension> dimension_named(std::string_view reference,
                                                           std::string_view group) const override;
    [[nodiscard]] std::unique_ptr<Storage> open(const Variable& variable) const override;
    void read_characters(const Variable& variable, const Shape& start, const Shape& count, char* to) const override;
    [[nodiscard]] std::vector<std::string> read_strings(const Variable& variable, const Shape& start,
                                                        const Shape& count) const override;

  private:
    [[nodiscard]] bool is_gone(const Dimension& dimension) const;
    [[nodiscard]] std::optional<Variable> carried_over(const Variable& variable, const Selection& whole) const;
    void drop_broken_formulas(std::vector<Variable>& variables, const std::string& averaged) const;
    [[nodiscard]] const Variable& original(const Variable& variable) const;

    const Source& input_;
    std::optional<Dates> dates_;
    std::vector<int> gone_; ///< The dimensions that are reduced, the input's time among them.
    Selection selection_;
};

/// What the result calls its time, whose `axis` in the input may be absent.
std::string time_name(const Selection& selection, std::size_t axis);

/// A latitude or a longitude.
bool is_a_place(const Variable& variable);

/// Whether a variable that has the time's dimension is, by its kind, the same at all times: a latitude, say.
bool stands_still(const Variable& variable, const Selection& selection);

/// Its other dimensions, and its values at this index of `time`; all of it if that is null.
std::pair<std::vector<Dimension>, std::vector<double>> values_at_one_time(const Variable& variable,
                                                                          const Dimension* time, std::size_t index);

} // namespace frostgrid::io
