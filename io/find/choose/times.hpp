// The one rule by which two times are the same, for the fields of a job and for the files of a batch.
#pragma once

#include "io/find/describe/axes.hpp"

namespace frostgrid::io {

/// Dates or durations, as numbers that compare with those of the same `scale`: seconds, where the units allow.
struct Instants {
    std::vector<double> values;
    double slack = 0;  ///< How far rounding may have moved one.
    std::string scale; ///< In words.
    std::vector<Dimension> dimensions{};
};

Instants instants_of(const Variable& coordinate);

/// Throws `Error` unless they can be compared.
void require_one_scale(const Instants& a, const Instants& b);

/// When a field holds, and when its forecast began; null where its coordinates do not say.
std::optional<Instants> valid_times(const Timing& timing);
std::optional<Instants> start_times(const Timing& timing);

/// When the field holds at each point of its time axis. For an axis of forecasts with several steps, when they began.
Instants instants_along(const Axis& axis, const Timing& timing);

/// The positions of some numbers, to be found by value.
class ValueIndex {
  public:
    explicit ValueIndex(const std::vector<double>& values);

    using Entry = std::pair<double, std::size_t>;
    /// Rising, and without NaN.
    [[nodiscard]] std::span<const Entry> all() const { return sorted_; }
    [[nodiscard]] std::span<const Entry> near(double value, double tolerance) const;
    /// No tolerance may be wider, or it would take a neighbor for the value itself.
    [[nodiscard]] double widest_tolerance() const { return closest_ / 4; }

  private:
    std::vector<Entry> sorted_;
    double closest_ = HUGE_VAL;
};

struct Timeline {
    explicit Timeline(const Instants& instants) : index(instants.values), slack(instants.slack) {}

    /// How far apart one of its times and one of the other's may be, and still be the same.
    [[nodiscard]] double tolerance_with(const Timeline& other) const;

    ValueIndex index;
    double slack;
};

} // namespace frostgrid::io
