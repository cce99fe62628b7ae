// From stored values to physical ones: missing values, valid ranges, packing and units.
#pragma once

#include "io/source/source.hpp"

#include <cmath>

namespace frostgrid::io {

/// x scale + offset
struct Linear {
    double scale = 1;
    double offset = 0;

    [[nodiscard]] double operator()(double x) const { return x * scale + offset; }
    bool operator==(const Linear&) const = default;
};

struct Encoding {
    Encoding() = default;
    /// Of values that are as they should be, but for their type.
    explicit Encoding(Type stored) : type(stored) {}
    explicit Encoding(const Variable& variable);

    /// Writes NaN where a value is missing. Returns how many of the others the valid range removed.
    template <class Real> std::size_t decode(const std::byte* stored, std::size_t count, Real* values) const;

    /// Whether `decode` would only copy or mask values; and whether it would then mask any of these.
    template <class Real> [[nodiscard]] bool keeps_values_of() const {
        return type == (sizeof(Real) == 4 ? Type::f32 : Type::f64) && packing == Linear() && units == Linear() &&
               !(undone && has_masks());
    }
    template <class Real> [[nodiscard]] bool masks_any(const Real* stored, std::size_t count) const;
    [[nodiscard]] bool has_masks() const { return !missing.empty() || has_range() || (undone && undone->modulus > 0); }
    [[nodiscard]] bool has_range() const { return lowest > -HUGE_VAL || highest < HUGE_VAL; }
    /// Between two values that can be stored, in the variable's units; 0 for floating ones.
    [[nodiscard]] double step() const;

    /// A packing that another program has undone. `missing` and the valid range are in terms of it.
    struct Undone {
        Linear packing;
        bool whole;     ///< Of integers.
        double modulus; ///< Added to those that it took for negative; 0 if they are signed.
    };

    Type type = Type::f64;       ///< Unsigned where `_Unsigned` or the valid range says so.
    std::vector<double> missing; ///< Stored values.
    double lowest = -HUGE_VAL;   ///< The valid range, as stored values.
    double highest = HUGE_VAL;
    Linear packing;
    Linear units;
    std::optional<Undone> undone;
};

/// NetCDF's fill value for a numeric type.
double default_fill(Type type);

/// Every value of a small variable, unpacked, in its own units.
std::vector<double> read_values(const Variable& variable);
/// The same for a box.
std::vector<double> read_values(const Variable& variable, const Shape& start, const Shape& count);

/// Known values from all over a variable, unpacked, in its own units and in rising order.
class Sample {
  public:
    explicit Sample(const Variable& variable);
    /// Only from the chunks that hold these indices of each dimension.
    Sample(const Variable& variable, const std::vector<Shape>& indices);

    [[nodiscard]] bool empty() const { return values.empty(); }
    [[nodiscard]] double quantile(double share) const {
        return values[static_cast<std::size_t>(std::lround(share * static_cast<double>(values.size() - 1)))];
    }

    static constexpr double coarse_share = 0.05;

    std::vector<double> values;
    std::size_t coarse_values = 0; ///< Those of which the step of their packing is over that share.
    double coarsest_step = 0;      ///< Among them.
    bool all_missing = false;      ///< Every cell was read. An empty sample of a large variable does not show that.
};

/// False also where the variable is too large, or too dear, to be read whole.
bool is_all_missing(const Variable& variable);

} // namespace frostgrid::io
