#pragma once

#include "io/find/selection.hpp"

namespace frostgrid::io {

/// p = a + b ps for each level of an axis.
struct Coefficients {
    std::vector<double> a;             ///< Pa
    std::vector<double> b;             ///< Empty if no surface pressure is needed.
    const Variable* surface = nullptr; ///< The surface pressure, if the file names it.
    std::string description;
};

// Each is null where the file does not have it.

std::optional<Coefficients> from_formula_terms(const Search& search, const Axis& axis);
/// Variables or global attributes with the customary names. Unless `anywhere`, they must lie on the axis itself.
std::optional<Coefficients> from_named_coefficients(const Search& search, const Axis& axis, bool anywhere);
/// `--levels`, or ECMWF's table where the file shows that it has those levels.
std::optional<Coefficients> from_level_table(const Search& search, const Axis& axis);

} // namespace frostgrid::io
