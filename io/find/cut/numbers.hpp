// Which numbers, longitudes or labels a cut keeps.
#pragma once

#include "io/find/cut/what.hpp"
#include "io/values/encoding.hpp"

namespace frostgrid::io {

/// A coordinate's values in the units in which they are asked for. Those that cannot be had are NaN.
struct Scale {
    std::vector<double> values;
    std::vector<double> tolerances; ///< How far rounding may have moved each.
    std::string units;              ///< For messages.
    bool is_circular = false;       ///< Degrees of longitude.
};

/// With the rounding of the variable's type.
Scale scale_of(const Variable& coordinate, Linear conversion, std::string units);
/// Of values that are right to this share of themselves.
Scale scale_of(std::vector<double> values, double rounding, std::string units);

/// An item's ends as numbers; those that are left out are infinite.
struct Interval {
    double from;
    double to;
};

/// The unit at the end; empty if there is none. Throws `UsageError` unless all are numbers.
std::string units_in(const Cut& cut);
bool is_in_numbers(const Cut& cut);
/// `conversion` is given each number's units.
std::vector<Interval> intervals_of(const Cut& cut, const std::function<Linear(const std::string&)>& conversion);

Picked pick_numbers(const Cut& cut, const std::vector<Interval>& intervals, const Scale& scale);
/// A range runs from one label to the other in the file's order.
Picked pick_labels(const Cut& cut, const std::vector<std::string>& labels);

/// The multiple of 360 that brings a longitude to `west`, or less than a turn east of it.
double turns_to_reach(double west, double longitude, double tolerance);

using Spelling = std::function<std::string(double)>;
std::string extent_of(const std::vector<double>& values, const Spelling& spell);
/// The values on either side.
std::string nearest_to(double wanted, const std::vector<double>& values, const Spelling& spell);

} // namespace frostgrid::io
